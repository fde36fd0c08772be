// The floors in L_inf.
#include <algorithm>
#include <cmath>
#include <numbers>

#include "kernel/checks/floor_checks.hpp"
#include "kernel/support/lapack.hpp"
#include "kernel/support/products.hpp"
#include "kernel/tensor/sparse.hpp"

namespace srank::proof {
namespace {

/// f(u, ..., u, ., .).
Matrix slice_at(const Tensor& f, const Vector& u) {
  const int d = f.d();
  if (f.is_sum_of_powers()) {
    const auto [weights, vectors] = f.terms();
    const Vector factors = weights.cwiseProduct(detail::entrywise_power(vectors.transpose() * u, d - 2));
    return detail::outer_products(vectors * factors.asDiagonal(), vectors) +
           f.radial() / (d - 1) * (Matrix::Identity(f.n(), f.n()) + (d - 2) * u * u.transpose());
  }
  // The Hessian over d (d - 1), monomial by monomial.
  const auto [indices, entries] = nonzero_entries(f);
  Matrix half = Matrix::Zero(f.n(), f.n());
  for (Index term = 0; term < entries.size(); ++term) {
    const std::span<const int> tuple(&indices(0, term), d);
    const double coefficient = entries[term] * Monomials::multiplicity(tuple) / (d * (d - 1.0));
    for (int i = 0; i < d; ++i) {
      for (int j = 0; j < i; ++j) {
        double product = coefficient;
        for (int k = 0; k < d; ++k) product *= k == i || k == j ? 1 : u[tuple[k]];
        half(tuple[i], tuple[j]) += product;
      }
    }
  }
  return half + half.transpose();
}

}  // namespace

bool can_slice(const Tensor& f) {
  // A listed monomial takes d^3 steps.
  constexpr double max_slice_work = 2e9;
  if (f.d() < 2 || f.n() > max_eigenvalue_rows) return false;
  if (f.is_sum_of_powers()) return true;
  const auto list = sparse_entries(f);
  const double monomials = list ? static_cast<double>(list->entries.size()) : Monomials::count(f.n(), f.d());
  return (list || can_list(f.n(), f.d())) && f.d() <= max_packed_order &&
         monomials * std::pow(f.d(), 3) <= max_slice_work;
}

// No slice of g has an eigenvalue above |g|_inf (Banach), and a slice of k terms has rank at most k.
Vector distances_by(const Tensor& f, const BySlice& witness, Purpose purpose) {
  if (!are_unit_columns(witness.point)) return {};
  const double additions = f.is_sum_of_powers()
                               ? static_cast<double>(f.terms().rank())
                               : f.d() * f.d() * std::min(f.cost(), Monomials::count(f.n(), f.d() - 2));
  const double roundings = additions + 16.0 * f.d() * (f.n() + 4);
  const double rounding = rounding_for(purpose, f.rounding() + roundings * unit_roundoff * f.magnitude());
  const Vector eigenvalues =
      lapack::diagonalize(slice_at(f, witness.point.normalized()), lapack::Vectors::skip).first;
  return falling_sizes(eigenvalues).array() - rounding;
}

// Let P project on the vectors that are orthogonal to those of k terms h. Then P kills h's gradients, and no
// gradient of g = f - h is longer than d |g|_inf (Banach). So |g|_inf is at least every |P grad f| / d, and at
// least the root of any mean of their squares.
Vector distances_by(const Tensor& f, const ByGradients& witness, Purpose purpose) {
  const auto& [points, weights] = witness;
  const bool is_mean = weights.size() > 0 && weights.minCoeff() >= 0 && std::abs(weights.sum() - 1) <= max_misfit;
  if (!is_mean || !are_unit_columns(points)) return {};
  const Vector factors = (weights / weights.sum()).cwiseSqrt() / f.d();
  const Matrix gradients = f.evaluate(detail::unit_columns(points)).gradients * factors.asDiagonal();
  const double roundings = f.cost() + 16.0 * static_cast<double>(points.rows() + points.cols());
  const double rounding = 2 * error_at_a_point(f) + roundings * unit_roundoff * f.magnitude();
  return tail_lengths(lapack::singular_factors(gradients, lapack::Vectors::skip).values).array() -
         rounding_for(purpose, rounding);
}

Vector values_on_circle(const Tensor& f, const Matrix& plane, const Vector& angles) {
  Matrix turns(2, angles.size());
  turns << angles.array().cos().transpose(), angles.array().sin().transpose();
  return f.values(detail::unit_columns(detail::product(plane, turns)));
}

// In half a turn of a circle, a sum of k powers changes its sign at most k times (Sylvester). So at one of the
// points, fewer terms than f has changes lack the sign of f.
Vector distances_by(const Tensor& f, const BySignChanges& witness, Purpose purpose) {
  const Vector& angles = witness.angles;
  const Index count = angles.size();
  const bool is_half_turn = count > 0 && std::is_sorted(angles.begin(), angles.end()) && angles[0] >= 0 &&
                            angles[count - 1] < std::numbers::pi;
  if (!is_half_turn || !(skew_of_columns(witness.plane) <= max_misfit)) return {};
  const Vector values = values_on_circle(f, witness.plane, angles);
  const double at_antipode = f.d() % 2 == 0 ? values[0] : -values[0];
  Index changes = 0;
  for (Index i = 0; i < count; ++i)
    changes += (values[i] > 0) != ((i + 1 < count ? values[i + 1] : at_antipode) > 0) ? 1 : 0;
  return Vector::Constant(changes, values.cwiseAbs().minCoeff() - rounding_for(purpose, error_at_a_point(f)));
}

}  // namespace srank::proof
