#include "io/arrays/sparse_array.hpp"

#include <fmt/format.h>

#include <cmath>
#include <span>

#include "io/arrays/array_layouts.hpp"
#include "kernel/support/join.hpp"

namespace srank {
namespace {

/// From 0, with the last index running fastest.
Index flat_position(const SparseArray& sparse, std::size_t entry) {
  const EntryList& list = sparse.list;
  Index position = 0;
  for (int i = 0; i < list.d; ++i)
    position = position * sparse.shape[i] + list.indices[entry * list.d + i] - list.base;
  return position;
}

SparseArray reshaped(const SparseArray& sparse, const std::vector<Index>& shape) {
  SparseArray result(shape, sparse.list.base);
  EntryList& list = result.list;
  list.values = sparse.list.values;
  list.tolerance = sparse.list.tolerance;
  list.indices.resize(list.values.size() * list.d);
  for (std::size_t entry = 0; entry < list.values.size(); ++entry) {
    Index position = flat_position(sparse, entry);
    for (int i = list.d - 1; i >= 0; --i) {
      list.indices[entry * list.d + i] = static_cast<int>(position % shape[i]) + list.base;
      position /= shape[i];
    }
  }
  return result;
}

void require_finite(const EntryList& list, const Source& source) {
  for (std::size_t entry = 0; entry < list.values.size(); ++entry) {
    if (std::isfinite(list.values[entry])) continue;
    source.refuse(fmt::format("entry ({}) is {}",
                              join(std::span(list.indices).subspan(entry * list.d, list.d), ", "),
                              std::isnan(list.values[entry]) ? "NaN" : "infinite"));
  }
}

}  // namespace

void SparseArray::add(Index row, Index column, double value) {
  list.indices.push_back(static_cast<int>(row));
  list.indices.push_back(static_cast<int>(column));
  list.values.push_back(value);
}

SparseArray read_triplets(NumberLines& lines, const std::vector<Index>& shape, Index count, bool is_pattern) {
  SparseArray matrix(shape, 1);
  while (lines.next_line()) {
    const auto& words = lines.words();
    if (words.size() != (is_pattern ? 2 : 3))
      lines.refuse(fmt::format("expected a row, a column and {} value, but found {} words",
                               is_pattern ? "no" : "a", words.size()));
    const Index row = lines.whole(words[0], "the row", 1, shape[0]);
    const Index column = lines.whole(words[1], "the column", 1, shape[1]);
    matrix.add(row, column, is_pattern ? 1 : lines.real(words[2]));
  }
  if (std::ssize(matrix.list.values) != count)
    lines.refuse(fmt::format("{} entries are declared, but there are {}", count, matrix.list.values.size()));
  matrix.list.tolerance = lines.tolerance();
  return matrix;
}

DenseArray densified(const SparseArray& sparse, const Source& source) {
  const EntryList& list = sparse.list;
  DenseArray array{sparse.shape, Vector::Zero(checked_size(sparse.shape, source)), list.tolerance};
  for (std::size_t entry = 0; entry < list.values.size(); ++entry)
    array.numbers[flat_position(sparse, entry)] += list.values[entry];
  return array;
}

NamedTensor tensor_from_sparse_array(SparseArray sparse, Source& source) {
  if (source.options.wants_table() && sparse.shape.size() != 2)
    source.refuse("holds a tensor, not a table of samples");
  const bool is_oblong_parameter =
      source.is_parameter && sparse.shape.size() == 2 && sparse.shape[0] != sparse.shape[1];
  if (source.options.wants_table() || is_vector_shape(sparse.shape) || is_oblong_parameter) {
    DenseArray array = densified(sparse, source);
    take_column_as_vector(array, source);
    return tensor_from_array(array, source);
  }
  require_finite(sparse.list, source);
  if (source.is_told("comoment")) sparse = reshaped(sparse, comoment_cube(sparse.shape, source));
  if (sparse.shape.size() == 2) source.is_told("matrix");
  require_cube(sparse.shape, source);
  return {tensor_from_list(static_cast<int>(sparse.shape[0]), sparse.list, source)};
}

}  // namespace srank
