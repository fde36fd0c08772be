// A proximal method: each round takes the residual's known peaks toward a level, and moves the terms' sum as
// little in HS as that allows. A move in HS bounds the change at every other point, so the pool need not hold a
// peak for each unknown. The numbers were set by trial, and trade time for rank; only a measurement lets terms
// pass.
#include "toolkit/fitting/peak_shaving.hpp"

#include <algorithm>
#include <cmath>
#include <srank/toolkit/linalg.hpp>

#include "toolkit/fitting/exchange.hpp"
#include "toolkit/fitting/loss_objective.hpp"

namespace srank::toolkit {
namespace {

namespace shaving {
constexpr int rounds = 30;
constexpr int steps_per_round = 15;
/// Each round climbs from the last peaks, and from as many new starts. The pool keeps the newest ends.
constexpr Index peaks = 512;
constexpr Index points_per_start = 8;
constexpr Index pool = 3000;
const Climb climb{.steps = 15, .tolerance = 1e-4};
/// Terms are measured once their peaks are this far down. With so many equal peaks, a proof needs that room.
constexpr double aim_share = 0.93;
/// The level is this share of the highest peak, or of the aim if that is higher.
constexpr double level_share = 0.88;
/// What a squared excess over the level costs, against a squared move in HS.
constexpr double excess_price = 3;
/// The ridge on the first weights costs this many squared heights. With less, terms grow and cancel for no gain.
constexpr double ridge_heights = 2;
/// From this round on, round k may hope to lower the best height by one part in k.
constexpr int first_verdict = 4;
/// A fit in HS is tried if this share of its error would pass.
constexpr double hoped_share = 0.55;
}  // namespace shaving

/// Its square is level^2 + |anchor - terms|_HS^2 + price * sum of (|residual| - level)_+^2 over the pool.
class ExcessOverLevel final : public SmoothedError {
 public:
  /// The pool has f's values, and must outlive this object.
  ExcessOverLevel(int d, const Decomposition& anchor, const Peaks& pool, double level)
      : anchor_(Tensor::from_powers(d, anchor.weights, anchor.vectors)),
        anchor_square_(anchor.weights.dot(anchor_.values(anchor.vectors))),
        pool_(pool),
        level_(level) {}

  Slope at(const Decomposition& terms, int /*stage*/) const override {
    const Tensor fitted = sum_of(terms);
    const Vector residual = pool_.values - fitted.values(pool_.points);
    const Vector excess = residual - residual.cwiseMin(level_).cwiseMax(-level_);
    const Decomposition pulls = Decomposition{shaving::excess_price * excess, pool_.points}.nonzero();
    const Evaluation pulled = sum_of(pulls).evaluate(terms.vectors);
    const Evaluation held = anchor_.evaluate(terms.vectors);
    const Evaluation own = fitted.evaluate(terms.vectors);
    const double move = std::max(anchor_square_ + terms.weights.dot(own.values - 2 * held.values), 0.0);
    const double error = std::sqrt(level_ * level_ + move + shaving::excess_price * excess.squaredNorm());
    return {error,
            error,
            {(pulled.values + held.values - own.values) / error,
             (pulled.gradients + held.gradients - own.gradients) / error}};
  }

  double step_cost(Index rank) const override {
    return static_cast<double>(rank * anchor_.n() * (pool_.size() + 4 * rank));
  }

 private:
  Tensor sum_of(const Decomposition& terms) const {
    return Tensor::from_powers(anchor_.d(), terms.weights, terms.vectors);
  }

  Tensor anchor_;
  double anchor_square_;
  const Peaks& pool_;
  double level_;
};

/// Highest first.
Peaks peaks_near(const Tensor& residual, const Peaks& old, Random& random) {
  const Peaks fresh =
      find_peaks(residual, random, shaving::points_per_start * shaving::peaks, shaving::peaks, {.steps = 0});
  const Peaks ends = climb(residual, side_by_side(old.points, fresh.points), shaving::climb);
  return distinct(best_of(ends, shaving::peaks), same_peak_cosine(residual.d()));
}

Decomposition shaved(const DecomposeRequest& request, const Decomposition& terms, const Peaks& pool, double level,
                     const WeightRules& rules) {
  const ExcessOverLevel loss(request.tensor.d(), terms, pool, level);
  LossObjective objective(loss, request.tensor.d(), 1, level, rules, terms.weights);
  Matrix point = terms.vectors;
  minimize(objective, point,
           {.patience = infinity, .max_steps = shaving::steps_per_round, .interrupted = request.interrupted});
  return objective.terms_at(point);
}

}  // namespace

Candidate fit_by_shaving(const DecomposeRequest& request, Candidate in_hs, WeightRules rules,
                         bool is_error_wanted) {
  Candidate best = std::move(in_hs);
  if (!is_error_wanted && shaving::hoped_share * best.error > request.epsilon) return best;
  const Tensor& f = request.tensor;
  const double aim = shaving::aim_share * request.epsilon;
  Decomposition terms = best.terms;
  const double first_weights = terms.weights.norm();
  Peaks peaks;
  Peaks pool;
  double lowest = infinity;
  for (int round = 0; round < shaving::rounds && terms.rank() > 0 && !request.interrupted(); ++round) {
    const Tensor residual = (f - terms).prepared();
    peaks = peaks_near(residual, peaks, request.random);
    if (std::abs(peaks.values[0]) <= aim) {
      const Measurement error = request.error(terms);
      Candidate found{terms, error.value, request.accepts(error)};
      if (found.is_better_than(best)) best = std::move(found);
      if (error.value <= request.epsilon || !error.point) break;
      peaks = joined({*error.point, residual.values(*error.point)}, peaks);
    }
    const double height = std::abs(peaks.values[0]);
    if (height < best.error) best = {terms, height};
    lowest = std::min(lowest, height);
    if (!is_error_wanted && round >= shaving::first_verdict && lowest > aim * (1 + 1.0 / round)) break;

    pool = renewed_pool(f, peaks.points, pool, shaving::pool);
    rules.ridge = shaving::ridge_heights * std::pow(height / std::max(first_weights, height), 2);
    terms = shaved(request, terms, pool, shaving::level_share * std::max(aim, height), rules);
  }
  return best;
}

}  // namespace srank::toolkit
