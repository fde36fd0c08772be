// Fitting given terms: all their weights and vectors move together, to a local minimum of the error.
#pragma once

#include <srank/decomposer.hpp>
#include <srank/toolkit/minimize.hpp>
#include <srank/toolkit/peaks.hpp>
#include <srank/toolkit/weights.hpp>

namespace srank::toolkit {

/// What a step of a fit in HS factorises. L-BFGS learns the rest of the curvature.
enum class Steps {
  cheap,         ///< The Kronecker part of the Gauss-Newton matrix: one row per term.
  gauss_newton,  ///< All of it: n rows per term. For d >= 2 and smooth rules.
};

struct HsFit {
  /// Without those whose weight came out as zero.
  Decomposition terms{};
  /// The squared error, to within `noise`.
  double square = infinity;
  double noise = 0;
};

class FitTarget;
class L2Guide;
class Loss;
class LossFitter;

/// Fits in the Hilbert-Schmidt norm. It needs only the tensor's values and gradients, so nothing is packed.
class SRANK_API HsFitter {
 public:
  explicit HsFitter(Tensor f);
  /// For a tensor whose norm takes longer than a fit: `square` stands in for |f|^2. The minima are the same, and
  /// every squared error is off by the same amount. A fit ends early if that makes it negative.
  HsFitter(Tensor f, double square);
  /// The same fits in L_2, which is a sum of the HS norms of traces. Its squares are in units of a unit power's
  /// square, and its steps are always `cheap`.
  static HsFitter in_l2(Tensor f);

  const Tensor& tensor() const;
  /// |f|^2.
  double square() const;
  /// The inner products of the powers of these unit vectors.
  Matrix gram(const Matrix& vectors) const;

  /// A local minimum near the vectors of `start`. Its weights may be zero.
  HsFit fit(const Decomposition& start, const WeightRules& rules = {}, const Stopping& stopping = {},
            Steps steps = Steps::cheap) const;

  /// The ridge that adds at most `cost` to the squared error of these terms, and no more if they grow to f's size.
  double ridge_for(const Decomposition& terms, double cost) const;

 private:
  friend class Fitter;
  explicit HsFitter(std::shared_ptr<const FitTarget> target) : target_(std::move(target)) {}

  std::shared_ptr<const FitTarget> target_;
  /// Set for Fitter::first in a norm of the user's, which then stands for HS.
  std::shared_ptr<const LossFitter> in_norm_;
};

/// Terms, their error in a request's norm, and whether the request accepts it.
struct Candidate {
  Decomposition terms{};
  double error = infinity;
  bool passes = false;

  bool is_better_than(const Candidate& other) const {
    return passes != other.passes ? passes : error < other.error;
  }
};

/// Fits for a decomposer: toward its request's tolerance, in its norm, until it is interrupted.
class SRANK_API Fitter {
 public:
  /// Of `limits`, only the cap and the sign count. The request must outlive this object.
  explicit Fitter(const DecomposeRequest& request, const WeightRules& limits = {});
  /// For a norm that is exact and gives no gradient. A step then measures n times for each term.
  static Fitter by_differences(const DecomposeRequest& request, const WeightRules& limits = {});

  /// Whether all its fits are in the norm itself, as with a gradient or a formula. Then `first` is in that norm
  /// too.
  bool is_in_own_norm() const { return own_ != nullptr; }
  /// Whether it knows too little of the norm, and so only tests fits in HS.
  bool only_tests() const;

  /// Directions for new terms, best first: one draw of the request's sampler on the norm's gradient, or if it is
  /// not in that norm on the residual.
  Peaks peaks(const Decomposition& terms, Index keep = 1, Side side = Side::magnitude) const;

  /// Fits in the norm itself if it can. Otherwise it fits in HS, or for a finite L_r in L_2, and goes on in L_r,
  /// the nuclear norm or L_inf where that may help. Stops as soon as the tolerance is met, or when `patience` runs
  /// out (see Stopping). A small ridge keeps the weights from growing for no gain. `start` may be empty. In L_r a
  /// fitter learns from its earlier fits, and may estimate an error that misses.
  Candidate fit(const Decomposition& start, double patience = 20) const;

  /// The first half of `fit` alone.
  HsFit first_fit(const Decomposition& start, double patience) const;
  /// The same in HS, whatever the norm.
  HsFit fit_in_hs(const Decomposition& start, double patience, Steps steps = Steps::cheap) const;

  /// Measures the terms, and offers them as a checkpoint. A fit in HS may know enough already.
  Candidate assess(Decomposition terms) const;
  Candidate assess(const HsFit& fit) const;

  const HsFitter& hs() const { return hs_; }
  /// The fitter that `fit` begins with, in HS or L_2, and the square that it aims at.
  const HsFitter& first() const;
  double first_goal() const;
  /// A squared HS error that is sure to pass, or 0 if the norm tells of none.
  double hs_goal() const { return hs_goal_; }
  /// About how many multiply-adds one step of a fit takes.
  double step_cost(Index rank) const;

 private:
  void fit_with(const std::shared_ptr<const Loss>& loss);
  HsFit fit_in_own_norm(const Decomposition& start, double patience) const;
  Candidate assess_own(const HsFit& fit) const;
  bool has_nuclear_fit() const;
  bool is_error_wanted(const Decomposition& start, double patience) const;
  Candidate continue_in_nuclear(const HsFit& in_hs, bool is_wanted) const;
  Candidate fit_in_sup(const Decomposition& start, double patience) const;
  Candidate fit_on_samples(Candidate best, const Decomposition& start, double patience) const;
  Candidate continue_in_lr(Candidate best, double patience) const;

  const DecomposeRequest& request_;
  WeightRules limits_;
  NormFacts facts_;
  HsFitter hs_;
  double hs_goal_;
  std::shared_ptr<L2Guide> guide_;
  bool starts_in_l2_;
  std::shared_ptr<const HsFitter> own_;
};

/// What was found, unless the request's start is better: it passes with fewer terms, or is closer where neither
/// does.
SRANK_API DecomposeResult no_worse_than_start(const DecomposeRequest& request, DecomposeResult found);

}  // namespace srank::toolkit
