// Where everything of a figure stands on its page. Lengths are in points, from the top left.
#pragma once

#include "report/ticks.hpp"

namespace srank {

struct Box {
  double left;
  double top;
  double width;
  double height;
};

struct PlacedText {
  std::string text;
  /// Of its middle, or if it is a note, of the middle of its left edge.
  double x;
  double y;
  bool is_note = false;
  /// Counter-clockwise, in degrees.
  int angle = 0;
};

enum class Sample { series, floor, theorem, generic_rank };

/// The piece of line before an entry of the legend.
struct PlacedSample {
  Sample kind;
  std::size_t series;
  double left;
  double y;
};

inline constexpr double sample_length = 18;

struct Layout {
  double width = 0;
  double height = 0;
  DrawnAxis x{};
  DrawnAxis y{};
  /// Of the labels along x: 0, or where names are long 45 or 90.
  int tick_angle = 0;
  /// One for each panel.
  std::vector<Box> boxes;
  std::vector<PlacedText> texts;
  std::vector<PlacedSample> samples;
};

Layout lay_out(const Figure& figure);

/// Whether no panel stands under this one, so that it shows the labels along x.
bool is_lowest(const Figure& figure, const Panel& panel);

}  // namespace srank
