#pragma once

#include <functional>
#include <srank/random.hpp>

#include "cover.hpp"

namespace srank::plugins {

struct OvercompleteWork {
  Index most_stages;
  /// A multiple of the usual steps of a stage.
  double effort;
  /// The search ends early if the norm is plainly above this.
  double hopeless_above;
};

/// A decomposition with a weight sum within about a thousandth of the least. f must be small enough to pack.
/// `offer` gets each cover, and returns whether that is enough.
void cover_overcomplete(const Tensor& f, const OvercompleteWork& work, Random& random,
                        const std::function<bool(const Cover&)>& offer);

}  // namespace srank::plugins
