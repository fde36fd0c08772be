// A fit in the nuclear norm. The residual is itself written as terms, and their weight sum is what the fit lowers.
#pragma once

#include <srank/toolkit/fit.hpp>

namespace srank::toolkit {

/// About how many multiply-adds it takes. Infinite where the norm could not measure what it gains.
double nuclear_fit_cost(const Tensor& f);

/// No weight of the start is zero, and none changes its sign. The result's error is an estimate, and it does not
/// pass.
Candidate fit_in_nuclear(const DecomposeRequest& request, const Decomposition& start, bool is_error_wanted);

}  // namespace srank::toolkit
