// Proofs that take a search. Whenever the search ends, a separate check turns what it has into a bound, rounding
// included. So each result holds, however little work was allowed. Work is in multiply-adds.
#pragma once

#include <srank/norm.hpp>
#include <srank/toolkit/peaks.hpp>

namespace srank::toolkit {

/// Floors for a norm that is at least `factor` times the HS norm, the L_2 norm, the L_r norm for a finite r,
/// the L_inf norm or the nuclear norm.
SRANK_API RankFloor hs_floor(const FloorRequest& request, double factor = 1);
SRANK_API RankFloor l2_floor(const FloorRequest& request, double factor = 1);
SRANK_API RankFloor lr_floor(const FloorRequest& request, double r, double factor = 1);
SRANK_API RankFloor sup_floor(const FloorRequest& request, double factor = 1);
SRANK_API RankFloor nuclear_floor(const FloorRequest& request, double factor = 1);
/// The same for the root of E g(substitution z)^2, with a standard normal z. These are the floors of L_2.
SRANK_API RankFloor normal_floor(const FloorRequest& request, const Matrix& substitution, double factor = 1);

struct SquaresSearch {
  /// The upper end that would do, given the largest |g| that has been found.
  std::function<double(double value)> enough;
  double work;
  /// Where that end is out of reach, the search stops once it could gain at most this share of the way there.
  double least_gain = 1;
  /// g is first multiplied by |x|^(2 level), which costs more and proves more.
  int level = 0;
  std::function<bool()> interrupted = [] { return false; };
  /// Stands in for the search. For an even form it gives a matrix of GramForms, with a low top eigenvalue.
  std::function<std::optional<Matrix>(const Tensor&)> solver{};
};

struct SquaresBound {
  /// Infinite if the work does not allow for a search.
  double upper = infinity;
  /// The one point where |g| is highest.
  Peaks best{};
  std::shared_ptr<const Certificate> certificate{};
};

/// An upper bound on |g|_inf by sums of squares. `known` holds at least one point, the higher the better.
SRANK_API SquaresBound squares_bound(const Tensor& g, const Peaks& known, const SquaresSearch& search,
                                     Random& random);

/// A lower bound on the nuclear norm, from a dual tensor that is sought together with its sums of squares. The
/// search ends once the bound is `enough`. It is 0 if the work does not allow for one.
SRANK_API double nuclear_lower_bound(const Tensor& f, double enough, double work,
                                     const std::function<bool()>& interrupted);

}  // namespace srank::toolkit
