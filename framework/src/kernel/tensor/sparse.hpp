#pragma once

#include "kernel/tensor/part.hpp"

namespace srank {

/// A list of the monomials that occur.
class SparsePart final : public Part {
 public:
  /// `errors` has a bound for each entry, so that a trace or a sum that cancels knows what is left.
  SparsePart(int n, SparseEntries list, Vector errors);

  double cost() const override { return 4.0 * static_cast<double>(list_.indices.size()); }
  double magnitude() const override { return norm_ + error_; }
  double rounding() const override { return error_ + relative_rounding() * norm_; }
  double error() const override { return error_; }
  Tensor trace() const override;
  Tensor substituted(const Matrix& a) const override;
  std::shared_ptr<const Part> absolute() const override;
  Index slices() const override;
  void add_values(const kernels::Batch& batch, Index slice) const override;
  void add_entries(double factor, Vector& entries) const override;
  ChosenEntries entries_at(double factor, const Eigen::MatrixXi& tuples) const override;
  double packing_cost() const override { return cost(); }
  double packing_error() const override { return error_ + 4 * unit_roundoff * norm_; }

  /// The HS norm of the stored entries.
  double norm() const { return norm_; }
  /// The Hilbert-Schmidt inner product with |x|^d.
  double radial_inner() const;
  const SparseEntries& list() const { return list_; }
  Index size() const { return list_.entries.size(); }
  std::span<const int> tuple(Index term) const;
  Rounded entry(Index term) const { return {list_.entries[term], errors_[term]}; }
  /// The error of a value, as a share of the sum of its monomials' absolute values.
  double relative_rounding() const { return (static_cast<double>(size()) + 3 * d() + 8) * unit_roundoff; }

 private:
  SparseEntries list_;
  Vector errors_;
  Vector coefficients_;
  double norm_ = 0;
  double error_ = 0;
};

/// The positions of the columns, as tuples of indices below n, in lexicographic order.
SRANK_API std::vector<Index> tuple_order(const Eigen::MatrixXi& indices, int n);

/// Like Tensor::from_sparse, for entries that carry errors.
SRANK_API Tensor sparse_tensor(int n, Eigen::MatrixXi indices, const std::vector<Rounded>& entries);

/// The polynomial with these coefficients at the tuples. For a step of a fit, this spares making a Tensor.
Evaluation evaluate_monomials(const Vector& coefficients, const Eigen::MatrixXi& tuples, const Points& points);

/// The sum of two sparse summands, as one.
Tensor merge_sparse(const Summand& left, const Summand& right);

/// The entries of a tensor that is stored as a sparse list and nothing else.
SRANK_API std::optional<SparseEntries> sparse_entries(const Tensor& tensor);

/// Tensor::spectrum for such a tensor, of moderate size. Nothing if its blocks would take more than `budget`,
/// which counts rows^2 columns.
std::optional<Spectrum> sparse_spectrum(const Tensor& tensor, double budget);

}  // namespace srank
