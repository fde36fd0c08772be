#pragma once

#include <optional>
#include <srank/tensor.hpp>
#include <string>
#include <vector>

namespace srank {

/// The value of a parameter that is a matrix or a tensor. Its numbers are finite.
class SRANK_API ArrayParameter {
 public:
  /// The last index runs fastest. `tolerance` is as in Tensor::from_array. Throws InputError.
  ArrayParameter(std::vector<Index> shape, Vector numbers, double tolerance = 1e-12);
  explicit ArrayParameter(const Matrix& matrix);
  /// It keeps its storage, so a sparse list stays one.
  explicit ArrayParameter(const Tensor& tensor);

  const std::vector<Index>& shape() const { return shape_; }

  // Each throws InputError if the array is not of that kind, or cannot fit in memory.
  Vector numbers() const;
  Matrix matrix() const;
  Tensor tensor() const;

 private:
  std::vector<Index> shape_;
  Vector numbers_;
  double tolerance_ = 0;
  std::optional<Tensor> tensor_;
};

}  // namespace srank
