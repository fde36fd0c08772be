#include "cover.hpp"

#include <algorithm>
#include <map>
#include <srank/monomials.hpp>

namespace srank::plugins {
namespace {

/// Up to here the sum below has few terms, and its powers stay within range.
constexpr int max_polarized_order = 40;
constexpr double max_summed_monomials = 1e6;
constexpr double sum_slack = 1 + 1e-9;

/// Bounds on the nuclear norms of monomials, by their exponents.
class MonomialNorms {
 public:
  /// For the monomial whose array entry is 1.
  double of_entry(std::span<const int> tuple) {
    exponents_.clear();
    for (auto first = tuple.begin(); first != tuple.end(); first += exponents_.back())
      exponents_.push_back(static_cast<int>(std::upper_bound(first, tuple.end(), *first) - first));
    std::ranges::sort(exponents_);
    const auto [known, is_new] = norms_.try_emplace(exponents_, 0);
    if (is_new) known->second = Monomials::multiplicity(tuple) * polarized(static_cast<int>(tuple.size()));
    return known->second;
  }

 private:
  // A product of d coordinates is the mean over signs s of s_1 ... s_d (s_1 x_i1 + ... + s_d x_id)^d / d!. That is
  // the best decomposition if they all differ. No product of unit vectors has a norm above 1 (Banach).
  double polarized(int d) const {
    if (d > max_polarized_order) return 1;
    // The chance of each squared length of that vector.
    std::map<int, double> chances{{0, 1}};
    for (const int exponent : exponents_) {
      std::map<int, double> longer;
      for (int plus = 0; plus <= exponent; ++plus) {
        const double own = std::ldexp(Monomials::count(exponent - plus + 1, plus), -exponent);
        for (const auto& [square, chance] : chances)
          longer[square + (2 * plus - exponent) * (2 * plus - exponent)] += own * chance;
      }
      chances = std::move(longer);
    }
    double mean = 0;
    for (const auto& [square, chance] : chances) mean += chance * std::pow(square, d / 2.0);
    return std::min(1.0, mean / std::tgamma(d + 1));
  }

  std::vector<int> exponents_;
  std::map<std::vector<int>, double> norms_;
};

/// The sum over the listed monomials, and the crude bound of what is left.
double bound_by_listed_monomials(const Tensor& g) {
  const auto [indices, entries] = g.listed_entries();
  if (entries.isZero(0)) return infinity;
  const Tensor rest = g - Tensor::from_sparse(g.n(), indices, entries);
  if (!rest.listed_entries().entries.isZero(0)) return infinity;
  MonomialNorms norms;
  long double sum = 0;
  for (Index i = 0; i < entries.size(); ++i)
    sum += std::abs(entries[i]) * norms.of_entry({&indices(0, i), static_cast<std::size_t>(g.d())});
  return static_cast<double>(sum) * sum_slack + crude_nuclear_bound(rest);
}

double bound_by_all_monomials(const Tensor& g) {
  const Monomials monomials(g.n(), g.d());
  MonomialNorms norms;
  std::vector<int> tuple(g.d());
  double sum = 0;
  for (const double entry : g.entries()) {
    if (entry != 0) sum += std::abs(entry) * norms.of_entry(tuple);
    monomials.next(tuple);
  }
  return sum * sum_slack + (g.rounding() > 0 ? nuclear_over_hs(g.n(), g.d()) * g.rounding() : 0);
}

}  // namespace

double nuclear_rounding_of_terms(const Tensor& g) {
  const Decomposition terms = g.terms();
  const double roundings = g.d() * (g.n() + 12.0) + static_cast<double>(terms.rank());
  return g.rounding() + roundings * unit_roundoff * terms.weight_sum();
}

// The nuclear norm of |x|^d is the square of its HS norm.
double crude_nuclear_bound(const Tensor& g) {
  const double hs = g.hs_bounds().upper;
  double bound = hs == 0 ? 0 : nuclear_over_hs(g.n(), g.d()) * hs * (1 + 4 * unit_roundoff);
  if (g.is_sum_of_powers()) {
    const double length = g.radial() == 0 ? 1 : Tensor::from_radial(g.n(), g.d(), 1).hs_bounds().upper;
    const double rounding = length * nuclear_rounding_of_terms(g);
    bound = std::min(bound, g.terms().weight_sum() + std::abs(g.radial()) * length * length + rounding);
  }
  const bool can_sum = g.d() <= Monomials::max_order && Monomials::count(g.n(), g.d()) <= max_summed_monomials;
  return std::min(bound, can_sum ? bound_by_all_monomials(g) : bound_by_listed_monomials(g));
}

Cover cover_of(const Tensor& f, Decomposition terms) {
  const double remainder =
      crude_nuclear_bound(f - terms) + nuclear_rounding_of_terms(Tensor::zero(f.n(), f.d()) - terms);
  return {std::move(terms), remainder};
}

}  // namespace srank::plugins
