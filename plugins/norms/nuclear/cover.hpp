// Upper bounds on the nuclear norm that need no search.
#pragma once

#include <cmath>
#include <srank/tensor.hpp>

namespace srank::plugins {

/// The C with |g|_nuclear <= C |g|_HS.
inline double nuclear_over_hs(int n, int d) { return std::pow(n, (d - 1) / 2.0); }

/// For a sum of powers: how far rounding may put its nuclear norm above the computed sum of its weights.
double nuclear_rounding_of_terms(const Tensor& g);

/// A bound on the nuclear norm that needs no search. It is close only for a tensor that is nearly zero.
double crude_nuclear_bound(const Tensor& g);

/// Terms that add up to a tensor, but for a remainder whose nuclear norm is at most `remainder`.
struct Cover {
  Decomposition terms{};
  double remainder = infinity;

  double upper() const { return terms.weight_sum() + remainder; }
};

/// These terms, with the crude bound of what they leave of f.
Cover cover_of(const Tensor& f, Decomposition terms);

}  // namespace srank::plugins
