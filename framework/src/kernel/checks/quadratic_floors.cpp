// The floors in HS and L_2. Each witness leads to a matrix whose rank is small for a sum of few terms.
#include <cmath>

#include "kernel/checks/floor_checks.hpp"
#include "kernel/checks/koszul_map.hpp"
#include "kernel/checks/l2_coefficient.hpp"
#include "kernel/checks/traces.hpp"
#include "kernel/support/lapack.hpp"

namespace srank::proof {
namespace {

/// sqrt(a^2 - b^2), or 0.
Vector root_of_difference(const Vector& a, double b) {
  return ((a.array() - b).max(0) * (a.array() + b).max(0)).sqrt();
}

}  // namespace

// G is the flattening of s = sym(G) plus a null part N, so |s - h|^2 = |G - H|^2 - |N|^2, and H has rank at most
// k. In L_2, with s = f + Ru: |g|^2 + <g, Rg> >= |g + Ru|^2 - |Ru|^2 - <u, Ru> for g = f - h.
Vector distances_by(const Tensor& f, const ByFlattening& witness, Purpose purpose) {
  const BlockFlattening& layout = *witness.matrices.layout;
  const Vector& entries = witness.matrices.entries[0];
  const bool is_l2 = witness.matrices.entries.size() == 2;
  const auto [coordinates, outside] = layout.locate(f);
  Traces::Image shift{Vector::Zero(coordinates.size()), 0, 0, 0};
  if (is_l2) {
    const Vector& u = witness.matrices.entries[1];
    if (!(layout.null_norm(u) <= max_misfit * u.norm())) return {};
    shift = Traces(layout).image(layout.symmetrize(u));
  }
  const double misfit =
      (layout.symmetrize(entries) - coordinates - shift.coordinates).norm() + outside + shift.outside;
  if (!(misfit <= max_misfit * (f.magnitude() + shift.magnitude) + 2 * f.rounding())) return {};
  const double rounding =
      rounding_for(purpose, f.rounding() + layout.relative_rounding() * (entries.norm() + shift.magnitude));
  if (!std::isfinite(rounding)) return {};
  const Vector tails = tail_lengths(layout.spectrum(entries)).array() - rounding;
  Vector distances = root_of_difference(tails, layout.null_norm(entries) + rounding).array() - misfit - rounding;
  if (!is_l2) return distances;
  const double cost = std::hypot(shift.coordinates.norm() + shift.outside, std::sqrt(shift.form));
  return l2_over_hs(f.n(), f.d()) * root_of_difference(distances, cost + rounding);
}

// K does not lengthen any tensor. So for any matrix Z, with s = K'Z, |K(g - s) + Z|^2 <= |g|^2 + |Z|^2 - |s|^2.
Vector distances_by(const Tensor& f, const ByKoszul& witness, Purpose purpose) {
  const double skew = skew_of_columns(witness.directions);
  if (!(skew <= max_misfit)) return {};
  const KoszulMap map(f.n(), f.d(), witness.directions);
  const Matrix shift = witness.shift.size() > 0 ? witness.shift : Matrix::Zero(map.side(), map.side());
  const double shift_size = shift.norm();
  if (!std::isfinite(shift_size)) return {};
  const Vector s = map.adjoint(shift);
  const Matrix matrix = map.apply(f.entries() - s) + shift;
  const Vector tails = tail_lengths(lapack::singular_factors(matrix, lapack::Vectors::skip).values);

  const double share = skew + 16.0 * static_cast<double>(tails.size() + f.d() * (f.n() + 4)) * unit_roundoff;
  const double rounding = rounding_for(purpose, f.rounding() + share * (f.magnitude() + 3 * shift_size));
  // Sums over all cells may round worse than a factorisation.
  const double square_share = 4 * share + static_cast<double>(shift.size() + s.size()) * unit_roundoff;
  const double cost = (1 + rounding_for(purpose, square_share)) * shift_size * shift_size - map.square(s);
  const Vector at_ranks = tails(Eigen::seq(0, Eigen::indexing::last, map.rank_of_a_term()));
  return root_of_difference(at_ranks.array() - rounding, std::sqrt(cost));
}

// For a matrix, |g|_2^2 = c^2 (|g|^2 + (tr g)^2 / 2). The distance to a given spectrum is least if the eigenvalues
// pair up in order (Hoffman and Wielandt), so k terms leave n - k of f's in a row. If those have the sum s, the
// other k take the trace's part down to s^2 / (k + 2) at best.
Vector distances_by(const Tensor& f, const ByEigenvalues& /*witness*/, Purpose purpose) {
  const Vector values = lapack::diagonalize(f.flattening(1), lapack::Vectors::skip).first;
  const Index n = values.size();
  Vector least = Vector::Constant(n, infinity);
  for (Index first = 0; first < n; ++first) {
    double sum = 0;
    double squares = 0;
    for (Index last = first; last < n; ++last) {
      sum += values[last];
      squares += values[last] * values[last];
      const Index k = n - (last - first + 1);
      least[k] = std::min(least[k], squares + sum * sum / static_cast<double>(k + 2));
    }
  }
  const double error = f.rounding() + 32.0 * (f.n() + 4) * unit_roundoff * f.magnitude();
  return l2_over_hs(f.n(), 2) * (least.array().sqrt() - rounding_for(purpose, std::sqrt(1 + f.n() / 2.0) * error));
}

}  // namespace srank::proof
