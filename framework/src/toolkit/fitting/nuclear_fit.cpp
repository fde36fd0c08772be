// It minimises |f - h - c|_HS^2 + 2 p (the weight sum of c) over the terms h and the cover c. Then
// q = (f - h - c) / p is the dual tensor of f - h, smoothed by p, and h is at rest where q and its gradient vanish
// at h's vectors.
#include "toolkit/fitting/nuclear_fit.hpp"

#include <cmath>

#include "toolkit/fitting/list_loss.hpp"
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

std::shared_ptr<const NormFormula> hs_formula(int n, int d) {
  const Monomials monomials(n, d);
  return std::make_shared<const NormFormula>(
      NormFormula{.tuples = monomials.tuples(), .weights = monomials.multiplicities()});
}

}  // namespace

double nuclear_fit_cost(const Tensor& f) {
  const double entries = Monomials::count(f.n(), f.d());
  const double step = fixed_step_work + 12 * f.d() * entries * (2 * entries / f.n());
  return f.d() > 2 && f.n() > 1 && entries <= most_entries ? penalty_stages * steps_per_stage * step : infinity;
}

Candidate fit_in_nuclear(const DecomposeRequest& request, const Decomposition& start) {
  const Tensor& f = request.tensor;
  const auto loss = list_loss(f, hs_formula(f.n(), f.d()));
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

    LossObjective objective(*loss, f.d(), 1, f.magnitude(), rules, all.weights);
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
  }
  return {{all.weights.head(rank), all.vectors.leftCols(rank)}, estimate};
}

}  // namespace srank::toolkit
