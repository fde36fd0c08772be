// From a table of samples to its moment or cumulant.
#pragma once

#include "io/input.hpp"

namespace srank {

struct Column {
  /// In the file, from 0.
  std::size_t position;
  /// Empty if the file gives none.
  std::string name;

  /// For messages: `column 3 ("ash")`.
  std::string label() const;
  /// As --columns takes it.
  std::string argument() const;
};

/// One sample per column of `values`, and one row per entry of `columns`. NaN marks a missing cell.
struct SampleTable {
  std::vector<Column> columns;
  Matrix values;
};

/// The columns that --columns and --drop-columns leave of those available.
std::vector<Column> choose_columns(const std::vector<Column>& available, const Source& source);

/// The same choice on an array with one sample per column.
SampleTable select_samples(const Eigen::Ref<const Matrix>& values, const Source& source);

/// A sum of powers with one term per sample, so its size follows the table's, not n^d.
NamedTensor tensor_from_samples(SampleTable table, Source& source);

}  // namespace srank
