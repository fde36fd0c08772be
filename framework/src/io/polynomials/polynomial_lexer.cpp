#include "io/polynomials/polynomial_lexer.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <functional>
#include <numbers>
#include <utility>

#include "io/lines.hpp"
#include "kernel/support/join.hpp"
#include "kernel/support/text.hpp"

namespace srank {
namespace {

constexpr std::array<std::string_view, 10> superscripts{"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"};

/// Longer spellings stand before their own beginnings.
constexpr std::array<std::pair<std::string_view, char>, 35> spellings{
    {{"**", '^'},      {"//", '/'},     {":=", '='},     {"*", '*'},       {"+", '+'},      {"-", '-'},
     {"/", '/'},       {"^", '^'},      {"(", '('},      {")", ')'},       {"[", '['},      {"]", ']'},
     {"{", '('},       {"}", ')'},      {",", ','},      {"=", '='},       {";", ';'},      {"−", '-'},
     {"–", '-'},       {"·", '*'},      {"⋅", '*'},      {"×", '*'},       {"∗", '*'},      {"÷", '/'},
     {"√", 'r'},       {"\\sqrt", 'r'}, {"\\cdot", '*'}, {"\\times", '*'}, {"\\frac", 'f'}, {"\\tfrac", 'f'},
     {"\\dfrac", 'f'}, {".^", '^'},     {".*", '*'},     {"./", '/'},      {":", ';'}}};

constexpr std::array<std::string_view, 11> blanks{" ",      "\t",     "\n",      "\\\n", "\u00a0", "\u2009",
                                                  "\u202f", "\\left", "\\right", "\\,",  "$"};

/// The first character, such as % or a backslash, and the Latin letters that follow it.
std::string_view leading_word(std::string_view text) {
  return {text.begin(), std::find_if_not(text.begin() + 1, text.end(), is_ascii_letter)};
}

/// MATLAB's operators on arrays.
bool starts_dotted_operator(std::string_view text) {
  return text.starts_with(".^") || text.starts_with(".*") || text.starts_with("./");
}

bool is_other_exponent_letter(char letter) {
  return other_exponent_letters.find(letter) != std::string_view::npos;
}

/// The bytes of the letter that the text starts with: Latin, accented, Greek or Cyrillic. 0 if it is none.
std::size_t letter_size(std::string_view text) {
  if (text.empty()) return 0;
  const auto lead = static_cast<unsigned char>(text[0]);
  if (lead < 0x80) return std::isalpha(lead) != 0 ? 1 : 0;
  return lead >= 0xc3 && lead <= 0xd3 && text.size() >= 2 && !text.starts_with("×") && !text.starts_with("÷") ? 2
                                                                                                              : 0;
}

/// The value of the subscript digit that the text starts with.
std::optional<char> subscript_digit(std::string_view text) {
  const bool is_one = text.size() >= 3 && text.substr(0, 3) >= "₀" && text.substr(0, 3) <= "₉";
  return is_one ? std::optional(static_cast<char>('0' + (static_cast<unsigned char>(text[2]) & 0xfU)))
                : std::nullopt;
}

/// Runs of digits padded to one length, so that plain order is natural order.
std::string sort_key(std::string_view name) {
  std::string key;
  std::string digits;
  const auto end_run = [&] {
    if (!digits.empty()) key += fmt::format("{:0>20}", std::exchange(digits, ""));
  };
  while (!name.empty()) {
    const auto subscript = subscript_digit(name);
    if (subscript || is_digit(name[0])) {
      digits += subscript.value_or(name[0]);
    } else {
      end_run();
      key += name[0];
    }
    name.remove_prefix(subscript ? 3 : 1);
  }
  end_run();
  return key;
}

/// Whether the double is that very decimal number. False where that is costly to tell.
bool is_held_exactly(const std::string& text, double number) {
  if (std::all_of(text.begin(), text.end(), is_digit) && number < 0x1p53) return true;
  // Short decimals that differ also differ as long doubles. A short one that is exact has few binary places.
  if (text.size() > std::numeric_limits<long double>::digits10 || std::fmod(number, 0x1p-18) != 0) return false;
  long double wide = 0;
  std::from_chars(text.data(), text.data() + text.size(), wide);
  return wide == number;
}

}  // namespace

std::string plain_name(std::string name) {
  std::erase_if(name, [](char letter) { return letter == ' ' || letter == '{' || letter == '}'; });
  return name;
}

std::vector<std::string> naturally_sorted(std::vector<std::string> names) {
  std::vector<std::pair<std::string, std::string>> keyed;
  keyed.reserve(names.size());
  for (const std::string& name : names) keyed.emplace_back(sort_key(name), name);
  std::sort(keyed.begin(), keyed.end());
  for (std::size_t i = 0; i < names.size(); ++i) names[i] = keyed[i].second;
  return names;
}

void Lexer::refuse(std::size_t offset, const std::string& message) const {
  const std::string_view before = text_.substr(0, offset);
  const std::string_view line = before.substr(before.rfind('\n') + 1);
  const auto column = std::count_if(line.begin(), line.end(), std::not_fn(continues_character));
  refuse_at(fmt::format("{}:{}:{}", source_.name, 1 + std::count(before.begin(), before.end(), '\n'), column + 1),
            message);
}

std::string Lexer::excerpt(std::size_t from, std::size_t to) const {
  const std::string_view part = text_.substr(from, to - from);
  return in_quotes(part.substr(0, part.find_last_not_of(" \t\n") + 1));
}

bool Lexer::starts_line(std::size_t offset) const {
  const std::string_view before = text_.substr(0, text_.find_last_not_of(" \t", offset - 1) + 1);
  return before.ends_with('\n') && !before.ends_with("\\\n");
}

bool Lexer::take(std::string_view word) {
  const bool is_next = at_ < text_.size() && text_[at_] == word[0] && rest().starts_with(word);
  if (is_next) at_ += word.size();
  return is_next;
}

std::string_view Lexer::take_digits() {
  const std::size_t start = at_;
  while (at_ < text_.size() && is_digit(text_[at_])) ++at_;
  return text_.substr(start, at_ - start);
}

// A comment can start with a word too, so the operators on either side decide.
bool Lexer::starts_percent_constant() const {
  if (!rest().starts_with('%')) return false;
  const std::string_view word = leading_word(rest());
  const std::string_view after = trimmed(rest().substr(word.size()));
  const bool multiplies = after.find_first_of("*/^)") == 0 || starts_dotted_operator(after);
  const bool is_operand = follows_operator_ && !starts_line(at_);
  if (!is_percent_constant(word)) return word.size() > 1 && is_operand && multiplies;
  return is_operand || multiplies || (follows_operator_ && letter_size(after) == 0);
}

Token Lexer::read_percent_constant() {
  const std::size_t start = at_;
  const std::string_view word = leading_word(rest());
  at_ += word.size();
  if (word != "%pi" && word != "%e")
    refuse(start, in_quotes(word) +
                      " is no real constant that srank knows; write its value, or for a comment a space after %");
  const double value = word == "%pi" ? std::numbers::pi : std::numbers::e;
  return {.type = Token::Type::number, .number = {value, 2 * unit_roundoff}, .offset = start};
}

void Lexer::skip_blanks() {
  for (;;) {
    if (take("#") || (!starts_percent_constant() && take("%")))
      at_ = std::min(text_.find('\n', at_), text_.size());
    if (std::none_of(blanks.begin(), blanks.end(), [&](std::string_view blank) { return take(blank); })) return;
  }
}

bool Lexer::starts_power() const {
  const auto is_next = [&](std::string_view mark) { return rest().starts_with(mark); };
  return is_next("^") || is_next("**") || is_next(".^") ||
         std::any_of(superscripts.begin(), superscripts.end(), is_next);
}

bool Lexer::is_exponent_letter(bool has_point) const {
  if (rest().size() < 2) return false;
  const char letter = rest()[0];
  const bool has_sign = !is_digit(rest()[1]);
  if (dialect_.is_short_form) return letter == 'e' && has_point && has_sign;
  if (letter == 'e' || letter == 'E') return true;
  if (!is_other_exponent_letter(letter) || dialect_.variable_letters.find(letter) != std::string::npos)
    return false;
  const std::size_t size = has_sign ? 1 : std::min(rest().find_first_not_of("0123456789", 1), rest().size());
  const std::string_view name = rest().substr(0, size);
  const auto listed = dialect_.variables.lower_bound(name);
  return listed == dialect_.variables.end() || !listed->starts_with(name) || !rest().starts_with(*listed);
}

/// As C writes it, or empty if none follows.
std::string Lexer::read_exponent(bool has_point) {
  const std::size_t start = at_;
  if (!take("*^")) {
    if (!is_exponent_letter(has_point)) return "";
    ++at_;
  }
  const bool is_negative = take("-") || take("−");
  if (!is_negative) take("+");
  const std::string_view digits = take_digits();
  const bool is_lettered = is_other_exponent_letter(text_[start]);
  // What goes on as in 2d+0.5e, 2d1_a or 2d1^2 is a variable.
  if (digits.empty() || (is_lettered && (rest().starts_with('.') || rest().starts_with('_') || starts_power()))) {
    at_ = start;
    return "";
  }
  return (is_negative ? "e-" : "e") + std::string(digits);
}

Token Lexer::read_number() {
  const std::size_t start = at_;
  std::string plain(take_digits());
  if (take(".")) plain.append(".").append(take_digits());
  // Marks of precision: .25p53 in Macaulay2, where a number with a point may have one, and 0.25`16. in
  // Mathematica.
  if (plain.find('.') != std::string::npos && rest().size() > 2 && rest()[0] == 'p' && is_digit(rest()[1]) &&
      is_digit(rest()[2])) {
    ++at_;
    take_digits();
  }
  if (take("`") && !take_digits().empty() && take(".")) take_digits();
  const std::string_view letter = rest().substr(0, 1);
  const std::string exponent = read_exponent(plain.find('.') != std::string::npos);
  const bool is_lettered = !exponent.empty() && is_other_exponent_letter(letter[0]);
  plain += exponent;
  const auto number = parse_real(plain);
  if (!number) refuse(start, excerpt(start, at_) + " is not a number that a double holds");
  if (rest().starts_with('.') && !starts_dotted_operator(rest())) refuse(start, "a number has a second point");
  return {.type = Token::Type::number,
          .number = {*number, is_held_exactly(plain, *number) ? 0 : unit_roundoff * *number + least_double},
          .offset = start,
          .lettered_number = is_lettered ? text_.substr(start, at_ - start) : "",
          .digits = std::move(plain)};
}

/// Whole numbers between these brackets.
bool Lexer::take_indices(std::string_view open, std::string_view close) {
  if (!rest().starts_with(open)) return false;
  const std::size_t first = at_ + open.size();
  const std::size_t end = text_.find_first_not_of("0123456789, ", first);
  if (end == std::string_view::npos || text_.find_first_not_of(", ", first) == end ||
      !text_.substr(end).starts_with(close))
    return false;
  at_ = end + close.size();
  return true;
}

/// Right after a name: _{12}, [1,2], [[1]], (1), (1)(2).
void Lexer::take_subscript() {
  if (text_[at_ - 1] == '_' && take_indices("{", "}")) return;
  for (const auto& [open, close] : {std::pair{"[[", "]]"}, {"[", "]"}, {"(", ")"}}) {
    if (!take_indices(open, close)) continue;
    while (take_indices(open, close)) {
    }
    return;
  }
}

std::string Lexer::read_name() {
  const std::size_t start = at_;
  for (std::size_t size = 1; size > 0 && at_ < text_.size(); at_ += size) {
    const bool is_plain = is_digit(text_[at_]) || text_[at_] == '_';
    const bool follows_subscript = at_ >= start + 3 && subscript_digit(text_.substr(at_ - 3));
    size = subscript_digit(rest()) ? 3 : (follows_subscript ? 0 : (is_plain ? 1 : letter_size(rest())));
  }
  const std::string_view stem = text_.substr(start, at_ - start);
  // sqrt(2), Sqrt[2] and Rational[1,2] are calls, but pi[1] is a variable.
  const bool is_call = stem == "Sqrt" || stem == "Rational" || (is_reserved_name(stem) && rest().starts_with('('));
  if (!is_call) take_subscript();
  return plain_name(std::string(text_.substr(start, at_ - start)));
}

/// One name, or the first of the listed variables that it is made of.
Token Lexer::read_names() {
  const std::size_t start = at_;
  std::string name = read_name();
  const Names& listed = dialect_.variables;
  const bool may_split = !listed.empty() && !listed.contains(name) && !is_reserved_name(name) && name != "domain";
  const auto splits = may_split ? splits_of(name, listed) : decltype(splits_of(name, listed)){};
  if (splits.empty()) return {.type = Token::Type::name, .name = std::move(name), .offset = start};
  if (splits.size() > 1) {
    refuse(start, fmt::format("{} could be {} or {}; write the product with *", in_quotes(name),
                              join(splits[0], "*"), join(splits[1], "*")));
  }
  std::size_t offset = start;
  for (const std::string& piece : splits[0]) {
    pending_.push_back({.type = Token::Type::name, .name = piece, .offset = offset});
    offset += piece.size();
  }
  return read_token();
}

Token Lexer::read_short_power() {
  const std::size_t start = at_;
  at_ += letter_size(rest());
  take_subscript();
  const std::size_t end = at_;
  if (const auto exponent = parse_real(take_digits())) {
    if (*exponent < 2 || starts_power())
      refuse(start, excerpt(start, at_) + " is not a power as Singular's short form writes it");
    push_power(*exponent, end);
  }
  return {.type = Token::Type::name,
          .name = plain_name(std::string(text_.substr(start, end - start))),
          .offset = start};
}

void Lexer::push_power(double exponent, std::size_t offset) {
  pending_.push_back({.type = Token::Type::symbol, .symbol = '^', .offset = offset});
  pending_.push_back({.type = Token::Type::number, .number = {exponent}, .offset = offset});
}

std::optional<double> Lexer::read_superscript() {
  std::optional<double> exponent;
  for (;;) {
    const auto* digit =
        std::find_if(superscripts.begin(), superscripts.end(), [&](std::string_view mark) { return take(mark); });
    if (digit == superscripts.end()) return exponent;
    exponent = 10 * exponent.value_or(0) + static_cast<double>(digit - superscripts.begin());
  }
}

Token Lexer::next() {
  Token token = read_token();
  follows_operator_ = token.type == Token::Type::symbol && !token.is(')') && !token.is(']') && !token.is(';');
  return token;
}

Token Lexer::read_token() {
  if (!pending_.empty()) {
    Token token = std::move(pending_.front());
    pending_.pop_front();
    return token;
  }
  skip_blanks();
  const std::size_t start = at_;
  if (at_ == text_.size()) return {.offset = start};
  if (is_digit(text_[at_]) || (text_[at_] == '.' && rest().size() > 1 && is_digit(rest()[1]))) {
    return read_number();
  }
  if (letter_size(rest()) > 0) return dialect_.is_short_form ? read_short_power() : read_names();
  if (text_[at_] == '%') return read_percent_constant();
  if (text_[at_] == '\\' && is_greek_letter(leading_word(rest()).substr(1))) {
    ++at_;
    return {.type = Token::Type::name, .name = read_name(), .offset = start};
  }
  for (const auto& [spelling, symbol] : spellings) {
    if (take(spelling)) return {.type = Token::Type::symbol, .symbol = symbol, .offset = start};
  }
  if (const auto exponent = read_superscript()) {
    push_power(*exponent, start);
    return read_token();
  }
  std::size_t end = start + 1;
  while (end < text_.size() && continues_character(text_[end])) ++end;
  refuse(start, "unexpected " + excerpt(start, end) + " in a polynomial");
}

}  // namespace srank
