// Let M be the first flattening, with 0 for unknown entries. Off its diagonal, M M' is on average a multiple of
// that of the whole tensor, and the diagonal is far too large. So the leading eigenvectors of the rest span the
// terms (Montanari and Sun, arXiv 1612.07866).
#include "toolkit/fitting/spectral_start.hpp"

#include <algorithm>
#include <srank/toolkit/linalg.hpp>

#include "kernel/support/cutoff.hpp"
#include "kernel/tensor/part.hpp"
#include "kernel/tensor/sparse.hpp"

namespace srank::toolkit {
namespace {

/// The vectors of the subspace iteration, and its steps. A fit does the rest.
constexpr Index spectral_vectors = 8;
constexpr int spectral_steps = 16;
/// Power steps on the tensor then part the terms that share an eigenvalue. More would lead to single entries.
constexpr int power_steps = 3;

/// The cells of M that share their column with another, column by column.
class SharedColumns {
 public:
  SharedColumns(int n, const Eigen::MatrixXi& tuples, const Vector& entries) {
    const Index d = tuples.rows();
    Eigen::MatrixXi rests(d - 1, tuples.size());
    for (Index cell = 0; cell < tuples.size(); ++cell) {
      const Index left_out = cell % d;
      for (Index i = 0; i < d - 1; ++i) rests(i, cell) = tuples(i + (i >= left_out ? 1 : 0), cell / d);
    }
    const std::vector<Index> order = tuple_order(rests, n);
    for (auto first = order.begin(); first != order.end();) {
      const auto last =
          std::find_if(first, order.end(), [&](Index cell) { return rests.col(cell) != rests.col(*first); });
      const bool is_shared = last - first > 1;
      for (; first != last; ++first) {
        const bool is_repeat = *first % d > 0 && tuples(*first) == tuples(*first - 1);
        if (is_shared && !is_repeat) cells_.push_back({tuples(*first), entries[*first / d]});
      }
      if (is_shared) ends_.push_back(cells_.size());
    }
  }

  /// `rows` times M M' without its diagonal.
  Matrix times(const Matrix& rows) const {
    Matrix result = Matrix::Zero(rows.rows(), rows.cols());
    Vector sum(rows.rows());
    std::size_t first = 0;
    for (const std::size_t end : ends_) {
      const auto column = std::span(cells_).subspan(first, end - first);
      sum.setZero();
      for (const auto& [row, value] : column) sum += value * rows.col(row);
      for (const auto& [row, value] : column) result.col(row) += value * (sum - value * rows.col(row));
      first = end;
    }
    return result;
  }

 private:
  struct Cell {
    int row;
    double value;
  };

  std::vector<Cell> cells_;
  std::vector<std::size_t> ends_;
};

}  // namespace

Matrix spectral_starts(int n, const Eigen::MatrixXi& tuples, const Vector& entries, Random& random) {
  const SharedColumns flattening(n, tuples, entries);
  Matrix basis = orthonormalized(random.normal(n, std::min<Index>(spectral_vectors, n)));
  Matrix image = flattening.times(basis.transpose()).transpose();
  for (int step = 0; step < spectral_steps && !image.isZero(0); ++step) {
    detail::Cutoff::poll();
    basis = orthonormalized(image);
    image = flattening.times(basis.transpose()).transpose();
  }
  basis = product(basis, eigenpairs(inner_products(basis, image)).vectors);
  Matrix moved = basis;
  for (int step = 0; step < power_steps; ++step) {
    const Matrix gradients = evaluate_monomials(entries, tuples, moved).gradients;
    for (Index i = 0; i < moved.cols(); ++i) {
      if (gradients.col(i).norm() > 0) moved.col(i) = gradients.col(i).normalized();
    }
  }
  return side_by_side(basis, moved);
}

}  // namespace srank::toolkit
