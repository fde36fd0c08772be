// How a Tensor is stored: a sum of scaled parts, each in one representation.
#pragma once

#include <functional>
#include <memory>
#include <mutex>
#include <optional>
#include <span>
#include <srank/monomials.hpp>
#include <srank/tensor.hpp>
#include <vector>

#include "kernel/tensor/kernels.hpp"
#include "kernel/tensor/rounded.hpp"

namespace srank {

inline constexpr int max_variables = 100'000'000;
inline constexpr int max_order = 100'000;
inline constexpr int max_packed_order = Monomials::max_order;
inline constexpr double max_packed_entries = 2e9;
/// The entries, their multiplicities and the two layouts that evaluate them.
inline constexpr double bytes_per_packed_entry = 48;

/// With less rounding than this share, a value counts as exact, and no closer bound is worth its cost.
inline constexpr double negligible_rounding = 1e-11;

SRANK_API void require_shape(int n, int d);
SRANK_API bool can_pack(int n, int d);

inline std::span<const int> tuple_at(const Eigen::MatrixXi& tuples, Index column) {
  return {tuples.data() + column * tuples.rows(), static_cast<std::size_t>(tuples.rows())};
}

/// The array entry of |x|^d at a sorted tuple.
double radial_entry(std::span<const int> tuple);
/// The squared Hilbert-Schmidt norm of |x|^d, for even d.
double radial_square(int n, int d);
/// The relative error of a computed value of |x|^d on the sphere.
inline double radial_rounding(int n, int d) { return d * (n + 4.0) * unit_roundoff; }
/// The multiplicity of a sorted tuple, with its error.
SRANK_API Rounded rounded_multiplicity(std::span<const int> tuple);
/// Divides by the power of two that brings the largest of the numbers and `error` near 1, and returns it.
double extract_scale(Vector& numbers, double error = 0);

/// State of a part that is computed at most once, on first use, from any thread.
template <class Value>
class Lazy {
 public:
  template <class Make>
  const Value& get(const Make& make) const {
    const std::scoped_lock lock(mutex_);
    if (!value_) value_ = make();
    return *value_;
  }

 private:
  mutable std::mutex mutex_;
  mutable std::optional<Value> value_;
};

/// One representation. Its numbers are near 1; their scale is the factor of its Summand.
class Part {
 public:
  Part(int n, int d) : n_(n), d_(d) {}
  virtual ~Part() = default;

  int n() const { return n_; }
  int d() const { return d_; }

  // These keep the contracts of their namesakes in Tensor.
  virtual double cost() const = 0;
  virtual double magnitude() const = 0;
  virtual double rounding() const = 0;
  virtual Tensor trace() const = 0;
  virtual Tensor substituted(const Matrix& a) const = 0;
  /// How far the stored numbers already are from what they stand for, in the HS norm. The bounds above include it.
  virtual double error() const = 0;
  /// The terms, if this part is a sum of powers or was packed from one.
  virtual const Decomposition* terms() const { return nullptr; }

  /// The part with the absolute values of its numbers. At |x|, it gives the size that a value's rounding follows.
  virtual std::shared_ptr<const Part> absolute() const = 0;

  /// The part that this one was packed from, or itself.
  virtual const Part& origin() const { return *this; }

  /// The values are a sum over slices, each small enough to stay in the cache while all points pass.
  virtual Index slices() const { return 1; }
  virtual void add_values(const kernels::Batch& batch, Index slice) const = 0;
  virtual void add_entries(double factor, Vector& entries) const = 0;
  /// The entries at the tuples, times the factor. Their error is that before the factor.
  virtual ChosenEntries entries_at(double factor, const Eigen::MatrixXi& tuples) const = 0;
  /// The multiply-adds that add_entries takes.
  virtual double packing_cost() const = 0;
  /// A bound on the Hilbert-Schmidt error of add_entries.
  virtual double packing_error() const = 0;

 private:
  int n_;
  int d_;
};

struct Summand {
  Rounded factor;
  std::shared_ptr<const Part> part;
};

struct ExactPolynomial;

/// Works out a tensor's coefficients from the text that it was read from. A copy of a storage is made to be
/// changed, so it does not get this.
struct ExactSource {
  using Function = std::function<std::shared_ptr<const ExactPolynomial>()>;

  ExactSource() = default;
  ExactSource(const ExactSource& /*other*/) {}
  ExactSource(ExactSource&&) = default;
  ExactSource& operator=(const ExactSource&) = delete;
  ExactSource& operator=(ExactSource&&) = default;
  ~ExactSource() = default;

  std::shared_ptr<const Function> function;
};

struct Tensor::Storage {
  int n;
  int d;
  /// At most one is sparse.
  std::vector<Summand> summands{};
  Rounded radial{};
  ExactSource exact{};
};

/// The tensor with this one part.
Tensor tensor_of(Rounded factor, std::shared_ptr<const Part> part);
SRANK_API Tensor scaled(const Tensor& tensor, Rounded factor);

/// How far the stored tensor may lie from the one that was meant, in the HS norm, for all the rounding on its way.
SRANK_API double stored_error(const Tensor& tensor);
/// The share of that which lies in the factors and in the multiple of |x|^d.
double error_of_factors(const Tensor::Storage& storage);
/// The HS norm of `radial` |x|^d, in the shape of this tensor.
double radial_norm(const Tensor::Storage& storage, double radial);

kernels::Batch batch_of(double factor, const Points& points, Vector& values, Matrix* gradients);
/// Adds the part's values (and gradients, unless null) at the points, on all threads when that pays.
void add_values(const Summand& summand, const Points& points, Vector& values, Matrix* gradients);
/// The vector instructions that it uses here.
SRANK_API std::string vector_instructions();
/// Adds the values of factor |x|^d likewise.
void add_radial_values(double factor, int d, const Points& points, Vector& values, Matrix* gradients);

}  // namespace srank
