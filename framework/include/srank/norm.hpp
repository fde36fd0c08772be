#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <srank/random.hpp>
#include <srank/tensor.hpp>
#include <string>

namespace srank {

/// What stands behind an interval. An estimate is never labelled as a proof.
enum class Evidence {
  exact,        ///< Known up to rounding: a relative 1e-10 or better.
  bounds,       ///< Both ends are proved.
  statistical,  ///< The interval holds with the stated confidence.
};

/// What proves a bound on L_inf or a floor, in a form that `srank verify` checks without a search. The toolkit
/// makes it, and a plugin only passes it on.
struct Certificate;

/// The norm of a tensor, with 0 <= lower <= value <= upper.
struct SRANK_API Measurement {
  double value = 0;
  double lower = 0;
  double upper = infinity;
  Evidence evidence = Evidence::bounds;
  double confidence = 1;
  std::string method{};
  /// A unit vector at which |f| attains `lower`, for norms that have one.
  std::optional<Vector> point{};
  /// Terms that add up to the tensor and show `upper`, for norms that have them.
  std::optional<Decomposition> decomposition{};
  /// For L_inf. It states a bound of its own, which may lie above `upper`.
  std::shared_ptr<const Certificate> certificate{};
  /// If it was wanted: a q with <q, g>_HS = |g|, and <q, h>_HS <= |h| for every h. With it, terms are fitted in
  /// this norm. At g = 0 it may be left out.
  std::optional<Tensor> gradient{};

  static Measurement exact(double value, std::string method = "closed-form");
  /// Two proved ends.
  static Measurement bounds(Interval interval, std::string method);
  /// Ends that differ by rounding alone: `exact` if they agree to a relative 1e-10, and `bounds` if not.
  static Measurement up_to_rounding(Interval interval, std::string method);
  /// The measurement of the tensor times a positive factor. That has the same gradient.
  Measurement scaled(double factor) const;
  /// For a bound that builds on this one: `upper`, plus the rounding that `exact` leaves out.
  double sure_upper() const;
  /// This interval, given that it was derived from `source`: statistical if that is, with the risks of both.
  Measurement resting_on(const Measurement& source) const;
};

/// What a norm is asked. A norm that is always exact needs only `tensor`.
struct SRANK_API NormRequest {
  const Tensor& tensor;
  Random& random;
  /// The width wanted, as (upper - lower) / upper. Unset: the norm's own default.
  std::optional<double> accuracy{};
  /// A number that the interval should lie wholly below or above.
  std::optional<double> threshold{};
  /// A multiple of the norm's usual limit on work.
  double effort = 1;
  /// True once time is up: the norm should return the interval it has.
  std::function<bool()> interrupted = [] { return false; };
  /// The kernel rescales tensors of extreme size: the user's tensor is `unit` times this one.
  double unit = 1;
  /// The user will wait much longer for proved ends, or for closer ones.
  bool prove = false;
  /// Whether Measurement::certificate is worth work of its own.
  bool want_certificate = false;
  /// Whether this is a step of a decomposer's search, which should be quick, and no check or reported number.
  std::optional<bool> search{};
  /// Whether Measurement::gradient is of use.
  bool want_gradient = false;

  /// A plugin that does not set `search` says so by asking for no width and no more effort.
  bool is_search() const { return search.value_or(accuracy >= 1 && effort <= 1); }

  /// The same question about a tensor whose norm, times `factor`, is the answer. `other` must outlive it.
  /// It wants no gradient, since that would be the other tensor's.
  NormRequest about(const Tensor& other, double factor = 1) const;

  /// Whether this interval is narrow enough and clear of the threshold.
  bool is_answered(double lower, double upper, double default_accuracy) const;
};

/// A norm in a form that the toolkit can measure and fit; see toolkit/formula.hpp.
struct NormFormula;

/// What is known of a norm on tensors of one shape. Every default claims nothing.
struct NormFacts {
  /// An upper bound on the type-2 constant.
  std::optional<double> type2{};
  /// hs_lower |g|_HS <= |g| <= hs_upper |g|_HS for every g. Proved floors on the rank come from hs_lower.
  double hs_lower = 0;
  double hs_upper = infinity;
  /// r, if this is the L_r norm on the sphere with its probability measure; may be infinite.
  std::optional<double> exponent{};
  /// Whether it can be 0 on a tensor that is not, as where entries are missing.
  bool seminorm = false;
  /// Whether this is the nuclear norm.
  bool nuclear = false;
  /// What the norm is, if it has one of these forms. It only speeds up fits.
  std::shared_ptr<const NormFormula> formula{};
};

/// Asks how many terms it takes at least to come within epsilon of a tensor.
struct FloorRequest {
  const Tensor& tensor;
  double epsilon;
  Random& random;
  /// Only a floor above the first is of use, and none above the second.
  Index known = 0;
  Index enough = std::numeric_limits<Index>::max();
  /// The multiply-adds that may be spent: 0 before the search, then as many as that took, or infinity to prove.
  double work = 0;
  /// Whether RankFloor::certificate is worth more work than that.
  bool want_certificate = false;
  /// True once time is up: the norm should return the floor it has.
  std::function<bool()> interrupted = [] { return false; };
  /// As in NormRequest.
  double unit = 1;
};

/// No sum of fewer than `rank` terms lies within epsilon.
struct RankFloor {
  Index rank = 0;
  /// The name of the proof, for the record.
  std::string method{};
  /// Whether more work might give a higher floor. If not, the norm is not asked again.
  bool may_rise = false;
  std::shared_ptr<const Certificate> certificate{};
};

/// A norm on symmetric tensors.
class SRANK_API Norm {
 public:
  virtual ~Norm() = default;

  /// An interval that holds the norm of request.tensor, whatever its storage. It may be wider than asked
  /// when the effort runs out. All randomness comes from request.random. May throw Declined.
  virtual Measurement measure(const NormRequest& request) const = 0;

  virtual NormFacts facts(int /*n*/, int /*d*/) const { return {}; }

  /// A proved floor. The default carries the floor in HS over, by facts().hs_lower.
  virtual RankFloor rank_floor(const FloorRequest& request) const;
};

}  // namespace srank
