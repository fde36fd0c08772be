// The numbers that a plot or a table can name.
#pragma once

#include "report/grouping.hpp"

namespace srank {

/// A bound is rounded away from what it bounds, so that it stays true.
enum class Rounding { nearest, down, up };

struct Quantity {
  std::string name;
  /// For a heading or an axis, with its unit where there could be two.
  std::string title;
  /// NaN where a run has none.
  std::function<double(const ResultRow&)> of;
  /// Significant digits in a table. Whole numbers are given in full.
  int digits = 3;
  Rounding rounding = Rounding::nearest;
  /// Whether it comes from the norm's measurement, which may be statistical.
  bool is_measured = false;
  /// Whether it is given with the runs and not found by them, so that their status does not matter.
  bool is_given = false;
};

/// A recorded number, a reference or a setting. It refers to the results.
Quantity quantity_named(const Results& results, const std::string& name);

/// The median over the repeats that count for it, and its extremes.
Spread spread_of(const Rows& repeats, const Quantity& quantity);

/// "-" for NaN.
std::string rounded(double number, int digits, Rounding rounding = Rounding::nearest);

}  // namespace srank
