// The error against one tensor, as a fit sees it in a norm that is neither HS nor L_2.
#pragma once

#include <srank/toolkit/fit.hpp>

namespace srank::toolkit {

/// With q the norm's gradient at the residual, the norm has the slope -q(v) in a weight w, and -w grad q(v) in a
/// vector v.
struct Slope {
  double error = 0;
  /// What is minimised in its place, where the norm has corners. It is no smaller.
  double smoothed = 0;
  /// The gradient of that at the terms' vectors.
  Evaluation q{};
  /// For a norm on a list: the residual there.
  Vector residual{};
};

/// All that a step of a fit needs. The vectors of its terms may have any length.
class SmoothedError {
 public:
  virtual ~SmoothedError() = default;

  virtual Slope at(const Decomposition& terms, int stage) const = 0;

  /// The multiply-adds of `at`, and of `curvature`.
  virtual double step_cost(Index rank) const = 0;
  virtual double curvature_cost(Index /*rank*/) const { return infinity; }
  /// The lower triangle of the Gauss-Newton matrix of the smoothed square, with one row for each term in each
  /// variable: the terms run fastest.
  virtual Matrix curvature(const Decomposition& /*terms*/, const Slope& /*slope*/, int /*stage*/) const {
    return {};
  }
};

/// And what a whole search needs.
class Loss : public SmoothedError {
 public:
  /// A norm with corners is approached through several smooth ones. Each has a `stage`.
  virtual int stages() const { return 1; }
  /// The norms of the vectors' powers.
  virtual Vector sizes(const Matrix& vectors) const = 0;
  /// Their inner products if the norm is quadratic, and else a multiple of something near.
  virtual Matrix gram(const Matrix& vectors) const = 0;
  /// Directions for new terms, each with a value that tells its sign and its worth.
  virtual Peaks peaks(const DecomposeRequest& request, const Decomposition& terms, Index keep,
                      Side side) const = 0;
};

/// For a formula on entries or points. It keeps f's own list, and so needs f no more.
std::shared_ptr<const Loss> list_loss(const Tensor& f, const std::shared_ptr<const NormFormula>& formula);

/// By the norm's own gradient. Null if it gives none, or one that does not belong to its value.
std::shared_ptr<const Loss> gradient_loss(const DecomposeRequest& request);
std::shared_ptr<const Loss> difference_loss(const DecomposeRequest& request);

}  // namespace srank::toolkit
