#pragma once

#include "tensor/part.hpp"

namespace srank {

/// Array entries at sorted tuples, one per column, each tuple once and in lexicographic order.
struct SparseEntries {
  Eigen::MatrixXi indices;
  Vector entries;
};

/// A list of the monomials that occur.
class SparsePart final : public Part {
 public:
  SparsePart(int n, SparseEntries list);

  double cost() const override { return 4.0 * static_cast<double>(list_.indices.size()); }
  double magnitude() const override { return norm_; }
  double rounding() const override;
  Tensor trace() const override;
  Tensor substituted(const Matrix& a) const override;
  Index slices() const override;
  void add_values(const kernels::Batch& batch, Index slice) const override;
  void add_entries(double factor, Vector& entries) const override;
  double packing_cost() const override { return cost(); }
  double packing_error() const override { return 4 * unit_roundoff * norm_; }

  /// The Hilbert-Schmidt inner product with |x|^d.
  double radial_inner() const;
  const SparseEntries& list() const { return list_; }

 private:
  std::span<const int> tuple(Index term) const;

  SparseEntries list_;
  Vector coefficients_;
  double norm_ = 0;
};

/// The positions of the columns, as tuples of indices below n, in lexicographic order.
SRANK_API std::vector<Index> tuple_order(const Eigen::MatrixXi& indices, int n);

/// The sum of two sparse summands, as one.
Tensor merge_sparse(const Summand& left, const Summand& right);

/// The entries of a tensor that is stored as a sparse list and nothing else.
SRANK_API std::optional<SparseEntries> sparse_entries(const Tensor& tensor);

}  // namespace srank
