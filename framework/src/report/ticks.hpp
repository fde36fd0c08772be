// An axis at its printed length: its ends, and ticks that do not collide.
#pragma once

#include "report/figure.hpp"

namespace srank {

/// In points, as all lengths on the page are. Journals ask for 7 or more.
inline constexpr double font_size = 7;
inline constexpr double line_height = 9;

/// An estimate that holds for wide fonts such as DejaVu Sans.
double text_width(const std::string& text);

struct Tick {
  double place;
  std::string label;
};

struct DrawnAxis {
  /// The panel's edges, in the data's units.
  double from;
  double to;
  /// On a log axis with a place for 0: where that is drawn, and where the axis breaks.
  double zero = NAN;
  double gap = NAN;
  /// Their labels are all decimals, or all have a power of ten.
  std::vector<Tick> ticks{};
};

/// `settings` are the values in the data, which make the ticks if they fit.
DrawnAxis draw_axis(const FigureAxis& axis, double length, bool is_horizontal, const std::set<double>& settings);

}  // namespace srank
