// A matrix or a vector as plain text, perhaps with names above and beside it.
#pragma once

#include "io/arrays/dense_array.hpp"

namespace srank {

struct NumberGrid {
  /// Two-way.
  DenseArray array;
  /// Empty unless each row has a label.
  std::vector<std::string> row_names{};
  bool has_header = false;
  /// Empty unless the header has one for each column.
  std::vector<std::string> column_names{};
};

/// The delimiter and the decimal mark are found as for a table.
NumberGrid parse_grid(std::string_view text, const Source& source);

/// As --format says: matrix, comoment or packed. Entries are placed by their names.
NamedTensor tensor_from_grid(const NumberGrid& grid, Source& source);

/// Whether the grid, less its first row if that could be a header, has a shape for --format.
bool fits_below_header(const NumberGrid& grid, const InputOptions& options);

}  // namespace srank
