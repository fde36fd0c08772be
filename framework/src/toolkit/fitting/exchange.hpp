// A fit in L_inf by exchange: fit on a pool of points, add the residual's peaks to the pool, and repeat.
#pragma once

#include <srank/toolkit/fit.hpp>

namespace srank::toolkit {

/// A pool has points with f's values, newest first. This puts `points` in front, and keeps at most `most` in all.
Peaks renewed_pool(const Tensor& f, const Matrix& points, const Peaks& pool, Index most);

/// Whether a pool with a few points for each unknown is affordable.
bool can_exchange(const Tensor& f, Index rank);

/// The start has no weight at zero. The result's error is the highest peak found, unless it passes. Only if
/// the error is wanted does the fit go on once epsilon is out of reach.
Candidate fit_by_exchange(const DecomposeRequest& request, const Decomposition& start, const WeightRules& limits,
                          bool is_error_wanted);

}  // namespace srank::toolkit
