// Sparse lists of array entries, as FROSTT and Tensor Toolbox keep them: every permutation is listed.
#pragma once

#include "io/input.hpp"

namespace srank {

struct EntryList {
  int d = 0;
  /// d for each entry, as the file counts them.
  std::vector<int> indices{};
  std::vector<double> values{};
  /// The first index: 0 or 1.
  int base = 1;
  /// As in DenseArray.
  double tolerance = 0;
};

/// Repeats of one index tuple add up. Throws InputError if permutations differ, unless the options say what to do.
Tensor tensor_from_list(int n, const EntryList& list, const Source& source);

}  // namespace srank
