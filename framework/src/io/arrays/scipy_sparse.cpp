#include "io/arrays/scipy_sparse.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "kernel/support/text.hpp"
#include "kernel/tensor/part.hpp"
#include "kernel/tensor/sparse.hpp"

namespace srank {
namespace {

class ScipyReader {
 public:
  ScipyReader(const NamedArrays& arrays, const Source& source)
      : arrays_(arrays),
        source_(source),
        data_(array_named("data", arrays, source)),
        result_(wholes("shape", 1, max_variables), 0) {
    require(!shape().empty() && shape().size() <= max_packed_order, "shape");
    result_.list.tolerance = data_.tolerance;
  }

  SparseArray read(const std::string& layout) && {
    if (layout == "coo") {
      read_coordinates();
    } else if (layout == "dia") {
      read_diagonals();
    } else if (layout == "csr" || layout == "csc" || layout == "bsr") {
      read_compressed(layout == "csc", layout == "bsr");
    } else {
      source_.refuse(fmt::format("the sparse format {} is unknown; save it as csr", in_quotes(layout)));
    }
    if (data_.is_boolean) clear_repeats();
    return std::move(result_);
  }

 private:
  const std::vector<Index>& shape() const { return result_.shape; }

  void require(bool holds, const char* name) const {
    if (!holds)
      source_.refuse(fmt::format("the sparse matrix is damaged: its \"{}\" does not fit the rest", name));
  }

  std::vector<Index> wholes(const char* name, Index min, Index max) const {
    std::vector<Index> numbers;
    for (const double number : array_named(name, arrays_, source_).numbers) {
      require(
          number >= static_cast<double>(min) && number <= static_cast<double>(max) && number == std::floor(number),
          name);
      numbers.push_back(static_cast<Index>(number));
    }
    return numbers;
  }

  // A matrix has `row` and `col`. Any other order has `coords`, with one axis after the other.
  void read_coordinates() {
    const bool has_coords = arrays_.contains("coords");
    const char* name = has_coords ? "coords" : "row";
    std::vector<Index> indices = wholes(name, 0, max_variables);
    if (!has_coords) {
      require(std::ssize(indices) == data_.numbers.size(), name);
      for (const Index column : wholes("col", 0, max_variables)) indices.push_back(column);
    }
    const Index count = data_.numbers.size();
    require(std::ssize(indices) == count * std::ssize(shape()), name);
    for (Index entry = 0; entry < count; ++entry) {
      for (Index axis = 0; axis < std::ssize(shape()); ++axis) {
        const Index index = indices[axis * count + entry];
        require(index < shape()[axis], "shape");
        result_.list.indices.push_back(static_cast<int>(index));
      }
    }
    result_.list.values.assign(data_.numbers.begin(), data_.numbers.end());
  }

  // data(k, j) is the entry of column j on diagonal k. What falls outside the matrix is padding.
  void read_diagonals() {
    const std::vector<Index> offsets = wholes("offsets", -max_variables, max_variables);
    require(shape().size() == 2 && data_.shape.size() == 2 && data_.shape[0] == std::ssize(offsets), "data");
    const Index length = data_.shape[1];
    for (Index k = 0; k < std::ssize(offsets); ++k) {
      for (Index column = 0; column < std::min(length, shape()[1]); ++column) {
        const Index row = column - offsets[k];
        if (row >= 0 && row < shape()[0]) add_unless_zero(row, column, data_.numbers[k * length + column]);
      }
    }
  }

  // The items of line i, a row or a column, run from indptr[i] to indptr[i + 1]. An item is a number or a block.
  void read_compressed(bool is_by_columns, bool has_blocks) {
    require(shape().size() == 2, "shape");
    require(data_.shape.size() == (has_blocks ? 3 : 1), "data");
    const Index height = has_blocks ? data_.shape[1] : 1;
    const Index width = has_blocks ? data_.shape[2] : 1;
    require(height > 0 && width > 0 && shape()[0] % height == 0 && shape()[1] % width == 0, "data");
    const Index lines = is_by_columns ? shape()[1] : shape()[0] / height;
    const Index places = is_by_columns ? shape()[0] : shape()[1] / width;
    const std::vector<Index> indices = wholes("indices", 0, places - 1);
    const std::vector<Index> starts = wholes("indptr", 0, std::ssize(indices));
    require(std::ssize(indices) == data_.shape[0], "indices");
    require(std::ssize(starts) == lines + 1 && starts[0] == 0 && std::is_sorted(starts.begin(), starts.end()),
            "indptr");
    const double* value = data_.numbers.data();
    for (Index line = 0; line < lines; ++line) {
      for (Index item = starts[line]; item < starts[line + 1]; ++item) {
        const Index top = (is_by_columns ? indices[item] : line) * height;
        const Index left = (is_by_columns ? line : indices[item]) * width;
        for (Index cell = 0; cell < height * width; ++cell)
          add_unless_zero(top + cell / width, left + cell % width, *value++);
      }
    }
  }

  /// Repeats add up, but True and True are True.
  void clear_repeats() {
    EntryList& list = result_.list;
    const Eigen::MatrixXi tuples = Eigen::MatrixXi::Map(list.indices.data(), list.d, std::ssize(list.values));
    Index last_true = -1;
    for (const Index entry : tuple_order(tuples, static_cast<int>(shape()[0]))) {
      if (last_true >= 0 && tuples.col(entry) == tuples.col(last_true)) list.values[entry] = 0;
      if (list.values[entry] != 0) last_true = entry;
    }
  }

  /// A zero that only fills a block or a diagonal must not stand in the way of --fill-permutations.
  void add_unless_zero(Index row, Index column, double value) {
    if (value != 0) result_.add(row, column, value);
  }

  const NamedArrays& arrays_;
  const Source& source_;
  DenseArray data_;
  SparseArray result_;
};

}  // namespace

SparseArray scipy_sparse_array(const std::string& layout, const NamedArrays& arrays, const Source& source) {
  return ScipyReader(arrays, source).read(layout);
}

}  // namespace srank
