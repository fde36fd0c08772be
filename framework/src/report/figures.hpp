// What to plot: from the axes that vary to lines of medians.
#pragma once

#include "report/grouping.hpp"

namespace srank {

struct FigurePoint {
  double x;
  Spread y;
  /// Medians of the theorem's bound and of the proved floor; NaN where there is none.
  double bound = NAN;
  double floor = NAN;
};

struct Line {
  std::string label;
  std::vector<FigurePoint> points;
  /// The slope of the least-squares line through the medians on log axes.
  std::optional<double> exponent{};
};

struct Figure {
  /// The stem of its files.
  std::string name;
  std::string title;
  std::string x_label;
  std::string y_label;
  bool log_x = false;
  bool log_y = false;
  /// If x is not a finite number: the labels at 0, 1, ...
  std::vector<std::string> categories{};
  std::vector<Line> lines{};
  std::string caption{};
};

/// The figures that the experiment asks for, or else those that its axes suggest. Only ok runs count.
std::vector<Figure> choose_figures(const Results& results);

}  // namespace srank
