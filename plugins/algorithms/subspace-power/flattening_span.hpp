// The span of the k-th powers of a low-rank tensor's vectors, with k = ceil(d/2). It is the range of the
// flattening M = sum w_i a_i b_i', which has k indices down.
#pragma once

#include <functional>
#include <optional>
#include <srank/toolkit/linalg.hpp>

namespace srank::plugins {

/// A span counts as exact if it is known to within this angle.
constexpr double exact_angle = 1e-6;

struct FlatteningSpan {
  Index rank;
  /// The lower triangle of the orthogonal projector on the span.
  Matrix projector;
  /// Takes columns b to columns y with M'y = b, or -b for all. For b = b_j, y is orthogonal to every a_i but a_j.
  std::function<Matrix(const Matrix&)> duals;
  /// About the angle by which noise has turned the span.
  double noise;
};

/// From the eigenpairs if the flattening is square, and so symmetric.
toolkit::Svd flattening_svd(Matrix flattening);

/// The span of the first `rank` left singular vectors.
FlatteningSpan leading_span(const toolkit::Svd& svd, Index rank);

/// Several times cheaper than the SVD. Nothing unless the flattening is symmetric, and has just this rank up to
/// rounding.
std::optional<FlatteningSpan> exact_span(const Matrix& flattening, Index rank);

/// Adds factor * columns * columns' to the lower triangle.
void add_outer(Matrix& symmetric, double factor, const Eigen::Ref<const Matrix>& columns);

}  // namespace srank::plugins
