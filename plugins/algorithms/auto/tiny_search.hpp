// The search for a few terms of a tiny tensor: Newton's method from many starts.
#pragma once

#include <srank/decomposer.hpp>

namespace srank::plugins {

/// The best fit at the request's highest rank, or one that passes at its floor. Nothing if the norm is not HS, the
/// fit is not tiny, the user has chosen a sampler, or the general search might do better.
std::optional<DecomposeResult> search_tiny(const DecomposeRequest& request, double effort);

}  // namespace srank::plugins
