#pragma once

#include <span>
#include <srank/core.hpp>
#include <vector>

namespace srank {

/// The monomials of degree d in n variables, in the order that packs a symmetric tensor.
/// A monomial is a sorted tuple of d indices from 0, and tuples run in lexicographic order:
/// for n = d = 2 they are (0,0), (0,1), (1,1).
class SRANK_API Monomials {
 public:
  /// The highest order that can be packed: multinomial coefficients overflow not far above it.
  static constexpr int max_order = 400;

  /// Throws InputError if a tensor with that many entries cannot be held in memory.
  Monomials(int n, int d);

  /// How many there are, C(n+d-1, d). Never throws; infinite when it overflows.
  static double count(int n, int d);
  /// How many distinct orderings a sorted tuple has: its multinomial coefficient.
  static double multiplicity(std::span<const int> tuple);

  Index size() const;
  /// The position of a sorted tuple of d indices below n.
  Index index(std::span<const int> tuple) const;
  /// Steps a tuple to the next one; false after the last. The first is all zeros.
  bool next(std::span<int> tuple) const;
  /// Every tuple, one per column.
  Eigen::MatrixXi tuples() const;
  /// The multiplicity of every monomial.
  Vector multiplicities() const;
  /// Entry (p, i) is monomial i at point p.
  Matrix evaluate(const Points& points) const;
  /// Entry (i, j) is the position of the product of monomial i of degree k and monomial j of degree d - k.
  Eigen::MatrixXi products(int k) const;

 private:
  Index tail(int degree, int first_variable) const;

  int n_;
  int d_;
  std::vector<Index> tails_;
};

}  // namespace srank
