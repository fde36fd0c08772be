#include "toolkit/fitting/list_loss.hpp"

#include <algorithm>
#include <cmath>
#include <srank/toolkit/draw.hpp>
#include <srank/toolkit/linalg.hpp>

#include "kernel/support/cutoff.hpp"
#include "kernel/support/work_meter.hpp"
#include "toolkit/formula/list_norm.hpp"
#include "toolkit/sphere/power_mean.hpp"

namespace srank::toolkit {
namespace {

/// The norms for r = 1 and r = infinity have corners, and those near them nearly so. They are approached from
/// these exponents, with the distance from 1 or from infinity falling by the factor at each stage.
constexpr double first_low_exponent = 1.4;
constexpr double last_low_exponent = 1.02;
constexpr double first_high_exponent = 8;
constexpr double last_high_exponent = 512;
constexpr double stage_factor = 4;

/// A place with less than this share of the largest stiffness is left out of the curvature.
constexpr double least_stiffness_share = 1e-4;
/// Below r = 2 the stiffness has a pole at a residual of 0. This share of the largest residual stands in for that.
constexpr double least_residual_share = 1e-4;
/// The places whose powers are held at once.
constexpr Index places_per_pass = 4096;

std::vector<double> stage_exponents(double r) {
  std::vector<double> exponents;
  for (double p = first_low_exponent; p > std::max(r, last_low_exponent); p = 1 + (p - 1) / stage_factor)
    exponents.push_back(p);
  for (double p = first_high_exponent; p < std::min(r, last_high_exponent); p *= stage_factor)
    exponents.push_back(p);
  exponents.push_back(std::min(r, last_high_exponent));
  return exponents;
}

}  // namespace

ListLoss::ListLoss(int n, int d, std::shared_ptr<const NormFormula> formula, Vector targets,
                   std::vector<double> exponents)
    : n_(n), d_(d), formula_(std::move(formula)), targets_(std::move(targets)), exponents_(std::move(exponents)) {}

Vector ListLoss::residual_of(const Decomposition& terms) const {
  return terms.rank() == 0 ? targets_ : Vector(targets_ - listed(terms, 0, size()));
}

Slope ListLoss::at(const Decomposition& terms, int stage) const {
  detail::Cutoff::poll();
  detail::WorkMeter::report(step_cost(terms.rank()));
  Vector residual = residual_of(terms);
  if (!residual.allFinite()) return {infinity, infinity};
  const double p = exponents_[stage];
  auto [smoothed, pulls] = list_norm(residual, formula_->weights, p);
  const double error = p == formula_->r ? smoothed : list_norm(residual, formula_->weights, formula_->r).value;
  return {error, smoothed, pulled(pulls, terms.vectors), std::move(residual)};
}

Vector ListLoss::sizes(const Matrix& vectors) const {
  Vector found(vectors.cols());
  for (Index i = 0; i < found.size(); ++i)
    found[i] =
        list_norm(listed({Vector::Ones(1), vectors.col(i)}, 0, size()), formula_->weights, formula_->r).value;
  return found;
}

Matrix ListLoss::gram(const Matrix& vectors) const {
  Matrix sum = Matrix::Zero(vectors.cols(), vectors.cols());
  for (Index first = 0; first < size(); first += places_per_pass) {
    Matrix powers(std::min(places_per_pass, size() - first), vectors.cols());
    for (Index i = 0; i < powers.cols(); ++i)
      powers.col(i) = listed({Vector::Ones(1), vectors.col(i)}, first, powers.rows());
    sum += inner_products(powers, formula_->weights.segment(first, powers.rows()).asDiagonal() * powers);
  }
  return sum;
}

Peaks ListLoss::candidates(const DecomposeRequest& request, const Decomposition& terms, const Vector& pulls,
                           Index keep, Side side) const {
  return draw_best(request, list_gradient(*formula_, n_, d_, pulls).prepared(), keep, terms.vectors, side);
}

Peaks ListLoss::peaks(const DecomposeRequest& request, const Decomposition& terms, Index keep, Side side) const {
  return candidates(request, terms, list_norm(residual_of(terms), formula_->weights, exponents_[0]).pulls, keep,
                    side);
}

// With N the norm of the residuals e, the Hessian of N^2 in e is at most 2 (p - 1) weights |e / N|^(p-2).
// Below p = 2 the factor 1 stands for p - 1, as in iteratively reweighted least squares.
Matrix ListLoss::curvature(const Decomposition& terms, const Slope& slope, int stage) const {
  const double p = exponents_[stage];
  Vector stiffness = 2 * formula_->weights;
  std::vector<Index> places;
  double least = 0;
  if (p != 2 && slope.smoothed > 0) {
    const Vector shares = slope.residual.cwiseAbs() / slope.smoothed;
    const Vector factors =
        p > 2 ? absolute_power(shares, p - 2)
              : Vector(shares.cwiseMax(least_residual_share * shares.maxCoeff()).array().pow(p - 2));
    stiffness.array() *= std::max(p - 1, 1.0) * factors.array();
    if (p > 2) least = least_stiffness_share * stiffness.maxCoeff();
  }
  for (Index j = 0; j < size(); ++j) {
    if (stiffness[j] > least) places.push_back(j);
  }
  detail::WorkMeter::report(curvature_cost(terms.rank()));
  return normal_sum(terms, places, stiffness);
}

std::shared_ptr<const Loss> list_loss(const Tensor& f, const std::shared_ptr<const NormFormula>& formula) {
  const std::vector<double> exponents = stage_exponents(formula->r);
  if (formula->tuples.cols() > 0)
    return std::make_shared<EntriesLoss>(f.n(), f.d(), formula, f.entries_at(formula->tuples).values, exponents);
  return std::make_shared<PointsLoss>(f.n(), f.d(), formula, f.values(formula->points), exponents);
}

}  // namespace srank::toolkit
