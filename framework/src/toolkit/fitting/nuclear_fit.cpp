// It minimises |f - h - c|_HS^2 + 2 p (the weight sum of c) over the terms h and the cover c. Then
// q = (f - h - c) / p is the dual tensor of f - h, smoothed by p, and h is at rest where q and its gradient vanish
// at h's vectors.
#include "toolkit/fitting/nuclear_fit.hpp"

#include <cmath>
#include <srank/monomials.hpp>

#include "kernel/support/work_meter.hpp"
#include "kernel/tensor/rounded.hpp"
#include "toolkit/fitting/loss_objective.hpp"

namespace srank::toolkit {
namespace {

/// Above this the norm's own upper end is too loose.
constexpr double most_entries = 2000;
/// The penalty starts at this share of the residual's highest peak, and falls by the factor at each stage.
constexpr double first_penalty = 0.4;
constexpr double penalty_fall = 0.6;
constexpr int penalty_stages = 7;
/// Spare weights drain slowly, so only the count of steps ends a stage.
constexpr int steps_per_stage = 60;
constexpr double unending_patience = 1e9;
/// A stage climbs from the best of this many points, with this many climbers beside one for each term of a generic
/// tensor.
constexpr Index pool_of_starts = 1024;
constexpr Index least_climbers = 16;
/// New terms lie apart if the inner product of their powers is at most this.
constexpr double most_overlap_of_new = 0.5;
/// A term of the cover whose weight is below this share of the penalty has drained.
constexpr double drained_share = 0.01;
/// After the first stage, the estimate has never been seen to fall from this multiple of epsilon to epsilon.
constexpr double hopeless_miss = 1.35;

/// The error in HS, by the packed residual. That keeps all its digits, and costs the same for any number of terms.
class PackedLoss final : public SmoothedError {
 public:
  explicit PackedLoss(const Tensor& f) : f_(Tensor::from_entries(f.n(), f.d(), f.entries())) {}

  Slope at(const Decomposition& terms, int /*stage*/) const override {
    detail::WorkMeter::report(step_cost(terms.rank()));
    const Tensor residual = Tensor::from_entries(f_.n(), f_.d(), (f_ - terms).entries());
    const double error = residual.magnitude();
    return {error, error, (residual * (error > least_normal ? 1 / error : 0)).evaluate(terms.vectors)};
  }

  double step_cost(Index rank) const override { return 4 * f_.cost() * static_cast<double>(rank); }

 private:
  Tensor f_;
};

}  // namespace

double nuclear_fit_cost(const Tensor& f) {
  const double entries = Monomials::count(f.n(), f.d());
  const double step = fixed_step_work + 12 * f.d() * entries * (2 * entries / f.n());
  return f.d() > 2 && f.n() > 1 && entries <= most_entries ? penalty_stages * steps_per_stage * step : infinity;
}

Candidate fit_in_nuclear(const DecomposeRequest& request, const Decomposition& start, bool is_error_wanted) {
  const Tensor& f = request.tensor;
  const auto loss = PackedLoss(f);
  const Index climbers = least_climbers + std::lround(Monomials::count(f.n(), f.d()) / f.n());
  const Index rank = start.rank();
  Decomposition all = start;
  WeightRules rules;
  double estimate = infinity;
  for (int stage = 0; stage < penalty_stages && !request.interrupted(); ++stage) {
    const Peaks peaks = distinct(find_peaks((f - all).prepared(), request.random, pool_of_starts, climbers),
                                 std::pow(most_overlap_of_new, 1.0 / f.d()));
    rules.penalty = stage == 0 ? first_penalty * std::abs(peaks.values[0]) : penalty_fall * rules.penalty;
    if (!(rules.penalty > 0)) break;
    for (Index i = 0; i < peaks.size(); ++i) {
      const double excess = std::abs(peaks.values[i]) - rules.penalty;
      if (excess > 0) all.append(std::copysign(excess / 2, peaks.values[i]), peaks.points.col(i));
    }

    LossObjective objective(loss, f.d(), 1, f.magnitude(), rules, all.weights);
    objective.spare_from_penalty(rank);
    Matrix point = all.vectors;
    const Score score = minimize(
        objective, point,
        {.patience = unending_patience, .max_steps = steps_per_stage, .interrupted = request.interrupted});
    const Decomposition moved = objective.terms_at(point);
    // If a weight has underflowed, the cover can no longer be told from the terms.
    if (moved.rank() < all.rank()) break;
    // At a minimum this is <q, f - h>.
    estimate = moved.weights.tail(moved.rank() - rank).lpNorm<1>() + score.error / rules.penalty;
    std::vector<Index> kept;
    for (Index i = 0; i < moved.rank(); ++i) {
      if (i < rank || std::abs(moved.weights[i]) > drained_share * rules.penalty) kept.push_back(i);
    }
    all = moved.subset(kept);
    if (!is_error_wanted && stage > 0 && estimate > hopeless_miss * request.epsilon) break;
  }
  return {{all.weights.head(rank), all.vectors.leftCols(rank)}, estimate};
}

}  // namespace srank::toolkit
