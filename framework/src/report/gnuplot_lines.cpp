#include "report/gnuplot_lines.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "report/gnuplot_style.hpp"
#include "report/wording.hpp"

namespace srank {
namespace {

/// Points along x that each marker needs. Denser lines get fewer markers, and a band for their range.
constexpr double marker_spacing = 7;
/// Of the room of one name along x, the share that its points spread over, and that its floor covers.
constexpr double dodge_share = 0.7;
constexpr double floor_share = 0.9;
/// Points: between two staggered lines, and between the first and the last, which is also at most a share of a
/// panel.
constexpr double stagger_step = 3;
constexpr double widest_stagger = 6;
constexpr double widest_stagger_share = 0.06;

/// The columns of the .dat file are: x, median, least, greatest, above, below.
class PanelPlotter {
 public:
  PanelPlotter(const Figure& figure, const Layout& layout) : figure_(figure), layout_(layout) {}

  void add(const Line& line, std::size_t block) {
    line_ = &line;
    block_ = block;
    const SeriesStyle style(line.series);
    switch (line.kind) {
      case LineKind::medians:
        add_bounds(style);
        add_range(style);
        add_curve(lines_, "2", style.line, style.marker);
        break;
      case LineKind::upper_end:
        add_band(style, "6", "5");
        [[fallthrough]];
      case LineKind::lower_end:
        add_curve(lines_, "2", style.line, style.marker);
        break;
      case LineKind::steps:
        lines_.push_back(item("Y($2)", "steps " + style.line));
        lines_.push_back(item("Y($2)", "points " + style.marker, marker_stride()));
        break;
      case LineKind::generic_rank:
        if (figure_.bounds.generic)
          add_curve(bounds_, "2", generic_rank_line, is_joined() ? "" : generic_rank_marker);
        return;
    }
    add_marks();
  }

  std::string commands() const {
    const std::string next = ", \\\n       ";
    const std::string items =
        joined_text({joined_text(fills_, next), joined_text(bounds_, next), joined_text(lines_, next)}, next);
    return labels_ + "  plot " + (items.empty() ? "NaN" : items) + "\n";
  }

 private:
  bool is_joined() const { return figure_.is_joined && line_->points.size() > 1; }

  /// The place along x, moved aside for this series where points would otherwise hide each other.
  std::string x_of(const std::string& value) const {
    const auto count = static_cast<double>(figure_.series.size());
    const double rank = static_cast<double>(line_->series) - (count - 1) / 2;
    if (line_->kind == LineKind::generic_rank || rank == 0) return "X(" + value + ")";
    if (!figure_.is_joined) return fmt::format("{}{:+.3f}", value, dodge_share * rank / count);
    if (!figure_.is_staggered) return "X(" + value + ")";
    const double width = layout_.boxes[0].width;
    const double share =
        rank * std::min(stagger_step, std::min(widest_stagger, widest_stagger_share * width) / (count - 1)) /
        width;
    const DrawnAxis& axis = layout_.x;
    return figure_.x.is_log ? fmt::format("X({})*{:.5g}", value, std::pow(axis.to / axis.from, share))
                            : fmt::format("X({}){:+.5g}", value, share * (axis.to - axis.from));
  }

  std::size_t marker_stride() const {
    const double room =
        layout_.boxes[0].width / (line_->kind == LineKind::steps ? 4 * marker_spacing : marker_spacing);
    return static_cast<std::size_t>(static_cast<double>(line_->points.size() - 1) / room) + 1;
  }

  std::string item(const std::string& y, const std::string& style, std::size_t stride = 1) const {
    return fmt::format("data index {}{} using ({}):({}) with {}", block_,
                       stride > 1 ? fmt::format(" every {}", stride) : "", x_of("$1"), y, style);
  }

  void add_curve(std::vector<std::string>& layer, const std::string& column, const std::string& line,
                 const std::string& marker) const {
    const std::string y = "Y($" + column + ")";
    if (is_joined()) layer.push_back(item(y, "lines " + line));
    if (!marker.empty()) layer.push_back(item(y, "points " + marker, is_joined() ? marker_stride() : 1));
  }

  std::string bar(const std::string& low, const std::string& high, const std::string& style) const {
    return item(fmt::format("Y(${0})):(0):(Y(${1})-Y(${0})", high, low), "vectors nohead " + style);
  }

  void add_band(const SeriesStyle& style, const std::string& low, const std::string& high) {
    if (is_joined()) {
      fills_.push_back(item(fmt::format("Y(${})):(Y(${})", low, high), "filledcurves " + style.fill));
    } else {
      bounds_.push_back(bar(low, high, "linecolor " + style.colour + " linewidth 1.2*lw"));
    }
  }

  void add_range(const SeriesStyle& style) {
    const auto has_range = [](const FigurePoint& point) { return point.y.low < point.y.high; };
    if (std::none_of(line_->points.begin(), line_->points.end(), has_range)) return;
    if (is_joined() && (figure_.is_trace || marker_stride() > 1)) return add_band(style, "3", "4");
    lines_.push_back(bar("3", "4", "linecolor " + style.colour + " linewidth 0.4*lw"));
  }

  void add_bounds(const SeriesStyle& style) {
    const auto count_of = [&](double FigurePoint::*bound) {
      return std::count_if(line_->points.begin(), line_->points.end(),
                           [&](const FigurePoint& point) { return point.*bound > 0; });
    };
    if (figure_.bounds.theorem && count_of(&FigurePoint::above) > 0)
      add_curve(bounds_, "5", style.theorem_line, style.theorem_marker);
    if (!figure_.bounds.floor || count_of(&FigurePoint::below) == 0) return;
    if (!figure_.shares_floor) return add_curve(bounds_, "6", style.floor_line, style.floor_marker);
    // The ranks that no method can reach are shaded, under all else.
    const std::string foot = fmt::format("{}", layout_.y.from);
    const std::string top = fmt::format("$6 > {0} && $6 > 0 ? $6 : $6 >= 0 ? {0} : NaN", foot);
    if (is_joined()) {
      fills_.insert(fills_.begin(), fmt::format("data index {} using (X($1)):({}):({}) with filledcurves {}",
                                                block_, foot, top, shared_floor_fill));
      return;
    }
    const double half = figure_.x.categories.empty() ? 0 : floor_share / 2;
    const std::string sides = half > 0 ? fmt::format("($1-{0}):($1+{0})", half) : "(X($1)*0.97):(X($1)*1.03)";
    fills_.insert(fills_.begin(), fmt::format("data index {} using (X($1)):({}):{}:({}):({}) with boxxyerror {}",
                                              block_, foot, sides, foot, top, shared_floor_fill));
  }

  /// A trace or a profile has the same marks all along, and shows them at its end.
  void add_marks() {
    const bool is_one_curve = figure_.is_trace || line_->kind == LineKind::steps;
    for (const FigurePoint& point : line_->points) {
      const std::string signs = mark_signs(point.marks & ~figure_.common_marks);
      if (signs.empty() || line_->kind == LineKind::lower_end || (is_one_curve && &point != &line_->points.back()))
        continue;
      labels_ += fmt::format("  set label '{}' at {},Y({}) left offset 0.3,0.4 front\n", signs,
                             x_of(fmt::format("{}", point.x)), point.y.median);
    }
  }

  const Figure& figure_;
  const Layout& layout_;
  const Line* line_ = nullptr;
  std::size_t block_ = 0;
  /// From the bottom layer to the top.
  std::vector<std::string> fills_;
  std::vector<std::string> bounds_;
  std::vector<std::string> lines_;
  std::string labels_;
};

}  // namespace

std::string plot_commands(const Figure& figure, const Layout& layout, const Panel& panel,
                          std::size_t first_block) {
  PanelPlotter plotter(figure, layout);
  for (std::size_t i = 0; i < panel.lines.size(); ++i) plotter.add(panel.lines[i], first_block + i);
  return plotter.commands();
}

}  // namespace srank
