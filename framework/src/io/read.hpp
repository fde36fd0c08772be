#pragma once

#include "io/arrays/dense_array.hpp"
#include "io/tables/columns.hpp"

namespace srank {

/// The tensor in a file's bytes, whose format is told by their content.
/// Throws InputError with a message that starts with the source's name.
NamedTensor read_tensor(std::string bytes, Source& source);

/// The moment or cumulant that the source's options ask for, of samples in memory, one per column.
/// `columns` has one for each row, or is empty.
NamedTensor read_samples(const Eigen::Ref<const Matrix>& samples, Source& source,
                         std::vector<Column> columns = {});

/// An array in memory, as if a .npy file held it.
NamedTensor read_array(const ArrayView& array, Source& source);

/// A tensor that has been read before. Throws InputError if the options ask for another.
NamedTensor read_again(const NamedTensor& named, Source& source);

}  // namespace srank
