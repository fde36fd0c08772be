// The two ways in which a search changes its terms. A `jitter` makes the choice random among the good
// ones: each score is multiplied by exp(jitter * a standard normal number).
#pragma once

#include <srank/toolkit/fit.hpp>

namespace srank::plugins {

/// Keeps the Gram matrix of twins invertible.
constexpr double twin_ridge = 1e-12;

/// As toolkit::Fitter::peaks.
using PeakDraw = std::function<toolkit::Peaks(const Decomposition& terms, Index keep, toolkit::Side side)>;

/// With up to `count` more vectors at weight zero, at peaks that lie apart.
Decomposition with_peaks(const DecomposeRequest& request, const PeakDraw& draw, const Decomposition& terms,
                         Index count, bool positive, double jitter = 0);

/// Drops, one at a time, the term that the others can best stand in for; so near twins merge.
Decomposition without_weakest(const toolkit::HsFitter& fitter, const Decomposition& terms, Index count,
                              Random& random, double jitter = 0);

}  // namespace srank::plugins
