#include "toolkit/exact/rounding.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <srank/toolkit/linalg.hpp>
#include <srank/toolkit/weights.hpp>

namespace srank::toolkit {
namespace {

/// How well a fit knows its vectors depends on its condition, so each of these is tried. A tolerance t tells
/// fractions with denominators up to about 1 / sqrt(t) from other numbers.
constexpr std::array ratio_tolerances{1e-5, 1e-7, 1e-9, 1e-11, 1e-13};
constexpr std::int64_t largest_whole_entry = 10'000'000;
/// Solving for weights in doubles leaves at most this share of the norm, where exact ones exist.
constexpr double spanned_share = 1e-7;

/// That of the first convergent of the continued fraction within the tolerance; or one that is too large.
std::int64_t denominator_of(double ratio, double tolerance) {
  double before = 0;
  double denominator = 1;
  double rest = ratio;
  while (denominator <= largest_whole_entry &&
         std::abs(std::remainder(ratio * denominator, 1)) > tolerance * denominator) {
    rest = 1 / (rest - std::floor(rest));
    before = std::exchange(denominator, std::floor(rest) * denominator + before);
  }
  return denominator <= largest_whole_entry ? std::llround(denominator) : largest_whole_entry + 1;
}

std::optional<Vector> whole_vector(const Vector& vector, double tolerance) {
  const Vector ratios = vector / vector.lpNorm<Eigen::Infinity>();
  std::int64_t common = 1;
  for (const double ratio : ratios) {
    common = std::lcm(common, denominator_of(ratio, tolerance));
    if (common > largest_whole_entry) return std::nullopt;
  }
  const Vector whole = (static_cast<double>(common) * ratios).array().round();
  const double first = *std::find_if(whole.begin(), whole.end(), [](double entry) { return entry != 0; });
  return first > 0 ? whole : Vector(-whole);
}

std::optional<Matrix> whole_columns(const Matrix& vectors, double tolerance) {
  Matrix columns = vectors;
  for (auto column : columns.colwise()) {
    const auto whole = whole_vector(column, tolerance);
    if (!whole) return std::nullopt;
    column = *whole;
  }
  return columns;
}

/// Terms of one weight stand as in a dictionary, with + before -.
Matrix in_reading_order(const Matrix& whole, const Vector& weights) {
  constexpr double steps = 1e6;
  const Vector sizes = (steps / weights.lpNorm<Eigen::Infinity>() * weights).array().abs().round();
  std::vector<Index> order(whole.cols());
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(), [&](Index a, Index b) {
    if (sizes[a] != sizes[b]) return sizes[a] > sizes[b];
    const auto key = [](double entry) { return std::pair(entry == 0, -entry); };
    return std::ranges::lexicographical_compare(std::span(&whole(0, a), whole.rows()),
                                                std::span(&whole(0, b), whole.rows()), {}, key, key);
  });
  return whole(Eigen::indexing::all, order);
}

}  // namespace

std::optional<Matrix> rounded_vectors(const Tensor& f, const Decomposition& terms) {
  std::optional<Matrix> best;
  double least_error = spanned_share * f.hs_norm();
  Matrix last;
  for (const double tolerance : ratio_tolerances) {
    const auto whole = whole_columns(terms.vectors, tolerance);
    if (!whole || (last.size() > 0 && last == *whole)) continue;
    last = *whole;
    Decomposition rounded{terms.weights, unit_columns(last)};
    rounded.weights = best_weights(f, rounded);
    const double error = (f - rounded).hs_bounds(1e-2).value;
    if (!(error < least_error)) continue;
    least_error = error / 2;
    best = in_reading_order(last, rounded.weights);
  }
  return best;
}

}  // namespace srank::toolkit
