// Dense products, compiled once. Eigen makes new code for each type of operand, which costs the compiler about a
// second every time.
#pragma once

#include <srank/core.hpp>

namespace srank::detail {

/// a b, a' b and a b'.
SRANK_API Matrix product(const Points& a, const Points& b);
SRANK_API Matrix inner_products(const Points& a, const Points& b);
SRANK_API Matrix outer_products(const Points& a, const Points& b);

/// Adds a' a to the lower triangle of `sum`.
void add_column_products(const Matrix& a, Matrix& sum);

SRANK_API Matrix unit_columns(const Points& columns);

/// By repeated squaring, for an exponent of at least 0.
Matrix entrywise_power(Matrix base, int exponent);

}  // namespace srank::detail
