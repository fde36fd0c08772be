// One figure as numbers and words, before it has a size or a style.
#pragma once

#include "report/exponent.hpp"

namespace srank {

struct FigurePoint {
  double x;
  Spread y;
  /// Medians of the theorem's bound and of the floor, or on a band its two ends. NaN where there is none.
  double above = NAN;
  double below = NAN;
  Marks marks{};
};

enum class LineKind {
  medians,
  upper_end,  ///< of an interval; it carries the band
  lower_end,
  steps,  ///< of a profile
  generic_rank,
};

struct Line {
  LineKind kind;
  /// Its position in Figure::series, which gives it the same style in every panel.
  std::size_t series;
  /// By rising x.
  std::vector<FigurePoint> points;
  /// The values of x that have no point, since no run is ok.
  std::vector<double> gaps{};
  std::optional<Exponent> exponent{};
};

struct Panel {
  std::size_t row;
  std::size_t column;
  /// What stands above it, and all that tells it from the others.
  std::string title;
  std::string description;
  std::vector<Line> lines{};
};

struct FigureAxis {
  std::string label;
  /// If the values are not finite numbers: the labels at 0, 1, ...
  std::vector<std::string> categories{};
  /// Whether the user chose the values, so that they make the best ticks.
  bool is_setting = false;
  /// The rest is set by settle_scales.
  bool is_log = false;
  /// Whether all values are whole numbers.
  bool is_whole = false;
  /// On a log axis: whether 0 has a place of its own, below `low`.
  bool has_zero = false;
  double low = infinity;
  double high = -infinity;
};

struct Figure {
  /// The stem of its files.
  std::string name;
  std::string title;
  FigureAxis x;
  FigureAxis y;
  /// In inches.
  double width = 0;
  /// The legend. A lone series has no label.
  std::vector<std::string> series;
  std::vector<Panel> panels;
  std::size_t rows = 1;
  std::size_t columns = 1;
  /// To the right of each row, if the rows have a setting of their own.
  std::vector<std::string> row_titles;
  /// Whether lines join the points. They do not across names.
  bool is_joined = true;
  bool is_trace = false;
  /// Whether each series is moved a little along x, since some would hide others.
  bool is_staggered = false;
  /// Which bounds are drawn.
  BoundChoice bounds;
  /// Whether the lines of each panel have one floor between them.
  bool shares_floor = false;
  std::string floor_label = "proved floor";
  /// The marks that every point has. A footnote gives them once.
  Marks common_marks;
  /// Short lines that are drawn under the legend, and sentences for the page.
  std::vector<std::string> footnotes;
  std::vector<std::string> caption;

  template <class Visit>
  void for_each_point(const Visit& visit) const {
    for (const Panel& panel : panels) {
      for (const Line& line : panel.lines) {
        for (const FigurePoint& point : line.points) visit(line, point);
      }
    }
  }
};

}  // namespace srank
