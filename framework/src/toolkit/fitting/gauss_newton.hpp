// The Levenberg-Marquardt method, for fits in HS that are nearly exact or ill-conditioned.
#pragma once

#include <srank/toolkit/fit.hpp>

namespace srank::toolkit {

/// Moves each term w v^d to w (v + step)^d, so no weight changes its sign, and none may be zero. The error comes
/// from the residual itself, and so keeps the digits that inner products lose. Needs d >= 2. If there are
/// `projections`, each vector stays in the subspace of its own.
HsFit fit_by_gauss_newton(const Tensor& f, const Decomposition& start, double ridge, const Stopping& stopping,
                          const std::vector<Matrix>& projections = {});

}  // namespace srank::toolkit
