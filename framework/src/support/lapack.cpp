#include "support/lapack.hpp"

#include <cblas.h>
#include <lapacke.h>

#include <algorithm>
#include <array>

#include "support/cutoff.hpp"
#include "support/work_meter.hpp"

namespace srank::lapack {
namespace {

int narrow(Index size) { return static_cast<int>(size); }

void require_success(lapack_int info, const char* routine) {
  if (info == LAPACK_WORK_MEMORY_ERROR) throw std::bad_alloc();
  if (info != 0) throw std::runtime_error(std::string("LAPACK's ") + routine + " failed: " + std::to_string(info));
}

/// Calls `work`, which diagonalises this matrix, so that it is counted and can be cut off.
std::vector<Matrix> diagonalizing(const Matrix& matrix, const std::function<std::vector<Matrix>()>& work) {
  const double multiply_adds =
      4 * static_cast<double>(matrix.size()) * static_cast<double>(std::min(matrix.rows(), matrix.cols()));
  detail::WorkMeter::report(multiply_adds);
  return detail::compute_apart(multiply_adds, work);
}

/// Unlike a list in braces, it copies nothing.
template <class... Matrices>
std::vector<Matrix> list_of(Matrices&&... matrices) {
  std::vector<Matrix> list;
  (list.emplace_back(std::forward<Matrices>(matrices)), ...);
  return list;
}

void substitute(const Matrix& lower, CBLAS_SIDE side, CBLAS_TRANSPOSE transpose, Matrix& other) {
  if (other.size() == 0) return;
  detail::Cutoff::poll();
  detail::WorkMeter::report(static_cast<double>(other.size()) * static_cast<double>(lower.rows()) / 2);
  cblas_dtrsm(CblasColMajor, side, CblasLower, transpose, CblasNonUnit, narrow(other.rows()), narrow(other.cols()),
              1, lower.data(), narrow(lower.rows()), other.data(), narrow(other.rows()));
}

}  // namespace

std::pair<Vector, Matrix> diagonalize(Matrix symmetric, Vectors vectors) {
  const bool with_vectors = vectors == Vectors::compute;
  std::vector<Matrix> found = diagonalizing(symmetric, [&] {
    const int size = narrow(symmetric.rows());
    Vector values(size);
    require_success(LAPACKE_dsyevd(LAPACK_COL_MAJOR, with_vectors ? 'V' : 'N', 'L', size, symmetric.data(),
                                   std::max(size, 1), values.data()),
                    "dsyevd");
    return list_of(std::move(values), with_vectors ? std::move(symmetric) : Matrix());
  });
  return {found[0], std::move(found[1])};
}

PartialEigensystem::PartialEigensystem(Matrix symmetric) {
  const int size = narrow(symmetric.rows());
  if (size == 1) {
    values_ = symmetric;
    return;
  }
  std::vector<Matrix> found = diagonalizing(symmetric, [&] {
    Vector values(size);
    Vector couplings(size);
    Vector scales(size - 1);
    Matrix vectors(size, size);
    require_success(LAPACKE_dsytrd(LAPACK_COL_MAJOR, 'L', size, symmetric.data(), size, values.data(),
                                   couplings.data(), scales.data()),
                    "dsytrd");
    require_success(
        LAPACKE_dstedc(LAPACK_COL_MAJOR, 'I', size, values.data(), couplings.data(), vectors.data(), size),
        "dstedc");
    return list_of(std::move(values), std::move(vectors), std::move(symmetric), std::move(scales));
  });
  values_ = found[0];
  tridiagonal_vectors_ = std::move(found[1]);
  reflectors_ = std::move(found[2]);
  scales_ = found[3];
}

Matrix PartialEigensystem::vectors(const std::vector<Index>& positions) const {
  const int size = narrow(values_.size());
  if (size == 1 || positions.empty()) return Matrix::Ones(size, std::ssize(positions));
  detail::Cutoff::poll();
  Matrix chosen = tridiagonal_vectors_(Eigen::indexing::all, positions);
  require_success(LAPACKE_dormtr(LAPACK_COL_MAJOR, 'L', 'L', 'N', size, narrow(chosen.cols()), reflectors_.data(),
                                 size, scales_.data(), chosen.data(), size),
                  "dormtr");
  return chosen;
}

SingularFactors singular_factors(Matrix matrix, Vectors vectors) {
  std::vector<Matrix> found = diagonalizing(matrix, [&] {
    const int rows = narrow(matrix.rows());
    const int columns = narrow(matrix.cols());
    const int size = std::min(rows, columns);
    const int kept = vectors == Vectors::compute ? size : 0;
    Matrix left(rows, kept);
    Vector values(size);
    Matrix right_rows(kept, columns);
    require_success(
        LAPACKE_dgesdd(LAPACK_COL_MAJOR, kept > 0 ? 'S' : 'N', rows, columns, matrix.data(), std::max(rows, 1),
                       values.data(), left.data(), std::max(rows, 1), right_rows.data(), std::max(kept, 1)),
        "dgesdd");
    return list_of(std::move(left), std::move(values), std::move(right_rows));
  });
  return {std::move(found[0]), found[1], found[2].transpose()};
}

std::optional<SingularFactors> jacobi_factors(Matrix square) {
  const int size = narrow(square.rows());
  SingularFactors found{std::move(square), Vector(size), Matrix(size, size)};
  std::array<double, 6> statistics{};
  const lapack_int failure = LAPACKE_dgesvj(LAPACK_COL_MAJOR, 'G', 'U', 'V', size, size, found.left.data(), size,
                                            found.values.data(), 0, found.right.data(), size, statistics.data());
  if (failure != 0) return std::nullopt;
  found.values *= statistics[0];  // the scale that LAPACK took out
  return found;
}

void orthonormalize(Matrix& columns) {
  const int rows = narrow(columns.rows());
  const int size = narrow(columns.cols());
  if (size == 0) return;
  // dgeqrf and dorgqr would take their last 128 columns one by one. The block is LAPACK's usual one.
  const int block = std::min(size, 32);
  Matrix factors = Matrix::Zero(block, size);
  require_success(LAPACKE_dgeqrt(LAPACK_COL_MAJOR, rows, size, block, columns.data(), rows, factors.data(), block),
                  "dgeqrt");
  Matrix basis = Matrix::Identity(rows, size);
  Matrix work(size, block);
  require_success(LAPACKE_dgemqrt_work(LAPACK_COL_MAJOR, 'L', 'N', rows, size, size, block, columns.data(), rows,
                                       factors.data(), block, basis.data(), rows, work.data()),
                  "dgemqrt");
  columns = std::move(basis);
}

bool factorize(Matrix& symmetric) {
  detail::Cutoff::poll();
  const int size = narrow(symmetric.rows());
  detail::WorkMeter::report(static_cast<double>(symmetric.size()) * size / 3);
  return size == 0 || LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'L', size, symmetric.data(), size) == 0;
}

std::pair<Index, std::vector<Index>> factorize_with_pivots(Matrix& symmetric, double least_pivot) {
  detail::Cutoff::poll();
  const int size = narrow(symmetric.rows());
  if (size == 0) return {};
  detail::WorkMeter::report(static_cast<double>(symmetric.size()) * size / 3);
  std::vector<lapack_int> pivots(size);
  lapack_int rank = 0;
  const lapack_int info =
      LAPACKE_dpstrf(LAPACK_COL_MAJOR, 'L', size, symmetric.data(), size, pivots.data(), &rank, least_pivot);
  require_success(std::min(info, 0), "dpstrf");  // 1 only says that the rank is not full
  std::vector<Index> order(pivots.begin(), pivots.end());
  for (Index& row : order) --row;
  return {rank, std::move(order)};
}

void solve_from_left(const Matrix& lower, Matrix& other) {
  substitute(lower, CblasLeft, CblasNoTrans, other);
  substitute(lower, CblasLeft, CblasTrans, other);
}

void solve_from_right(const Matrix& lower, Matrix& other) {
  substitute(lower, CblasRight, CblasTrans, other);
  substitute(lower, CblasRight, CblasNoTrans, other);
}

}  // namespace srank::lapack
