#include "io/kruskal.hpp"

#include <fmt/core.h>

#include "io/dense_array.hpp"

namespace srank {
namespace {

DenseArray full_array_of(const Vector& weights, const std::vector<Matrix>& factors,
                         const std::vector<Index>& shape, const Source& source) {
  DenseArray array{shape, Vector::Zero(checked_size(shape, source))};
  if (static_cast<double>(array.numbers.size()) * static_cast<double>(weights.size()) > 1e10) {
    source.refuse("the factors differ between modes, and the array is too large to check for symmetry");
  }
  for (Index term = 0; term < weights.size(); ++term) {
    Vector product = weights.segment(term, 1);
    for (const Matrix& factor : factors) product = (factor.col(term) * product.transpose()).reshaped().eval();
    array.numbers += product;
  }
  return array;
}

}  // namespace

NamedTensor tensor_from_factors(const Vector& weights, const std::vector<Matrix>& factors, double tolerance,
                                Source& source) {
  std::vector<Index> shape;
  for (const Matrix& factor : factors) {
    if (factor.cols() != weights.size())
      source.refuse(
          fmt::format("a factor has {} columns, but there are {} weights", factor.cols(), weights.size()));
    if (!factor.allFinite()) source.refuse("a factor holds NaN or infinity");
    shape.push_back(factor.rows());
  }
  require_cube(shape, source);
  Vector scaled = weights;
  for (const Matrix& factor : factors) {
    for (Index term = 0; term < weights.size(); ++term) {
      const auto first = factors[0].col(term);
      if (factor.col(term) == first || first.isZero(0)) continue;
      const double ratio = factor.col(term).dot(first) / first.squaredNorm();
      scaled[term] *= ratio;
      if ((factor.col(term) - ratio * first).norm() <= tolerance * factor.col(term).norm()) continue;
      DenseArray array = full_array_of(weights, factors, shape, source);
      array.tolerance = tolerance;
      return tensor_from_array(array, source);
    }
  }
  return {Tensor::from_powers(static_cast<int>(factors.size()), scaled, factors[0])};
}

}  // namespace srank
