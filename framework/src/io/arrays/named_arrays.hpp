// Files that hold several arrays by name: .npz, .mat and Octave's text.
#pragma once

#include <functional>
#include <map>

#include "io/arrays/sparse_array.hpp"

namespace srank {

/// At least one is set. Nothing is read before it is called.
struct StoredValue {
  std::function<DenseArray()> array{};
  std::function<NamedTensor()> object{};
  /// For an array that the file keeps sparse.
  std::function<SparseArray()> sparse{};
};

using NamedArrays = std::map<std::string, StoredValue>;

/// Reads one of the arrays. Throws InputError if it is missing.
DenseArray array_named(const std::string& name, const NamedArrays& arrays, const Source& source);

/// The array that --array names, or the only one, or the tensor that a group of them holds:
/// weights, factors and order; or indices, values and n.
NamedTensor tensor_from_arrays(const NamedArrays& arrays, Source& source);

struct OutputArray {
  std::string name;
  DenseArray array;
  bool integers = false;
};

using OutputArrays = std::vector<OutputArray>;

/// One of those groups, or else the full array as `tensor`; and `format`.
OutputArrays arrays_of(const Tensor& tensor);

/// How many numbers the largest of those arrays would have.
double largest_array_of(const Tensor& tensor);

DenseArray scalar_array(double value);
DenseArray array_of(const Matrix& matrix);

/// The matrix that a two-way array holds.
Matrix as_matrix(const DenseArray& array, const Source& source);

}  // namespace srank
