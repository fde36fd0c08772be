#include <srank/toolkit/linalg.hpp>

#include "kernel/support/cutoff.hpp"
#include "kernel/support/products.hpp"
#include "kernel/tensor/powers.hpp"
#include "toolkit/fitting/list_loss.hpp"

namespace srank::toolkit {
namespace {

/// The points whose derivatives are held at once.
constexpr Index points_per_pass = 512;

}  // namespace

double PointsLoss::step_cost(Index rank) const { return 3.0 * (n() + 4) * static_cast<double>(size() * rank); }

double PointsLoss::curvature_cost(Index rank) const {
  const auto unknowns = static_cast<double>(rank * n());
  return static_cast<double>(size()) * unknowns * unknowns / 2;
}

Vector PointsLoss::listed(const Decomposition& terms, Index first, Index count) const {
  return evaluate_powers(d(), terms.weights, terms.vectors, formula().points.middleCols(first, count), false)
      .values;
}

Evaluation PointsLoss::pulled(const Vector& pulls, const Matrix& vectors) const {
  return evaluate_powers(d(), pulls, formula().points, vectors, true);
}

// At x, the derivative by the coordinate k of v is d w <v, x>^(d-1) x_k.
Matrix PointsLoss::normal_sum(const Decomposition& terms, const std::vector<Index>& places,
                              const Vector& stiffness) const {
  const Index rank = terms.rank();
  Matrix sum = Matrix::Zero(rank * n(), rank * n());
  for (Index first = 0; first < std::ssize(places); first += points_per_pass) {
    detail::Cutoff::poll();
    const auto some = std::span(places).subspan(first, std::min(points_per_pass, std::ssize(places) - first));
    const std::vector<Index> chosen(some.begin(), some.end());
    const Matrix points = formula().points(Eigen::indexing::all, chosen).transpose();
    const Matrix slopes = Vector(stiffness(chosen)).cwiseSqrt().asDiagonal() *
                          entrywise_power(product(points, terms.vectors), d() - 1) *
                          (d() * terms.weights).asDiagonal();
    Matrix jacobian(points.rows(), rank * n());
    for (int k = 0; k < n(); ++k) jacobian.middleCols(k * rank, rank) = points.col(k).asDiagonal() * slopes;
    detail::add_column_products(jacobian, sum);
  }
  return sum;
}

}  // namespace srank::toolkit
