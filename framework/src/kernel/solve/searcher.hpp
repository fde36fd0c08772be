// How the kernel calls a decomposer.
#pragma once

#include "kernel/solve/best_fit.hpp"
#include "kernel/solve/search_proofs.hpp"
#include "kernel/support/work_meter.hpp"

namespace srank {

/// Runs the searches of one problem, and keeps what they have in common: their time, work, trace and proofs.
class Searcher {
 public:
  struct Goal {
    double tolerance;
    Index max_rank;
    Decomposition start;
    /// The label of its random stream.
    std::string stream = "decompose";
  };

  /// All three must outlive this object.
  Searcher(const Problem& problem, const Method& method, Deadline& deadline);

  /// From now on, each fit that a search meets goes there too, and the usual search makes way for a long one.
  void offer_fits_to(BestFit& best_fit, double epsilon);

  /// Its terms are in the search's own unit.
  DecomposeResult search(const Decomposer& decomposer, Deadline::Phase phase, const Goal& goal, Index floor);
  /// A search's terms in the user's unit, heaviest first. Throws if they break the contract.
  Decomposition checked(const Decomposition& terms) const;
  /// In L_inf, a search's certificate that holds for these terms; or null.
  std::shared_ptr<const Certificate> proof_for(const Decomposition& terms, Deadline& deadline) const;

  /// With those of a search that is running.
  double seconds() const;
  /// In multiply-adds.
  double work() const { return work_.total(); }
  std::vector<std::pair<Index, double>> trace() const { return {trace_.begin(), trace_.end()}; }

 private:
  using Clock = std::chrono::steady_clock;

  double size_of(const Tensor& tensor);

  const Problem& problem_;
  const Method& method_;
  Deadline& deadline_;
  SearchProofs proofs_;
  double unit_;
  detail::WorkMeter work_;
  std::map<Index, double> trace_;
  double past_seconds_ = 0;
  std::optional<Clock::time_point> running_since_;
  BestFit* best_fit_ = nullptr;
  double best_fit_epsilon_ = 0;
};

}  // namespace srank
