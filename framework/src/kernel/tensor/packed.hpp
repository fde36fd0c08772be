#pragma once

#include "kernel/tensor/part.hpp"

namespace srank {

/// One entry per monomial.
class PackedPart final : public Part {
 public:
  /// `error` bounds how far the entries already are from what they stand for. `origin` is the part
  /// that they were packed from, if any.
  PackedPart(int n, int d, Vector entries, double error, std::shared_ptr<const Part> origin = nullptr);

  double cost() const override { return static_cast<double>(entries_.size()); }
  double magnitude() const override { return norm_ + error_; }
  double rounding() const override;
  double error() const override { return error_; }
  Tensor trace() const override;
  Tensor substituted(const Matrix& a) const override;
  std::shared_ptr<const Part> absolute() const override;
  const Decomposition* terms() const override { return origin_ ? origin_->terms() : nullptr; }
  const Part& origin() const override { return origin_ ? *origin_ : *this; }
  void add_values(const kernels::Batch& batch, Index slice) const override;
  void add_entries(double factor, Vector& entries) const override { entries += factor * entries_; }
  ChosenEntries entries_at(double factor, const Eigen::MatrixXi& tuples) const override;
  double packing_cost() const override { return 0; }
  double packing_error() const override { return error_ + 4 * unit_roundoff * norm_; }

 private:
  Vector coefficients() const;

  Vector entries_;
  double error_;
  double norm_;
  std::shared_ptr<const Part> origin_;
  Lazy<kernels::MonomialTable> table_;
  Lazy<kernels::Staircase> forward_;
  Lazy<kernels::Staircase> backward_;
};

/// Like Tensor::from_entries, for entries that are known to within `error` in the HS norm. It checks nothing.
SRANK_API Tensor packed_tensor(int n, int d, Vector entries, double error);

/// The Hilbert-Schmidt norm of packed entries of moderate size.
double packed_norm(int n, int d, const Vector& entries);

}  // namespace srank
