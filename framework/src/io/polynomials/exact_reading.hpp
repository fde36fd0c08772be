// A second reading of a polynomial, in which no number is rounded. It is made only if exact terms are wanted.
#pragma once

#include "io/polynomials/polynomial_lexer.hpp"

namespace srank {

/// What the first reading has settled.
struct SettledPolynomial {
  std::string text;
  Dialect dialect;
  std::vector<std::string> variables;
  int d;
  /// Whether `homogenize` has added the last variable.
  bool has_new_variable;
  bool is_on_sphere;
};

struct ExactPolynomial;

/// Throws InputError, with the cause, if a coefficient is not exact.
std::shared_ptr<const ExactPolynomial> read_exactly(const SettledPolynomial& settled);

}  // namespace srank
