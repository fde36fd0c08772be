// The signed permutations g that keep a tensor: f(gx) = f(x).
#pragma once

#include <optional>
#include <srank/monomials.hpp>
#include <srank/tensor.hpp>

#include "signed_permutation.hpp"

namespace srank::plugins {

/// Asks for g h = image g.
struct Conjugation {
  SignedPermutation h;
  SignedPermutation image;
};

class Symmetries {
 public:
  /// Packs the tensor.
  explicit Symmetries(const Tensor& f);

  /// A random one that meets the conditions, by backtracking. Nothing if there is none, or it takes long to find.
  std::optional<SignedPermutation> draw(Random& random, const std::vector<Conjugation>& conditions = {}) const;

  /// About how many entries one draw looks up.
  double draw_cost() const { return static_cast<double>(tuples_.size() + pair_colours_.size()); }

 private:
  class Backtracking;

  int n_;
  Monomials monomials_;
  /// For each entry, a number that equal entries share, and opposite ones have with opposite signs.
  std::vector<int> levels_;
  /// The entries that are not zero, one per column, and for each variable the columns that have it.
  Eigen::MatrixXi tuples_;
  std::vector<std::vector<Index>> columns_of_;
  /// A digest of the entries that have both variables, which a symmetry keeps.
  Eigen::Matrix<std::uint64_t, Eigen::Dynamic, Eigen::Dynamic> pair_colours_;
  /// Variables that share an entry come together, so that a wrong choice shows early.
  std::vector<int> order_;
};

}  // namespace srank::plugins
