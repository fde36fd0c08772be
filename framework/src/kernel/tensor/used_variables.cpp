#include "kernel/tensor/used_variables.hpp"

#include <algorithm>

#include "kernel/tensor/powers.hpp"
#include "kernel/tensor/sparse.hpp"

namespace srank {
namespace {

/// Returns false if the part has, or may have, every variable.
bool add_variables_of(const Part& part, std::vector<int>& numbers) {
  if (const auto* sparse = dynamic_cast<const SparsePart*>(&part)) {
    const Eigen::MatrixXi& indices = sparse->list().indices;
    numbers.insert(numbers.end(), indices.data(), indices.data() + indices.size());
    return true;
  }
  if (part.terms() == nullptr) return false;
  const Matrix& vectors = part.terms()->vectors;
  std::vector<bool> is_seen(part.n());
  Index seen = 0;
  for (Index term = 0; term < vectors.cols() && seen < part.n(); ++term) {
    for (int i = 0; i < part.n(); ++i) {
      if (vectors(i, term) == 0 || is_seen[i]) continue;
      is_seen[i] = true;
      ++seen;
    }
  }
  for (int i = 0; i < part.n() && seen < part.n(); ++i) {
    if (is_seen[i]) numbers.push_back(i);
  }
  return seen < part.n();
}

Tensor on_variables(const Rounded& factor, const Part& part, const std::vector<int>& numbers) {
  const auto* sparse = dynamic_cast<const SparsePart*>(&part);
  if (sparse == nullptr) return tensor_of(factor, dynamic_cast<const PowersPart&>(part).on_variables(numbers));
  Eigen::MatrixXi indices = sparse->list().indices;
  for (int& index : indices.reshaped())
    index = static_cast<int>(std::ranges::lower_bound(numbers, index) - numbers.begin());
  std::vector<Rounded> entries;
  entries.reserve(sparse->size());
  for (Index term = 0; term < sparse->size(); ++term) entries.push_back(factor * sparse->entry(term));
  return sparse_tensor(static_cast<int>(numbers.size()), std::move(indices), entries);
}

}  // namespace

Matrix UsedVariables::spread(const Matrix& columns) const {
  Matrix all = Matrix::Zero(n, columns.cols());
  if (columns.size() > 0) all(numbers, Eigen::indexing::all) = columns;
  return all;
}

std::optional<UsedVariables> used_variables(const Tensor& tensor) {
  const Tensor::Storage& storage = tensor.storage();
  if (storage.d == 0 || !storage.radial.is_zero()) return std::nullopt;
  std::vector<int> numbers;
  for (const Summand& summand : storage.summands) {
    if (!add_variables_of(summand.part->origin(), numbers)) return std::nullopt;
  }
  std::ranges::sort(numbers);
  numbers.erase(std::unique(numbers.begin(), numbers.end()), numbers.end());
  if (numbers.empty() || std::ssize(numbers) == storage.n) return std::nullopt;
  Tensor small = Tensor::zero(static_cast<int>(numbers.size()), storage.d);
  for (const auto& [factor, part] : storage.summands)
    small = small + on_variables(factor, part->origin(), numbers);
  return UsedVariables{storage.n, std::move(numbers), std::move(small)};
}

std::optional<Tensor> Tensor::without_unused_variables() const {
  const auto used = used_variables(*this);
  return used ? std::optional(used->tensor) : std::nullopt;
}

}  // namespace srank
