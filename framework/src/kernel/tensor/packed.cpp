#include "kernel/tensor/packed.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "kernel/support/cutoff.hpp"
#include "kernel/support/products.hpp"
#include "kernel/tensor/staircase.hpp"

namespace srank {
namespace {

/// Contracts one index at a time with the columns of a matrix, in the order that packs the result.
class Substitution {
 public:
  Substitution(const Matrix& a, int d) : a_(a) {
    result_.resize(Monomials(static_cast<int>(a.cols()), d).size());
    for (int order = 1; order <= d; ++order) {
      products_.push_back(Monomials(static_cast<int>(a.rows()), order).products(order - 1));
    }
  }

  Vector apply(const Vector& entries) {
    contract(entries, products_.size(), 0);
    return result_;
  }

 private:
  void contract(const Eigen::Ref<const Vector>& entries, std::size_t order, Index first_column) {
    if (order == 0) {
      result_[filled_++] = entries[0];
      return;
    }
    detail::Cutoff::poll();
    const Matrix unfolded = products_[order - 1].unaryExpr([&](int position) { return entries[position]; });
    const Matrix lower = detail::product(unfolded, a_.rightCols(a_.cols() - first_column));
    for (Index column = 0; column < lower.cols(); ++column) {
      contract(lower.col(column), order - 1, first_column + column);
    }
  }

  const Matrix& a_;
  std::vector<Eigen::MatrixXi> products_;
  Vector result_;
  Index filled_ = 0;
};

/// Those of the shape asked for last are kept: a search packs tensors of one shape again and again.
const Vector& multiplicities_of(int n, int d) {
  thread_local std::pair<int, int> shape;
  thread_local Vector multiplicities;
  if (shape != std::pair(n, d)) {
    multiplicities = Monomials(n, d).multiplicities();
    shape = {n, d};
  }
  return multiplicities;
}

}  // namespace

Tensor packed_tensor(int n, int d, Vector entries, double error) {
  const double scale = extract_scale(entries, error);
  return tensor_of({scale}, std::make_shared<PackedPart>(n, d, std::move(entries), scale > 0 ? error / scale : 0));
}

double packed_norm(int n, int d, const Vector& entries) {
  const Vector& weights = multiplicities_of(n, d);
  long double sum = 0;
  for (Index i = 0; i < entries.size(); ++i) sum += static_cast<long double>(entries[i]) * entries[i] * weights[i];
  return static_cast<double>(std::sqrt(sum));
}

PackedPart::PackedPart(int n, int d, Vector entries, double error, std::shared_ptr<const Part> origin)
    : Part(n, d),
      entries_(std::move(entries)),
      error_(error),
      norm_(packed_norm(n, d, entries_)),
      origin_(std::move(origin)) {}

// On the sphere the absolute values of the monomial terms add up to at most the HS norm.
double PackedPart::rounding() const {
  const double additions = Monomials::count(n(), d() / 2) + Monomials::count(n(), d() - d() / 2);
  return error_ + (additions + 3 * d() + 4) * unit_roundoff * norm_;
}

std::shared_ptr<const Part> PackedPart::absolute() const {
  return std::make_shared<PackedPart>(n(), d(), entries_.cwiseAbs(), 0);
}

Vector PackedPart::coefficients() const { return entries_.cwiseProduct(multiplicities_of(n(), d())); }

void PackedPart::add_values(const kernels::Batch& batch, Index /*slice*/) const {
  kernels::Packed program{&table_.get([&] { return Split(n(), d()).table(); }),
                          &forward_.get([&] { return Split(n(), d()).forward(coefficients()); }), nullptr};
  kernels::Batch own = batch;
  if (d() == 0) own.gradients = nullptr;
  if (own.gradients != nullptr) {
    program.backward = &backward_.get([&] { return Split(n(), d()).backward(coefficients()); });
  }
  kernels::add_packed(program, own);
}

ChosenEntries PackedPart::entries_at(double factor, const Eigen::MatrixXi& tuples) const {
  Vector entries = Vector::Zero(tuples.cols());
  const Monomials monomials(n(), d());
  for (Index j = 0; j < tuples.cols(); ++j) entries[j] = factor * entries_[monomials.index(tuple_at(tuples, j))];
  return {std::move(entries), error_};
}

// A monomial's position is a sum with one term for each variable, which depends only on the degree that the later
// variables have. A factor x_i^2 adds 2 to that degree for the variables before i.
Tensor PackedPart::trace() const {
  Eigen::Matrix<Index, Eigen::Dynamic, Eigen::Dynamic> passed(d() + 1, n());
  for (int i = 0; i < n(); ++i) {
    for (int later = 0; later <= d(); ++later)
      passed(later, i) = later > 0 && i + 1 < n() ? std::llround(Monomials::count(n() - i, later - 1)) : 0;
  }
  const Monomials lower(n(), d() - 2);
  Vector result = Vector::Zero(lower.size());
  std::vector<int> tuple(d() - 2);
  for (Index position = 0; position < result.size(); ++position, lower.next(tuple)) {
    if (position % 1024 == 1023) detail::Cutoff::poll();
    Index higher = position;
    auto next = tuple.begin();
    for (int i = 0; i < n(); ++i) {
      result[position] += entries_[higher];
      while (next != tuple.end() && *next == i) ++next;
      const Index later = tuple.end() - next;
      higher += passed(later + 2, i) - passed(later, i);
    }
  }
  // No tensor's norm grows more under a trace than that of |x|^d.
  const double growth = std::sqrt((n() + d() - 2.0) / (d() - 1));
  return packed_tensor(n(), d() - 2, result, growth * (error_ + (n() + 1) * unit_roundoff * norm_));
}

Tensor PackedPart::substituted(const Matrix& a) const {
  // The root of the largest row sum of |A'A| bounds the spectral norm of A.
  const Matrix gram = a.rows() < a.cols() ? detail::outer_products(a, a) : detail::inner_products(a, a);
  const double growth = std::pow(gram.cwiseAbs().rowwise().sum().maxCoeff(), d() / 2.0);
  const auto k = static_cast<int>(a.cols());
  Vector entries = Substitution(a, d()).apply(entries_);
  double rounding = growth * d() * n() * std::sqrt(gram.rows()) * unit_roundoff * norm_;
  // Where the variables differ in scale, that is far too high. Entry by entry, it follows the absolute numbers.
  if (rounding > negligible_rounding * packed_norm(k, d(), entries)) {
    const Vector sizes = Substitution(a.cwiseAbs(), d()).apply(entries_.cwiseAbs());
    rounding = std::min(rounding, d() * (n() + 1) * unit_roundoff * packed_norm(k, d(), sizes));
  }
  const double underflow = least_normal * std::max(growth, 1.0) * norm_;
  return packed_tensor(k, d(), std::move(entries), growth * error_ + rounding + underflow);
}

Tensor Tensor::from_entries(int n, int d, Vector entries) {
  const Index size = Monomials(n, d).size();
  if (entries.size() != size) {
    throw InputError(fmt::format("n = {}, d = {} takes {} entries, not {}", n, d, size, entries.size()));
  }
  if (!entries.allFinite()) throw InputError("an entry is NaN or infinite");
  return packed_tensor(n, d, std::move(entries), 0);
}

}  // namespace srank
