#include "norms/shared/sampled_lr.hpp"

#include <algorithm>
#include <boost/math/special_functions/erf.hpp>
#include <cmath>

#include "common/importance.hpp"
#include "norms/shared/power_mean.hpp"

namespace srank::plugins {
namespace {

constexpr Index batch_size = 1024;
/// The interval must hold at whichever look ends the sampling, so each look gets this share of the risk.
constexpr int max_looks = 24;
/// Multiply-adds, for tensors so large that the limit on samples would take minutes.
constexpr double work_limit = 1e11;

void add_batches(PowerSums& total, Index batches, const PeakMixture& mixture, const NormRequest& request) {
  std::vector<Random> streams;
  streams.reserve(batches);
  for (Index batch = 0; batch < batches; ++batch) streams.push_back(request.random.fork());
  std::vector<PowerSums> parts(batches);
#pragma omp parallel for schedule(dynamic)
  for (Index batch = 0; batch < batches; ++batch) {
    Random random = streams[batch];  // a copy, since neighbours in the list share a cache line
    const auto [points, weights] = mixture.draw(batch_size, random);
    parts[batch] = PowerSums::of(request.tensor.values(points), weights, total.r);
  }
  for (const PowerSums& part : parts) total.add(part);
}

// The normal interval is too short above when a few terms carry the sum; Bernstein's term makes up for it.
Interval interval_of(const PowerSums& sums, double count, double quantile) {
  const double mean = sums.sum / count;
  const double spread = quantile * std::sqrt(std::max(0.0, sums.sum_of_squares / count - mean * mean) / count);
  const double skew = quantile * quantile * sums.largest_term / (2 * count);
  return {sums.root(mean), sums.root(mean - spread), sums.root(mean + spread + skew)};
}

}  // namespace

Measurement sampled_norm(const NormRequest& request, double r, const Sampling& sampling) {
  const Tensor& g = request.tensor;
  const PeakMixture mixture(g, r, request.random);
  const double quantile = std::sqrt(2) * boost::math::erfc_inv((1 - sampling.confidence) / max_looks);
  // A search asks for many comparisons, and can add a term where one is too close to call.
  const double share = request.accuracy >= 1 ? 0.125 : 1;
  const double limit = request.effort * share * std::min(sampling.max_samples, work_limit / g.cost());
  const double rounding = g.rounding();
  PowerSums sums{r};
  Index batches = 0;
  for (int look = 1;; ++look) {
    const Index added = std::max<Index>(2, batches);
    add_batches(sums, added, mixture, request);
    batches += added;
    const auto count = static_cast<double>(batches * batch_size);
    const auto [value, lower, upper] = interval_of(sums, count, quantile);
    const double proved_lower = std::max(0.0, lower - rounding);
    if (request.is_answered(proved_lower, upper + rounding, sampling.accuracy) || upper - lower <= rounding ||
        count >= limit || look == max_looks || request.interrupted()) {
      return {value, proved_lower, upper + rounding, Evidence::statistical, sampling.confidence, "sampling"};
    }
  }
}

}  // namespace srank::plugins
