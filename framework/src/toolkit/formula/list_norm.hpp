// The weighted r-norm of a list of entries or values.
#pragma once

#include <srank/toolkit/formula.hpp>

namespace srank::toolkit {

struct ListNorm {
  double value;
  /// The derivatives of the value by the numbers.
  Vector pulls;
};

ListNorm list_norm(const Vector& numbers, const Vector& weights, double r);

/// The q whose HS product with any g is the sum over j of pulls[j] g_j.
Tensor list_gradient(const NormFormula& formula, int n, int d, Vector pulls);

}  // namespace srank::toolkit
