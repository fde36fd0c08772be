#include "io/array_layouts.hpp"

#include <fmt/core.h>

#include "io/samples.hpp"
#include "tensor/array.hpp"

namespace srank {

NamedTensor tensor_from_array(const DenseArray& array, Source& source) {
  if (source.options.wants_table()) {
    if (array.shape.size() != 2 || array.numbers.size() == 0) {
      source.refuse(
          fmt::format("the shape is {}, but a moment or cumulant needs a table with a sample in each row",
                      shape_text(array.shape)));
    }
    return tensor_from_samples(select_samples(array.numbers.reshaped(array.shape[1], array.shape[0]), source),
                               source);
  }
  require_cube(array.shape, source);
  try {
    return {Tensor::from_array(static_cast<int>(array.shape[0]), static_cast<int>(array.shape.size()),
                               array.numbers, source.options.symmetrize ? infinity : array.tolerance)};
  } catch (const NotSymmetric& error) {
    source.refuse(fmt::format("{} (indices from 0); --symmetrize averages over the permutations", error.what()));
  }
}

}  // namespace srank
