// A floor in L_inf that sees the real rank, where flattenings see only the complex border rank. It is at most d,
// which matters for binary forms and those close to one. So only the plane of the leading directions is tried.
#include <algorithm>
#include <cmath>
#include <numbers>
#include <srank/monomials.hpp>
#include <srank/toolkit/subspace.hpp>

#include "kernel/checks/check.hpp"
#include "kernel/support/lapack.hpp"
#include "toolkit/bounds/floors.hpp"

namespace srank::proof {
namespace {

/// A tensor is close to a binary form if two directions carry all but this share of its gradients.
constexpr double share_off_the_plane = 0.02;
/// Equal steps stand in for extrema that rounding has moved. There are this many for each degree.
constexpr Index angles_per_degree = 16;
/// A form of a higher order has too many of them to try.
constexpr int max_circle_order = 10'000;

/// The angles in (-pi/2, pi/2) at which a binary form stands still: the roots of x f_y - y f_x in t = y / x, by
/// their companion matrix. Those that are not real do no harm.
Vector critical_angles(const Tensor& binary) {
  const int d = binary.d();
  const Vector binomials = Monomials(2, d).multiplicities();
  const Vector coefficients = binary.entries().cwiseProduct(binomials);
  Vector slope = Vector::Zero(d + 1);
  for (int j = 0; j < d; ++j) {
    slope[j] += (j + 1) * coefficients[j + 1];
    slope[j + 1] -= (d - j) * coefficients[j];
  }
  int degree = d;
  const double noise = d * unit_roundoff * binary.magnitude();
  while (degree > 0 && std::abs(slope[degree]) <= noise) --degree;
  if (degree == 0) return {};
  Matrix companion = Matrix::Zero(degree, degree);
  companion.diagonal(-1).setOnes();
  companion.col(degree - 1) = -slope.head(degree) / slope[degree];
  return lapack::real_parts_of_eigenvalues(std::move(companion)).array().atan();
}

/// Rising, in [0, pi).
Vector angles_to_try(const Tensor& f, const Matrix& plane) {
  constexpr double pi = std::numbers::pi;
  const Index count = angles_per_degree * f.d();
  std::vector<double> angles(count);
  for (Index i = 0; i < count; ++i) angles[i] = pi * static_cast<double>(i) / static_cast<double>(count);
  if (f.d() <= Monomials::max_order) {
    for (const double angle : critical_angles(f.substituted(plane))) angles.push_back(std::fmod(angle + pi, pi));
  }
  std::ranges::sort(angles);
  return Vector::Map(angles.data(), std::ssize(angles));
}

/// Of each stretch of one sign that passes the level, the place of the largest value.
std::vector<Index> alternating_peaks(const Vector& values, double level, int d) {
  std::vector<Index> peaks;
  for (Index i = 0; i < values.size(); ++i) {
    if (!(std::abs(values[i]) > level)) continue;
    if (peaks.empty() || (values[i] > 0) != (values[peaks.back()] > 0)) peaks.push_back(i);
    if (std::abs(values[i]) > std::abs(values[peaks.back()])) peaks.back() = i;
  }
  // The last stretch may go on as the first.
  if (peaks.size() > 1 && std::ssize(peaks) % 2 != d % 2) {
    const bool is_first_lower = std::abs(values[peaks.front()]) < std::abs(values[peaks.back()]);
    peaks.erase(is_first_lower ? peaks.begin() : peaks.end() - 1);
  }
  return peaks;
}

}  // namespace

RankFloor sign_change_floor(const FloorRequest& request) {
  const Tensor& f = request.tensor;
  if (request.known >= f.d() || f.n() < 2 || f.d() < 3 || f.d() > max_circle_order) return {};
  const double n = f.n();
  const double cost_of_plane = f.n() == 2 || f.is_sum_of_powers() ? 0 : 4 * n * f.cost() + 20 * n * n * n;
  if (request.work <= cost_of_plane) return {.may_rise = true};
  const std::optional<Matrix> plane =
      f.n() == 2 ? Matrix::Identity(2, 2) : toolkit::leading_directions(f, share_off_the_plane, request.random);
  if (!plane || plane->cols() != 2) return {};

  const Vector angles = angles_to_try(f, *plane);
  const double level = request.epsilon * (1 + 2 * exact_width) + rounding_for(Purpose::claim, error_at_a_point(f));
  const std::vector<Index> peaks = alternating_peaks(values_on_circle(f, *plane, angles), level, f.d());
  if (std::ssize(peaks) <= request.known) return {};
  return claim_floor(f, request.epsilon, BySignChanges{*plane, angles(peaks)});
}

}  // namespace srank::proof
