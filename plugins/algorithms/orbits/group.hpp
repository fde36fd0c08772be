// Random groups of a tensor's symmetries.
#pragma once

#include "symmetries.hpp"

namespace srank::plugins {

struct Group {
  /// Sorted. For an even order they include minus the identity, which moves no term.
  std::vector<SignedPermutation> elements;
  std::vector<SignedPermutation> generators{};
  /// How many of the elements are the identity or minus it.
  Index scalars = 1;

  /// The most terms that an orbit has.
  Index order() const { return std::ssize(elements) / scalars; }
};

/// Grows a solvable group by one symmetry after another, each of which normalises what is there, until the order
/// is at least `wanted` or no more are found. It is never above `most`.
Group random_group(const Symmetries& symmetries, int n, int d, Index wanted, Index most, Random& random);

}  // namespace srank::plugins
