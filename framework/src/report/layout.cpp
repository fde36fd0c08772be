#include "report/layout.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numbers>

#include "io/escaping.hpp"
#include "io/lines.hpp"
#include "kernel/support/text.hpp"
#include "report/text_table.hpp"
#include "report/wording.hpp"

namespace srank {
namespace {

constexpr double points_per_inch = 72;
/// At the page's edge, and between a panel and a label.
constexpr double margin = 3;
constexpr double panel_gap = 7;
constexpr double legend_gap = 9;
/// A panel's height over its width: as a rule, and at most where narrow panels have few rows to fill a column.
constexpr double usual_shape = 0.62;
constexpr double tallest_shape = 1.4;
constexpr double usual_grid_height = 280;
constexpr double least_panel_height = 62;
/// A grid must leave room for its legend and caption on a page.
constexpr double greatest_grid_height = 450;
/// The room for upright names along x.
constexpr double longest_tick_label = 200;

/// Breaks at spaces, or within a word that is too long for a line.
std::vector<std::string> wrapped(const std::string& raw, double width) {
  const std::string text = on_one_line(raw);
  std::vector<std::string> lines;
  for (std::size_t start = 0; start < text.size();) {
    std::size_t end = start;
    for (std::size_t next = start + 1; next <= text.size(); ++next) {
      if (next < text.size() && continues_character(text[next])) continue;
      if (end > start && text_width(text.substr(start, next - start)) > width) break;
      end = next;
    }
    // After a comma rather than within "n = 4".
    for (const std::string_view pause : {", ", " "}) {
      const std::size_t at = end == text.size() ? std::string::npos : text.rfind(pause, end + 1 - pause.size());
      if (at == std::string::npos || at <= start) continue;
      end = at + pause.size();
      break;
    }
    lines.emplace_back(trimmed(std::string_view(text).substr(start, end - start)));
    start = end;
  }
  return lines;
}

double height_of(const std::string& text, double width) {
  return line_height * static_cast<double>(wrapped(text, width).size());
}

double widest_label(const DrawnAxis& axis) {
  double widest = 0;
  for (const Tick& tick : axis.ticks) widest = std::max(widest, text_width(tick.label));
  return widest;
}

struct LegendEntry {
  Sample kind;
  std::size_t series;
  std::string label;
};

std::vector<LegendEntry> legend_of(const Figure& figure) {
  std::map<std::size_t, std::string> labels;
  for (const Panel& panel : figure.panels) {
    for (const Line& line : panel.lines) {
      if (line.kind == LineKind::generic_rank) continue;
      std::string label = figure.series[line.series];
      if (line.exponent && figure.panels.size() == 1) {
        std::string exponent = "exponent " + line.exponent->text();
        replace_all(exponent, "-", "−");
        label = fmt::format("{} ({})", label.empty() ? figure.y.label : label, exponent);
      }
      // A lone line needs its name only beside a bound.
      if (label.empty() && (figure.bounds.floor || figure.bounds.theorem || figure.bounds.generic))
        label = figure.y.label;
      if (!label.empty()) labels[line.series] = label;
    }
  }
  std::vector<LegendEntry> entries;
  entries.reserve(labels.size() + 3);
  for (const auto& [series, label] : labels) entries.push_back({Sample::series, series, label});
  if (figure.bounds.theorem) entries.push_back({Sample::theorem, 0, "theorem bound"});
  if (figure.bounds.generic) entries.push_back({Sample::generic_rank, 0, "generic rank"});
  if (figure.bounds.floor) entries.push_back({Sample::floor, 0, figure.floor_label});
  return entries;
}

/// Fills the page from top to bottom.
class PageFiller {
 public:
  explicit PageFiller(const Figure& figure) : figure_(figure) { layout_.width = figure.width * points_per_inch; }

  Layout fill() {
    size_panels();
    place_panels();
    place_x_labels();
    place_legend();
    for (const std::string& note : figure_.footnotes) place_note(note, margin);
    layout_.height = std::ceil(y_ + margin);
    return std::move(layout_);
  }

 private:
  double columns() const { return static_cast<double>(figure_.columns); }
  double grid_width() const { return columns() * (panel_width_ + panel_gap) - panel_gap; }

  void size_panels() {
    const auto rows = static_cast<double>(figure_.rows);
    const double share = layout_.width / columns();
    panel_height_ = std::max(usual_shape * share, std::min(usual_grid_height / (rows + 1), tallest_shape * share));
    panel_height_ = std::min(std::max(panel_height_, least_panel_height), greatest_grid_height / rows - panel_gap);
    layout_.y = draw_axis(figure_.y, panel_height_, false, {});
    y_label_length_ = rows * (panel_height_ + panel_gap) + line_height;
    left_ = margin + height_of(figure_.y.label, y_label_length_) + widest_label(layout_.y) + 2 * margin;
    double right = panel_gap;
    for (const std::string& title : figure_.row_titles)
      right = std::max(right, 2 * margin + height_of(title, panel_height_));
    // However long the labels are, the panels keep half of the page.
    left_ = std::min(left_, layout_.width / 4);
    panel_width_ =
        (layout_.width - left_ - std::min(right, layout_.width / 4) + panel_gap) / columns() - panel_gap;
    std::set<double> settings;
    if (figure_.x.is_setting)
      figure_.for_each_point([&](const Line&, const FigurePoint& point) { settings.insert(point.x); });
    layout_.x = draw_axis(figure_.x, panel_width_, true, settings);
  }

  /// Lines that start at (x, y) and follow one another at right angles to their direction.
  void place_lines(const std::string& text, double room, double x, double y, int angle) {
    double offset = line_height / 2;
    for (const std::string& line : wrapped(text, room)) {
      const double turn = angle > 0 ? 1 : -1;
      layout_.texts.push_back(
          {line, angle == 0 ? x : x + turn * offset, angle == 0 ? y + offset : y, false, angle});
      offset += line_height;
    }
  }

  void place_panels() {
    const double title_room = panel_width_ + panel_gap - 1;
    double first_top = 0;
    for (std::size_t row = 0; row < figure_.rows; ++row) {
      double titles = 0;
      for (const Panel& panel : figure_.panels) {
        if (panel.row == row) titles = std::max(titles, height_of(panel.title, title_room));
      }
      y_ += titles + (row == 0 ? margin : panel_gap);
      if (row == 0) first_top = y_;
      for (const Panel& panel : figure_.panels) {
        if (panel.row != row) continue;
        const double left = left_ + static_cast<double>(panel.column) * (panel_width_ + panel_gap);
        layout_.boxes.push_back({left, y_, panel_width_, panel_height_});
        place_lines(panel.title, title_room, left + panel_width_ / 2, y_ - height_of(panel.title, title_room) - 1,
                    0);
      }
      if (row < figure_.row_titles.size()) {
        const std::string& title = figure_.row_titles[row];
        const double outer = left_ + grid_width() + 1 + height_of(title, panel_height_);
        place_lines(title, panel_height_, outer, y_ + panel_height_ / 2, -90);
      }
      y_ += panel_height_;
    }
    place_lines(figure_.y.label, y_label_length_, margin - 1, (first_top + y_) / 2, 90);
  }

  void place_x_labels() {
    const double widest = std::min(widest_label(layout_.x), longest_tick_label);
    const double spacing = panel_width_ / static_cast<double>(layout_.x.ticks.size());
    double height = line_height;
    if (!figure_.x.categories.empty() && widest + margin > spacing) {
      // A slanted name must not leave the page on the left, nor touch the next.
      bool can_slant = spacing >= line_height * std::numbers::sqrt2;
      for (const Tick& tick : layout_.x.ticks)
        can_slant =
            can_slant && text_width(tick.label) / std::numbers::sqrt2 < left_ + (tick.place + 0.5) * spacing;
      layout_.tick_angle = can_slant ? 45 : 90;
      height = can_slant ? (widest + font_size) / std::numbers::sqrt2 : widest;
    }
    y_ += margin + height + 1;
    place_lines(figure_.x.label, grid_width(), left_ + grid_width() / 2, y_, 0);
    y_ += height_of(figure_.x.label, grid_width()) + margin;
  }

  void place_note(const std::string& text, double left) {
    for (const std::string& line : wrapped(text, layout_.width - left - margin)) {
      layout_.texts.push_back({line, left, y_ + line_height / 2, true});
      y_ += line_height;
    }
  }

  /// In as many columns as fit, each as wide as its own entries.
  void place_legend() {
    const std::vector<LegendEntry> entries = legend_of(figure_);
    std::vector<double> widths;
    double total = 0;
    for (std::size_t count = entries.size(); count > 0; --count) {
      widths.assign(count, 0);
      for (std::size_t i = 0; i < entries.size(); ++i)
        widths[i % count] =
            std::max(widths[i % count], sample_length + margin + text_width(entries[i].label) + legend_gap);
      total = std::accumulate(widths.begin(), widths.end(), -legend_gap);
      if (total <= layout_.width - 2 * margin) break;
    }
    const double start =
        std::clamp(left_ + (grid_width() - total) / 2, margin, std::max(margin, layout_.width - margin - total));
    double left = start;
    for (std::size_t i = 0; i < entries.size(); ++i) {
      const std::size_t column = i % widths.size();
      if (column > 0) y_ -= line_height;
      left = column == 0 ? start : left + widths[column - 1];
      layout_.samples.push_back({entries[i].kind, entries[i].series, left, y_ + line_height / 2});
      place_note(entries[i].label, left + sample_length + margin);
    }
    if (!entries.empty() && !figure_.footnotes.empty()) y_ += margin;
  }

  const Figure& figure_;
  Layout layout_;
  double left_ = 0;
  double panel_width_ = 0;
  double panel_height_ = 0;
  double y_label_length_ = 0;
  /// How far down the page is filled.
  double y_ = 0;
};

}  // namespace

Layout lay_out(const Figure& figure) { return PageFiller(figure).fill(); }

bool is_lowest(const Figure& figure, const Panel& panel) {
  return (panel.row + 1) * figure.columns + panel.column >= figure.panels.size();
}

}  // namespace srank
