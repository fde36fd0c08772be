#include "orbit_fit.hpp"

#include <cmath>
#include <numeric>
#include <srank/toolkit/linalg.hpp>

namespace srank::plugins {
namespace {

/// As a share of an orbit's square, if its terms lay apart. It keeps twins apart, and orbits from cancelling at
/// huge weights.
constexpr double ridge = 1e-11;
/// The share of the residual's norm that stands for its curvature. It holds light orbits back.
constexpr double damping = 0.1;
/// The rounding of a squared error, as a share of the squared sum of the weights.
constexpr double relative_noise = 1e-15;

/// Least squares. If they must be positive, negative ones are set to zero, the lowest first.
Vector solve_weights(const Matrix& gram, const Vector& values, bool positive) {
  std::vector<Index> free(values.size());
  std::iota(free.begin(), free.end(), 0);
  Vector weights = Vector::Zero(values.size());
  while (!free.empty()) {
    const Vector solved = toolkit::Cholesky(gram(free, free)).solve(values(free));
    Index lowest = 0;
    if (solved.minCoeff(&lowest) >= 0 || !positive) {
      weights(free) = solved;
      break;
    }
    free.erase(free.begin() + lowest);
  }
  return weights;
}

class OrbitObjective final : public toolkit::Objective {
 public:
  OrbitObjective(const toolkit::HsFitter& target, OrbitFit& fit, bool positive)
      : target_(target),
        orbits_(fit.orbits),
        positive_(positive),
        images_(target.tensor().n(), fit.rank()),
        means_(Matrix::Zero(fit.rank(), std::ssize(orbits_))) {
    for (Index k = 0, first = 0; k < std::ssize(orbits_); first += orbits_[k++].size())
      means_.col(k).segment(first, orbits_[k].size()).setConstant(1 / static_cast<double>(orbits_[k].size()));
  }

  // With P_k the mean of the powers of orbit k: <f, P_k> = f(v_k), and <P_k, P_l> is the mean of <v_k, u>^d over
  // the vectors u of orbit l. The squared error is E = |f|^2 - 2 w'b + w'G w.
  toolkit::Score evaluate(Matrix& vectors, Matrix& gradient) override {
    const int d = target_.tensor().d();
    move_orbits_to(vectors);
    const auto [values, slopes_of_f] = target_.tensor().evaluate(vectors);
    const Matrix cosines = toolkit::inner_products(images_, vectors);
    const Matrix slopes = toolkit::entrywise_power(cosines, d - 1);
    Matrix gram = toolkit::inner_products(means_, slopes.cwiseProduct(cosines));
    const Vector ridges = ridge * means_.colwise().maxCoeff();
    gram.diagonal() += ridges;
    const Vector weights = solve_weights(gram, values, positive_);
    const double value = target_.square() + weights.dot(gram * weights - 2 * values);
    error_ = std::max(value - ridges.dot(weights.cwiseAbs2()), 0.0);

    // dE/dv_k = -2 w_k times the gradient of the residual at v_k, along the sphere.
    const Vector term_weights = means_ * weights;
    gradient = d * toolkit::product(images_ * term_weights.asDiagonal(), slopes) - slopes_of_f;
    for (Index k = 0; k < vectors.cols(); ++k) {
      orbits_[k].weight = weights[k];
      gradient.col(k) = 2 * weights[k] * (gradient.col(k) - gradient.col(k).dot(vectors.col(k)) * vectors.col(k));
    }
    const double noise = relative_noise * (target_.square() + weights.cwiseAbs2().dot(gram.diagonal()));
    return {.value = value, .error = error_, .noise = noise};
  }

  /// The diagonal of the Gauss-Newton matrix, for terms that lie apart.
  Matrix precondition(const Matrix& direction) override {
    Matrix step = direction;
    for (Index k = 0; k < step.cols(); ++k) {
      const double weight = std::abs(orbits_[k].weight);
      const double curvature = weight * (weight / static_cast<double>(orbits_[k].size()) +
                                         damping * std::sqrt(error_ / static_cast<double>(images_.cols())));
      step.col(k) *= curvature > 0 ? 1 / (2 * target_.tensor().d() * curvature) : 0;
    }
    return step;
  }

 private:
  void move_orbits_to(Matrix& vectors) {
    for (Index k = 0, first = 0; k < vectors.cols(); first += orbits_[k++].size()) {
      Orbit& orbit = orbits_[k];
      vectors.col(k) = orbit.vector = orbit.projected(vectors.col(k)).normalized();
      images_.middleCols(first, orbit.size()) = orbit.images();
    }
  }

  const toolkit::HsFitter& target_;
  std::vector<Orbit>& orbits_;
  bool positive_;
  /// Of all orbits.
  Matrix images_;
  /// Column k takes the mean over the terms of orbit k.
  Matrix means_;
  double error_ = 0;
};

}  // namespace

Index OrbitFit::rank() const {
  Index sum = 0;
  for (const Orbit& orbit : orbits) sum += orbit.size();
  return sum;
}

Decomposition OrbitFit::terms() const {
  Decomposition all;
  for (const Orbit& orbit : orbits) {
    all = all.extended(orbit.images());
    all.weights.tail(orbit.size()).setConstant(orbit.weight / static_cast<double>(orbit.size()));
  }
  return all;
}

OrbitFit fit_orbits(const toolkit::HsFitter& target, std::vector<Orbit> orbits, bool positive,
                    const toolkit::Stopping& stopping) {
  OrbitFit fit{std::move(orbits), target.square()};
  if (fit.orbits.empty()) return fit;
  Matrix vectors(target.tensor().n(), std::ssize(fit.orbits));
  for (Index k = 0; k < vectors.cols(); ++k) vectors.col(k) = fit.orbits[k].vector;
  OrbitObjective objective(target, fit, positive);
  fit.square = toolkit::minimize(objective, vectors, stopping).error;
  std::erase_if(fit.orbits, [](const Orbit& orbit) { return orbit.weight == 0; });
  return fit;
}

}  // namespace srank::plugins
