#include <cmath>
#include <srank/monomials.hpp>
#include <srank/toolkit/linalg.hpp>
#include <srank/toolkit/subspace.hpp>

#include "kernel/checks/check.hpp"

namespace srank::toolkit {
namespace {

/// The multiply-adds that finding the directions may take, and those of substituting in a packed tensor.
constexpr double work_limit = 2e10;
constexpr double substitution_limit = 2e8;
/// Gradients at twice as many points as variables, and this many more, span all that the tensor depends on.
constexpr Index spare_probes = 16;
/// Below this share of the tensor, a loss that comes from a difference of squares is all rounding.
constexpr double least_loss_by_squares = 1e-6;
/// Up to this share of the gradients, the loss is far too small for that.
constexpr double most_share_by_terms = 1e-9;

/// What it costs that the basis is orthonormal only up to rounding: a form grows with the d-th power of its
/// stretch.
double skew_of(const Tensor& g, const Matrix& basis) {
  return g.d() * (proof::skew_of_columns(basis) + (g.n() + 4.0) * unit_roundoff) * g.magnitude();
}

// A power moves by at most sqrt(d) times the distance of its vector from the subspace.
double loss_of_terms(const Tensor& g, const Matrix& basis) {
  const auto [weights, vectors] = g.terms();
  const Matrix outside = vectors - product(basis, inner_products(basis, vectors));
  return std::sqrt(g.d()) * outside.colwise().norm().dot(weights.cwiseAbs()) + g.rounding() + skew_of(g, basis);
}

}  // namespace

// A vector that moves by s moves its power by at most d s in such a norm, where loss_of_terms counts sqrt(d) s.
// The factor 2 covers the rounding of that count.
double Restriction::loss_of_few_terms() const { return 2 * std::sqrt(tensor.d()) * loss; }

std::optional<Matrix> leading_directions(const Tensor& g, double share, Random& random) {
  const Decomposition terms = g.terms();
  const bool has_few_terms = g.is_sum_of_powers() && terms.rank() < g.n();
  const Index probes = has_few_terms ? terms.rank() : 2 * Index{g.n()} + spare_probes;
  const double svd_work = 10.0 * g.n() * static_cast<double>(std::min<Index>(g.n(), probes));
  const double probe_work = svd_work + (has_few_terms ? 0 : 2 * g.cost());
  if (probes == 0 || static_cast<double>(probes) * probe_work > work_limit) return std::nullopt;
  const Svd svd = thin_svd(
      has_few_terms
          ? Matrix(terms.vectors * terms.weights.asDiagonal())
          : (g - Tensor::from_radial(g.n(), g.d(), g.radial())).evaluate(random.sphere(g.n(), probes)).gradients);
  Index kept = svd.values.size();
  while (kept > 1 && svd.values.tail(svd.values.size() - kept + 1).norm() <= share * svd.values.norm()) --kept;
  return kept < g.n() ? std::optional<Matrix>(svd.left.leftCols(kept)) : std::nullopt;
}

std::optional<Restriction> restrict_to_leading(const Tensor& g, double share, Random& random) {
  const bool can_substitute =
      g.is_sum_of_powers() ||
      (g.d() <= Monomials::max_order && Monomials::count(g.n(), g.d()) * g.n() <= substitution_limit);
  if (g.radial() != 0 || !can_substitute) return std::nullopt;
  const auto basis = leading_directions(g, share, random);
  if (!basis) return std::nullopt;
  const Tensor small = g.substituted(*basis);
  double loss = g.is_sum_of_powers()
                    ? loss_of_terms(g, *basis)
                    : (g - small.substituted(basis->transpose())).hs_bounds().upper + skew_of(g, *basis);
  if (share > most_share_by_terms && loss > least_loss_by_squares * g.magnitude()) {
    // Restricting is an orthogonal projection, so the squares add up.
    const double whole = g.hs_bounds(1).upper + 4 * skew_of(g, *basis);
    const double kept = small.hs_bounds(1).lower;
    loss = std::min(loss, std::sqrt(std::max(0.0, (whole - kept) * (whole + kept))));
  }
  return Restriction{*basis, small.prepared(), loss};
}

}  // namespace srank::toolkit
