// Polynomials in rational numbers. This header is slow to compile: others name only `struct ExactPolynomial`.
#pragma once

#include <boost/multiprecision/cpp_int.hpp>
#include <map>
#include <srank/io.hpp>

#include "kernel/tensor/part.hpp"

namespace srank {

using Integer =
    boost::multiprecision::number<boost::multiprecision::cpp_int_backend<>, boost::multiprecision::et_off>;
using Rational =
    boost::multiprecision::number<boost::multiprecision::cpp_rational_backend, boost::multiprecision::et_off>;

struct SRANK_API ExactPolynomial {
  /// By the sorted tuples of their variables. None is zero.
  std::map<std::vector<int>, Rational> coefficients{};

  void add(const std::vector<int>& tuple, const Rational& coefficient);
  void add(const ExactPolynomial& other);
};

/// Products of polynomials, within one limit on their work in all. Throws InputError before it passes that.
class SRANK_API ExactMultiplier {
 public:
  /// first * base^exponent.
  ExactPolynomial times_power(ExactPolynomial first, const ExactPolynomial& base, int exponent);

 private:
  double products_ = 0;
};

SRANK_API ExactPolynomial exact_constant(const Rational& value);
/// As Monomials::multiplicity.
Integer exact_multiplicity(std::span<const int> tuple);
/// |x|^2.
SRANK_API ExactPolynomial exact_square_length(int n);

}  // namespace srank
