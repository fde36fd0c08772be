#include "common/hs_fit.hpp"

#include <cmath>

#include "common/linalg.hpp"

namespace srank::plugins {
namespace {

/// The residual's curvature, as a share of its norm, that damps the steps of light terms.
constexpr double damping = 0.1;

/// The error as a function of the vectors alone: the weights are solved for at each point (variable projection).
class VectorObjective final : public Objective {
 public:
  VectorObjective(const HsFitter& fitter, const WeightRules& rules, Vector weights)
      : fitter_(fitter), rules_(rules), weights_(std::move(weights)) {}

  const Vector& weights() const { return weights_; }

  Score evaluate(Matrix& vectors, Matrix& gradient) override {
    const Tensor& f = fitter_.tensor();
    for (auto vector : vectors.colwise()) vector *= 1 / vector.norm();
    vectors_ = vectors;
    const auto [values, gradients] = f.evaluate(vectors);
    Matrix gram = vectors.transpose() * vectors;
    slopes_ = entrywise_power(gram, f.d() - 1);
    gram.array() *= slopes_.array();
    weights_ = best_weights(gram, values, rules_, weights_);
    const Matrix pulls = f.d() * (vectors * weights_.asDiagonal()).eval() * slopes_ - gradients;
    gradient = tangent(pulls * (2 * weights_).asDiagonal());
    const double error = fitter_.square() + weights_.dot(gram * weights_ - 2 * values);
    error_ = std::max(error, 0.0);
    factor_.reset();
    return {error + rules_.ridge * weights_.squaredNorm() + 2 * rules_.penalty * weights_.lpNorm<1>(), error,
            8 * f.d() * unit_roundoff * (fitter_.square() + weights_.squaredNorm())};
  }

  // The Gauss-Newton matrix has the blocks w_i w_j (d c^(d-1) I + d(d-1) c^(d-2) v_j v_i'), with c = <v_i, v_j>.
  // Its first part is inverted by one small factorisation; L-BFGS learns the second.
  Matrix precondition(const Matrix& direction) override {
    if (!factor_) {
      Matrix normal = weights_.asDiagonal() * slopes_ * weights_.asDiagonal();
      const double curvature = std::max(damping * std::sqrt(error_), rules_.penalty);
      normal.diagonal().array() +=
          curvature * weights_.array().abs() + 1e-12 * weights_.array().square() + 1e-30 * fitter_.square();
      factor_.emplace(2 * fitter_.tensor().d() * normal);
    }
    return tangent(factor_->solve_rows(tangent(direction)));
  }

 private:
  Matrix tangent(Matrix directions) const {
    for (Index i = 0; i < directions.cols(); ++i)
      directions.col(i) -= vectors_.col(i).dot(directions.col(i)) * vectors_.col(i);
    return directions;
  }

  const HsFitter& fitter_;
  const WeightRules& rules_;
  Vector weights_;
  Matrix vectors_;
  Matrix slopes_;
  double error_ = 0;
  std::optional<Cholesky> factor_;
};

}  // namespace

HsFitter::HsFitter(Tensor f) : f_(std::move(f)), square_(std::pow(f_.hs_norm(), 2)) {}

Fit HsFitter::fit(const Decomposition& start, const WeightRules& rules, const Stopping& stopping) const {
  if (start.rank() == 0) return {{Vector(0), Matrix(f_.n(), 0)}, square_};
  VectorObjective objective(*this, rules, start.weights);
  Matrix vectors = start.vectors;
  const Score score = minimize(objective, vectors, stopping);
  return {nonzero({objective.weights(), vectors}), std::max(score.error, 0.0), score.noise};
}

Decomposition subset(const Decomposition& terms, const std::vector<Index>& positions) {
  return {terms.weights(positions), terms.vectors(Eigen::all, positions)};
}

Decomposition nonzero(const Decomposition& terms) {
  std::vector<Index> kept;
  for (Index i = 0; i < terms.rank(); ++i) {
    if (terms.weights[i] != 0) kept.push_back(i);
  }
  return subset(terms, kept);
}

Decomposition extended(const Decomposition& terms, const Matrix& vectors) {
  Decomposition more{Vector::Zero(terms.rank() + vectors.cols()), side_by_side(terms.vectors, vectors)};
  more.weights.head(terms.rank()) = terms.weights;
  return more;
}

}  // namespace srank::plugins
