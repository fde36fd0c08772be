#include "io/polynomials/exact_reading.hpp"

#include "io/polynomials/parser.hpp"
#include "io/polynomials/variables.hpp"
#include "kernel/tensor/exact_polynomial.hpp"

namespace srank {
namespace {

/// A decimal fraction with more digits is what a program prints for a double.
constexpr std::size_t most_typed_digits = 15;
/// Of a power of a number. The first reading has held its size to a double's, and not its digits.
constexpr double most_bits = 1e5;

using ExactExpression = BasicExpression<Rational>;

Rational whole_power(const Rational& base, int exponent) {
  const Rational power =
      Rational(pow(numerator(base), std::abs(exponent))) / Rational(pow(denominator(base), std::abs(exponent)));
  return exponent < 0 ? 1 / power : power;
}

struct ExactArithmetic {
  using Number = Rational;

  static Rational of(const Token& token) {
    const std::string& text = token.digits;
    if (text.empty() || token.number.value == 0) return std::llround(token.number.value);
    const std::size_t end = std::min(text.find('e'), text.size());
    const std::size_t point = std::min(text.find('.'), end);
    std::string digits = text.substr(0, end).erase(point, 1);
    const std::size_t last = digits.find_last_not_of('0');
    const int exponent = (end < text.size() ? std::stoi(text.substr(end + 1)) : 0) + static_cast<int>(point) -
                         static_cast<int>(last + 1);
    digits = digits.substr(0, last + 1).substr(digits.find_first_not_of('0'));
    if (point < text.size() && digits.size() > most_typed_digits && (exponent < 0 || end < text.size()))
      throw InputError(fmt::format("{:.40} looks rounded; write it as a fraction", text));
    return Rational(Integer(digits)) * whole_power(10, exponent);
  }

  static Rational pi() { throw InputError("pi is not rational"); }

  static Rational power(const Rational& base, const Rational& exponent) {
    if (denominator(exponent) != 1) throw InputError(fmt::format("it takes a root of {:.40}", base.str()));
    const auto bits = static_cast<double>(msb(abs(numerator(base)) + denominator(base)));
    if (bits * std::abs(value(exponent)) > most_bits) throw InputError("a power in it has too many digits");
    return whole_power(base, numerator(exponent).convert_to<int>());
  }

  static double value(const Rational& number) { return number.convert_to<double>(); }
  static bool is_finite(const Rational& /*number*/) { return true; }

  static Rational sum(const std::vector<ExactExpression>& numbers) {
    Rational total = 0;
    for (const ExactExpression& number : numbers) total += number.factor;
    return total;
  }
};

ExactPolynomial exactly_expanded(const ExactExpression& expression, const std::vector<int>& positions,
                                 ExactMultiplier& multiplier) {
  ExactPolynomial result;
  if (expression.type == ExpressionType::variable) {
    result.add({positions[expression.index]}, expression.factor);
    return result;
  }
  if (expression.type == ExpressionType::sum) {
    for (const ExactExpression& operand : expression.operands)
      result.add(exactly_expanded(operand, positions, multiplier));
    return multiplier.times_power(std::move(result), exact_constant(expression.factor), 1);
  }
  result = exact_constant(expression.factor);
  const int exponent = expression.type == ExpressionType::power ? expression.index : 1;
  for (const ExactExpression& operand : expression.operands)
    result = multiplier.times_power(std::move(result), exactly_expanded(operand, positions, multiplier), exponent);
  return result;
}

}  // namespace

std::shared_ptr<const ExactPolynomial> read_exactly(const SettledPolynomial& settled) {
  const Source source{"the polynomial"};
  Lexer lexer(settled.text, source);
  skip_left_side(lexer);
  lexer.set_dialect(settled.dialect);
  const auto parsed = Parser<ExactArithmetic>(lexer).parse();
  const auto n = static_cast<int>(settled.variables.size());
  ExactMultiplier multiplier;
  const ExactPolynomial written =
      exactly_expanded(parsed.root, positions_among(settled.variables, parsed.names), multiplier);

  ExactPolynomial form;
  for (const auto& [tuple, coefficient] : written.coefficients) {
    const int gap = settled.d - static_cast<int>(tuple.size());
    ExactPolynomial term{{{tuple, coefficient}}};
    if (gap > 0 && settled.is_on_sphere && gap % 2 == 0) {
      term = multiplier.times_power(term, exact_square_length(n), gap / 2);
    } else if (gap > 0 && settled.has_new_variable) {
      term = multiplier.times_power(term, {{{{n - 1}, 1}}}, gap);
    } else if (gap != 0) {
      throw InputError(fmt::format("a term of degree {} cancels only to within rounding", tuple.size()));
    }
    form.add(term);
  }
  return std::make_shared<const ExactPolynomial>(std::move(form));
}

}  // namespace srank
