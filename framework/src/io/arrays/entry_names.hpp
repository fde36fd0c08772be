// Placing entries by the names above and beside them.
#pragma once

#include "io/arrays/number_grid.hpp"

namespace srank {

/// A vector, or packed entries. `names` has one for each number, or is empty.
NamedTensor tensor_from_named_entries(const ArrayView& array, const std::vector<std::string>& names,
                                      Source& source);

/// A matrix, or with --format comoment an unfolded tensor.
NamedTensor tensor_from_named_matrix(const NumberGrid& grid, Source& source);

}  // namespace srank
