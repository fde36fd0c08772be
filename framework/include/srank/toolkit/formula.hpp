// Norms that a formula describes. A plugin that gives one in its facts gets the fit that is made for it.
#pragma once

#include <srank/decomposer.hpp>

/// Exactly one of the three matrices has columns.
struct srank::NormFormula {
  /// (the sum over j of weights[j] |g_j|^r)^(1/r), and for r = infinity the largest |g_j|. Here g_j is the entry
  /// at column j of `tuples`, which are ordered as in SparseEntries, or the value at column j of `points`.
  Eigen::MatrixXi tuples{};
  Matrix points{};
  /// Above 0.
  Vector weights{};
  double r = 2;
  /// The root of the mean of g(factor z)^2, for a standard normal z. The columns are independent.
  Matrix factor{};
};

namespace srank::toolkit {

/// Exact up to rounding, and with the gradient if that is wanted.
SRANK_API Measurement measure_by(const NormFormula& formula, const NormRequest& request);

/// The type-2 constant and the upper ratio to HS. It states the formula too, and calls it a seminorm.
SRANK_API NormFacts facts_of(const std::shared_ptr<const NormFormula>& formula, int d);

/// Points and a covariance can make a norm far more sensitive in some directions than in others. This has `search`
/// solve the request in variables in which it is not, and takes the terms back. Nothing if there are no such
/// variables, or the request has them already.
SRANK_API std::optional<DecomposeResult> in_whitened_variables(
    const DecomposeRequest& request, const std::function<DecomposeResult(const DecomposeRequest&)>& search);

}  // namespace srank::toolkit
