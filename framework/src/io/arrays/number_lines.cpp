#include "io/arrays/number_lines.hpp"

#include <fmt/format.h>

#include <cmath>

#include "io/arrays/dense_array.hpp"
#include "io/cells.hpp"
#include "io/lines.hpp"
#include "kernel/support/text.hpp"

namespace srank {
namespace {

/// 0 for a number that is written as a whole one, and so is not rounded.
int significant_digits(std::string_view word, char decimal_mark) {
  int digits = 0;
  bool has_point = false;
  for (const char letter : word) {
    if (std::isalpha(static_cast<unsigned char>(letter)) != 0) break;
    has_point = has_point || letter == decimal_mark;
    digits += (letter >= '1' && letter <= '9') || (letter == '0' && digits > 0) ? 1 : 0;
  }
  return has_point ? digits : 0;
}

}  // namespace

void DigitCounter::see(std::string_view number, char decimal_mark) {
  if (!is_settled()) most_digits_ = std::max(most_digits_, significant_digits(number, decimal_mark));
}

// Numbers of a few digits are more likely typed than rounded, and then any difference is meant.
double DigitCounter::tolerance() const {
  return std::max(DenseArray::double_tolerance, most_digits_ >= 5 ? 1.01 * std::pow(10, 1 - most_digits_) : 0);
}

bool NumberLines::next_line() {
  words_.clear();
  taken_ = 0;
  while (words_.empty() && !rest_.empty()) {
    line_text_ = take_line(rest_);
    const std::string_view line = trimmed(line_text_);
    ++line_;
    for (std::size_t at = 0; at < line.size() && line[at] != '#' && line[at] != '%';) {
      const std::size_t start = at;
      while (at < line.size() && line[at] != ' ' && line[at] != '\t') ++at;
      words_.push_back(line.substr(start, at - start));
      while (at < line.size() && (line[at] == ' ' || line[at] == '\t')) ++at;
    }
  }
  return !words_.empty();
}

bool NumberLines::has_more() { return taken_ < words_.size() || next_line(); }

std::string_view NumberLines::next_word(const char* what) {
  if (!has_more()) refuse(fmt::format("the file ends where {} should be", what));
  return words_[taken_++];
}

void NumberLines::require_end() {
  if (has_more()) refuse("there is more than the header declares");
}

double NumberLines::real(std::string_view word) {
  const auto number = parse_cell(word, {});
  if (!number || !std::isfinite(*number)) {
    if (is_missing(word)) {
      if (source_.options.wants_table() || source_.options.ignores_missing()) return std::nan("");
      refuse(in_quotes(word) + " is not a finite number" + missing_entry_advice);
    }
    const bool has_comma = parse_cell(word, {','}).has_value() && !number;
    refuse(in_quotes(word) +
           (has_comma ? " has a decimal comma; this format takes a point" : " is not a finite number"));
  }
  digits_.see(word);
  return *number;
}

Index NumberLines::whole(std::string_view word, const char* what, Index min, Index max) const {
  const auto number = parse_integer(word);
  if (number && *number >= min && *number <= max) return *number;
  refuse(fmt::format("{} is {}; it must be a whole number from {} to {}", what, in_quotes(word), min, max));
}

Vector NumberLines::reals(Index count) {
  if (count > capacity())
    refuse(fmt::format("{} numbers are declared, but the file is too short for them", count));
  Vector numbers(count);
  for (double& number : numbers) number = real(next_word("a number"));
  return numbers;
}

}  // namespace srank
