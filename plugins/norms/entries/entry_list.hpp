// Which entries count, and how much.
#pragma once

#include <optional>
#include <srank/toolkit/formula.hpp>

namespace srank::plugins {

/// An entry's weight is the product of what each of these gives it.
struct EntryWeights {
  std::optional<Tensor> weights{};
  /// As in NamedTensor.
  std::optional<Tensor> known{};
  /// Only these tuples count.
  std::optional<Eigen::MatrixXi> listed{};
  bool is_distinct = false;

  bool is_uniform() const { return !weights && !known && !listed && !is_distinct; }
};

/// The entries with a weight above 0. The formula's weights are for all an entry's permutations together. With a
/// sparse list, the cost follows its length. Throws InputError for a negative weight, or if no entry is left.
NormFormula weighted_entries(const EntryWeights& given, int n, int d, double r);

/// The weight of each of the permutations of the formula's entry j.
double cell_weight(const NormFormula& formula, Index j);

}  // namespace srank::plugins
