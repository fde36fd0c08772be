// Koszul's flattening of a tensor of odd order, on 2p + 1 orthonormal directions.
#pragma once

#include <srank/core.hpp>
#include <vector>

namespace srank::proof {

/// The side of its matrix, and the largest that is built: that takes about a second.
SRANK_API double koszul_rows(int n, int d, int p);
inline constexpr double max_koszul_rows = 2000;

/// K(f) is the sum over the directions of the wedge product with each, from p to p + 1 factors, times f's square
/// flattening after a contraction with it. It is scaled so that |K(f)| <= |f|_HS. Tensors are packed entries.
class KoszulMap {
 public:
  KoszulMap(int n, int d, Matrix directions);

  Index side() const { return subsets_ * roots_.rows(); }
  /// 2p choose p.
  Index rank_of_a_term() const { return rank_of_a_term_; }

  Matrix apply(const Vector& entries) const;
  /// For the inner product of HS.
  Vector adjoint(const Matrix& matrix) const;
  /// The squared HS norm.
  double square(const Vector& entries) const { return multiplicities_.dot(entries.cwiseAbs2()); }

 private:
  /// Where the flattening for a direction stands, counted in blocks.
  struct Wedge {
    Index direction;
    Index row;
    Index column;
    double sign;
  };

  Matrix directions_;
  Index rank_of_a_term_;
  Index subsets_;
  std::vector<Wedge> wedges_;
  /// The positions of the products of degrees d - 1 and 1, and of twice d / 2.
  Eigen::MatrixXi unfolded_;
  Eigen::MatrixXi flattened_;
  /// What a cell of a block multiplies its entry by.
  Matrix roots_;
  Vector multiplicities_;
};

}  // namespace srank::proof
