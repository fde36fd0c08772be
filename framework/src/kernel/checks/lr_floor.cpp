// That a tensor needs a term in L_r, by Hoelder's inequality. It is paired with a weighted sum of the functions
// psi = sign(t)^d |t|^p, with t = <axis, x>.
#include <cmath>

#include "kernel/checks/floor_checks.hpp"
#include "kernel/checks/sphere_moments.hpp"
#include "kernel/support/products.hpp"

namespace srank::proof {
namespace {

/// Covers the logarithms of gamma functions, for powers up to max_pairing_power.
constexpr double moment_slack = 1e-8;
/// Limits on the work for the overlaps.
constexpr double max_overlap_order = 400;
constexpr Index max_pairing_axes = 100;

/// The c_j with mean(f psi) = mean(|t|^(p + d % 2)) times the sum of c_j (tr^j f)(axis). They come from writing f
/// in Hermite polynomials, and integrating by parts against a normal density.
std::vector<long double> trace_coefficients(int n, int d, long double p) {
  const int odd = d % 2;
  std::vector<long double> coefficients(d / 2 + 1, 1);
  for (int i = 0; i < d / 2; ++i) coefficients.back() *= (2 * i + 1 + 2 * odd) / (n + p + odd + 2 * i);
  for (int j = d / 2; j > 0; --j) {
    const int order = d - 2 * j;
    coefficients[j - 1] = coefficients[j] * 2 * j * (p - order) / ((order + 1) * (order + 2));
  }
  return coefficients;
}

/// A bound on the mean of |s|^m under the density |t|^p, where s and t are coordinates along axes with this
/// cosine. By Jensen's inequality it follows from that of the next even power, whose traces are the lower ones.
long double overlap(int n, long double p, long double m, long double cosine) {
  const int even = 2 * static_cast<int>(std::ceil(m / 2));
  if (even == 0) return 1;
  long double mean = 0;
  for (const long double coefficient : trace_coefficients(n, even, p))
    mean = mean * cosine * cosine + std::abs(coefficient);
  return std::pow(mean, m / even);
}

/// The logarithm of a bound on the norm in L_q of the sum of weight psi, where 1/q + 1/r = 1. For r >= 2,
/// |sum of a_i|^q is at most the sum over all pairs of |a_i| |a_j|^(q - 1).
long double log_dual_norm(const Matrix& axes, const Vector& weights, long double p, long double r) {
  if (r == 1) return 0;
  const auto n = static_cast<int>(axes.rows());
  const long double q = r / (r - 1);
  const long double log_own = log_sphere_moment(n, p * q);
  const long double mass_over_own = std::exp(log_sphere_moment(n, p) - log_own);
  const double cosine_error = 4 * (n + 4.0) * unit_roundoff;
  long double sum = 0;
  for (Index i = 0; i < axes.cols(); ++i) {
    for (Index j = 0; j < axes.cols(); ++j) {
      const long double size = std::abs(weights[i]) * std::pow(std::abs(weights[j]), q - 1);
      const double cosine = std::abs(axes.col(i).dot(axes.col(j))) + cosine_error;
      sum += i == j ? size : size * mass_over_own * overlap(n, p, p * (q - 1), cosine);
    }
  }
  return (log_own + std::log(sum)) / q;
}

bool is_in_range(const ByPairing& witness) {
  const auto& [axes, weights, p, r] = witness;
  const bool may_be_several = r >= 2 && p <= max_overlap_order * (r - 1) && weights.size() <= max_pairing_axes;
  return weights.size() > 0 && weights.cwiseAbs().maxCoeff() == 1 && are_unit_columns(axes) && p >= 0 &&
         p <= max_pairing_power && r >= 1 && (weights.size() == 1 || may_be_several);
}

}  // namespace

Vector distances_by(const Tensor& f, const ByPairing& witness, Purpose purpose) {
  if (!is_in_range(witness)) return {};
  const auto& [given_axes, weights, p, r] = witness;
  const Matrix axes = detail::unit_columns(given_axes);
  const auto additions = static_cast<double>(weights.size());
  long double sum = 0;
  long double rounding = 0;
  Tensor trace = f;
  for (const long double coefficient : trace_coefficients(f.n(), f.d(), p)) {
    sum += coefficient * trace.values(axes).dot(weights);
    rounding += std::abs(coefficient) * weights.lpNorm<1>() *
                (error_at_a_point(trace) + additions * unit_roundoff * trace.magnitude());
    if (trace.d() >= 2) trace = trace.trace();
  }
  const long double ratio = std::exp(log_sphere_moment(f.n(), p + f.d() % 2) - log_dual_norm(axes, weights, p, r));
  const long double sure = sum - rounding_for(purpose, 1) * (rounding + moment_slack * std::abs(sum));
  const auto distance = static_cast<double>(ratio * sure);
  return Vector::Constant(1, std::isnormal(distance) ? distance : 0);
}

}  // namespace srank::proof
