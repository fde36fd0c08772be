// log |g|_r is convex in 1 / r (Hoelder), and falls with it. So it lies below each chord between that chord's
// ends, and above it outside them.
#include "interpolation.hpp"

#include <algorithm>
#include <cmath>
#include <map>

namespace srank::plugins {
namespace {

/// What `exact` leaves out, and the rounding of the powers below.
constexpr double interpolation_slack = 1e-9;
/// No exact way reaches further.
constexpr double max_even_exponent = 4096;

class KnownNorms {
 public:
  explicit KnownNorms(double r) : r_(r) {}

  void add(double r, double lower, double upper) {
    norms_[r] = {upper, lower * (1 - interpolation_slack), upper * (1 + interpolation_slack)};
  }
  bool has(double r) const { return norms_.contains(r); }

  Interval ends() const {
    Interval ends{0, 0, infinity};
    for (const auto& [a, at_a] : norms_) {
      if (a <= r_) ends.lower = std::max(ends.lower, at_a.lower);
      if (a >= r_) ends.upper = std::min(ends.upper, at_a.upper);
      for (const auto& [b, at_b] : norms_) {
        if (b <= a || at_a.upper == 0 || at_b.upper == 0) continue;
        // The chord at r is at_a^(1 - t) at_b^t.
        const double t = (1 / a - 1 / r_) / (1 / a - 1 / b);
        if (t < 0) {
          ends.lower = std::max(ends.lower, at_a.lower * std::pow(at_a.lower / at_b.upper, -t));
        } else if (t > 1) {
          ends.lower = std::max(ends.lower, at_b.lower * std::pow(at_b.lower / at_a.upper, t - 1));
        } else {
          ends.upper = std::min(ends.upper, at_a.upper * std::pow(at_b.upper / at_a.upper, t));
        }
      }
    }
    ends.value = ends.upper;
    return ends;
  }

 private:
  double r_;
  std::map<double, Interval> norms_;
};

}  // namespace

std::optional<Interval> settle_by_interpolation(double r, double threshold, const EvenNorms& even_norm,
                                                const std::function<double()>& sup_bound) {
  KnownNorms known(r);
  const auto is_settled = [&] { return known.ends().upper <= threshold || known.ends().lower > threshold; };
  const auto learn = [&](double even) {
    if (even < 2 || known.has(even)) return true;
    const auto norm = even_norm(even);
    if (norm) known.add(even, norm->lower, norm->upper);
    return norm.has_value();
  };
  learn(2);
  const double below = std::max(2.0, 2 * std::floor(std::min(r, max_even_exponent) / 2));
  if (learn(below)) {
    // The nearest two give the upper end, and the next on either side the lower.
    const bool has_above = learn(below + 2);
    learn(below - 2);
    if (has_above && r > 2 && !is_settled()) learn(below + 4);
  } else {
    for (double even = 4; even < below && learn(even);) even += 2 * std::ceil(even / 8);
  }
  if (known.ends().upper == infinity) known.add(infinity, 0, sup_bound());
  return is_settled() ? std::optional(known.ends()) : std::nullopt;
}

}  // namespace srank::plugins
