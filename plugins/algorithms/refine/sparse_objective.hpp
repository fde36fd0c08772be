#pragma once

#include <srank/tensor.hpp>
#include <srank/toolkit/linalg.hpp>
#include <srank/toolkit/minimize.hpp>

#include "whitened_powers.hpp"

namespace srank::plugins {

/// The squared error of a flattening, plus a concave penalty that drives spare terms to zero. Both are taken after
/// partly whitening the flattening, which brings the powers of a short decomposition close to orthogonal.
/// Column x of a point is the term sign * x^d, with a fixed sign.
class SparseObjective final : public toolkit::Objective {
 public:
  /// A term of size s costs level * s^exponent / exponent.
  struct Penalty {
    double level;
    double exponent;
  };

  /// For points of `count` terms. The tensor is scaled so that about as many of size 1 make it up.
  SparseObjective(const Tensor& f, Index count, bool positive);

  void set_penalty(const Penalty& penalty) { penalty_ = penalty; }
  /// The whitened norms of the terms at the point evaluated last.
  const Eigen::ArrayXd& sizes() const { return sizes_; }
  /// In the tensor's units. No column may be zero.
  Decomposition terms_at(const Matrix& point) const;

  toolkit::Score evaluate(Matrix& point, Matrix& gradient) override;
  Matrix precondition(const Matrix& direction) override { return direction * eases_.asDiagonal(); }

 private:
  struct Frame;
  static Frame frame_of(const Tensor& f, Index count);
  SparseObjective(const Tensor& f, Index count, bool positive, const Frame& frame);

  int d_;
  double unit_;
  WhitenedPowers down_;
  WhitenedPowers across_;
  Matrix target_;
  Vector signs_;
  Penalty penalty_{0, 1};
  Eigen::ArrayXd sizes_;
  Vector eases_;
};

}  // namespace srank::plugins
