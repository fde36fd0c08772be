#include "common/importance.hpp"

#include <algorithm>
#include <boost/random/normal_distribution.hpp>
#include <cmath>
#include <numeric>

#include "common/linalg.hpp"
#include "common/peaks.hpp"

namespace srank::plugins {
namespace {

constexpr Index max_term_centres = 64;

/// A chi-squared number with at least 2 degrees of freedom, by the method of Marsaglia and Tsang.
/// Boost's gamma distribution takes several times as long.
double chi_squared(double degrees, Random& random) {
  const double shape = degrees / 2 - 1.0 / 3;
  const double spread = 1 / std::sqrt(9 * shape);
  for (;;) {
    const double normal = boost::random::normal_distribution<double>()(random);
    const double root = 1 + spread * normal;
    if (root <= 0) continue;
    const double cube = root * root * root;
    const double square = normal * normal;
    const double uniform = random.uniform();
    if (uniform < 1 - 0.0331 * square * square ||
        std::log(uniform) < square / 2 + shape * (1 - cube + std::log(cube))) {
      return 2 * shape * cube;
    }
  }
}

}  // namespace

double log_sphere_moment(int n, double p) {
  return std::lgamma((p + 1) / 2) + std::lgamma(n / 2.0) - std::lgamma(0.5) - std::lgamma((n + p) / 2);
}

Vector absolute_power(const Vector& values, double r) {
  if (r == std::floor(r) && r <= 1024) return entrywise_power(values.cwiseAbs(), static_cast<int>(r));
  return values.array().abs().pow(r);
}

PeakMixture::PeakMixture(const Tensor& g, double r, Random& random) : n_(g.n()) {
  const Peaks peaks = distinct(find_peaks(g, random, 512, 32, {.steps = 20, .tolerance = 1e-4}), 1 - 0.05 / g.d());
  const Decomposition terms = g.terms();
  centres_ =
      side_by_side(peaks.points, terms.vectors(Eigen::all, largest(terms.weights.cwiseAbs(), max_term_centres)));

  // Most points go where the mass is; the rest guard every centre alike.
  Vector shares = Vector::Constant(centres_.cols(), 0.3 / static_cast<double>(centres_.cols()));
  if (peaks.values[0] != 0) {
    const Vector mass = absolute_power(peaks.values / peaks.values[0], r);
    shares.head(peaks.size()) += 0.7 / mass.sum() * mass;
  }
  shares /= shares.sum();
  std::partial_sum(shares.begin(), shares.end(), std::back_inserter(cumulative_shares_));

  const int widest = 2 * static_cast<int>(std::clamp(std::round(g.d() * r / 8), 1.0, 12'000.0));
  for (const int power : {widest, 2 * widest, 4 * widest}) {
    const double log_mean = log_sphere_moment(n_, power);
    if (log_mean > -600) densities_.push_back(Tensor::from_powers(power, shares / std::exp(log_mean), centres_));
  }
}

WeightedPoints PeakMixture::draw(Index count, Random& random) const {
  const std::size_t components = densities_.size() + 1;
  Matrix points = random.normal(n_, count);
  for (auto point : points.colwise()) {
    if (const std::size_t component = random() % components; component < densities_.size()) {
      const auto chosen =
          std::lower_bound(cumulative_shares_.begin(), cumulative_shares_.end() - 1, random.uniform());
      const auto centre = centres_.col(chosen - cumulative_shares_.begin());
      // A normal vector whose part along v is chi with p + 1 degrees has direction density |<v, x>|^p.
      point += (std::sqrt(chi_squared(densities_[component].d() + 1, random)) - point.dot(centre)) * centre;
    }
    point *= 1 / point.norm();
  }
  Vector density = Vector::Ones(count);
  for (const Tensor& component : densities_) density += component.values(points);
  return {std::move(points), static_cast<double>(components) * density.cwiseInverse()};
}

}  // namespace srank::plugins
