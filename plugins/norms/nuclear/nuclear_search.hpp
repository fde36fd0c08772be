#pragma once

#include <srank/random.hpp>
#include <srank/toolkit/fit.hpp>
#include <srank/toolkit/linalg.hpp>

#include "cover.hpp"

namespace srank::plugins {

/// Looks for a decomposition of least weight sum, by the augmented Lagrangian method: each step fits terms with
/// a penalty on their weights, and hands the residual on to the next. That residual tends to the dual tensor.
class NuclearSearch {
 public:
  /// f must be small enough to pack.
  NuclearSearch(const Tensor& f, Random& random);

  void step(const std::function<bool()>& interrupted);

  /// The terms so far, completed to an exact decomposition where f is small enough.
  Cover cover() const;
  /// q, and <f, q>_HS. The nuclear norm is at least that over |q|_inf.
  const Tensor& dual() const { return dual_; }
  double pairing() const;
  /// The largest |q| that was found: not a proof.
  double dual_peak() const { return dual_peak_; }

 private:
  /// Fits, adds the peaks of the residual that rise above the penalty, and fits again. Sets the dual.
  void fit_with_penalty(const toolkit::HsFitter& fitter, const std::function<bool()>& interrupted);
  void lower_penalty();

  Tensor f_;
  Random& random_;
  Decomposition terms_;
  Tensor dual_;
  double dual_peak_ = 0;
  double penalty_ = 0;
  /// Powers that span all tensors, as scaled monomials.
  Matrix frame_vectors_;
  Matrix frame_;
  toolkit::Cholesky frame_factor_;
};

}  // namespace srank::plugins
