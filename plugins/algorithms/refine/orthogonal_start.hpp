#pragma once

#include <srank/decomposer.hpp>

namespace srank::plugins {

/// For a given rank of at most n, where n is large: the heaviest terms of a fit with n orthogonal vectors, as suit
/// the cumulants of whitened data. That spares all rounds of growth. Empty if the tensor is not of that kind.
Decomposition orthogonal_start(const DecomposeRequest& request);

}  // namespace srank::plugins
