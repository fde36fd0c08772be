#include "kernel/checks/exact_sum.hpp"

#include "kernel/support/cutoff.hpp"
#include "kernel/tensor/exact_polynomial.hpp"

namespace srank::proof {
namespace {

using WholeVector = std::vector<Integer>;
using Rationals = std::vector<Rational>;

/// <f, v^d> in HS.
Rational exact_value(const ExactPolynomial& form, const WholeVector& vector) {
  Rational value = 0;
  for (const auto& [tuple, coefficient] : form.coefficients) {
    Integer monomial = 1;
    for (const int variable : tuple) monomial *= vector.at(variable);
    value += coefficient * Rational(monomial);
  }
  return value;
}

/// <u^d, v^d> in HS.
Rational exact_product_of_powers(const WholeVector& u, const WholeVector& v, int d) {
  Integer product = 0;
  for (std::size_t i = 0; i < u.size(); ++i) product += u[i] * v[i];
  return Rational(pow(product, d));
}

/// Gauss's elimination on the upper triangle. The matrix is semidefinite, so a zero pivot has a zero row: that
/// power is a sum of earlier ones, and gets no weight.
Rationals least_squares_weights(std::vector<Rationals> gram, Rationals values) {
  const std::size_t rank = values.size();
  for (std::size_t k = 0; k < rank; ++k) {
    for (std::size_t i = k + 1; i < rank; ++i) {
      if (gram[k][i] == 0) continue;
      detail::Cutoff::poll();
      const Rational factor = gram[k][i] / gram[k][k];
      for (std::size_t j = i; j < rank; ++j) gram[i][j] -= factor * gram[k][j];
      values[i] -= factor * values[k];
    }
  }
  Rationals weights(rank);
  for (std::size_t k = rank; k-- > 0;) {
    if (gram[k][k] == 0) continue;
    for (std::size_t j = k + 1; j < rank; ++j) values[k] -= gram[k][j] * weights[j];
    weights[k] = values[k] / gram[k][k];
  }
  return weights;
}

/// |f - sum w_i v_i^d|^2 = |f|^2 - 2 w'b + w'G w, which is zero only if the two are equal. It holds for any
/// weights.
Rational squared_distance(const ExactPolynomial& form, const std::vector<Rationals>& gram, const Rationals& values,
                          const Rationals& weights) {
  Rational square = 0;
  for (const auto& [tuple, coefficient] : form.coefficients)
    square += coefficient * coefficient / Rational(exact_multiplicity(tuple));
  for (std::size_t i = 0; i < weights.size(); ++i) {
    square -= 2 * weights[i] * values[i];
    for (std::size_t j = 0; j < weights.size(); ++j) square += weights[i] * gram[i][j] * weights[j];
  }
  return square;
}

}  // namespace

std::optional<ExactSum> exact_sum(const ExactPolynomial& form, int d, const Matrix& vectors) {
  std::vector<WholeVector> whole(vectors.cols());
  for (Index i = 0; i < vectors.size(); ++i) whole[i / vectors.rows()].emplace_back(std::llround(vectors(i)));
  Rationals values;
  std::vector<Rationals> gram;
  for (const WholeVector& u : whole) {
    detail::Cutoff::poll();
    values.push_back(exact_value(form, u));
    Rationals& row = gram.emplace_back();
    for (const WholeVector& v : whole) row.push_back(exact_product_of_powers(u, v, d));
  }
  const Rationals weights = least_squares_weights(gram, values);
  if (squared_distance(form, gram, values, weights) != 0) return std::nullopt;

  ExactSum sum{{}, {Vector(0), Matrix(vectors.rows(), 0)}};
  for (Index i = 0; i < vectors.cols(); ++i) {
    if (weights[i] == 0) continue;
    sum.exact.weights.push_back(weights[i].str());
    std::vector<std::string>& texts = sum.exact.vectors.emplace_back();
    for (const Integer& entry : whole[i]) texts.push_back(entry.str());
    // |v|^d may pass the range of a double where the weight makes up for it.
    const Rational even_part = weights[i] * exact_product_of_powers(whole[i], whole[i], d / 2);
    const double length = vectors.col(i).norm();
    sum.rounded.append(even_part.convert_to<double>() * (d % 2 == 1 ? length : 1), vectors.col(i) / length);
  }
  return sum;
}

}  // namespace srank::proof
