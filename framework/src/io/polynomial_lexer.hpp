// The words of a polynomial, in the spellings of SymPy, Mathematica, Macaulay2, Julia, LaTeX and people.
#pragma once

#include "io/input.hpp"
#include "tensor/rounded.hpp"

namespace srank {

struct Token {
  enum class Type { number, name, symbol, end };

  Type type = Type::end;
  /// For a symbol, one of + - * / ^ ( ) [ ] , = ;, r for a root sign and f for \frac. Braces come as ( and ).
  char symbol = 0;
  /// With the error of its nearest double.
  Rounded number{};
  /// With its subscript: x_1, x[1], x₁.
  std::string name{};
  std::size_t offset = 0;

  bool is(char other) const { return type == Type::symbol && symbol == other; }
};

class Lexer {
 public:
  Lexer(std::string_view text, const Source& source) : text_(text), source_(source) {}

  Token next();
  /// Passes over all before the last of these characters.
  void skip_to_last(char symbol) { at_ = std::max(at_, std::min(text_.rfind(symbol), text_.size())); }
  /// Throws InputError with the line and the column of an offset.
  [[noreturn]] void refuse(std::size_t offset, const std::string& message) const;
  bool is_bracket(std::size_t offset) const { return text_[offset] == '(' || text_[offset] == '['; }
  /// Whether only spaces stand between a line end, which no backslash joins on, and this offset.
  bool starts_line(std::size_t offset) const;
  /// The text between two offsets, in quotes.
  std::string excerpt(std::size_t from, std::size_t to) const;

 private:
  std::string_view rest() const { return text_.substr(at_); }
  bool take(std::string_view word);
  std::string_view take_digits();
  void skip_blanks();
  Rounded read_number();
  std::string read_name();
  std::string_view read_subscript();
  std::optional<double> read_superscript();

  std::string_view text_;
  const Source& source_;
  std::size_t at_ = 0;
  /// A superscript is the two tokens ^ and a number.
  std::optional<Token> pending_;
};

/// Orders names as people do: x2 before x10.
void sort_naturally(std::vector<std::string>& names);

}  // namespace srank
