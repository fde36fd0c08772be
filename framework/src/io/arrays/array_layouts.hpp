// The ways in which an array can hold a tensor.
#pragma once

#include "io/arrays/dense_array.hpp"

namespace srank {

/// The symmetric tensor that the array holds, in full or as --format says, or the moment of its rows.
NamedTensor tensor_from_array(const ArrayView& array, Source& source);
inline NamedTensor tensor_from_array(const DenseArray& array, Source& source) {
  return tensor_from_array(view_of(array), source);
}

/// The equal sides of the tensor that is unfolded into a matrix of this shape. Throws InputError if there is none.
std::vector<Index> comoment_cube(const std::vector<Index>& shape, const Source& source);

/// Whether --format, or else --order beside one row or column, says that the numbers are packed entries.
bool is_packed(const std::vector<Index>& shape, const Source& source);

/// The n at which order d has this many packed entries, or 0.
int packed_dimension(Index count, int d);

}  // namespace srank
