#include "toolkit/exact/family.hpp"

#include <cmath>
#include <srank/toolkit/linalg.hpp>

#include "toolkit/fitting/gauss_newton.hpp"
#include "toolkit/fitting/normal_matrix.hpp"

namespace srank::toolkit {
namespace {

/// Errors, as shares of the weights' sum: a fit aims at the first, and counts as exact below the second.
constexpr double aimed_rounding = 1e-15;
constexpr double exact_rounding = 1e-12;
constexpr double exact_fit_patience = 10;
/// An eigenvalue of the Gauss-Newton matrix below this share of the largest belongs to a free motion.
constexpr double null_share = 1e-11;

/// These were set by trial.
namespace sparsening {
constexpr int random_moves = 4;
constexpr int moves = 24;
/// No unit vector moves farther at once.
constexpr double longest_move = 0.4;
/// An entry v costs log(v^2 + width^2). The width, over that of an average entry, falls from one to the other.
constexpr double first_width = 0.5;
constexpr double last_width = 0.1;
/// Rescaling a variable can make entries small at the price of the weights, so their sum may grow only this much.
constexpr double allowed_growth = 1.2;
}  // namespace sparsening

/// The same motions, without their parts along each vector, which only change its weight.
Matrix along_sphere(Matrix motions, const Matrix& vectors) {
  const Index n = vectors.rows();
  for (Index j = 0; j < vectors.cols(); ++j) {
    auto rows = motions.middleRows(j * n, n);
    rows -= product(vectors.col(j), inner_products(vectors.col(j), rows));
  }
  return motions;
}

/// One step of reweighted least squares: the mix of the motions that minimises sum v^2 / (old v^2 + width^2).
Vector toward_zeros(const Matrix& motions, const Matrix& vectors, double width) {
  const Matrix weighted =
      (vectors.reshaped().array().square() + width * width).inverse().matrix().asDiagonal() * motions;
  return -Cholesky(inner_products(weighted, motions)).solve(inner_products(weighted, vectors.reshaped()));
}

}  // namespace

std::optional<Decomposition> fitted_exactly(const Tensor& f, const Decomposition& start, int steps,
                                            const std::function<bool()>& interrupted,
                                            const std::vector<Matrix>& projections) {
  const double size = f.hs_norm();
  const Stopping stopping{std::pow(aimed_rounding * size, 2), exact_fit_patience, steps, interrupted};
  HsFit fit = fit_by_gauss_newton(f, start, 0, stopping, projections);
  if (fit.terms.rank() < start.rank() || std::sqrt(fit.square) > exact_rounding * fit.terms.weight_sum())
    return std::nullopt;
  return std::move(fit.terms);
}

Matrix free_motions(const Decomposition& terms, int d, const std::vector<Matrix>& projections) {
  // The weights only scale the motions, and with unit ones the matrix is better conditioned.
  const Matrix normal = normal_matrix({Vector::Ones(terms.rank()), terms.vectors}, d, 0);
  const auto [values, vectors] = eigenpairs(within_subspaces(normal, projections));
  return vectors.leftCols((values.array() < null_share * values.maxCoeff()).count());
}

Decomposition sparse_relative(const Tensor& f, Decomposition terms, Random& random,
                              const std::function<bool()>& interrupted) {
  using namespace sparsening;
  const double heaviest = allowed_growth * terms.weight_sum();
  for (int move = -random_moves; move < moves && !interrupted(); ++move) {
    // A motion s of a term with unit weight is s / w for one with the weight w.
    const Vector slowness = terms.weights.cwiseInverse().transpose().replicate(f.n(), 1).reshaped();
    const Matrix motions = along_sphere(slowness.asDiagonal() * free_motions(terms, f.d()), terms.vectors);
    if (motions.cols() == 0) break;
    const double width = first_width * std::pow(last_width / first_width, move / (moves - 1.0)) / std::sqrt(f.n());
    const Vector mix =
        move < 0 ? Vector(random.normal(motions.cols(), 1)) : toward_zeros(motions, terms.vectors, width);
    Matrix step = product(motions, mix).reshaped(f.n(), terms.rank());
    const double longest = step.colwise().norm().maxCoeff();
    if (!(longest > 0)) continue;
    if (move < 0 || longest > longest_move) step *= longest_move / longest;
    auto next =
        fitted_exactly(f, {terms.weights, unit_columns(terms.vectors + step)}, steps_after_a_move, interrupted);
    if (next && next->weight_sum() <= heaviest) {
      terms = std::move(*next);
    } else if (move >= 0) {
      break;
    }
  }
  return terms;
}

}  // namespace srank::toolkit
