#include "toolkit/formula/list_norm.hpp"

#include <cmath>

#include "kernel/tensor/part.hpp"
#include "toolkit/sphere/power_mean.hpp"

namespace srank::toolkit {

// The numbers are taken in units of the largest, so that no r overflows.
ListNorm list_norm(const Vector& numbers, const Vector& weights, double r) {
  Index highest = 0;
  const double top = numbers.cwiseAbs().maxCoeff(&highest);
  if (top == 0) return {0, Vector::Zero(numbers.size())};
  if (r == infinity) return {top, Vector::Unit(numbers.size(), highest) * (numbers[highest] / top)};
  const Vector shares = numbers / top;
  Vector pulls = r == 2 ? shares : Vector(absolute_power(shares, r - 1).cwiseProduct(shares.cwiseSign()));
  pulls.array() *= weights.array();
  const double sum = pulls.dot(shares);
  const double root = std::pow(sum, 1 / r);
  pulls *= root / sum;
  return {top * root, std::move(pulls)};
}

Tensor list_gradient(const NormFormula& formula, int n, int d, Vector pulls) {
  if (formula.tuples.cols() == 0) return Tensor::from_powers(d, std::move(pulls), formula.points);
  for (Index j = 0; j < pulls.size(); ++j) pulls[j] /= Monomials::multiplicity(tuple_at(formula.tuples, j));
  return Tensor::from_sparse(n, formula.tuples, std::move(pulls));
}

}  // namespace srank::toolkit
