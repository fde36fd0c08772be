// Importance sampling of |g|^r on the sphere. Its mass can sit on a share of 1e-7, which uniform points miss.
#pragma once

#include <srank/random.hpp>
#include <srank/tensor.hpp>
#include <vector>

namespace srank::plugins {

/// The logarithm of the mean of |<v, x>|^p over the sphere in R^n.
double log_sphere_moment(int n, double p);

/// The weighted sum of an even function over these points estimates its mean, or a multiple of it.
struct WeightedPoints {
  Matrix points;
  Vector weights;
};

/// Uniform points mixed with points around the peaks of |g| and its terms, at three widths.
class PeakMixture {
 public:
  PeakMixture(const Tensor& g, double r, Random& random);

  /// Independent points, each weighted by the inverse of the mixture's density.
  WeightedPoints draw(Index count, Random& random) const;

 private:
  int n_;
  Matrix centres_;
  std::vector<double> cumulative_shares_;
  /// The density of each width is a sum of even powers about the centres.
  std::vector<Tensor> densities_;
};

/// |values|^r, entry by entry.
Vector absolute_power(const Vector& values, double r);

}  // namespace srank::plugins
