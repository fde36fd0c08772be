// On the circle, g has |g''| <= d^2 |g|_inf (Bernstein). So the polygon through its values at steps of h stays
// within (d h)^2 / 8 of |g|_inf from it, and so does the polygon's L_r norm, which has a closed form.
#include "binary_norm.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace srank::plugins {
namespace {

namespace polygon {
/// The first one has this many sides for each degree, and each further one up to the second number times as many.
constexpr double sides_per_degree = 32;
constexpr double max_growth = 16;
/// The width of a norm that is itself the result. It takes a few thousand sides for each degree.
constexpr double accuracy = 1e-6;
/// About a tenth of a second: in sides, and in the multiply-adds of their values.
constexpr double max_sides = 2e6;
constexpr double max_work = 2e9;
/// It covers the powers and the sum over that many sides.
constexpr double sum_rounding = 1e-12;
}  // namespace polygon

/// The mean of |y|^r, as y goes in a line from a to b.
double mean_power_of_side(double a, double b, double r) {
  const double high = std::max(std::abs(a), std::abs(b));
  const double low = std::min(std::abs(a), std::abs(b));
  if (high == 0) return 0;
  if ((a < 0) != (b < 0)) return (std::pow(high, r + 1) + std::pow(low, r + 1)) / ((r + 1) * (high + low));
  const double fall = (high - low) / high;
  return std::pow(high, r) * (fall == 0 ? 1 : -std::expm1((r + 1) * std::log1p(-fall)) / ((r + 1) * fall));
}

struct PolygonNorm {
  Interval ends;
  /// The part of the error that more sides would lessen.
  double bending;
};

PolygonNorm norm_of_polygon(const Tensor& g, double r, Index sides) {
  const double step = std::numbers::pi / static_cast<double>(sides);
  Matrix points(2, sides + 1);
  for (Index i = 0; i <= sides; ++i)
    points.col(i) << std::cos(step * static_cast<double>(i)), std::sin(step * static_cast<double>(i));
  const Vector values = g.values(points);
  const double highest = values.cwiseAbs().maxCoeff();
  long double sum = 0;
  for (Index i = 0; highest > 0 && i < sides; ++i)
    sum += mean_power_of_side(values[i] / highest, values[i + 1] / highest, r);
  const double value = highest * std::pow(static_cast<double>(sum / sides), 1 / r);

  // An angle and a length are off by a few roundings, and g moves at most d |g|_inf times as fast.
  const double of_points = 16.0 * g.d() * unit_roundoff;
  const double of_bending = std::pow(g.d() * step, 2) / 8;
  const double sup = (highest + g.rounding()) / (1 - of_bending - of_points);
  const double error = (of_bending + of_points) * sup + g.rounding() + polygon::sum_rounding * highest;
  return {{value, std::max(0.0, value - error), value + error}, of_bending * sup};
}

}  // namespace

std::optional<Measurement> binary_norm(const NormRequest& request, double r, double least_accuracy) {
  const Tensor& g = request.tensor;
  const double most = std::min(polygon::max_sides, polygon::max_work / g.cost());
  double sides = polygon::sides_per_degree * g.d();
  if (sides > most) return std::nullopt;
  for (;; sides = std::min(most, polygon::max_growth * sides)) {
    const auto [ends, bending] = norm_of_polygon(g, r, std::lround(sides));
    Measurement found = Measurement::bounds(ends, "polygon");
    const bool is_all_rounding = 2 * bending < ends.upper - ends.value;
    if (is_all_rounding || request.is_answered(ends.lower, ends.upper, polygon::accuracy)) return found;
    if (sides < most && !request.interrupted()) continue;
    return ends.upper - ends.lower <= least_accuracy * ends.upper ? std::optional(found) : std::nullopt;
  }
}

}  // namespace srank::plugins
