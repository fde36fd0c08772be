#pragma once

#include "toolkit/fitting/loss.hpp"

namespace srank::toolkit {

/// What HsFitter does, for any loss. Its squares are in units of a usual unit power's square, so that ridges and
/// penalties mean what they do in HS.
class LossFitter {
 public:
  LossFitter(const Tensor& f, std::shared_ptr<const Loss> loss);

  const Loss& loss() const { return *loss_; }
  double unit() const { return unit_; }
  double square() const { return size_ * size_ / unit_; }
  Matrix gram(const Matrix& vectors) const;

  HsFit fit(const Decomposition& start, const WeightRules& rules, const Stopping& stopping, Steps steps) const;
  /// With a ridge that costs a share of the squared error, and so fades with it.
  HsFit fit_with_fading_ridge(const Decomposition& start, WeightRules rules, const Stopping& stopping) const;
  double step_cost(Index rank) const;

 private:
  double square_of(const Decomposition& terms) const;
  /// The same terms, but those at weight zero or of a forbidden sign get a weight that lowers the error, or go.
  Decomposition weighted(Decomposition terms, const WeightRules& rules) const;
  bool has_gauss_newton(const Decomposition& terms) const;

  int n_;
  int d_;
  std::shared_ptr<const Loss> loss_;
  double size_;
  double unit_;
};

}  // namespace srank::toolkit
