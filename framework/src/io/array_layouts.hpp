// The ways in which an array can hold a tensor.
#pragma once

#include "io/dense_array.hpp"

namespace srank {

/// The symmetric tensor that the array holds, or the moment of its rows if the options ask for one.
NamedTensor tensor_from_array(const DenseArray& array, Source& source);

}  // namespace srank
