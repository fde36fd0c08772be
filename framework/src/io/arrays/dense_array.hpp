#pragma once

#include "io/input.hpp"

namespace srank {

/// An array as a file holds it, with the last index running fastest.
struct DenseArray {
  std::vector<Index> shape{};
  Vector numbers{};
  /// How far copies of one entry may differ, as a share of the largest entry, by the file's rounding.
  double tolerance = double_tolerance;
  /// Whether the file held numbers too small for a double, which have lost digits or become 0.
  bool has_underflow = false;
  bool is_boolean = false;

  /// A double usually ends a longer computation, and carries more than its own rounding.
  static constexpr double double_tolerance = 1e-12;
  static constexpr double float_tolerance = 1e-6;
};

/// The same for numbers that another holds.
struct ArrayView {
  std::vector<Index> shape;
  Eigen::Map<const Vector> numbers;
  double tolerance;
};

inline ArrayView view_of(const DenseArray& array) {
  return {array.shape, {array.numbers.data(), array.numbers.size()}, array.tolerance};
}

inline constexpr const char* complex_entries =
    "the entries are complex, and srank is for real tensors; save the real part";

/// "3×3×4".
std::string shape_text(const std::vector<Index>& shape);

/// The product of the sides. Throws InputError if that many doubles cannot fit in memory.
Index checked_size(const std::vector<Index>& shape, const Source& source);

/// Throws InputError unless there is a side and all are equal.
void require_cube(const std::vector<Index>& shape, const Source& source);

/// How to merge the axes, if each index could be spread over two: an atom and a direction. Otherwise empty.
std::string advice_on_paired_axes(const std::vector<Index>& shape);

/// The d of a matrix with n rows and n^(d-1) columns, or the other way round. 0 if there is no such d above 2.
int comoment_order(const std::vector<Index>& shape);

/// Whether the shape is that of one row or one column.
bool is_vector_shape(const std::vector<Index>& shape);

/// For formats that have no arrays with one index, where a vector is a column.
void take_column_as_vector(DenseArray& array, const Source& source);

/// Reorders numbers whose first index runs fastest.
void from_column_major(DenseArray& array);

/// How a number is stored: NumPy's letter for its kind (f, i, u or b), its bytes, and whether they are reversed.
struct NumberType {
  char kind;
  int bytes;
  bool swapped = false;
};

/// DenseArray::tolerance for floats of this size. Whole numbers count as 0 bytes, and have none.
double tolerance_of_float(std::size_t bytes);

/// Nothing if the type is unknown.
std::optional<DenseArray> decode_numbers(std::string_view bytes, NumberType type);

}  // namespace srank
