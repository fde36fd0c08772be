#pragma once

#include <functional>
#include <optional>
#include <srank/norm.hpp>
#include <srank/sampler.hpp>
#include <string>
#include <vector>

namespace srank {

/// Why a decomposer returned. It explains a run; only the kernel's own check grades it.
enum class Stop { converged, rank_limit, interrupted, stalled };

/// What a decomposer is asked.
struct SRANK_API DecomposeRequest {
  const Tensor& tensor;
  /// The absolute tolerance, above 0.
  double epsilon;
  const Norm& norm;
  const Sampler& sampler;
  Random& random;
  /// The result may not have more terms. Where epsilon is out of reach, return the best fit within this rank.
  Index max_rank = std::numeric_limits<Index>::max();
  /// No fewer terms can meet epsilon.
  Index rank_floor = 0;
  /// Whether an estimate within epsilon will do, though its upper end is not.
  bool accept_estimate = false;
  /// Whether the user wants DecomposeResult::curve.
  bool want_curve = false;
  /// The kernel rescales tensors of extreme size: the user's tensor is `unit` times this one.
  /// Divide a parameter that is given in the user's units by it.
  double unit = 1;
  /// True once time is up or the user has pressed Ctrl-C: return the best result so far.
  std::function<bool()> interrupted = [] { return false; };
  /// Reports the error reached at a rank. The last report for each rank goes into the record's trace.
  std::function<void(Index rank, double error)> progress = [](Index, double) {};
  /// Offers terms, with an upper end of their error, as the result so far. A decomposer that runs on after
  /// `interrupted` is cut off, and the best offer stands for its result. `error` offers what it measures.
  std::function<void(const Decomposition& terms, double error)> checkpoint = [](const Decomposition&, double) {};
  /// Terms to begin with, or none: unit vectors, at most max_rank of them, with weights that are not zero.
  Decomposition start{};
  /// Whether the sampler is the default one. Then nobody misses it if a method finds its directions otherwise.
  bool has_default_sampler = false;

  /// A request for another tensor, with the same plugins, tolerance and limits. It has nothing that speaks of
  /// this tensor: no floor, curve, progress, checkpoint or start. `other` must outlive it.
  DecomposeRequest about(const Tensor& other) const;

  /// Measures tensor - terms, only as closely as the comparison with epsilon needs.
  Measurement error(const Decomposition& terms) const;
  /// Whether that error is small enough to stop.
  bool accepts(const Measurement& error) const;
  /// Why no term may be added to `rank` terms, if a limit says so.
  std::optional<Stop> limit(Index rank) const;
};

/// What a decomposer found.
struct DecomposeResult {
  Decomposition terms{};
  Stop stop = Stop::stalled;
  /// The rank that the algorithm's theorem promises for this run, if it has one.
  std::optional<double> theorem_bound{};
  /// Fits of lower rank, if asked for. The kernel measures each.
  std::vector<Decomposition> curve{};
  /// What the user should know about this search. It goes into the output and the record.
  std::string note{};
};

/// An algorithm that approximates a tensor by few powers.
class SRANK_API Decomposer {
 public:
  virtual ~Decomposer() = default;

  /// Finite weights and unit vectors, at most max_rank of them, that aim at |tensor - terms| <= epsilon.
  /// `converged` claims that they reach it. All randomness comes from request.random. May throw Declined.
  virtual DecomposeResult decompose(const DecomposeRequest& request) const = 0;
};

}  // namespace srank
