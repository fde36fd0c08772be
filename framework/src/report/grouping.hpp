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

/// Those of the paths that some run has.
Axes axes_named(const Results& results, const std::vector<std::string>& paths);

Axes operator+(Axes first, const Axes& second);

/// The rows that agree on the axes, in order of first appearance.
std::vector<Rows> group_by(const Results& results, const Rows& rows, const Axes& axes);
/// The same, in the order of the first axis, then of the second, and so on.
std::vector<Rows> sorted_groups(const Results& results, const Rows& rows, const Axes& axes);
std::size_t count_groups(const Results& results, const Rows& rows, const Axes& axes);

/// Numbers the combinations of values that some rows have, in the order of sorted_groups.
class GroupIndex {
 public:
  GroupIndex(const Results& results, const Rows& rows, Axes axes);

  std::size_t size() const { return examples_.size(); }
  /// A row of the group.
  const ResultRow& example(std::size_t group) const { return *examples_[group]; }
  /// For one of those rows.
  std::size_t of(const ResultRow& row) const;

 private:
  const Results& results_;
  Axes axes_;
  Rows examples_;
};

Rows all_rows(const Results& results);
Rows ok_rows(const Rows& rows);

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
