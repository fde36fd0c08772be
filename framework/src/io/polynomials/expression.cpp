#include "io/polynomials/expression.hpp"

#include <cmath>
#include <numbers>

#include "io/polynomials/parser.hpp"

namespace srank {
namespace {

struct RoundedArithmetic {
  using Number = Rounded;

  static Rounded of(const Token& token) { return token.number; }
  static Rounded pi() { return {std::numbers::pi, 2 * unit_roundoff}; }
  static Rounded power(Rounded base, Rounded exponent) { return raised(base, exponent); }
  static double value(Rounded number) { return number.value; }
  static bool is_finite(Rounded number) { return std::isfinite(number.size()); }

  static Rounded sum(const std::vector<Expression>& numbers) {
    RoundedSum total;
    for (const Expression& number : numbers) total.add(number.factor);
    return total.total();
  }
};

}  // namespace

// The error comes from the corners of the ranges that base and exponent may lie in.
Rounded raised(Rounded base, Rounded exponent) {
  const double value = exponent.value == 0.5 ? std::sqrt(base.value) : std::pow(base.value, exponent.value);
  const long double size = std::abs(base.value);
  long double error = 0;
  for (const long double corner : {std::max(size - base.error, 0.0L), size + base.error}) {
    for (const long double shift : {-exponent.error, exponent.error}) {
      error = std::max(error, std::abs(std::pow(corner, exponent.value + shift) - std::abs(value)));
    }
  }
  const bool is_whole = value == std::floor(value) && std::abs(value) < 0x1p53;
  if (error == 0 && is_whole && (value != 0 || base.is_zero())) return {value};
  return {value, static_cast<double>(error) + unit_roundoff * std::abs(value) + least_double};
}

std::vector<std::string> skip_left_side(Lexer& lexer) {
  Lexer ahead = lexer;
  if (ahead.next().type != Token::Type::name) return {};
  Token next = ahead.next();
  std::vector<std::string> arguments;
  if (next.is('(') || next.is('[')) {
    do {
      next = ahead.next();
      if (next.type != Token::Type::name) return {};
      arguments.push_back(next.name.ends_with('_') ? next.name.substr(0, next.name.size() - 1) : next.name);
    } while (ahead.next().is(','));
    next = ahead.next();
  }
  if (!next.is('=')) return {};
  while (!lexer.next().is('=')) {
  }
  return arguments;
}

ParsedPolynomial parse_expression(Lexer& lexer) { return Parser<RoundedArithmetic>(lexer).parse(); }

}  // namespace srank
