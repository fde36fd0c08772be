// Which parameters vary, and the runs that are repeats of one another.
#pragma once

#include "report/results.hpp"

namespace srank {

using Rows = std::vector<const ResultRow*>;
/// Positions in Results::parameters.
using Axes = std::vector<std::size_t>;

/// The parameters that tell runs apart, in reading order. Seeds, repeats and limits are not among them,
/// nor is a parameter that only follows its plugin.
Axes varying_axes(const Results& results);

/// The rows that agree on the axes, in order of first appearance.
std::vector<Rows> group_by(const Rows& rows, const Axes& axes);

Rows all_rows(const Results& results);
Rows ok_rows(const Rows& rows);

/// "refine, n = 4".
std::string describe(const Results& results, const ResultRow& row, const Axes& axes);
/// The short name of a path: `r` for norm.r.
std::string axis_name(const std::string& path);
/// A value for display: a file by its name alone.
std::string axis_value(const Results& results, const ResultRow& row, std::size_t axis);

/// The median and the extremes of numbers; NaN if there are none.
struct Spread {
  double median = NAN;
  double low = NAN;
  double high = NAN;
};

/// NaNs are passed over.
Spread spread_of(std::vector<double> numbers);
Spread spread_of(const Rows& rows, const std::function<double(const ResultRow&)>& quantity);

}  // namespace srank
