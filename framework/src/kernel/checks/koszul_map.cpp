#include "kernel/checks/koszul_map.hpp"

#include <bit>
#include <cmath>
#include <srank/monomials.hpp>

#include "kernel/support/products.hpp"

namespace srank::proof {

double koszul_rows(int n, int d, int p) { return Monomials::count(p + 2, p) * Monomials::count(n, d / 2); }

KoszulMap::KoszulMap(int n, int d, Matrix directions)
    : directions_(std::move(directions)),
      unfolded_(Monomials(n, d).products(d - 1)),
      flattened_(Monomials(n, d - 1).products(d / 2)),
      multiplicities_(Monomials(n, d).multiplicities()) {
  const auto count = static_cast<int>(directions_.cols());
  const int p = count / 2;
  rank_of_a_term_ = std::lround(Monomials::count(p + 1, p));
  const Vector roots = Monomials(n, d / 2).multiplicities().cwiseSqrt();
  roots_ = detail::outer_products(roots, roots) / std::sqrt(rank_of_a_term_);

  std::vector<Index> places(std::size_t{1} << count);
  std::vector<Index> sizes(count + 1);
  for (unsigned subset = 0; subset < places.size(); ++subset) places[subset] = sizes[std::popcount(subset)]++;
  subsets_ = sizes[p];
  for (int direction = 0; direction < count; ++direction) {
    const unsigned own = 1U << direction;
    for (unsigned subset = 0; subset < places.size(); ++subset) {
      if (std::popcount(subset) != p || (subset & own) != 0) continue;
      const double sign = std::popcount(subset & (own - 1)) % 2 == 0 ? 1 : -1;
      wedges_.push_back({direction, places[subset | own], places[subset], sign});
    }
  }
}

Matrix KoszulMap::apply(const Vector& entries) const {
  const Matrix contracted =
      detail::product(Matrix(unfolded_.unaryExpr([&](int at) { return entries[at]; })), directions_);
  const Index width = roots_.rows();
  Matrix matrix = Matrix::Zero(side(), side());
  for (const Wedge& wedge : wedges_) {
    const auto entry = [&](int at) { return wedge.sign * contracted(at, wedge.direction); };
    matrix.block(wedge.row * width, wedge.column * width, width, width) =
        roots_.cwiseProduct(flattened_.unaryExpr(entry));
  }
  return matrix;
}

Vector KoszulMap::adjoint(const Matrix& matrix) const {
  const Index width = roots_.rows();
  Matrix contracted = Matrix::Zero(unfolded_.rows(), directions_.cols());
  for (const auto& [direction, row, column, sign] : wedges_) {
    for (Index j = 0; j < width; ++j) {
      for (Index i = 0; i < width; ++i)
        contracted(flattened_(i, j), direction) +=
            sign * roots_(i, j) * matrix(row * width + i, column * width + j);
    }
  }
  const Matrix unfolded = detail::outer_products(contracted, directions_);
  Vector coefficients = Vector::Zero(multiplicities_.size());
  for (Index cell = 0; cell < unfolded.size(); ++cell) coefficients[unfolded_(cell)] += unfolded(cell);
  return coefficients.cwiseQuotient(multiplicities_);
}

}  // namespace srank::proof
