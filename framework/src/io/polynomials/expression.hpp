// The syntax tree of a polynomial.
#pragma once

#include "io/polynomials/polynomial_lexer.hpp"

namespace srank {

enum class ExpressionType { number, variable, sum, product, power };

/// Constant parts are folded as they are read, so a divisor or a root is always a number.
template <class Number>
struct BasicExpression {
  using Type = ExpressionType;

  Type type = Type::number;
  /// The number itself, or a factor of any other node.
  Number factor{1};
  /// A variable's position among the names, or a power's exponent.
  int index = 0;
  std::vector<BasicExpression> operands{};
  /// Where it stands in the text.
  std::size_t from = 0;
  std::size_t to = 0;
};

template <class Number>
struct BasicParsedPolynomial {
  BasicExpression<Number> root;
  /// In order of first appearance, with their offsets.
  std::vector<std::pair<std::string, std::size_t>> names;
  /// The variables that the text itself lists, as Poly(..., x, y) and f(x, y) = ... do.
  std::vector<std::string> declared;
};

using Expression = BasicExpression<Rounded>;
using ParsedPolynomial = BasicParsedPolynomial<Rounded>;

/// A power of a number.
Rounded raised(Rounded base, Rounded exponent);

/// Passes over `f =`, `Out[1]=` and `f(x, y) =`, and returns the variables that it lists.
std::vector<std::string> skip_left_side(Lexer& lexer);

ParsedPolynomial parse_expression(Lexer& lexer);

}  // namespace srank
