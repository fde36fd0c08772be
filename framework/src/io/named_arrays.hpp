// Files that hold several arrays by name: .npz and .mat.
#pragma once

#include <functional>
#include <map>

#include "io/dense_array.hpp"

namespace srank {

/// One of the two is set. Nothing is read before it is called.
struct StoredValue {
  std::function<DenseArray()> array{};
  std::function<NamedTensor()> object{};
};

using NamedArrays = std::map<std::string, StoredValue>;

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

/// The matrix that a two-way array holds.
Matrix as_matrix(const DenseArray& array, const Source& source);

}  // namespace srank
