#pragma once

#include "kernel/tensor/part.hpp"
#include "kernel/tensor/wide.hpp"

namespace srank {

/// The multiply-adds of a packing that takes some tenths of a second.
inline constexpr double long_packing = 2e9;

/// A weighted sum of powers of unit vectors.
class PowersPart final : public Part {
 public:
  /// `drift` bounds the relative error of each term. Each trace adds `drift_per_trace`, if that is known already.
  PowersPart(int d, std::shared_ptr<const Decomposition> terms, double drift = 0, double drift_per_trace = 0);

  double cost() const override;
  double magnitude() const override { return weight_sum_ + error(); }
  double rounding() const override;
  double error() const override { return drift_ * weight_sum_; }
  Tensor trace() const override;
  Tensor substituted(const Matrix& a) const override;
  std::shared_ptr<const Part> absolute() const override;
  const Decomposition* terms() const override { return terms_.get(); }
  Index slices() const override;
  void add_values(const kernels::Batch& batch, Index slice) const override;
  void add_entries(double factor, Vector& entries) const override;
  ChosenEntries entries_at(double factor, const Eigen::MatrixXi& tuples) const override;
  double packing_cost() const override;
  double packing_error() const override;

  /// The Hilbert-Schmidt inner product with another part, from its values at our vectors.
  double inner(const std::shared_ptr<const Part>& other) const;

  WideProduct wide_inner(const PowersPart& other) const;

  /// The same terms without the other variables, in which they must be zero.
  std::shared_ptr<const Part> on_variables(const std::vector<int>& numbers) const;

 private:
  std::shared_ptr<const Decomposition> terms_;
  double weight_sum_;
  double drift_;
  double drift_per_trace_;
  /// The entries of the first so many terms. They are kept only if they take long, and less room than the terms.
  struct KeptEntries {
    std::mutex mutex;
    Index terms = 0;
    Vector entries;
  };
  mutable KeptEntries kept_;
  Lazy<double> square_;
  Lazy<WideProduct> wide_square_;
  Lazy<Tensor> trace_;
};

/// Like Tensor::from_powers, for terms whose errors have HS norms that add up to at most `error`.
SRANK_API Tensor powers_tensor(int d, Vector weights, Matrix vectors, double error);

/// The entries of a sum of powers at the tuples. The vectors may have any length.
Vector entries_of_powers(const Vector& weights, const Points& vectors,
                         const Eigen::Ref<const Eigen::MatrixXi>& tuples);
/// Its values at the points, and if they are wanted its gradients. For a step of a fit, this spares making a
/// Tensor.
Evaluation evaluate_powers(int d, const Vector& weights, const Matrix& vectors, const Points& points,
                           bool with_gradients);

}  // namespace srank
