#pragma once

#include <memory>
#include <optional>
#include <srank/core.hpp>
#include <vector>

namespace srank {

/// The terms of the sum over i of weights[i] <vectors.col(i), x>^d. Vectors have unit length.
struct SRANK_API Decomposition {
  Vector weights{};
  Matrix vectors{};

  Index rank() const { return weights.size(); }
  double weight_sum() const { return weights.lpNorm<1>(); }
  void append(double weight, const Vector& vector);

  /// The terms at these positions.
  Decomposition subset(const std::vector<Index>& positions) const;
  /// The terms whose weight is not zero.
  Decomposition nonzero() const;
  /// With more unit vectors, at weight zero.
  Decomposition extended(const Matrix& more) const;
};

/// Array entries at sorted tuples, one per column, each tuple once and in lexicographic order.
struct SparseEntries {
  Eigen::MatrixXi indices;
  Vector entries;
};

/// Some entries of a tensor. As a sparse tensor, they lie within `error` of the true ones in the HS norm.
struct ChosenEntries {
  Vector values;
  double error = 0;
};

/// f and its Euclidean gradient at each of a batch of points.
struct Evaluation {
  Vector values;
  Matrix gradients;
};

/// The singular values of a flattening, largest first. Those left out are zero.
/// The list lies within `error` of the true one, in Euclidean length.
struct Spectrum {
  Vector values;
  double error = 0;
};

/// A real symmetric tensor of order d on R^n, which is also a homogeneous polynomial f of degree d.
/// Immutable, cheap to copy and safe to share between threads. It hides its storage: packed entries,
/// a sum of powers, a sparse list, a multiple of |x|^d, or a sum of these.
/// The factories throw InputError on wrong sizes and on numbers that are not finite.
class SRANK_API Tensor {
 public:
  static Tensor zero(int n, int d);
  /// The sum of weights[i] <vectors.col(i), x>^d, plus radial |x|^d (even d only). Vectors may have any length.
  static Tensor from_powers(int d, Vector weights, Matrix vectors, double radial = 0);
  /// radial |x|^d. For odd d it must be 0.
  static Tensor from_radial(int n, int d, double radial);
  /// One array entry per monomial, in the order of `Monomials`, without multinomial factors.
  static Tensor from_entries(int n, int d, Vector entries);
  /// Column i of `indices` (d rows, from 0, in any order) holds the array entry entries[i], as do its
  /// permutations. Columns that name the same monomial add up.
  static Tensor from_sparse(int n, Eigen::MatrixXi indices, Vector entries);
  /// The full array of n^d numbers. Permuted entries may differ by `tolerance` times the largest entry,
  /// and are averaged.
  static Tensor from_array(int n, int d, const Eigen::Ref<const Vector>& array, double tolerance = 1e-12);

  int n() const;
  int d() const;

  /// f at each point. Batches of 32 points or more are the fastest per point.
  Vector values(const Points& points) const;
  Evaluation evaluate(const Points& points) const;
  /// About how many multiply-adds one value takes.
  double cost() const;
  /// A cheap upper bound on the Hilbert-Schmidt norm, and so on |f| over the sphere.
  double magnitude() const;
  /// An upper bound on the rounding error of a value at a unit vector, and of `entries()` in the HS norm.
  double rounding() const;

  /// The Hilbert-Schmidt norm: the root of the sum of squares of the n^d entries.
  double hs_norm() const;
  /// The same, with ends that cover rounding. Where terms cancel it works harder, up to a limit,
  /// to bring the relative width below `width`.
  Interval hs_bounds(double width = 1e-10) const;

  /// The packed entries, as `from_entries` takes them. Throws InputError if they cannot fit in memory.
  Vector entries() const;
  /// The entries at these tuples, which must be ordered as in SparseEntries. Nothing is packed for it.
  ChosenEntries entries_at(const Eigen::MatrixXi& tuples) const;
  /// The terms that are stored as powers; none for a packed or sparse tensor.
  Decomposition terms() const;
  /// The entries that are stored as a sparse list; none for a packed tensor or a sum of powers.
  SparseEntries listed_entries() const;
  /// The stored multiple of |x|^d.
  double radial() const;
  /// Whether `terms()` and `radial()` are the whole tensor.
  bool is_sum_of_powers() const;

  /// The matrix with k indices down and d - k across, one row or column per monomial, each scaled by the
  /// root of its multiplicity. It has the singular values of the n^k by n^(d-k) matrix.
  Matrix flattening(int k) const;
  /// The spectrum of the most nearly square flattening, or nothing where that takes more than a few seconds.
  std::optional<Spectrum> spectrum() const;
  /// The sum over two indices, of order d - 2: the Laplacian over d(d-1). Order 0 is a single number.
  Tensor trace() const;
  /// The tensor y -> f(Ay), for a matrix A with n rows.
  Tensor substituted(const Matrix& a) const;
  /// For a sparse list and powers in which some variables never occur: the same polynomial in the others alone.
  std::optional<Tensor> without_unused_variables() const;
  /// The same tensor, also packed if that makes values cheaper. Worth it before many evaluations.
  Tensor prepared() const;

  /// Sums share their operands' storage. Both sides must have the same n and d.
  Tensor operator+(const Tensor& other) const;
  Tensor operator-(const Tensor& other) const;
  /// The residual of an approximation.
  Tensor operator-(const Decomposition& terms) const;
  Tensor operator*(double factor) const;
  friend Tensor operator*(double factor, const Tensor& tensor) { return tensor * factor; }

  /// The storage. Only the framework sees its definition.
  struct Storage;
  explicit Tensor(Storage storage);
  const Storage& storage() const { return *storage_; }

 private:
  std::shared_ptr<const Storage> storage_;
};

}  // namespace srank
