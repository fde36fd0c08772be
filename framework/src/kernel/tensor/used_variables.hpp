// A tensor on just the variables that occur in it.
#pragma once

#include <srank/tensor.hpp>

namespace srank {

struct UsedVariables {
  /// How many variables there are in all, and those that occur, in rising order.
  int n;
  std::vector<int> numbers;
  /// Exactly the same polynomial, in those alone.
  Tensor tensor;

  /// These columns in all n variables, with zeros in the others.
  Matrix spread(const Matrix& columns) const;
};

/// Nothing unless the tensor is made of a sparse list and powers, and some variable occurs in neither.
std::optional<UsedVariables> used_variables(const Tensor& tensor);

}  // namespace srank
