// A tensor's coefficients as rational numbers, where it has such.
#pragma once

#include "kernel/tensor/part.hpp"

namespace srank {

/// The same tensor, which now knows how to work out its coefficients. `source` may throw InputError.
SRANK_API Tensor with_exact_source(const Tensor& tensor, ExactSource::Function source);

/// From the tensor's source, or else from stored entries that are short binary fractions. A generator has no way
/// to state an entry such as 1/6, so if it `is_generated` the nearest double to a whole coefficient's entry counts
/// too. Throws InputError with the cause if the coefficients are not exact.
SRANK_API std::shared_ptr<const ExactPolynomial> exact_form(const Tensor& tensor, bool is_generated);

}  // namespace srank
