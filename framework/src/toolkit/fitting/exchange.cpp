// A best fit has about one highest peak for each unknown, so every size here is a multiple of their number. The
// numbers were set by trial, and trade time for rank; only a measurement lets terms pass.
#include "toolkit/fitting/exchange.hpp"

#include <algorithm>
#include <cmath>

#include "toolkit/fitting/list_loss.hpp"
#include "toolkit/fitting/loss_objective.hpp"
#include "toolkit/fitting/ridge_fit.hpp"
#include "toolkit/formula/list_norm.hpp"

namespace srank::toolkit {
namespace {

/// A round takes the square of the unknowns times a few thousand multiply-adds.
constexpr Index most_unknowns = 1500;
/// Below this, sizes no longer shrink with the unknowns.
constexpr Index least_unknowns = 48;
/// Up to this a proof is quick, so one that fails is tried again on a closer fit.
constexpr Index few_unknowns = 200;

namespace per_unknown {
constexpr double fresh_starts = 0.7;
constexpr Index kept_peaks = 2;
constexpr Index pool = 10;
}  // namespace per_unknown

/// The old peaks have moved only a little, and a new one need not be exact.
const Climb rough_climb{.steps = 8, .tolerance = 1e-4};

/// The pool's p-norm stands for its largest value. Each round raises p by the factor.
namespace pool_exponent {
constexpr double first = 8;
constexpr double growth = 1.15;
constexpr double last = 128;
}  // namespace pool_exponent

constexpr int most_rounds = 40;
/// A longer fit would only follow the gaps in the pool.
constexpr int steps_per_round = 25;
constexpr double endless_patience = 1e9;
/// Terms are measured once their peaks are this far down, which leaves the proof some room.
constexpr double aim_share = 0.995;
/// From this round on, a level above the aim ends the fit. Round k allows for a further fall of this share over k.
constexpr int first_verdict = 2;
constexpr double early_fall = 0.08;

class Exchange {
 public:
  Exchange(const DecomposeRequest& request, const Decomposition& start, const WeightRules& limits)
      : request_(request),
        rules_(limits),
        unknowns_(std::max(start.vectors.size(), least_unknowns)),
        terms_(start) {}

  const Decomposition& terms() const { return terms_; }

  /// Climbs from the last peaks and from new starts. Returns the greatest height.
  double find_peaks() {
    const Tensor& f = request_.tensor;
    const auto fresh = static_cast<Index>(per_unknown::fresh_starts * static_cast<double>(unknowns_));
    const Peaks ends =
        climb(f - terms_, side_by_side(peaks_.points, request_.random.sphere(f.n(), fresh)), rough_climb);
    peaks_ = best_of(distinct(best_of(ends, ends.size()), same_peak_cosine(f.d())),
                     per_unknown::kept_peaks * unknowns_);
    return std::abs(peaks_.values[0]);
  }

  void add_peak(const Vector& point, double height) {
    peaks_ = joined({point, Vector::Constant(1, height)}, peaks_);
  }

  /// Fits on the pool with the new peaks. Returns the level: the mean of |residual| over the pool, weighted by
  /// each point's pull. Where the fit has settled, no terms nearby have a lower largest value.
  double fit_on_pool(int round) {
    const Tensor& f = request_.tensor;
    pool_ = renewed_pool(f, peaks_.points, pool_, per_unknown::pool * unknowns_);
    const double p =
        std::round(std::min(pool_exponent::first * std::pow(pool_exponent::growth, round), pool_exponent::last));
    const auto formula = std::make_shared<const NormFormula>(
        NormFormula{.points = pool_.points, .weights = Vector::Ones(pool_.size()), .r = infinity});
    const PointsLoss loss(f.n(), f.d(), formula, pool_.values, {p});

    const double largest = pool_.values.cwiseAbs().maxCoeff();
    rules_.ridge =
        ridge_share * std::pow(peaks_.values[0], 2) / std::max(terms_.weights.squaredNorm(), largest * largest);
    LossObjective objective(loss, f.d(), 1, largest, rules_, terms_.weights);
    Matrix point = terms_.vectors;
    minimize(objective, point,
             {.patience = endless_patience, .max_steps = steps_per_round, .interrupted = request_.interrupted});
    terms_ = objective.terms_at(point);
    const auto [norm, pulls] = list_norm(loss.at(terms_, 0).residual, formula->weights, p);
    return norm > 0 ? norm / pulls.lpNorm<1>() : 0;
  }

 private:
  const DecomposeRequest& request_;
  WeightRules rules_;
  Index unknowns_;
  Decomposition terms_;
  /// Of the residual, highest first.
  Peaks peaks_;
  /// With f's values, newest first.
  Peaks pool_;
};

}  // namespace

Peaks renewed_pool(const Tensor& f, const Matrix& points, const Peaks& pool, Index most) {
  const Peaks all = joined({points, f.values(points)}, pool);
  const Index size = std::min(all.size(), most);
  return {all.points.leftCols(size), all.values.head(size)};
}

bool can_exchange(const Tensor& f, Index rank) { return f.n() > 1 && rank > 0 && rank * f.n() <= most_unknowns; }

Candidate fit_by_exchange(const DecomposeRequest& request, const Decomposition& start, const WeightRules& limits,
                          bool is_error_wanted) {
  Exchange exchange(request, start, limits);
  Candidate best{start};
  double aim = aim_share * request.epsilon;
  for (int round = 0; round < most_rounds && exchange.terms().rank() > 0 && !request.interrupted(); ++round) {
    const double height = exchange.find_peaks();
    if (height <= aim) {
      const Measurement error = request.error(exchange.terms());
      best = {exchange.terms(), error.value, request.accepts(error)};
      const bool is_unproved = error.value <= request.epsilon;
      if (best.passes || (is_unproved && start.vectors.size() > few_unknowns)) break;
      if (is_unproved) aim = aim_share * height * request.epsilon / error.upper;
      if (error.point) exchange.add_peak(*error.point, error.value);
    } else if (height < best.error) {
      best = {exchange.terms(), height};
    }
    const double level = exchange.fit_on_pool(round);
    if (!is_error_wanted && round >= first_verdict && level > aim * (1 + early_fall / round)) break;
  }
  return best;
}

}  // namespace srank::toolkit
