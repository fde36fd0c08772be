// A fit in L_inf by exchange: fit on a pool of points, add the residual's peaks to the pool, and repeat.
#pragma once

#include <srank/toolkit/fit.hpp>

namespace srank::toolkit {

/// Whether a pool with a few points for each unknown is affordable.
bool can_exchange(const Tensor& f, Index rank);

/// The start has no weight at zero. The result's error is the highest peak found, unless it passes. Only if
/// the error is wanted does the fit go on once epsilon is out of reach.
Candidate fit_by_exchange(const DecomposeRequest& request, const Decomposition& start, const WeightRules& limits,
                          bool is_error_wanted);

}  // namespace srank::toolkit
