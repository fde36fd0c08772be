#include "toolkit/fitting/gauss_newton.hpp"

#include <cmath>
#include <srank/toolkit/linalg.hpp>

#include "toolkit/fitting/normal_matrix.hpp"
#include "toolkit/fitting/progress.hpp"

namespace srank::toolkit {
namespace {

/// The relative accuracy of a residual's norm.
constexpr double residual_accuracy = 1e-7;

/// The damping of a term is this factor times |w| times the residual's norm, so it vanishes at an exact fit.
namespace damping_factor {
constexpr double first = 0.1;
constexpr double least = 1e-8;
constexpr double after_success = 1.0 / 3;
constexpr double after_failure = 4;
/// Steps this short fail only where the error is all rounding.
constexpr double most = 1e4;
}  // namespace damping_factor

/// The second-order term corrects a step only while it is below this share of it.
constexpr double largest_correction = 1;

struct Position {
  Decomposition terms;
  Tensor residual;
  double square;
  /// With the ridge.
  double value;
};

Position position_of(const Tensor& f, Decomposition terms, double ridge) {
  Tensor residual = f - terms;
  const double square = std::pow(residual.hs_bounds(residual_accuracy).value, 2);
  const double value = square + ridge * terms.weights.squaredNorm();
  return {std::move(terms), std::move(residual), square, value};
}

Decomposition moved(const Decomposition& terms, int d, const Matrix& step) {
  const Matrix ends = terms.vectors + step;
  const Vector lengths = ends.colwise().norm();
  return {terms.weights.array() * lengths.array().pow(d), ends * lengths.cwiseInverse().asDiagonal()};
}

/// Minus the gradient of the value.
Matrix downhill(const Position& at, double ridge) {
  const auto& [weights, vectors] = at.terms;
  const Matrix pulls = at.residual.evaluate(vectors).gradients;
  return (pulls - vectors * (ridge * at.residual.d() * weights).asDiagonal()) * (2 * weights).asDiagonal();
}

// The step leaves the second-order tensor S = sum_j w_j C(d, 2) v_j^(d-2) s_j^2 in the fit. This is `downhill`
// for the residual -S, so solving with it bends the step along a curved valley (geodesic acceleration).
Matrix against_bend(const Decomposition& terms, int d, const Matrix& step) {
  const auto& [weights, vectors] = terms;
  const Matrix cosines = inner_products(vectors, vectors);
  const Matrix reaches = inner_products(step, vectors);
  Matrix gradients =
      product(2 * step * weights.asDiagonal(), entrywise_power(cosines, d - 2).cwiseProduct(reaches));
  if (d > 2) {
    gradients += product((d - 2) * vectors * weights.asDiagonal(),
                         entrywise_power(cosines, d - 3).cwiseProduct(reaches.cwiseAbs2()));
  }
  return gradients * (-d * (d - 1) * weights).asDiagonal();
}

Matrix damped_step(const Position& at, Matrix normal, const Matrix& pull, double factor,
                   const std::vector<Matrix>& projections) {
  const int d = at.residual.d();
  const Vector damping = 2 * d * factor * std::sqrt(at.value) * at.terms.weights.cwiseAbs();
  normal.diagonal() += damping.transpose().replicate(pull.rows(), 1).reshaped();
  const Cholesky factors(normal);
  const auto solve = [&](const Matrix& side) -> Matrix {
    Matrix step = factors.solve(side.reshaped()).reshaped(side.rows(), side.cols());
    for (Index j = 0; j < std::ssize(projections); ++j) step.col(j) = product(projections[j], step.col(j));
    return step;
  };
  const Matrix step = solve(pull);
  const Matrix correction = solve(against_bend(at.terms, d, step));
  return correction.norm() < largest_correction * step.norm() ? Matrix(step + correction) : step;
}

std::optional<Position> next_position(const Tensor& f, const Position& at, double ridge, double& factor,
                                      const std::vector<Matrix>& projections) {
  const Matrix normal = within_subspaces(normal_matrix(at.terms, f.d(), ridge), projections);
  const Matrix pull = downhill(at, ridge);
  for (; factor < damping_factor::most; factor *= damping_factor::after_failure) {
    Decomposition terms = moved(at.terms, f.d(), damped_step(at, normal, pull, factor, projections));
    if (!std::isfinite(terms.weights.squaredNorm()) || !terms.vectors.allFinite()) continue;
    Position next = position_of(f, std::move(terms), ridge);
    if (next.value >= at.value) continue;
    factor = std::max(factor * damping_factor::after_success, damping_factor::least);
    return next;
  }
  return std::nullopt;
}

}  // namespace

HsFit fit_by_gauss_newton(const Tensor& f, const Decomposition& start, double ridge, const Stopping& stopping,
                          const std::vector<Matrix>& projections) {
  Position at = position_of(f, start, ridge);
  Progress progress(stopping);
  double factor = damping_factor::first;
  for (int step = 0; step < stopping.max_steps && at.square > stopping.goal && !stopping.interrupted(); ++step) {
    if (!progress.is_worth_a_step({.value = at.value, .error = at.square}, 0)) break;
    auto next = next_position(f, at, ridge, factor, projections);
    if (!next) break;
    at = std::move(*next);
  }
  const double rounding = at.residual.rounding();
  return {at.terms.nonzero(), at.square, residual_accuracy * at.square + rounding * rounding};
}

}  // namespace srank::toolkit
