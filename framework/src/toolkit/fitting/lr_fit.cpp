#include "toolkit/fitting/lr_fit.hpp"

#include <algorithm>
#include <cmath>
#include <srank/toolkit/mixture.hpp>
#include <srank/toolkit/sphere.hpp>

#include "toolkit/fitting/list_loss.hpp"
#include "toolkit/fitting/loss_objective.hpp"
#include "toolkit/formula/list_norm.hpp"

namespace srank::toolkit {
namespace {

/// Enough points that a fit cannot follow the sample's own noise, within a fixed cost of a step.
constexpr Index points_per_unknown = 40;
constexpr Index least_points = 4096;
constexpr Index most_points = 65'536;
/// Later steps mostly follow the sample's noise, and a fresh sample does more.
constexpr int most_sample_steps = 50;

}  // namespace

Index lr_sample_size(Index unknowns) {
  return std::clamp(points_per_unknown * unknowns, least_points, most_points);
}

bool is_lr_sample_short(Index unknowns) { return points_per_unknown * unknowns > most_points; }

Decomposition fit_in_lr(const Tensor& f, const Decomposition& start, double r, WeightRules rules,
                        Stopping stopping, Random& random) {
  if (start.weights.isZero(0) || f.n() == 1) return start;
  const Index count = lr_sample_size(start.vectors.size());
  const PeakMixture mixture(first_centres(f - start, random), f.d(), r);
  NormFormula sample{.points = mixture.draw(count, random), .r = r};
  sample.weights = mixture.log_weights(sample.points).array().exp() / static_cast<double>(count);
  const Vector targets = f.values(sample.points);
  const double size = list_norm(targets, sample.weights, r).value;
  const PointsLoss loss(f.n(), f.d(), std::make_shared<const NormFormula>(std::move(sample)), targets, {r});

  // The objective counts in squares of a power's norm, so that its model of the curvature has the right scale.
  const double unit = std::exp(2 * static_cast<double>(log_sphere_moment(f.n(), r * f.d())) / r);
  if (!std::isnormal(unit)) return start;
  rules.ridge /= unit;
  stopping.goal /= unit;
  stopping.max_steps = std::min(stopping.max_steps, most_sample_steps);
  const Decomposition terms = start.nonzero();
  LossObjective objective(loss, f.d(), unit, size, rules, terms.weights);
  Matrix point = terms.vectors;
  minimize(objective, point, stopping);
  return objective.terms_at(point);
}

}  // namespace srank::toolkit
