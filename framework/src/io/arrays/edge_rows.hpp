// The lines of an edge list, before it is known whether each ends in a weight.
#pragma once

#include <span>

#include "io/arrays/dense_array.hpp"

namespace srank {

struct EdgeRows {
  /// Row after row. All but a row's last are whole numbers from 0 to the largest n, and the last is finite.
  std::vector<double> numbers{};
  /// Where each row ends in `numbers`.
  std::vector<std::size_t> ends{};
  std::vector<std::size_t> lines{};
  /// If the vertices have names, name i has the number i + 1.
  std::vector<std::string> names{};
  /// Whether the file itself shows that the last numbers are no vertices.
  bool ends_in_weights = false;
  bool has_header = false;
  /// Of the last numbers, as in DenseArray.
  double tolerance = 0;
  /// The first mark for a missing cell that could be a name, such as NA.
  std::string mark{};

  std::size_t size() const { return ends.size(); }
  std::span<const double> operator[](std::size_t row) const;
  /// The numbers in each row, or 0 if rows differ.
  std::size_t width() const;
  /// The end of a message; empty if there is no mark.
  std::string advice_on_mark() const;
};

/// The chosen columns of a table. Vertices are all numbers or all names.
EdgeRows parse_edge_rows(std::string_view text, const Source& source);

/// One edge in each row.
EdgeRows edge_rows_of(const ArrayView& array, Source& source);

/// Whether a number stands in the row twice.
bool has_repeat(std::span<const double> row);

}  // namespace srank
