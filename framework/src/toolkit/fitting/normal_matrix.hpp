// The Gauss-Newton matrix of a fit in HS. With c = <v_i, v_j>, its block for the vectors v_i and v_j is
// 2 w_i w_j (d c^(d-1) I + d(d-1) c^(d-2) v_j v_i').
#pragma once

#include <srank/tensor.hpp>

namespace srank::toolkit {

/// Shares of the residual's norm and of |f|^2. The first stands for the residual's own curvature, and holds light
/// terms back most. The second is far below any rounding, and keeps a matrix with a zero weight definite.
inline constexpr double curvature_share = 0.1;
inline constexpr double least_damping_share = 1e-30;

struct Damping {
  /// Adds 2 d |w_i| times this for a turn of v_i.
  double curvature;
  /// Adds 2 d times this.
  double least;
};

/// The part that multiplies I: one row per term. `slopes` holds the c^(d-1).
SRANK_API Matrix kronecker_part(const Vector& weights, const Matrix& slopes, int d, const Damping& damping);

/// The lower triangle of the whole matrix: n rows per term. A move along v_i stands for a change of w_i, and
/// `ridge` is that of WeightRules. Needs d >= 2.
SRANK_API Matrix normal_matrix(const Decomposition& terms, int d, double ridge);

/// The same for moves within one subspace for each term, given by its projection. On their complements it is the
/// identity, times the term's own curvature.
Matrix within_subspaces(Matrix normal, const std::vector<Matrix>& projections);

}  // namespace srank::toolkit
