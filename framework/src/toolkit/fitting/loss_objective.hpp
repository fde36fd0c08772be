#pragma once

#include <memory>
#include <srank/toolkit/linalg.hpp>

#include "toolkit/fitting/loss.hpp"

namespace srank::toolkit {

/// The multiply-adds that take as long as a step's fixed costs.
inline constexpr double fixed_step_work = 1e5;

/// How many steps cost as much as making and factorising the Gauss-Newton matrix. Infinite if the loss has none.
double steps_per_gauss_newton(const SmoothedError& loss, const Decomposition& terms);

/// A loss's square over `unit`, with the rules' ridge and penalty. Column u_i of a point is the term w_i u_i^d,
/// where w_i stays as at the start: lengths stand for weights, and no sign changes.
class LossObjective final : public Objective {
 public:
  /// `unit` is the squared norm of a usual unit power, and `size` the norm of the tensor. No weight may be zero.
  /// The loss and the rules must outlive this object.
  LossObjective(const SmoothedError& loss, int d, double unit, double size, const WeightRules& rules,
                Vector weights);

  /// The penalty leaves out this many first terms.
  void spare_from_penalty(Index count) { spared_ = count; }
  void set_stage(int stage);
  /// From now on, steps are preconditioned by the loss's Gauss-Newton matrix.
  void use_gauss_newton() {
    is_gauss_newton_ = true;
    set_stage(stage_);
  }
  Decomposition terms_at(const Matrix& point) const;

  Score evaluate(Matrix& point, Matrix& gradient) override;
  Matrix precondition(const Matrix& direction) override;

 private:
  /// The Kronecker parts of the Gauss-Newton matrix in HS, for turns of the unit vectors and for their lengths.
  struct Kronecker {
    Matrix vectors;
    Cholesky turns;
    Cholesky lengths;
  };

  void factorize();

  const SmoothedError& loss_;
  int d_;
  double unit_;
  double size_;
  const WeightRules& rules_;
  Index spared_ = 0;
  int stage_ = 0;
  bool is_gauss_newton_ = false;
  // At the point evaluated last.
  Decomposition terms_;
  Slope slope_;
  /// One of these is from an earlier point, this many evaluations ago.
  std::unique_ptr<const Kronecker> kronecker_;
  std::unique_ptr<const Cholesky> gauss_newton_;
  double age_ = infinity;
};

}  // namespace srank::toolkit
