#include "report/exponent.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <boost/math/distributions/students_t.hpp>
#include <set>

namespace srank {
namespace {

/// Two points lie on a power law whatever the truth is.
constexpr std::size_t least_fitted_points = 3;
constexpr double exponent_confidence = 0.95;

}  // namespace

std::string Exponent::text() const {
  constexpr double shown_as_zero = 0.005;
  return fmt::format("{:.2f} ± {:.2f}", std::abs(value) < shown_as_zero ? 0 : value, margin);
}

std::string Exponent::with_omission(const std::string& words, const std::string& setting) const {
  return left_out.empty() ? words : fmt::format("{} without {} = {}", words, setting, fmt::join(left_out, ", "));
}

std::optional<Exponent> fitted_exponent(const std::vector<GrowthPoint>& points) {
  std::vector<double> logs;
  std::set<double> places;
  std::set<double> left_out;
  Marks marks;
  for (const auto& [x, median, own] : points) {
    if (!std::isfinite(x)) continue;
    if (own[mark_incomplete] || own[mark_cut_short]) {
      left_out.insert(x);
      continue;
    }
    if (!(x > 0 && median > 0 && std::isfinite(median))) return std::nullopt;
    logs.insert(logs.end(), {std::log(x), std::log(median)});
    places.insert(x);
    marks |= own;
  }
  if (places.size() < least_fitted_points) return std::nullopt;

  Eigen::Map<Eigen::Matrix2Xd> pairs(logs.data(), 2, std::ssize(logs) / 2);
  pairs.colwise() -= pairs.rowwise().mean().eval();
  const double slope = pairs.row(0).dot(pairs.row(1)) / pairs.row(0).squaredNorm();
  const auto freedom = static_cast<double>(pairs.cols() - 2);
  const double scatter = (pairs.row(1) - slope * pairs.row(0)).norm() / std::sqrt(freedom);
  const double quantile = boost::math::quantile(boost::math::students_t(freedom), (1 + exponent_confidence) / 2);
  return Exponent{slope, quantile * scatter / pairs.row(0).norm(), {left_out.begin(), left_out.end()}, marks};
}

}  // namespace srank
