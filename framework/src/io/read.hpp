#pragma once

#include "io/arrays/dense_array.hpp"

namespace srank {

/// The tensor in a file's bytes, whose format is told by their content.
/// Throws InputError with a message that starts with the source's name.
NamedTensor read_tensor(std::string bytes, Source& source);

/// The moment or cumulant that the source's options ask for, of samples in memory, one per column.
NamedTensor read_samples(const Eigen::Ref<const Matrix>& samples, Source& source);

/// A table in memory, as if a CSV file held it.
NamedTensor read_frame(const Frame& frame, Source& source);

/// An array in memory, as if a .npy file held it. A vector may have a name for each number.
NamedTensor read_array(const ArrayView& array, const std::vector<std::string>& names, Source& source);

/// A weight for each term and a matrix for each mode, as if a ktensor file held them.
NamedTensor read_factors(const Vector& weights, const std::vector<Matrix>& factors, double tolerance,
                         Source& source);

/// A tensor that has been read before. Throws InputError if the options ask for another.
NamedTensor read_again(const NamedTensor& named, Source& source);

}  // namespace srank
