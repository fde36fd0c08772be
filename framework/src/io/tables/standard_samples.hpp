// Centring, standardising and whitening, and the covariance that they and the fourth cumulant need.
#pragma once

#include "io/tables/samples.hpp"

namespace srank {

/// Transforms the samples as the options ask. Returns the matrix that undoes the scaling, if any.
std::optional<Matrix> transform_samples(SampleTable& table, const Source& source);

/// 3 (x' C x)^2, which the fourth cumulant takes from the fourth moment of these transformed samples.
Tensor gaussian_part(const Matrix& centred, const Source& source);

}  // namespace srank
