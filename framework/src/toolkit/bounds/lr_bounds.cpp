// Bounds on L_r norms in closed form: from above by the stored terms, and from below by L_2.
#include <algorithm>
#include <cmath>
#include <srank/toolkit/sphere.hpp>
#include <vector>

#include "kernel/checks/sphere_moments.hpp"
#include "kernel/tensor/powers.hpp"
#include "kernel/tensor/sparse.hpp"

namespace srank::toolkit {
namespace {

/// Covers the logarithms and exponentials below.
constexpr double closed_form_slack = 1 + 1e-6;
/// A larger r has the bounds of L_inf, since its logarithms of gamma functions lose their digits.
constexpr double max_closed_form_exponent = 1e9;

// A cosine c is computed to within `shift`, so a power's error is at most a multiple of (|c| + shift)^(d-1).
LrBounds bounds_of_powers(const PowersPart& part, double r) {
  const int d = part.d();
  const double shift = (2.0 * part.n() + 16) * unit_roundoff;
  const double cosine = static_cast<double>(std::exp(log_sphere_moment(part.n(), d * r) / (d * r))) + shift;
  return {part.magnitude() * std::pow(cosine, d), part.rounding() * std::pow(cosine, d - 1)};
}

LrBounds bounds_of_list(const SparsePart& part, double r) {
  std::vector<long double> by_exponent(part.d() + 1, NAN);
  const long double log_length = proof::log_length_moment(part.n(), part.d() * r);
  long double norm = 0;
  long double error = 0;
  for (Index term = 0; term < part.size(); ++term) {
    const auto tuple = part.tuple(term);
    long double log_mean = -log_length;
    for (auto first = tuple.begin(); first != tuple.end();) {
      const auto last = std::upper_bound(first, tuple.end(), *first);
      long double& moment = by_exponent[last - first];
      if (std::isnan(moment)) moment = proof::log_normal_moment(r * static_cast<double>(last - first));
      log_mean += moment;
      first = last;
    }
    const long double size = Monomials::multiplicity(tuple) * std::exp(log_mean / r);
    norm += size * part.entry(term).size();
    error += size * part.entry(term).error;
  }
  return {static_cast<double>(norm), static_cast<double>(error + part.relative_rounding() * norm)};
}

LrBounds bounds_of_part(const Part& part, double r) {
  if (part.d() == 0 || r > max_closed_form_exponent) return {part.magnitude(), part.rounding()};
  LrBounds bounds{infinity, infinity};
  if (const auto* powers = dynamic_cast<const PowersPart*>(&part.origin())) bounds = bounds_of_powers(*powers, r);
  if (const auto* list = dynamic_cast<const SparsePart*>(&part.origin())) bounds = bounds_of_list(*list, r);
  const bool is_packed = &part != &part.origin();
  // The last term covers values that underflow.
  const double underflow = part.cost() * least_normal;
  return {std::min(bounds.norm + underflow, part.magnitude()),
          is_packed ? part.rounding() : std::min(bounds.rounding + underflow, part.rounding())};
}

/// Beyond this order the fourth moments overflow a double.
constexpr int max_kurtosis_order = 300;

/// The fourth moment of the unit Hermite polynomial of this degree: the sum of (p choose i)^2 (2i choose i).
double hermite_fourth_moment(int p) {
  double sum = 0;
  double term = 1;
  for (int i = 0; i <= p; ++i) {
    sum += term;
    term *= std::pow((p - i) / (i + 1.0), 2) * (4 * i + 2) / (i + 1);
  }
  return sum;
}

/// A bound on |g|_4^2 / |g|_2^2. Under a normal density, g is a sum of orthogonal parts of the degrees d, d - 2
/// and so on. None has a larger ratio than Hermite's polynomial, so that of g is at most the sum of theirs (Cauchy
/// and Schwarz). The length of the normal vector makes up the difference to the sphere.
double kurtosis_root(int n, int d) {
  if (d > max_kurtosis_order) return infinity;
  double sum = 0;
  for (int p = d; p >= 0; p -= 2) sum += std::sqrt(hermite_fourth_moment(p));
  const long double of_length = proof::log_length_moment(n, 2 * d) - proof::log_length_moment(n, 4 * d) / 2;
  return sum * static_cast<double>(std::exp(of_length)) * closed_form_slack;
}

}  // namespace

// Hoelder's inequality puts L_2 between L_r and L_4, or between L_r and L_inf <= sqrt(dimension) L_2.
double lr_over_l2(int n, int d, double r) {
  if (r >= 2) return 1;
  return std::pow(std::min(kurtosis_root(n, d), std::sqrt(Monomials::count(n, d))), 1 - 2 / r);
}

long double log_sphere_moment(int n, double p) { return proof::log_sphere_moment(n, p); }

LrBounds lr_bounds(const Tensor& tensor, double r) {
  const auto& storage = tensor.storage();
  Rounded norm{storage.radial.size()};
  Rounded rounding = Rounded{storage.radial.error} + norm * Rounded{radial_rounding(tensor.n(), tensor.d())};
  for (const auto& [factor, part] : storage.summands) {
    const LrBounds own = bounds_of_part(*part, r);
    norm = norm + Rounded{factor.size()} * Rounded{own.norm};
    rounding =
        rounding + Rounded{factor.size()} * Rounded{own.rounding} + Rounded{factor.error} * Rounded{own.norm};
  }
  return {norm.size() * closed_form_slack, rounding.size() * closed_form_slack};
}

}  // namespace srank::toolkit
