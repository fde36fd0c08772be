// Which settings of a plot go along x, into lines, into panels and into figures of their own.
#pragma once

#include "report/wording.hpp"

namespace srank {

enum class PlotKind {
  settings,  ///< x is one or more settings
  numbers,   ///< x is a recorded number
  trace,     ///< error against rank, within runs
  profile,
};

struct Arrangement {
  PlotKind kind;
  /// What changes within a line. For a profile, these tell the problems apart.
  Axes along{};
  Axes lines{};
  /// Without `down`, the panels wrap into rows.
  Axes down{};
  Axes across{};
  Axes pages{};
  std::vector<std::string> remarks{};
};

/// What one figure holds at most. More goes into further figures.
struct FigureCapacity {
  std::size_t columns;
  /// A page has room for no more.
  std::size_t rows = 8;
  /// As many as can be told apart.
  std::size_t lines = 12;
  /// As many names as fit along x when they stand upright.
  std::size_t categories;

  /// For a width in inches.
  explicit FigureCapacity(double width);
};

/// Follows the request, and where that is silent chooses so that the fewest figures show every run.
Arrangement arrange(const Study& study, const PlotRequest& request, const Rows& rows, const Wording& wording);

/// How many parts of at most `capacity` items it takes.
inline std::size_t parts_of(std::size_t items, std::size_t capacity) { return (items + capacity - 1) / capacity; }

}  // namespace srank
