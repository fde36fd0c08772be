#include "entry_list.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <srank/monomials.hpp>

namespace srank::plugins {
namespace {

/// Sums of weights times powers of numbers up to 1 must neither overflow nor vanish.
constexpr Range usable_weights{1e-150, 1e150};

std::span<const int> tuple_of(const Eigen::MatrixXi& tuples, Index j) {
  return {&tuples(0, j), static_cast<std::size_t>(tuples.rows())};
}

/// The tuples of a tensor that is a sparse list and nothing else.
std::optional<Eigen::MatrixXi> own_tuples(const Tensor& tensor) {
  SparseEntries list = tensor.listed_entries();
  if (list.entries.size() == 0) return std::nullopt;
  const Tensor rest = tensor - Tensor::from_sparse(tensor.n(), list.indices, list.entries);
  return rest.magnitude() <= 4 * tensor.rounding() ? std::optional(std::move(list.indices)) : std::nullopt;
}

Eigen::MatrixXi possible_tuples(const EntryWeights& given, int n, int d) {
  if (given.listed) return *given.listed;
  auto tuples = given.weights ? own_tuples(*given.weights) : std::nullopt;
  return tuples ? std::move(*tuples) : Monomials(n, d).tuples();
}

}  // namespace

NormFormula weighted_entries(const EntryWeights& given, int n, int d, double r) {
  const Eigen::MatrixXi tuples = possible_tuples(given, n, d);
  Vector weights = given.weights ? given.weights->entries_at(tuples).values : Vector::Ones(tuples.cols());
  const Vector shares = given.known ? given.known->entries_at(tuples).values : Vector::Ones(tuples.cols());
  std::vector<Index> kept;
  for (Index j = 0; j < tuples.cols(); ++j) {
    const auto tuple = tuple_of(tuples, j);
    if (weights[j] < 0 ||
        (weights[j] > 0 && (weights[j] < usable_weights.min || weights[j] > usable_weights.max))) {
      throw InputError(fmt::format("the weight at [{}] (indices from 0) is {}; it must {}", fmt::join(tuple, ", "),
                                   weights[j],
                                   weights[j] < 0 ? "not be negative" : "be 0, or from 1e-150 to 1e150"));
    }
    weights[j] *= shares[j] * Monomials::multiplicity(tuple);
    if (weights[j] > 0 && !(given.is_distinct && std::ranges::adjacent_find(tuple) != tuple.end()))
      kept.push_back(j);
  }
  if (kept.empty()) throw InputError("no entry has a weight above 0, so nothing is known of the tensor");
  return {.tuples = tuples(Eigen::indexing::all, kept), .weights = weights(kept), .r = r};
}

double cell_weight(const NormFormula& formula, Index j) {
  return formula.weights[j] / Monomials::multiplicity(tuple_of(formula.tuples, j));
}

}  // namespace srank::plugins
