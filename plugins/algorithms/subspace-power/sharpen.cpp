#include "sharpen.hpp"

#include <algorithm>
#include <numeric>

namespace srank::plugins {
namespace {

constexpr int max_steps = 200;
/// A longer move could leave the peak.
constexpr double longest_move = 0.05;

}  // namespace

// Barzilai-Borwein steps. The first suits a span so thin that the form is <v, x>^d near its peak.
toolkit::Peaks sharpened(const Tensor& closeness, Matrix points, double precision) {
  const double d = closeness.d();
  Vector values(points.cols());
  Matrix slopes = Matrix::Zero(points.rows(), points.cols());
  Vector steps = Vector::Constant(points.cols(), 1 / d);
  std::vector<Index> moving(points.cols());
  std::iota(moving.begin(), moving.end(), 0);
  for (int round = 0; !moving.empty(); ++round) {
    const Evaluation at = closeness.evaluate(Matrix(points(Eigen::indexing::all, moving)));
    std::vector<Index> still_moving;
    for (Index k = 0; k < at.values.size(); ++k) {
      const Index i = moving[k];
      values[i] = at.values[k];
      const Vector slope = at.gradients.col(k) - d * values[i] * points.col(i);
      const Vector change = slopes.col(i) - slope;
      if (round > 0) steps[i] *= change.dot(slopes.col(i)) / change.squaredNorm();
      // A step that is not positive tells of rounding, or of no maximum.
      if (!(steps[i] * slope.norm() > precision) || round == max_steps) continue;
      steps[i] = std::min(steps[i], longest_move / slope.norm());
      slopes.col(i) = slope;
      points.col(i) = (points.col(i) + steps[i] * slope).normalized();
      still_moving.push_back(i);
    }
    moving = std::move(still_moving);
  }
  return {std::move(points), std::move(values)};
}

}  // namespace srank::plugins
