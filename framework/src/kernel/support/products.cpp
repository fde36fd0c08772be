#include "kernel/support/products.hpp"

namespace srank::detail {

Matrix product(const Points& a, const Points& b) { return a * b; }

Matrix inner_products(const Points& a, const Points& b) { return a.transpose() * b; }

Matrix outer_products(const Points& a, const Points& b) { return a * b.transpose(); }

void add_column_products(const Matrix& a, Matrix& sum) {
  sum.selfadjointView<Eigen::Lower>().rankUpdate(a.transpose());
}

Matrix unit_columns(const Points& columns) { return columns.colwise().normalized(); }

Matrix entrywise_power(Matrix base, int exponent) {
  if (exponent == 0) return Matrix::Ones(base.rows(), base.cols());
  for (; exponent % 2 == 0; exponent /= 2) base.array() *= base.array();
  if (exponent > 1) base.array() *= entrywise_power(base, exponent - 1).array();
  return base;
}

}  // namespace srank::detail
