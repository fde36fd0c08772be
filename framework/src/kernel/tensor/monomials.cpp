#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <srank/monomials.hpp>
#include <utility>

#include "kernel/support/cutoff.hpp"
#include "kernel/support/machine.hpp"
#include "kernel/tensor/part.hpp"

namespace srank {
namespace {

/// 18! is below 2^53.
constexpr std::size_t max_exact_factorial = 18;

template <class Real>
Real count_orderings(std::span<const int> tuple) {
  Real result = 1;
  int run = 1;
  for (std::size_t i = 1; i < tuple.size(); ++i) {
    run = tuple[i] == tuple[i - 1] ? run + 1 : 1;
    result *= static_cast<Real>(i + 1);
    if (run > 1) result /= run;
  }
  return result;
}

/// The first indices of a sorted tuple: how many, the last one, how often that occurs, and their orderings.
struct TupleStart {
  int length;
  int last;
  int run;
  double orderings;
};

/// Writes the orderings of each tuple with this prefix, and returns their end.
double* add_orderings(std::pair<int, int> shape, const TupleStart& prefix, double* end) {
  const auto [n, d] = shape;
  if (prefix.length == d) return std::fill_n(end, 1, prefix.orderings);
  const int length = prefix.length + 1;
  const double more = prefix.orderings * length;
  end = add_orderings(shape, {length, prefix.last, prefix.run + 1, more / (prefix.run + 1)}, end);
  if (length == d) return std::fill_n(end, n - prefix.last - 1, more);
  for (int next = prefix.last + 1; next < n; ++next) end = add_orderings(shape, {length, next, 1, more}, end);
  return end;
}

}  // namespace

Monomials::Monomials(int n, int d) : n_(n), d_(d) {
  require_shape(n, d);
  const double size = count(n, d);
  if (!can_pack(n, d)) {
    const auto what = fmt::format("a packed tensor with n = {}, d = {} ({:.3g} entries)", n, d, size);
    require_memory(size * bytes_per_packed_entry, what);
    throw InputError(fmt::format("{} passes the limit of order {} or of {:.0e} entries", what, max_packed_order,
                                 max_packed_entries));
  }
  const auto row = static_cast<std::size_t>(n) + 1;
  tails_.assign(row * (d + 1), 0);
  std::fill_n(tails_.begin(), n, 1);
  for (int degree = 1; degree <= d; ++degree) {
    for (int first = n - 1; first >= 0; --first) {
      tails_[degree * row + first] = tail(degree, first + 1) + tail(degree - 1, first);
    }
  }
}

// How many monomials of this degree use only the variables from `first_variable` on.
Index Monomials::tail(int degree, int first_variable) const {
  return tails_[static_cast<std::size_t>(degree) * (n_ + 1) + first_variable];
}

double Monomials::count(int n, int d) {
  const int steps = std::min(d, n - 1);
  const double other = std::max(d, n - 1);
  double result = 1;
  for (int i = 1; i <= steps && std::isfinite(result); ++i) result = result * (other + i) / i;
  return std::round(result);
}

double Monomials::multiplicity(std::span<const int> tuple) {
  if (tuple.size() <= max_exact_factorial) return count_orderings<double>(tuple);
  return static_cast<double>(count_orderings<long double>(tuple));
}

Index Monomials::size() const { return tail(d_, 0); }

Index Monomials::index(std::span<const int> tuple) const {
  Index position = 0;
  int previous = 0;
  for (int i = 0; i < d_; ++i) {
    position += tail(d_ - i, previous) - tail(d_ - i, tuple[i]);
    previous = tuple[i];
  }
  return position;
}

bool Monomials::next(std::span<int> tuple) const {
  int i = d_ - 1;
  while (i >= 0 && tuple[i] == n_ - 1) --i;
  if (i < 0) return false;
  std::fill(tuple.begin() + i, tuple.end(), tuple[i] + 1);
  return true;
}

Eigen::MatrixXi Monomials::tuples() const {
  Eigen::MatrixXi result(d_, size());
  std::vector<int> tuple(d_);
  for (Index j = 0; j < result.cols(); ++j, next(tuple))
    std::copy(tuple.begin(), tuple.end(), result.data() + j * d_);
  return result;
}

Vector Monomials::multiplicities() const {
  Vector result(size());
  if (d_ > 0 && std::cmp_less_equal(d_, max_exact_factorial)) {
    double* end = result.data();
    for (int first = 0; first < n_; ++first) end = add_orderings({n_, d_}, {1, first, 1, 1}, end);
    return result;
  }
  std::vector<int> tuple(d_);
  for (double& value : result) {
    value = multiplicity(tuple);
    next(tuple);
  }
  return result;
}

Matrix Monomials::evaluate(const Points& points) const {
  const Matrix variables = points.transpose();
  Matrix lower = Matrix::Ones(points.cols(), 1);
  for (int degree = 1; degree <= d_; ++degree) {
    Matrix higher(points.cols(), tail(degree, 0));
    Index column = 0;
    for (int first = 0; first < n_; ++first) {
      const Index width = tail(degree - 1, first);
      higher.middleCols(column, width) = variables.col(first).asDiagonal() * lower.rightCols(width);
      column += width;
    }
    lower.swap(higher);
  }
  return lower;
}

Eigen::MatrixXi Monomials::products(int k) const {
  if (k < 0 || k > d_) throw InputError(fmt::format("cannot split degree {} at {}", d_, k));
  const Monomials down(n_, k);
  const Monomials across(n_, d_ - k);
  require_memory(24 * count(n_, k) * count(n_, d_ - k), "the flattening");
  Eigen::MatrixXi result(down.size(), across.size());
  std::vector<int> left(k);
  std::vector<int> right(d_ - k);
  std::vector<int> merged(d_);
  const bool is_symmetric = 2 * k == d_;
  for (Index column = 0; column < result.cols(); ++column, across.next(right)) {
    if (column % 64 == 63) detail::Cutoff::poll();
    const Index first_row = is_symmetric ? column : 0;
    if (is_symmetric) {
      left = right;
    } else {
      std::ranges::fill(left, 0);
    }
    for (Index row = first_row; row < result.rows(); ++row, down.next(left)) {
      // Where only the product's last index has grown since the row above, it is the next monomial.
      if (row > first_row && (k == 1 || left[k - 1] > left[k - 2]) && (k == d_ || left.back() > right.back())) {
        result(row, column) = result(row - 1, column) + 1;
        continue;
      }
      std::merge(left.begin(), left.end(), right.begin(), right.end(), merged.begin());
      result(row, column) = static_cast<int>(index(merged));
    }
  }
  if (is_symmetric) result.triangularView<Eigen::StrictlyUpper>() = result.transpose();
  return result;
}

}  // namespace srank
