#include "kernel/tensor/sparse.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "kernel/tensor/packed.hpp"

namespace srank {
namespace {

const SparsePart* as_list(const Summand& summand) {
  return dynamic_cast<const SparsePart*>(&summand.part->origin());
}

void append_entries(const Summand& summand, std::vector<Rounded>& entries) {
  const SparsePart& part = *as_list(summand);
  for (Index term = 0; term < part.size(); ++term) entries.push_back(summand.factor * part.entry(term));
}

const Summand* only_list(const Tensor& tensor) {
  const auto& storage = tensor.storage();
  const bool is_one_list =
      storage.summands.size() == 1 && storage.radial.is_zero() && as_list(storage.summands[0]) != nullptr;
  return is_one_list ? storage.summands.data() : nullptr;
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

SparsePart::SparsePart(int n, SparseEntries list, Vector errors)
    : Part(n, static_cast<int>(list.indices.rows())),
      list_(std::move(list)),
      errors_(std::move(errors)),
      coefficients_(size()) {
  long double square = 0;
  long double error_square = 0;
  for (Index term = 0; term < size(); ++term) {
    const long double orderings = Monomials::multiplicity(tuple(term));
    coefficients_[term] = list_.entries[term] * static_cast<double>(orderings);
    square += static_cast<long double>(coefficients_[term]) * list_.entries[term];
    error_square += orderings * errors_[term] * errors_[term];
  }
  norm_ = static_cast<double>(std::sqrt(square));
  error_ = static_cast<double>(std::sqrt(error_square)) * (1 + relative_rounding());
  if (!std::isfinite(norm_)) throw InputError("a monomial has too many orderings to count; lower the order");
}

std::span<const int> SparsePart::tuple(Index term) const { return tuple_at(list_.indices, term); }

double SparsePart::radial_inner() const {
  long double sum = 0;
  for (Index term = 0; term < coefficients_.size(); ++term) sum += coefficients_[term] * radial_entry(tuple(term));
  return static_cast<double>(sum);
}

Tensor SparsePart::trace() const {
  std::vector<int> indices;
  std::vector<Rounded> entries;
  for (Index term = 0; term < coefficients_.size(); ++term) {
    const auto own = tuple(term);
    for (int i = 0; i + 1 < d(); ++i) {
      if (own[i] != own[i + 1] || (i > 0 && own[i - 1] == own[i])) continue;
      indices.insert(indices.end(), own.begin(), own.begin() + i);
      indices.insert(indices.end(), own.begin() + i + 2, own.end());
      entries.push_back(entry(term));
    }
  }
  return sparse_tensor(n(), Eigen::MatrixXi::Map(indices.data(), d() - 2, std::ssize(entries)), entries);
}

Tensor SparsePart::substituted(const Matrix& a) const {
  Vector entries = Vector::Zero(Monomials(n(), d()).size());
  add_entries(1, entries);
  return packed_tensor(n(), d(), std::move(entries), error_).substituted(a);
}

std::shared_ptr<const Part> SparsePart::absolute() const {
  return std::make_shared<SparsePart>(n(), SparseEntries{list_.indices, list_.entries.cwiseAbs()}, errors_);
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

// Both lists are in lexicographic order.
ChosenEntries SparsePart::entries_at(double factor, const Eigen::MatrixXi& tuples) const {
  Vector entries = Vector::Zero(tuples.cols());
  Index term = 0;
  for (Index j = 0; j < tuples.cols(); ++j) {
    const auto wanted = tuple_at(tuples, j);
    while (term < size() && std::ranges::lexicographical_compare(tuple(term), wanted)) ++term;
    if (term < size() && std::ranges::equal(tuple(term), wanted)) entries[j] = factor * list_.entries[term];
  }
  return {std::move(entries), error_};
}

Tensor sparse_tensor(int n, Eigen::MatrixXi indices, const std::vector<Rounded>& entries) {
  const auto d = static_cast<int>(indices.rows());
  require_shape(n, d);
  if (indices.cols() != std::ssize(entries)) {
    throw InputError(fmt::format("there are {} tuples but {} entries", indices.cols(), entries.size()));
  }
  if (indices.size() > 0 && (indices.minCoeff() < 0 || indices.maxCoeff() >= n)) {
    throw InputError(fmt::format("an index lies outside 0 to {}", n - 1));
  }
  for (int* first = indices.data(); first != indices.data() + indices.size(); first += d) {
    std::sort(first, first + d);
  }
  SparseEntries list{Eigen::MatrixXi(d, indices.cols()), Vector(indices.cols())};
  Vector errors(indices.cols());
  Index size = 0;
  RoundedSum sum;
  for (const Index term : tuple_order(indices, n)) {
    if (size == 0 || list.indices.col(size - 1) != indices.col(term)) {
      list.indices.col(size++) = indices.col(term);
      sum = {};
    }
    sum.add(entries[term]);
    const Rounded total = sum.total();
    list.entries[size - 1] = total.value;
    errors[size - 1] = total.error;
  }
  list.indices.conservativeResize(d, size);
  list.entries.conservativeResize(size);
  errors.conservativeResize(size);
  if (!list.entries.allFinite()) throw InputError("an entry is NaN or infinite");
  const Vector unscaled = list.entries;
  const double scale = extract_scale(list.entries, size > 0 ? errors.maxCoeff() : 0);
  for (Index term = 0; term < size && scale > 0; ++term) {
    errors[term] = (Rounded{unscaled[term], errors[term]} / Rounded{scale}).error;
  }
  return tensor_of({scale}, std::make_shared<SparsePart>(n, std::move(list), std::move(errors)));
}

// The signature is public, so the entries come by value.
// NOLINTNEXTLINE(performance-unnecessary-value-param)
Tensor Tensor::from_sparse(int n, Eigen::MatrixXi indices, Vector entries) {
  std::vector<Rounded> exact(entries.size());
  for (Index term = 0; term < entries.size(); ++term) exact[term].value = entries[term];
  return sparse_tensor(n, std::move(indices), exact);
}

Evaluation evaluate_monomials(const Vector& coefficients, const Eigen::MatrixXi& tuples, const Points& points) {
  Evaluation found{Vector::Zero(points.cols()), Matrix::Zero(points.rows(), points.cols())};
  kernels::add_sparse({static_cast<int>(tuples.rows()), tuples.cols(), tuples.data(), coefficients.data()},
                      batch_of(1, points, found.values, &found.gradients));
  return found;
}

Tensor merge_sparse(const Summand& left, const Summand& right) {
  const Eigen::MatrixXi& a = as_list(left)->list().indices;
  const Eigen::MatrixXi& b = as_list(right)->list().indices;
  Eigen::MatrixXi indices(a.rows(), a.cols() + b.cols());
  indices.leftCols(a.cols()) = a;
  indices.rightCols(b.cols()) = b;
  std::vector<Rounded> entries;
  append_entries(left, entries);
  append_entries(right, entries);
  return sparse_tensor(left.part->n(), std::move(indices), entries);
}

std::optional<SparseEntries> sparse_entries(const Tensor& tensor) {
  const Summand* list = only_list(tensor);
  if (list == nullptr) return std::nullopt;
  // An entry that has cancelled stays in the list only for its error.
  std::vector<Index> kept;
  for (Index term = 0; term < as_list(*list)->size(); ++term) {
    const Rounded entry = as_list(*list)->entry(term);
    if (entry.value != 0 || entry.error == 0) kept.push_back(term);
  }
  const SparseEntries all = tensor.listed_entries();
  return SparseEntries{all.indices(Eigen::indexing::all, kept), all.entries(kept)};
}

SparseEntries Tensor::listed_entries() const {
  SparseEntries all{Eigen::MatrixXi(d(), 0), Vector(0)};
  for (const Summand& summand : storage().summands) {
    const SparsePart* part = as_list(summand);
    if (part == nullptr) continue;
    all.entries.conservativeResize(all.entries.size() + part->size());
    all.indices.conservativeResize(d(), all.entries.size());
    all.entries.tail(part->size()) = summand.factor.value * part->list().entries;
    all.indices.rightCols(part->size()) = part->list().indices;
  }
  return all;
}

}  // namespace srank
