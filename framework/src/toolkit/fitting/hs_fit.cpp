#include <cmath>

#include "kernel/support/work_meter.hpp"
#include "toolkit/fitting/active_set.hpp"
#include "toolkit/fitting/gauss_newton.hpp"
#include "toolkit/fitting/hs_objective.hpp"
#include "toolkit/fitting/joint_objective.hpp"
#include "toolkit/fitting/loss_fitter.hpp"
#include "toolkit/fitting/normal_matrix.hpp"

namespace srank::toolkit {
namespace {

/// The multiply-adds of a matrix product that take no longer than a step's fixed costs, and its passes over a pair
/// of terms.
constexpr double least_step_work = 1e5;
constexpr double work_per_pair = 100;
/// From this rank on, solving for the weights at each step costs more than the steps that it saves.
constexpr Index least_joint_rank = 200;

}  // namespace

Score HsObjective::evaluate(Matrix& vectors, Matrix& gradient) {
  const Tensor& f = target_.tensor();
  for (auto vector : vectors.colwise()) vector *= 1 / vector.norm();
  vectors_ = vectors;
  factor_.reset();
  detail::WorkMeter::report(least_step_work + std::pow(vectors.cols(), 2) * (2.0 * f.n() + work_per_pair));

  // With b_i = <f, v_i^d> and G_ij = <v_i^d, v_j^d>, the squared error is E = |f|^2 - 2 w'b + w'G w.
  const auto [values, gradients] = target_.traces().against_powers(vectors);
  auto [gram, slopes] = target_.products(vectors);
  slopes_ = std::move(slopes);
  weights_ = solve_for_weights(gram, values, rules_, weights_);
  const double error = target_.square() + weights_.dot(gram * weights_ - 2 * values);
  error_ = std::max(error, 0.0);

  // dE/dv_i = 2 w_i (d sum_j w_j slopes_ij v_j - grad b_i). The weights are optimal, so their own change adds
  // nothing.
  const Matrix pulls = f.d() * (vectors * weights_.asDiagonal()).eval() * slopes_ - gradients;
  gradient = tangent(vectors, pulls * (2 * weights_).asDiagonal());

  return {.value = error + rules_.ridge * weights_.squaredNorm() + 2 * rules_.penalty * weights_.lpNorm<1>(),
          .error = error,
          .noise = target_.noise(weights_)};
}

Matrix HsObjective::precondition(const Matrix& direction) {
  if (!factor_) {
    const Damping damping{std::max(curvature_share * std::sqrt(error_), rules_.penalty),
                          least_damping_share * target_.square()};
    factor_.emplace(kronecker_part(weights_, slopes_, target_.tensor().d(), damping));
  }
  return tangent(vectors_, factor_->solve_rows(tangent(vectors_, direction)));
}

HsFitter::HsFitter(Tensor f) : target_(std::make_shared<FitTarget>(std::move(f), Vector::Ones(1))) {}

HsFitter::HsFitter(Tensor f, double square)
    : target_(std::make_shared<FitTarget>(std::move(f), Vector::Ones(1), square)) {}

HsFitter HsFitter::in_l2(Tensor f) {
  const Vector shares = l2_shares(f.d());
  return HsFitter(std::make_shared<FitTarget>(std::move(f), shares));
}

const Tensor& HsFitter::tensor() const { return target_->tensor(); }

double HsFitter::square() const { return in_norm_ ? in_norm_->square() : target_->square(); }

Matrix HsFitter::gram(const Matrix& vectors) const {
  return in_norm_ ? in_norm_->gram(vectors) : target_->products(vectors).gram;
}

HsFit HsFitter::fit(const Decomposition& start, const WeightRules& rules, const Stopping& stopping,
                    Steps steps) const {
  if (start.vectors.cols() != start.rank()) throw std::invalid_argument("a fit needs one weight for each vector");
  if (start.rank() == 0 || square() == 0) return {{Vector(0), Matrix(tensor().n(), 0)}, square()};
  if (in_norm_) return in_norm_->fit(start, rules, stopping, steps);
  const bool can_keep_signs = rules.penalty == 0 && rules.cap == infinity && rules.allows(start.weights) &&
                              (start.weights.array() != 0).all();
  if (steps == Steps::gauss_newton && can_keep_signs && tensor().d() >= 2 && target_->is_hs())
    return fit_by_gauss_newton(tensor(), start, rules.ridge, stopping);
  if (rules.is_smooth() && start.rank() >= least_joint_rank) {
    JointObjective objective(*target_, rules.ridge, start.vectors);
    Matrix point = objective.point();
    const Score score = minimize(objective, point, stopping);
    return {objective.terms().nonzero(), std::max(score.error, 0.0), score.noise};
  }
  HsObjective objective(*target_, rules, start.weights);
  Matrix vectors = start.vectors;
  const Score score = minimize(objective, vectors, stopping);
  return {Decomposition{objective.weights(), vectors}.nonzero(), std::max(score.error, 0.0), score.noise};
}

double HsFitter::ridge_for(const Decomposition& terms, double cost) const {
  return cost / std::max(terms.weights.squaredNorm(), square());
}

}  // namespace srank::toolkit
