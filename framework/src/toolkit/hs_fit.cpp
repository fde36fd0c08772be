#include <cmath>

#include "support/work_meter.hpp"
#include "toolkit/active_set.hpp"
#include "toolkit/hs_objective.hpp"
#include "toolkit/normal_matrix.hpp"

namespace srank::toolkit {
namespace {

/// The residual's curvature, as a share of its norm, that damps the steps of light terms.
constexpr double cheap_damping = 0.1;
constexpr double gauss_newton_damping = 0.001;
/// As a share of |f|^2: far below any rounding, and enough to keep a matrix with a zero weight definite.
constexpr double least_damping = 1e-30;
/// The roundings of the squared error, for each factor of a power.
constexpr int roundings_per_order = 8;
/// The multiply-adds of a matrix product that take no longer than a step's fixed costs, and its passes over a pair
/// of terms.
constexpr double least_step_work = 1e5;
constexpr double work_per_pair = 100;

}  // namespace

Score HsObjective::evaluate(Matrix& vectors, Matrix& gradient) {
  const Tensor& f = fitter_.tensor();
  for (auto vector : vectors.colwise()) vector *= 1 / vector.norm();
  vectors_ = vectors;
  factor_.reset();
  detail::WorkMeter::report(least_step_work + std::pow(vectors.cols(), 2) * (2.0 * f.n() + work_per_pair));

  // With b_i = f(v_i) and G_ij = <v_i, v_j>^d, the squared error is E = |f|^2 - 2 w'b + w'G w.
  const auto [values, gradients] = f.evaluate(vectors);
  Matrix gram = vectors.transpose() * vectors;
  slopes_ = entrywise_power(gram, f.d() - 1);
  gram.array() *= slopes_.array();
  weights_ = solve_for_weights(gram, values, rules_, weights_);
  const double error = fitter_.square() + weights_.dot(gram * weights_ - 2 * values);
  error_ = std::max(error, 0.0);

  // dE/dv_i = 2 w_i (grad h - grad f)(v_i), where h is the sum of the terms, so that
  // grad h(v_i) = d sum_j w_j <v_i, v_j>^(d-1) v_j. The weights are optimal, so their own change adds nothing.
  const Matrix pulls = f.d() * (vectors * weights_.asDiagonal()).eval() * slopes_ - gradients;
  gradient = tangent(pulls * (2 * weights_).asDiagonal());

  return {.value = error + rules_.ridge * weights_.squaredNorm() + 2 * rules_.penalty * weights_.lpNorm<1>(),
          .error = error,
          .noise = roundings_per_order * f.d() * unit_roundoff * (fitter_.square() + weights_.squaredNorm())};
}

Matrix HsObjective::precondition(const Matrix& direction) {
  if (!factor_) factor_.emplace(normal());
  if (steps_ == Steps::cheap) return tangent(factor_->solve_rows(tangent(direction)));
  return tangent(factor_->solve(tangent(direction).reshaped()).reshaped(direction.rows(), direction.cols()));
}

Matrix HsObjective::normal() const {
  const int d = fitter_.tensor().d();
  const double share = steps_ == Steps::cheap ? cheap_damping : gauss_newton_damping;
  const Damping damping{std::max(share * std::sqrt(error_), rules_.penalty), rules_.ridge,
                        least_damping * fitter_.square()};
  return steps_ == Steps::cheap ? kronecker_part(weights_, slopes_, d, damping)
                                : normal_matrix({weights_, vectors_}, slopes_, d, damping);
}

Matrix HsObjective::tangent(Matrix directions) const {
  for (Index i = 0; i < directions.cols(); ++i)
    directions.col(i) -= vectors_.col(i).dot(directions.col(i)) * vectors_.col(i);
  return directions;
}

HsFitter::HsFitter(Tensor f) : f_(std::move(f)), square_(std::pow(f_.hs_norm(), 2)) {}

HsFit HsFitter::fit(const Decomposition& start, const WeightRules& rules, const Stopping& stopping,
                    Steps steps) const {
  if (start.vectors.cols() != start.rank()) throw std::invalid_argument("a fit needs one weight for each vector");
  if (start.rank() == 0 || square_ == 0) return {{Vector(0), Matrix(f_.n(), 0)}, square_};
  HsObjective objective(*this, rules, f_.d() < 2 ? Steps::cheap : steps, start.weights);
  Matrix vectors = start.vectors;
  const Score score = minimize(objective, vectors, stopping);
  return {Decomposition{objective.weights(), vectors}.nonzero(), std::max(score.error, 0.0), score.noise};
}

double HsFitter::ridge_for(const Decomposition& terms, double cost) const {
  return cost / std::max(terms.weights.squaredNorm(), square_);
}

}  // namespace srank::toolkit
