// From a table of samples to its moment or cumulant.
#pragma once

#include "io/tables/columns.hpp"

namespace srank {

/// One sample per column of `values`, and one row per entry of `columns`. NaN marks a missing cell.
struct SampleTable : ChosenColumns {
  Matrix values{};
};

/// The chosen columns of an array with one sample per column.
SampleTable select_samples(const Eigen::Ref<const Matrix>& values, const Source& source);

/// Throws InputError if a column has no number at all.
void refuse_empty_columns(const SampleTable& table, const Source& source);

/// A sum of powers with one term per sample, so its size follows the table's, not n^d.
NamedTensor tensor_from_samples(SampleTable table, Source& source);

}  // namespace srank
