#pragma once

#include <optional>
#include <srank/tensor.hpp>

namespace srank::toolkit {

/// Short whole vectors in about the directions of the terms, if their powers span the tensor to within rounding.
/// The heaviest come first, and each one's first entry that is not zero is positive.
std::optional<Matrix> rounded_vectors(const Tensor& f, const Decomposition& terms);

}  // namespace srank::toolkit
