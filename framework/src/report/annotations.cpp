#include "report/annotations.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "report/wording.hpp"

namespace srank {
namespace {

/// More would bury the caption. The .dat file has them all.
constexpr std::size_t max_listed_exponents = 12;

/// Whether two series have points in one place, as near as a marker can tell.
bool has_hidden_points(const Figure& figure) {
  constexpr double marker_share = 0.015;
  const auto scaled = [&](double y) { return figure.y.is_log ? std::log(std::max(y, figure.y.low / 2)) : y; };
  const double near = marker_share * (scaled(figure.y.high) - scaled(figure.y.low));
  for (const Panel& panel : figure.panels) {
    std::vector<std::tuple<double, double, std::size_t>> places;
    for (const Line& line : panel.lines) {
      if (line.kind == LineKind::generic_rank) continue;
      for (const FigurePoint& point : line.points)
        places.emplace_back(point.x, scaled(point.y.median), line.series);
    }
    std::sort(places.begin(), places.end());
    const auto hides = [&](const auto& a, const auto& b) {
      return get<0>(a) == get<0>(b) && get<1>(b) - get<1>(a) <= near && get<2>(a) != get<2>(b);
    };
    if (std::adjacent_find(places.begin(), places.end(), hides) != places.end()) return true;
  }
  return false;
}

void add_mark_notes(Figure& figure) {
  Marks any;
  figure.common_marks.set();
  figure.for_each_point([&](const Line& line, const FigurePoint& point) {
    if (line.kind == LineKind::generic_rank) return;
    any |= point.marks;
    figure.common_marks &= point.marks;
  });
  for (const std::string& note : mark_notes(any & ~figure.common_marks)) figure.footnotes.push_back(note);
  for (std::size_t mark = 0; mark < mark_count; ++mark) {
    if (figure.common_marks[mark])
      figure.footnotes.push_back(std::string("all points: ") + mark_meaning(static_cast<Mark>(mark)));
  }
}

std::optional<Exponent> exponent_of(const Line& line) {
  if (line.kind != LineKind::medians) return std::nullopt;
  std::vector<GrowthPoint> points;
  points.reserve(line.points.size() + line.gaps.size());
  for (const FigurePoint& point : line.points) points.push_back({point.x, point.y.median, point.marks});
  for (const double x : line.gaps) points.push_back({x, NAN, Marks().set(mark_incomplete)});
  return fitted_exponent(points);
}

/// A lone panel has them in its legend. Those of several stand under it only if the user asks.
void add_exponents(Figure& figure, bool is_asked) {
  const bool is_lone = figure.panels.size() == 1;
  std::vector<std::string> listed;
  std::vector<std::string> drawn;
  bool has_omissions = false;
  for (Panel& panel : figure.panels) {
    std::vector<std::string> of_panel;
    for (Line& line : panel.lines) {
      line.exponent = exponent_of(line);
      if (!line.exponent) continue;
      const std::string& series = figure.series[line.series];
      const std::string text = line.exponent->with_omission(line.exponent->text(), figure.x.label);
      const bool omits = !line.exponent->left_out.empty();
      has_omissions = has_omissions || omits;
      listed.push_back(joined_text({text, joined_text({series, panel.description}, ", ")}, " for "));
      if (is_lone ? omits : is_asked) of_panel.push_back(joined_text({series, text}, " "));
    }
    if (!of_panel.empty()) drawn.push_back(joined_text({panel.description, joined_text(of_panel, "; ")}, ": "));
  }
  if (listed.empty()) return;
  if (!drawn.empty()) figure.footnotes.push_back(fmt::format("{}:", exponent_meaning));
  figure.footnotes.insert(figure.footnotes.end(), drawn.begin(), drawn.end());
  if (listed.size() <= max_listed_exponents) {
    figure.caption.push_back(fmt::format("Fitted {}: {}.", exponent_meaning, joined_text(listed, "; ")));
  } else if (drawn.empty()) {
    figure.caption.emplace_back("The .dat file has the fitted exponents.");
  }
  if (has_omissions) figure.footnotes.emplace_back(omission_meaning);
}

}  // namespace

void annotate(Figure& figure, const PlotRequest& request) {
  figure.is_staggered = figure.x.is_setting && figure.is_joined && has_hidden_points(figure);
  if (figure.is_staggered) figure.caption.emplace_back("Lines are set slightly apart along x, since some meet.");
  add_mark_notes(figure);
  if (request.shows_exponents != false && figure.x.is_log && figure.y.is_log && !figure.is_trace)
    add_exponents(figure, request.shows_exponents.has_value());
}

}  // namespace srank
