#pragma once

#include "tensor/part.hpp"
#include "tensor/wide.hpp"

namespace srank {

/// A weighted sum of powers of unit vectors.
class PowersPart final : public Part {
 public:
  PowersPart(int d, std::shared_ptr<const Decomposition> terms);

  double cost() const override;
  double magnitude() const override { return weight_sum_; }
  double rounding() const override;
  Tensor trace() const override;
  Tensor substituted(const Matrix& a) const override;
  const Decomposition* terms() const override { return terms_.get(); }
  Index slices() const override;
  void add_values(const kernels::Batch& batch, Index slice) const override;
  void add_entries(double factor, Vector& entries) const override;
  double packing_cost() const override;
  double packing_error() const override;

  /// The Hilbert-Schmidt inner product with another part, from its values at our vectors.
  double inner(const std::shared_ptr<const Part>& other) const;

  WideProduct wide_inner(const PowersPart& other) const;

 private:
  std::shared_ptr<const Decomposition> terms_;
  double weight_sum_;
  Lazy<double> square_;
  Lazy<WideProduct> wide_square_;
  Lazy<Tensor> trace_;
};

}  // namespace srank
