#include "kernel/tensor/exact_polynomial.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace srank {
namespace {

/// A few seconds' worth.
constexpr double max_exact_products = 5e6;

}  // namespace

void ExactPolynomial::add(const std::vector<int>& tuple, const Rational& coefficient) {
  const auto entry = coefficients.try_emplace(tuple).first;
  entry->second += coefficient;
  if (entry->second == 0) coefficients.erase(entry);
}

void ExactPolynomial::add(const ExactPolynomial& other) {
  for (const auto& [tuple, coefficient] : other.coefficients) add(tuple, coefficient);
}

ExactPolynomial ExactMultiplier::times_power(ExactPolynomial first, const ExactPolynomial& base, int exponent) {
  std::vector<int> merged;
  for (int i = 0; i < exponent; ++i) {
    products_ += static_cast<double>(first.coefficients.size()) * static_cast<double>(base.coefficients.size());
    if (products_ > max_exact_products) {
      throw InputError(fmt::format("multiplying it out exactly takes more than the limit of {:.0f} products",
                                   max_exact_products));
    }
    ExactPolynomial product;
    for (const auto& [left, left_factor] : first.coefficients) {
      for (const auto& [right, right_factor] : base.coefficients) {
        merged.resize(left.size() + right.size());
        std::merge(left.begin(), left.end(), right.begin(), right.end(), merged.begin());
        product.add(merged, left_factor * right_factor);
      }
    }
    first = std::move(product);
  }
  return first;
}

ExactPolynomial exact_constant(const Rational& value) {
  ExactPolynomial constant;
  constant.add({}, value);
  return constant;
}

ExactPolynomial exact_square_length(int n) {
  ExactPolynomial sum;
  for (int i = 0; i < n; ++i) sum.add({i, i}, 1);
  return sum;
}

Integer exact_multiplicity(std::span<const int> tuple) {
  Integer count = 1;
  for (std::size_t i = 0, repeats = 0; i < tuple.size(); ++i) {
    repeats = i > 0 && tuple[i] == tuple[i - 1] ? repeats + 1 : 1;
    count = count * (i + 1) / repeats;
  }
  return count;
}

}  // namespace srank
