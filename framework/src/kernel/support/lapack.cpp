#include "kernel/support/lapack.hpp"

#include <cblas.h>
#include <lapacke.h>

#include <algorithm>
#include <array>

#include "kernel/support/cutoff.hpp"
#include "kernel/support/diagonalization.hpp"
#include "kernel/support/work_meter.hpp"

namespace srank::lapack {
namespace {

void substitute(const Matrix& lower, CBLAS_SIDE side, CBLAS_TRANSPOSE transpose, Matrix& other) {
  if (other.size() == 0) return;
  detail::Cutoff::poll();
  detail::WorkMeter::report(static_cast<double>(other.size()) * static_cast<double>(lower.rows()) / 2);
  cblas_dtrsm(CblasColMajor, side, CblasLower, transpose, CblasNonUnit, narrow(other.rows()), narrow(other.cols()),
              1, lower.data(), narrow(lower.rows()), other.data(), narrow(other.rows()));
}

}  // namespace

std::pair<Vector, Matrix> diagonalize(Matrix symmetric, Vectors vectors) {
  const auto routine = vectors == Vectors::compute ? Diagonalization::eigenpairs : Diagonalization::eigenvalues;
  std::vector<Matrix> found = diagonalized(routine, std::move(symmetric));
  return {found[0], std::move(found[1])};
}

Vector real_parts_of_eigenvalues(Matrix square) {
  const int size = narrow(square.rows());
  Vector real(size);
  Vector imaginary(size);
  const lapack_int failed = LAPACKE_dgeev(LAPACK_COL_MAJOR, 'N', 'N', size, square.data(), size, real.data(),
                                          imaginary.data(), nullptr, 1, nullptr, 1);
  require_success(std::min(failed, 0), "dgeev");
  return real.tail(size - failed);
}

PartialEigensystem::PartialEigensystem(Matrix symmetric) {
  if (symmetric.rows() == 1) {
    values_ = symmetric;
    return;
  }
  std::vector<Matrix> found = diagonalized(Diagonalization::tridiagonal, std::move(symmetric));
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
  const auto routine =
      vectors == Vectors::compute ? Diagonalization::singular_pairs : Diagonalization::singular_values;
  std::vector<Matrix> found = diagonalized(routine, std::move(matrix));
  return {std::move(found[1]), found[0], found[2].transpose()};
}

std::optional<SingularFactors> jacobi_factors(Matrix square) {
  const int size = narrow(square.rows());
  // LAPACKE refuses NaN in the right factor, though that is only written to.
  SingularFactors found{std::move(square), Vector(size), Matrix::Zero(size, size)};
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
