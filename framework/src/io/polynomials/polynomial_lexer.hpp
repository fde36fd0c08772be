// The words of a polynomial, in the spellings of computer algebra systems, MATLAB, Julia, LaTeX and people.
#pragma once

#include <deque>

#include "io/input.hpp"
#include "io/polynomials/polynomial_names.hpp"
#include "kernel/tensor/rounded.hpp"

namespace srank {

/// For the e of an exponent, Fortran writes d in a double and Julia f in a single.
inline constexpr std::string_view other_exponent_letters = "dDf";

struct Token {
  enum class Type { number, name, symbol, end };

  Type type = Type::end;
  /// For a symbol, one of + - * / ^ ( ) [ ] , = ;, r for a root sign and f for \frac. Braces come as ( and ).
  char symbol = 0;
  /// With the error of its nearest double.
  Rounded number{};
  /// With its subscript: x_1, x[1], x(1), x₁.
  std::string name{};
  std::size_t offset = 0;
  /// For a number with d or f for the e of its exponent, its whole text.
  std::string_view lettered_number{};
  /// For a number that is written in digits: those, with any point, and any exponent after an e.
  std::string digits{};

  bool is(char other) const { return type == Type::symbol && symbol == other; }
};

/// What settles the words that can be read in two ways.
struct Dialect {
  /// The variables, if they are listed. A word that is several of them in a row is their product.
  Names variables{};
  /// If they are not: which of d, D and f start a variable after a number, as in 2d1, and not an exponent.
  std::string variable_letters{};
  /// Singular's: each letter is a variable, and the digits after it are its exponent.
  bool is_short_form = false;
};

class Lexer {
 public:
  Lexer(std::string_view text, const Source& source) : text_(text), source_(source) {}

  Token next();
  void set_dialect(Dialect dialect) { dialect_ = std::move(dialect); }
  /// Passes over all before the last of these characters.
  void skip_to_last(char symbol) { at_ = std::max(at_, std::min(text_.rfind(symbol), text_.size())); }
  /// Throws InputError with the line and the column of an offset.
  [[noreturn]] void refuse(std::size_t offset, const std::string& message) const;
  bool is_bracket(std::size_t offset) const { return text_[offset] == '(' || text_[offset] == '['; }
  /// As LaTeX's \alpha is, which can then be no product of letters.
  bool is_command(std::size_t offset) const { return text_[offset] == '\\'; }
  /// Whether only spaces stand between a line end, which no backslash joins on, and this offset.
  bool starts_line(std::size_t offset) const;
  /// The text between two offsets, in quotes.
  std::string excerpt(std::size_t from, std::size_t to) const;

 private:
  std::string_view rest() const { return text_.substr(at_); }
  bool take(std::string_view word);
  std::string_view take_digits();
  bool starts_percent_constant() const;
  Token read_percent_constant();
  void skip_blanks();
  bool starts_power() const;
  bool is_exponent_letter(bool has_point) const;
  std::string read_exponent(bool has_point);
  Token read_number();
  bool take_indices(std::string_view open, std::string_view close);
  void take_subscript();
  std::string read_name();
  Token read_names();
  Token read_short_power();
  void push_power(double exponent, std::size_t offset);
  std::optional<double> read_superscript();
  Token read_token();

  std::string_view text_;
  const Source& source_;
  std::size_t at_ = 0;
  Dialect dialect_;
  bool follows_operator_ = false;
  /// One word can be several tokens, as a superscript is ^ and a number.
  std::deque<Token> pending_;
};

/// Spaces and braces in a name do not count.
std::string plain_name(std::string name);

/// Orders names as people do: x2 before x10.
std::vector<std::string> naturally_sorted(std::vector<std::string> names);

}  // namespace srank
