#include "report/scales.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace srank {
namespace {

/// Counts that start at 0 and stay within this factor read better on a linear axis.
constexpr double linear_ratio = 30;
/// How far beyond the data a bound may stretch the axis: by this factor if that is logarithmic, and otherwise by
/// this many times the data's greatest value.
constexpr double log_reach = 4;
constexpr double linear_reach = 1;

void fit_axis(FigureAxis& axis, std::vector<double> values, std::optional<bool> wants_log) {
  std::erase_if(values, [](double value) { return !std::isfinite(value); });
  double least_positive = infinity;
  axis.is_whole = true;
  for (const double value : values) {
    axis.low = std::min(axis.low, value);
    axis.high = std::max(axis.high, value);
    if (value > 0) least_positive = std::min(least_positive, value);
    // A median of counts may end in a half.
    axis.is_whole = axis.is_whole && 2 * value == std::floor(2 * value);
  }
  axis.is_whole = axis.is_whole && axis.high >= 1;
  const bool can_be_log = axis.categories.empty() && axis.low >= 0 && axis.high > 0;
  axis.is_log = can_be_log && wants_log.value_or(axis.low > 0 || axis.high > linear_ratio * least_positive);
  axis.has_zero = axis.is_log && axis.low == 0;
  if (axis.has_zero) axis.low = least_positive;
}

std::pair<std::vector<double>, std::vector<double>> data_of(const Figure& figure) {
  std::vector<double> xs;
  std::vector<double> ys;
  figure.for_each_point([&](const Line& line, const FigurePoint& point) {
    if (line.kind == LineKind::generic_rank) return;
    xs.push_back(point.x);
    ys.push_back(point.y.median);
    if (line.kind == LineKind::medians) ys.insert(ys.end(), {point.y.low, point.y.high});
    if (line.kind == LineKind::steps) ys.insert(ys.end(), {0, 1});
  });
  return {xs, ys};
}

std::string count_text(double count) {
  return count < 1e6 ? fmt::format("{:.0f}", count) : fmt::format("{:.2g}", count);
}

/// Widens `figure.y` for one kind of bound, and tells whether to draw it: only if most of it is within reach.
bool fit_bound(Figure& figure, const FigureAxis& data, const std::string& name,
               const std::function<double(const Line&, const FigurePoint&)>& bound_of) {
  const double reach = figure.bounds.is_explicit ? infinity : data.is_log ? log_reach : linear_reach;
  const double top = data.is_log ? data.high * reach : data.high + reach * std::max(data.high, 1.0);
  // A floor says more than a bound from above, so it may stretch the axis twice as far.
  const double bottom = data.is_log ? data.low / (reach * reach) : -infinity;
  std::vector<double> all;
  figure.for_each_point([&](const Line& line, const FigurePoint& point) {
    if (bound_of(line, point) > 0) all.push_back(bound_of(line, point));
  });
  std::vector<double> near = all;
  std::erase_if(near, [&](double bound) { return bound > top || bound < bottom; });
  const bool is_drawn = 2 * near.size() > all.size();
  if (near.size() < all.size()) {
    const Spread spread = spread_of(all);
    const std::string range =
        count_text(spread.low) + (spread.low < spread.high ? " to " + count_text(spread.high) : "");
    figure.footnotes.push_back(
        fmt::format("{}: {}, {}", name, range, is_drawn ? "partly off the scale" : "not drawn"));
  }
  if (!is_drawn) return false;
  const Spread shown = spread_of(near);
  figure.y.low = std::min(figure.y.low, shown.low);
  figure.y.high = std::max(figure.y.high, shown.high);
  return true;
}

void fit_bounds(Figure& figure) {
  const FigureAxis data = figure.y;
  const auto on_medians = [](double FigurePoint::*bound) {
    return [bound](const Line& line, const FigurePoint& point) {
      return line.kind == LineKind::medians ? point.*bound : NAN;
    };
  };
  BoundChoice& bounds = figure.bounds;
  bounds.floor = bounds.floor && fit_bound(figure, data, figure.floor_label, on_medians(&FigurePoint::below));
  bounds.theorem = bounds.theorem && fit_bound(figure, data, "theorem bound", on_medians(&FigurePoint::above));
  bounds.generic =
      bounds.generic && fit_bound(figure, data, "generic rank", [](const Line& line, const auto& point) {
        return line.kind == LineKind::generic_rank ? point.y.median : NAN;
      });
}

}  // namespace

void settle_scales(Figure& figure, const PlotRequest& request) {
  const auto [xs, ys] = data_of(figure);
  fit_axis(figure.x, xs, request.log_x);
  fit_axis(figure.y, ys, request.is_profile ? request.log_y.value_or(false) : request.log_y);
  fit_bounds(figure);
  if (figure.x.has_zero || figure.y.has_zero)
    figure.caption.emplace_back("0 has a place of its own, beyond a break in the log axis.");
}

}  // namespace srank
