// From the words of a polynomial to its syntax tree.
#pragma once

#include <fmt/format.h>

#include <cmath>
#include <unordered_map>
#include <utility>

#include "io/polynomials/expression.hpp"
#include "kernel/support/text.hpp"
#include "kernel/tensor/part.hpp"

namespace srank {

/// Holds for brackets, and apart from them for chains of signs, exponents and roots.
inline constexpr int max_nesting = 200;

/// Recursive descent: sum, product, signed factor, power, atom. `Arithmetic` has the type of the numbers, and what
/// their operators do not give.
template <class Arithmetic>
class Parser {
 public:
  using Number = typename Arithmetic::Number;
  using Expression = BasicExpression<Number>;
  using ParsedPolynomial = BasicParsedPolynomial<Number>;

  explicit Parser(Lexer& lexer) : lexer_(lexer), token_(lexer.next()) {}

  ParsedPolynomial parse() {
    const bool is_wrapped = token_.name == "Poly" || token_.name == "PurePoly";
    if (is_wrapped) {
      advance();
      expect('(');
    }
    result_.root = sum();
    if (is_wrapped) read_generators();
    accept(';');
    if (token_.is(',')) refuse("unexpected comma; a decimal number is written with a point");
    if (token_.is('=')) refuse("an equation; give one polynomial");
    if (token_.type != Token::Type::end)
      refuse(token_.is(')') || token_.is(']') ? "this bracket closes nothing"
                                              : "expected one polynomial, but more follows");
    return std::move(result_);
  }

 private:
  using Type = ExpressionType;

  static bool is_number(const Expression& expression) { return expression.type == Type::number; }

  [[noreturn]] void refuse(const std::string& message) const { lexer_.refuse(token_.offset, message); }

  Token advance() { return std::exchange(token_, lexer_.next()); }

  bool accept(char symbol) {
    const bool is_next = token_.is(symbol);
    if (is_next) advance();
    return is_next;
  }

  void expect(char symbol) {
    if (!accept(symbol)) refuse(fmt::format("expected \"{}\"", symbol));
  }

  /// The rest of SymPy's Poly(expression, x, y, domain='RR'). The domain is not read.
  void read_generators() {
    while (accept(',')) {
      if (token_.name == "domain") {
        lexer_.skip_to_last(')');
        advance();
        break;
      }
      if (token_.type != Token::Type::name) refuse("expected a variable of the Poly");
      result_.declared.push_back(advance().name);
    }
    expect(')');
  }

  Expression finished(Expression expression, std::size_t from) const {
    expression.from = from;
    expression.to = token_.offset;
    if (!Arithmetic::is_finite(expression.factor))
      lexer_.refuse(from, lexer_.excerpt(from, expression.to) + " is not a finite real number");
    return expression;
  }

  /// Reads with one of the depths raised, so that no text can overflow the stack.
  Expression nested(int& depth, const char* what, Expression (Parser::*read)()) {
    if (++depth > max_nesting) refuse(fmt::format("{} are nested deeper than the limit of {}", what, max_nesting));
    Expression result = (this->*read)();
    --depth;
    return result;
  }

  Expression enclosed_sum() { return nested(bracket_depth_, "brackets", &Parser::sum); }
  Expression chained(Expression (Parser::*read)()) {
    return nested(chain_depth_, "signs, exponents or roots", read);
  }

  Expression sum() {
    const std::size_t from = token_.offset;
    Expression total{Type::sum};
    bool is_constant = true;
    do {
      total.operands.push_back(product());
      is_constant = is_constant && is_number(total.operands.back());
    } while (token_.is('+') || token_.is('-'));
    if (total.operands.size() == 1) return std::move(total.operands[0]);
    if (!is_constant) return finished(std::move(total), from);
    return finished({Type::number, Arithmetic::sum(total.operands)}, from);
  }

  /// Whether a factor follows with no * before it.
  bool starts_factor() const {
    const bool follows =
        token_.type == Token::Type::name || token_.is('(') || token_.is('[') || token_.is('r') || token_.is('f');
    if (follows && lexer_.starts_line(token_.offset))
      refuse("this line starts with no operator; a file holds one polynomial");
    return follows;
  }

  Expression product() {
    std::size_t from = token_.offset;
    Expression total{Type::product};
    bool divides = false;
    while (token_.is('+') || token_.is('-')) {
      if (advance().is('-')) total.factor = -total.factor;
      from = token_.offset;
    }
    do {
      Expression next = signed_factor();
      if (divides && !is_number(next)) lexer_.refuse(next.from, "a polynomial can be divided only by a number");
      if (divides && next.factor.is_zero()) lexer_.refuse(next.from, "division by zero");
      total.factor = divides ? total.factor / next.factor : total.factor * next.factor;
      next.factor = Number{1};
      if (!is_number(next)) total.operands.push_back(std::move(next));
      if (token_.type == Token::Type::number)
        refuse("a number follows with no operator before it; write *, ^ or +");
      divides = accept('/');
    } while (divides || accept('*') || starts_factor());
    if (total.operands.empty()) total.type = Type::number;
    if (total.operands.size() != 1) return finished(std::move(total), from);
    total.operands[0].factor = total.factor;
    return finished(std::move(total.operands[0]), from);
  }

  Expression signed_factor() {
    const bool is_negative = token_.is('-');
    Expression result = accept('-') || accept('+') ? chained(&Parser::signed_factor) : power();
    if (is_negative) result.factor = -result.factor;
    return result;
  }

  Expression power() {
    const std::size_t from = token_.offset;
    Expression base = atom();
    if (!accept('^')) return base;
    const Expression exponent = chained(&Parser::signed_factor);
    if (!is_number(exponent)) lexer_.refuse(exponent.from, "an exponent must be a number");
    const double k = Arithmetic::value(exponent.factor);
    if (is_number(base)) return finished({Type::number, Arithmetic::power(base.factor, exponent.factor)}, from);
    if (k < 0 || k > max_order || k != std::floor(k)) {
      lexer_.refuse(exponent.from,
                    fmt::format("the exponent is {}; it must be a whole number from 0 to {}", k, max_order));
    }
    Expression result{Type::power, Number{1}, static_cast<int>(k)};
    result.operands.push_back(std::move(base));
    return finished(std::move(result), from);
  }

  Expression bracketed() {
    const char close = token_.is('[') ? ']' : ')';
    if (!accept('(') && !accept('[')) refuse("expected a number, a variable or a bracket");
    Expression inner = enclosed_sum();
    if (token_.is(',')) refuse("unexpected comma; a decimal number is written with a point");
    expect(close);
    return inner;
  }

  Number constant(const Expression& expression, const char* what) const {
    if (!is_number(expression)) lexer_.refuse(expression.from, fmt::format("{} must be a number", what));
    return expression.factor;
  }

  Expression root(std::size_t from) {
    const Number square = constant(chained(&Parser::atom), "what stands under a root");
    return finished({Type::number, Arithmetic::power(square, Number{1} / Number{2})}, from);
  }

  Expression atom() {
    const std::size_t from = token_.offset;
    if (token_.type == Token::Type::number) return finished({Type::number, Arithmetic::of(advance())}, from);
    if (accept('r')) return root(from);
    if (accept('f')) {
      Expression numerator = bracketed();
      numerator.factor = numerator.factor / constant(bracketed(), "a denominator");
      return finished(std::move(numerator), from);
    }
    if (token_.type != Token::Type::name) return finished(bracketed(), from);
    const std::string name = token_.name;
    advance();
    if (name == "sqrt" || name == "Sqrt") return root(from);
    if (name == "pi" || name == "Pi" || name == "π") return finished({Type::number, Arithmetic::pi()}, from);
    if (name == "Rational" && (accept('(') || accept('['))) {
      const Number numerator = constant(enclosed_sum(), "a numerator");
      expect(',');
      const Number denominator = constant(enclosed_sum(), "a denominator");
      if (!accept(']')) expect(')');
      return finished({Type::number, numerator / denominator}, from);
    }
    const bool is_call = (token_.is('(') || token_.is('[')) && token_.offset == from + name.size();
    if (is_call && name.size() > 1 && std::isalpha(static_cast<unsigned char>(name.back())) != 0) {
      lexer_.refuse(from,
                    fmt::format("unknown function {}; if it is a variable, write * after it", in_quotes(name)));
    }
    const auto [entry, is_new] = positions_.try_emplace(name, static_cast<int>(positions_.size()));
    if (is_new) result_.names.emplace_back(name, from);
    return finished({Type::variable, Number{1}, entry->second}, from);
  }

  Lexer& lexer_;
  Token token_;
  ParsedPolynomial result_;
  std::unordered_map<std::string, int> positions_;
  int bracket_depth_ = 0;
  int chain_depth_ = 0;
};

}  // namespace srank
