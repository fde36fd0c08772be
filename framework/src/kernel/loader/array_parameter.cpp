#include <fmt/format.h>

#include <algorithm>
#include <srank/array_parameter.hpp>

#include "kernel/support/join.hpp"
#include "kernel/tensor/array.hpp"

namespace srank {

ArrayParameter::ArrayParameter(std::vector<Index> shape, Vector numbers, double tolerance)
    : shape_(std::move(shape)), numbers_(std::move(numbers)), tolerance_(tolerance) {
  double size = 1;
  for (const Index side : shape_) size *= static_cast<double>(std::max<Index>(side, 0));
  if (size != static_cast<double>(numbers_.size()))
    throw InputError(
        fmt::format("the shape {} takes {} numbers, not {}", join(shape_, "×"), size, numbers_.size()));
  if (!numbers_.allFinite()) throw InputError("a number is NaN or infinite");
}

ArrayParameter::ArrayParameter(const Matrix& matrix)
    : ArrayParameter({matrix.rows(), matrix.cols()}, matrix.transpose().reshaped()) {}

ArrayParameter::ArrayParameter(const Tensor& tensor) : shape_(tensor.d(), tensor.n()), tensor_(tensor) {}

Vector ArrayParameter::numbers() const { return tensor_ ? full_array(*tensor_) : numbers_; }

Matrix ArrayParameter::matrix() const {
  if (shape_.size() != 2) throw InputError(fmt::format("the shape is {}, which is no matrix", join(shape_, "×")));
  return numbers().reshaped(shape_[1], shape_[0]).transpose();
}

Tensor ArrayParameter::tensor() const {
  if (tensor_) return *tensor_;
  if (shape_.empty() || std::count(shape_.begin(), shape_.end(), shape_[0]) != std::ssize(shape_))
    throw InputError(fmt::format("the shape is {}, but a symmetric tensor has equal sides", join(shape_, "×")));
  return Tensor::from_array(static_cast<int>(shape_[0]), static_cast<int>(shape_.size()), numbers_, tolerance_);
}

}  // namespace srank
