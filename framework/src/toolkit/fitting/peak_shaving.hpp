#pragma once

#include <srank/toolkit/fit.hpp>

namespace srank::toolkit {

/// Takes a fit in HS toward one in L_inf, at the cost of a few more fits in HS. It does not get as far as an
/// exchange, but serves any size. Unless the error is wanted, it gives up once epsilon is out of reach.
SRANK_API Candidate fit_by_shaving(const DecomposeRequest& request, Candidate in_hs, WeightRules rules,
                                   bool is_error_wanted);

}  // namespace srank::toolkit
