#include "norms/shared/power_mean.hpp"

#include <cmath>

#include "common/importance.hpp"

namespace srank::plugins {

PowerSums PowerSums::of(const Vector& values, const Vector& weights, double r) {
  const double scale = values.cwiseAbs().maxCoeff();
  if (scale == 0) return {r};
  const Vector terms = absolute_power(values / scale, r).cwiseProduct(weights);
  return {r, scale, terms.sum(), terms.squaredNorm(), terms.maxCoeff()};
}

void PowerSums::add(PowerSums other) {
  if (other.scale > scale) std::swap(*this, other);
  if (other.scale == 0) return;
  const double ratio = std::pow(other.scale / scale, r);
  sum += ratio * other.sum;
  sum_of_squares += ratio * ratio * other.sum_of_squares;
  largest_term = std::max(largest_term, ratio * other.largest_term);
}

double PowerSums::root(double mean) const { return scale * std::pow(std::max(mean, 0.0), 1 / r); }

}  // namespace srank::plugins
