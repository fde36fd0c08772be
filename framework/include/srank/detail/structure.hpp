// What the built-in norms learn from a tensor's storage. It is no part of the public interface.
#pragma once

#include <optional>
#include <srank/tensor.hpp>

namespace srank::detail {

/// Array entries at sorted tuples, one per column, each tuple once and in lexicographic order.
struct SparseEntries {
  Eigen::MatrixXi indices;
  Vector entries;
};

/// The entries that are stored as a sparse list; none for a packed tensor or a sum of powers.
SRANK_API SparseEntries listed_entries(const Tensor& tensor);

/// For a sparse list in which some variables never occur: the same polynomial in the others alone.
SRANK_API std::optional<Tensor> without_unused_variables(const Tensor& tensor);

/// Upper bounds in the L_r norm on the sphere. At large n and d they lie far below magnitude() and rounding().
struct LrBounds {
  double norm = 0;
  /// On the difference between the computed values and the true ones.
  double rounding = 0;
};

SRANK_API LrBounds lr_bounds(const Tensor& tensor, double r);

/// The logarithm of the mean of |<v, x>|^p over the sphere in R^n, for a unit vector v.
SRANK_API long double log_sphere_moment(int n, double p);

}  // namespace srank::detail
