#include <cmath>

#include "kernel/tensor/powers.hpp"
#include "kernel/tensor/sparse.hpp"
#include "toolkit/fitting/list_loss.hpp"
#include "toolkit/fitting/spectral_start.hpp"

namespace srank::toolkit {
namespace {

/// A gathered multiply-add takes as long as this many in a matrix product.
constexpr double gather_cost = 4;
/// With less than this share of the entries known, the gradient's peaks from random starts are single entries.
constexpr double thin_share = 0.05;

}  // namespace

double EntriesLoss::step_cost(Index rank) const {
  return gather_cost * 3 * d() * static_cast<double>(size() * (rank + 2));
}

double EntriesLoss::curvature_cost(Index rank) const {
  return gather_cost * d() * (d() + 1) / 2 * static_cast<double>(size() * rank * rank);
}

Vector EntriesLoss::listed(const Decomposition& terms, Index first, Index count) const {
  return entries_of_powers(terms.weights, terms.vectors, formula().tuples.middleCols(first, count));
}

Evaluation EntriesLoss::pulled(const Vector& pulls, const Matrix& vectors) const {
  return evaluate_monomials(pulls, formula().tuples, vectors);
}

// An entry depends on d rows of the vectors. Its derivative by one is the weights times the others' product.
Matrix EntriesLoss::normal_sum(const Decomposition& terms, const std::vector<Index>& places,
                               const Vector& stiffness) const {
  const Index rank = terms.rank();
  const Matrix rows = terms.vectors.transpose();
  Matrix sum = Matrix::Zero(rank * n(), rank * n());
  Matrix slopes(rank, d());
  std::vector<int> variables;
  Vector slope(rank);
  for (const Index place : places) {
    const auto tuple = tuple_at(formula().tuples, place);
    variables.clear();
    for (int a = 0; a < d(); ++a) {
      slope = terms.weights;
      for (int b = 0; b < d(); ++b) {
        if (b != a) slope.array() *= rows.col(tuple[b]).array();
      }
      if (a == 0 || tuple[a] != tuple[a - 1]) {
        slopes.col(std::ssize(variables)).setZero();
        variables.push_back(tuple[a]);
      }
      slopes.col(std::ssize(variables) - 1) += slope;
    }
    for (Index b = 0; b < std::ssize(variables); ++b) {
      for (Index i = 0; i < rank; ++i) {
        const double factor = stiffness[place] * slopes(i, b);
        auto column = sum.col(variables[b] * rank + i);
        for (Index a = b; a < std::ssize(variables); ++a)
          column.segment(variables[a] * rank, rank) += factor * slopes.col(a);
      }
    }
  }
  return sum;
}

Peaks EntriesLoss::candidates(const DecomposeRequest& request, const Decomposition& terms, const Vector& pulls,
                              Index keep, Side side) const {
  const bool is_thin = d() > 1 && static_cast<double>(size()) < thin_share * Monomials::count(n(), d());
  if (!is_thin) return ListLoss::candidates(request, terms, pulls, keep, side);
  Peaks found{spectral_starts(n(), formula().tuples, pulls, request.random)};
  // A power that sits on a few known entries has a high value, but explains only those.
  const Vector own = sizes(found.points);
  const double usual = std::sqrt(formula().weights.sum() / std::pow(n(), d()));
  found.values = pulled(pulls, found.points).values.cwiseQuotient(own.cwiseMax(usual));
  return best_of(found, keep, side);
}

}  // namespace srank::toolkit
