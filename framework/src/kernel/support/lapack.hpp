// Every factorisation that LAPACK does for srank. A failure is an exception, and the slow ones can be cut off.
#pragma once

#include <optional>
#include <srank/core.hpp>
#include <utility>
#include <vector>

namespace srank::lapack {

enum class Vectors { skip, compute };

/// The eigenvalues, rising, and the eigenvectors. Reads the lower triangle.
SRANK_API std::pair<Vector, Matrix> diagonalize(Matrix symmetric, Vectors vectors);

/// The real parts of the eigenvalues of a small square matrix. One that does not converge is left out.
Vector real_parts_of_eigenvalues(Matrix square);

/// All the eigenvalues, and then only the eigenvectors that turn out to be needed.
class PartialEigensystem {
 public:
  /// Reads the lower triangle, which must not be empty.
  explicit PartialEigensystem(Matrix symmetric);

  /// Rising.
  const Vector& values() const { return values_; }
  Matrix vectors(const std::vector<Index>& positions) const;

 private:
  Vector values_;
  Matrix tridiagonal_vectors_;
  /// Householder's, which lead from the tridiagonal matrix back to the given one.
  Matrix reflectors_;
  Vector scales_;
};

/// matrix = left diag(values) right', with the values falling.
struct SingularFactors {
  Matrix left;
  Vector values;
  Matrix right;
};

SingularFactors singular_factors(Matrix matrix, Vectors vectors);

/// The same for a square matrix by Jacobi's method, which keeps its digits however the columns are scaled.
/// Nothing if that does not converge.
SRANK_API std::optional<SingularFactors> jacobi_factors(Matrix square);

/// Replaces the columns by the Q of their QR factorisation.
void orthonormalize(Matrix& columns);

/// Replaces the lower triangle by its Cholesky factor. False if the matrix is not positive definite.
bool factorize(Matrix& symmetric);

/// The same with pivoting, until no pivot is above `least_pivot`. Returns the rank and the order of the rows.
/// The factor is in that many columns.
SRANK_API std::pair<Index, std::vector<Index>> factorize_with_pivots(Matrix& symmetric, double least_pivot);

/// With L that factor and A = L L', these make `other` into inverse(A) other and other inverse(A).
void solve_from_left(const Matrix& lower, Matrix& other);
void solve_from_right(const Matrix& lower, Matrix& other);

}  // namespace srank::lapack
