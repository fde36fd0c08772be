// A fit that comes before the tensor's norm. For a moment of many samples that norm takes longer than the fit, and
// with a given rank only the output needs it.
#pragma once

#include <srank/decomposer.hpp>
#include <srank/toolkit/weights.hpp>

namespace srank::plugins {

/// Terms up to the request's rank, which it offers as checkpoints on its way. None if the norm is cheap, or the
/// request has no rank or has a start.
Decomposition early_fit(const DecomposeRequest& request, const toolkit::WeightRules& limits);

}  // namespace srank::plugins
