#include "toolkit/fitting/normal_matrix.hpp"

#include <srank/toolkit/linalg.hpp>

namespace srank::toolkit {

Matrix kronecker_part(const Vector& weights, const Matrix& slopes, int d, const Damping& damping) {
  constexpr double relative_ridge = 1e-12;  // for twins
  Matrix normal = weights.asDiagonal() * slopes * weights.asDiagonal();
  normal.diagonal().array() +=
      damping.curvature * weights.array().abs() + relative_ridge * weights.array().square() + damping.least;
  normal *= 2 * d;
  return normal;
}

Matrix normal_matrix(const Decomposition& terms, int d, double ridge) {
  const auto& [weights, vectors] = terms;
  const Index n = vectors.rows();
  const Matrix cosines = inner_products(vectors, vectors);
  const Matrix bends = entrywise_power(cosines, d - 2);
  Matrix normal = Matrix::Zero(vectors.size(), vectors.size());
  for (Index j = 0; j < terms.rank(); ++j) {
    for (Index i = j; i < terms.rank(); ++i) {
      auto block = normal.block(i * n, j * n, n, n);
      const double scale = 2 * d * weights[i] * weights[j] * bends(i, j);
      const double along = scale * (d - 1 + (i == j ? d * ridge : 0));
      for (Index k = 0; k < n; ++k) block.col(k) = along * vectors(k, i) * vectors.col(j);
      block.diagonal().array() += scale * cosines(i, j);
    }
  }
  return normal;
}

Matrix within_subspaces(Matrix normal, const std::vector<Matrix>& projections) {
  for (Index j = 0; j < std::ssize(projections); ++j) {
    const Matrix& projection = projections[j];
    const Index n = projection.rows();
    const double curvature = normal.diagonal().segment(j * n, n).mean();
    // The rows of this term, as far as the diagonal, and its columns from there on.
    auto rows = normal.block(j * n, 0, n, (j + 1) * n);
    rows = product(projection, rows);
    auto columns = normal.block(j * n, j * n, normal.rows() - j * n, n);
    columns = product(columns, projection);
    normal.block(j * n, j * n, n, n) += curvature * (Matrix::Identity(n, n) - projection);
  }
  return normal;
}

}  // namespace srank::toolkit
