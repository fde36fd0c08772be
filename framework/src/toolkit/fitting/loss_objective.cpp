#include "toolkit/fitting/loss_objective.hpp"

#include <cmath>

#include "toolkit/fitting/active_set.hpp"
#include "toolkit/fitting/fit_target.hpp"
#include "toolkit/fitting/normal_matrix.hpp"

namespace srank::toolkit {
namespace {

/// The rounding of a residual's norm, as a share of the sizes that cancel in it.
constexpr double residual_rounding = 4 * unit_roundoff;
/// Kronecker factors serve this many steps. A Gauss-Newton matrix serves for this share of its own cost.
constexpr double kronecker_life = 20;
constexpr double gauss_newton_life = 0.5;
/// As curvature_share, for a model that knows the norm and so can be trusted further.
constexpr double gauss_newton_curvature_share = 0.03;

}  // namespace

LossObjective::LossObjective(const SmoothedError& loss, int d, double unit, double size, const WeightRules& rules,
                             Vector weights)
    : loss_(loss), d_(d), unit_(unit), size_(size), rules_(rules), terms_{std::move(weights), {}} {}

void LossObjective::set_stage(int stage) {
  stage_ = stage;
  age_ = infinity;
}

// Each step then also solves with the factor four times.
double steps_per_gauss_newton(const SmoothedError& loss, const Decomposition& terms) {
  const auto unknowns = static_cast<double>(terms.vectors.size());
  const double making = loss.curvature_cost(terms.rank()) + unknowns * unknowns * unknowns / 3;
  return making / (loss.step_cost(terms.rank()) + fixed_step_work + 4 * unknowns * unknowns);
}

Decomposition LossObjective::terms_at(const Matrix& point) const {
  const Vector lengths = point.colwise().norm();
  return Decomposition{terms_.weights.cwiseProduct(entrywise_power(lengths, d_)),
                       point * lengths.cwiseInverse().asDiagonal()}
      .nonzero();
}

Score LossObjective::evaluate(Matrix& point, Matrix& gradient) {
  Eigen::ArrayXd lengths = point.colwise().norm();
  Eigen::ArrayXd sizes = terms_.weights.array().abs() * entrywise_power(lengths, d_).array();
  if (!sizes.allFinite() || (lengths == 0).any()) return {};
  if (sizes.sum() > rules_.cap * share_of_cap) {
    const double share = rules_.cap * share_of_cap / sizes.sum();
    point *= std::pow(share, 1.0 / d_);
    lengths *= std::pow(share, 1.0 / d_);
    sizes *= share;
  }
  terms_.vectors = point;
  slope_ = loss_.at(terms_, stage_);
  if (!std::isfinite(slope_.smoothed)) return {};
  ++age_;

  Eigen::ArrayXd penalties = Eigen::ArrayXd::Constant(sizes.size(), rules_.penalty);
  penalties.head(spared_) = 0;
  const Eigen::ArrayXd shrinking = 2 * d_ * sizes * (rules_.ridge * sizes + penalties) / lengths.square();
  gradient = slope_.q.gradients * (-2 * slope_.smoothed / unit_ * terms_.weights).asDiagonal();
  gradient += point * shrinking.matrix().asDiagonal();
  const double rounding = residual_rounding * (size_ / std::sqrt(unit_) + sizes.sum());
  const double error = slope_.error / std::sqrt(unit_);
  return {.value = slope_.smoothed * slope_.smoothed / unit_ + rules_.ridge * sizes.square().sum() +
                   2 * (penalties * sizes).sum(),
          .error = error * error,
          .noise = rounding * (2 * error + rounding)};
}

Matrix LossObjective::precondition(const Matrix& direction) {
  if (age_ > (is_gauss_newton_ ? gauss_newton_life * steps_per_gauss_newton(loss_, terms_) : kronecker_life))
    factorize();
  if (is_gauss_newton_) {
    const Matrix solved = gauss_newton_->solve(direction.transpose().reshaped());
    return solved.reshaped(direction.cols(), direction.rows()).transpose();
  }
  const auto& [vectors, turns, lengths] = *kronecker_;
  const Vector along = vectors.cwiseProduct(direction).colwise().sum();
  const Matrix turned = tangent(vectors, turns.solve_rows(direction - vectors * along.asDiagonal()));
  return turned + vectors * Vector(lengths.solve(along)).asDiagonal();
}

// A move of u by s changes its term by about d a s, with the lever a = w |u|^(d-1).
void LossObjective::factorize() {
  age_ = 0;
  const Vector lengths = terms_.vectors.colwise().norm();
  const Vector levers = terms_.weights.cwiseProduct(entrywise_power(lengths, d_ - 1));
  const double error = slope_.error / std::sqrt(unit_);
  const double bend =
      std::max((is_gauss_newton_ ? gauss_newton_curvature_share : curvature_share) * error, rules_.penalty);
  const Vector damping = 2 * d_ *
                         (bend * levers.array().abs() / lengths.array() + rules_.ridge * levers.array().square() +
                          least_damping_share * size_ * size_ / unit_);
  if (is_gauss_newton_) {
    Matrix normal = loss_.curvature(terms_, slope_, stage_) / unit_;
    normal.diagonal() += damping.replicate(terms_.vectors.rows(), 1);
    gauss_newton_ = std::make_unique<const Cholesky>(normal);
    return;
  }
  Matrix vectors = terms_.vectors * lengths.cwiseInverse().asDiagonal();
  const Matrix cosines = inner_products(vectors, vectors);
  Matrix turns = kronecker_part(levers, entrywise_power(cosines, d_ - 1), d_, {0, 0});
  Matrix stretches = d_ * turns.cwiseProduct(cosines);
  turns.diagonal() += damping;
  stretches.diagonal() += damping;
  kronecker_ =
      std::make_unique<const Kronecker>(Kronecker{std::move(vectors), Cholesky(turns), Cholesky(stretches)});
}

}  // namespace srank::toolkit
