// How lines, markers and text are spelt for gnuplot. A script sets `pt` and `lw`, the sizes of a point on paper.
#pragma once

#include <string>

namespace srank {

/// A series has its own colour, dashes and hollow marker, so that it can be told in grey and under another line.
struct SeriesStyle {
  explicit SeriesStyle(std::size_t series);
  /// For the legend's entries that stand for the bounds of every series.
  static SeriesStyle neutral() { return {0, "444444"}; }

  std::string colour;
  std::string line;
  std::string marker;
  /// For its bounds: thin lines, with a smaller marker of the same shape.
  std::string theorem_line;
  std::string theorem_marker;
  std::string floor_line;
  std::string floor_marker;
  std::string fill;

 private:
  SeriesStyle(std::size_t series, const char* rgb);
};

/// Styles that belong to no series.
inline constexpr const char* shared_floor_fill = "fillcolor rgb '#dcdcdc' fillstyle solid noborder";
inline constexpr const char* generic_rank_line = "linecolor rgb '#777777' linewidth 0.6*lw dashtype (24,6)";
inline constexpr const char* generic_rank_marker =
    "linecolor rgb '#777777' linewidth 0.6*lw pointtype 1 pointsize 5*pt";

/// An expression for the text, which runs nothing whatever the text holds.
std::string gnuplot_literal(const std::string& text);

}  // namespace srank
