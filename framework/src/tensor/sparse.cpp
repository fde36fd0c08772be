#include "tensor/sparse.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace srank {
namespace {

const SparseEntries& list_of(const Summand& summand) {
  return dynamic_cast<const SparsePart&>(*summand.part).list();
}

}  // namespace

// A counting sort by first index, then a sort of each bucket.
std::vector<Index> tuple_order(const Eigen::MatrixXi& indices, int n) {
  const Index d = indices.rows();
  const Index buckets = std::min<Index>(n, indices.cols() + 1);
  const auto bucket_of = [&](Index term) { return d == 0 ? 0 : indices(0, term) * buckets / n; };
  std::vector<Index> ends(buckets + 1);
  for (Index term = 0; term < indices.cols(); ++term) ++ends[bucket_of(term) + 1];
  std::partial_sum(ends.begin(), ends.end(), ends.begin());
  std::vector<Index> order(indices.cols());
  for (Index term = 0; term < indices.cols(); ++term) order[ends[bucket_of(term)]++] = term;
  const int* data = indices.data();
  for (Index bucket = 0; bucket < buckets; ++bucket) {
    std::sort(
        order.begin() + (bucket == 0 ? 0 : ends[bucket - 1]), order.begin() + ends[bucket], [&](Index a, Index b) {
          return std::lexicographical_compare(data + a * d, data + (a + 1) * d, data + b * d, data + (b + 1) * d);
        });
  }
  return order;
}

SparsePart::SparsePart(int n, SparseEntries list)
    : Part(n, static_cast<int>(list.indices.rows())), list_(std::move(list)), coefficients_(list_.entries.size()) {
  long double square = 0;
  for (Index term = 0; term < coefficients_.size(); ++term) {
    coefficients_[term] = list_.entries[term] * Monomials::multiplicity(tuple(term));
    square += static_cast<long double>(coefficients_[term]) * list_.entries[term];
  }
  norm_ = static_cast<double>(std::sqrt(square));
  if (!std::isfinite(norm_)) throw InputError("a monomial has too many orderings to count; lower the order");
}

std::span<const int> SparsePart::tuple(Index term) const {
  return {list_.indices.data() + term * d(), static_cast<std::size_t>(d())};
}

double SparsePart::rounding() const {
  return (static_cast<double>(coefficients_.size()) + 3 * d() + 8) * unit_roundoff * norm_;
}

double SparsePart::radial_inner() const {
  long double sum = 0;
  for (Index term = 0; term < coefficients_.size(); ++term) sum += coefficients_[term] * radial_entry(tuple(term));
  return static_cast<double>(sum);
}

Tensor SparsePart::trace() const {
  std::vector<int> indices;
  std::vector<double> entries;
  for (Index term = 0; term < coefficients_.size(); ++term) {
    const auto own = tuple(term);
    for (int i = 0; i + 1 < d(); ++i) {
      if (own[i] != own[i + 1] || (i > 0 && own[i - 1] == own[i])) continue;
      indices.insert(indices.end(), own.begin(), own.begin() + i);
      indices.insert(indices.end(), own.begin() + i + 2, own.end());
      entries.push_back(list_.entries[term]);
    }
  }
  const auto count = static_cast<Index>(entries.size());
  return Tensor::from_sparse(n(), Eigen::MatrixXi::Map(indices.data(), d() - 2, count),
                             Vector::Map(entries.data(), count));
}

Tensor SparsePart::substituted(const Matrix& a) const {
  Vector entries = Vector::Zero(Monomials(n(), d()).size());
  add_entries(1, entries);
  return Tensor::from_entries(n(), d(), std::move(entries)).substituted(a);
}

// Each slice lays out the points anew, so it must be long beside n.
Index SparsePart::slices() const {
  return std::clamp<Index>(coefficients_.size() / (20 * Index{n()} + 1000) / 2 * 2, 1, 16);
}

void SparsePart::add_values(const kernels::Batch& batch, Index slice) const {
  const Index first = coefficients_.size() * slice / slices();
  const Index end = coefficients_.size() * (slice + 1) / slices();
  kernels::add_sparse({d(), end - first, list_.indices.data() + first * d(), coefficients_.data() + first}, batch);
}

void SparsePart::add_entries(double factor, Vector& entries) const {
  const Monomials monomials(n(), d());
  for (Index term = 0; term < coefficients_.size(); ++term) {
    entries[monomials.index(tuple(term))] += factor * list_.entries[term];
  }
}

Tensor Tensor::from_sparse(int n, Eigen::MatrixXi indices, Vector entries) {
  const auto d = static_cast<int>(indices.rows());
  require_shape(n, d);
  if (indices.cols() != entries.size()) {
    throw InputError(fmt::format("there are {} tuples but {} entries", indices.cols(), entries.size()));
  }
  if (indices.size() > 0 && (indices.minCoeff() < 0 || indices.maxCoeff() >= n)) {
    throw InputError(fmt::format("an index lies outside 0 to {}", n - 1));
  }
  for (int* first = indices.data(); first != indices.data() + indices.size(); first += d) {
    std::sort(first, first + d);
  }
  SparseEntries list{Eigen::MatrixXi(d, entries.size()), Vector::Zero(entries.size())};
  Index size = 0;
  for (const Index term : tuple_order(indices, n)) {
    if (size == 0 || list.indices.col(size - 1) != indices.col(term)) list.indices.col(size++) = indices.col(term);
    list.entries[size - 1] += entries[term];
  }
  list.indices.conservativeResize(d, size);
  list.entries.conservativeResize(size);
  if (!list.entries.allFinite()) throw InputError("an entry is NaN or infinite");
  const double scale = extract_scale(list.entries);
  return tensor_of(scale, std::make_shared<SparsePart>(n, std::move(list)));
}

Tensor merge_sparse(const Summand& left, const Summand& right) {
  const SparseEntries& a = list_of(left);
  const SparseEntries& b = list_of(right);
  Eigen::MatrixXi indices(a.indices.rows(), a.indices.cols() + b.indices.cols());
  indices.leftCols(a.indices.cols()) = a.indices;
  indices.rightCols(b.indices.cols()) = b.indices;
  Vector entries(indices.cols());
  entries << left.factor * a.entries, right.factor * b.entries;
  return Tensor::from_sparse(left.part->n(), std::move(indices), std::move(entries));
}

std::optional<SparseEntries> sparse_entries(const Tensor& tensor) {
  const auto& summands = tensor.storage().summands;
  if (summands.size() != 1 || tensor.radial() != 0) return std::nullopt;
  const auto* part = dynamic_cast<const SparsePart*>(&summands[0].part->origin());
  if (part == nullptr) return std::nullopt;
  return SparseEntries{part->list().indices, summands[0].factor * part->list().entries};
}

}  // namespace srank
