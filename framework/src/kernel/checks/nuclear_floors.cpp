// The floors in the nuclear norm.
#include <cmath>

#include "kernel/checks/floor_checks.hpp"
#include "kernel/support/lapack.hpp"
#include "kernel/support/products.hpp"

namespace srank::proof {
namespace {

/// A dual tensor's size is free. Within this factor of 1, nothing that matters underflows.
constexpr double max_dual_size = 1e9;

/// Entry k is the sum of all but the first k.
Vector tail_sums(Vector values) {
  for (Index k = values.size() - 1; k-- > 0;) values[k] += values[k + 1];
  return values;
}

}  // namespace

// A unit power's flattening has the trace norm 1, and the best matrix of rank k leaves the tail (Mirsky).
Vector distances_by(const Tensor& f, const ByTraceNorm& /*witness*/, Purpose purpose) {
  const auto spectrum = f.spectrum();
  if (!spectrum) return {};
  const auto count = static_cast<double>(spectrum->values.size());
  const double rounding = std::sqrt(count) * spectrum->error + count * unit_roundoff * spectrum->values.sum();
  return tail_sums(spectrum->values).array() - rounding_for(purpose, rounding);
}

// Let P project on n - k directions that are orthogonal to the vectors of k terms. The form q(Px, x, ..., x)
// vanishes at those vectors, and is nowhere above |q|_inf (Banach). Its inner product with f is tr(P F Q'), for
// the flattenings with one index down.
Vector distances_by(const Tensor& f, const ByDual& witness, Purpose purpose) {
  const double largest = witness.entries.cwiseAbs().maxCoeff();
  if (!(largest <= max_dual_size && largest >= 1 / max_dual_size)) return {};
  const Tensor q = Tensor::from_entries(f.n(), f.d(), witness.entries);
  const double bound = proved_bound(even_form(q, 0), witness.matrices, purpose);
  if (!(bound > 0 && bound < infinity)) return {};
  const Matrix unfolded = f.flattening(1);
  const Matrix paired = detail::outer_products(unfolded, q.flattening(1));
  const Vector values = lapack::diagonalize((paired + paired.transpose()) / 2, lapack::Vectors::skip).first;
  const double roundings = static_cast<double>(unfolded.cols()) + 16.0 * f.n() * (f.n() + f.d());
  const double rounding =
      (f.rounding() + roundings * unit_roundoff * f.magnitude()) * q.magnitude() + q.rounding() * f.magnitude();
  return (tail_sums(values.reverse()).array() - rounding_for(purpose, rounding)) / bound;
}

}  // namespace srank::proof
