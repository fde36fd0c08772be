// Text that is lines of numbers between spaces.
#pragma once

#include "io/input.hpp"

namespace srank {

/// Tells from the digits of numbers in text how much rounding may have changed them.
class DigitCounter {
 public:
  void see(std::string_view number, char decimal_mark = '.');
  /// How far copies of one entry may differ, as in DenseArray.
  double tolerance() const;
  /// Whether no further number can change that.
  bool is_settled() const { return most_digits_ >= 15; }

 private:
  int most_digits_ = 0;
};

/// Passes over empty lines and comments, which start with # or %.
class NumberLines {
 public:
  NumberLines(std::string_view text, const Source& source, std::size_t first_line = 1)
      : rest_(text), source_(source), line_(first_line - 1) {}

  /// Moves to the next line with words; false at the end.
  bool next_line();
  const std::vector<std::string_view>& words() const { return words_; }
  std::size_t line() const { return line_; }
  /// With its spaces.
  std::string_view line_text() const { return line_text_; }

  /// The next word, on this line or a later one. `what` is for the error at the end of the text.
  std::string_view next_word(const char* what);
  /// Whether any word is left after those that next_word gave.
  bool has_more();

  /// Throws InputError unless all words have been taken.
  void require_end();

  /// A finite number. In a table of samples, NaN for a mark such as NA.
  double real(std::string_view word);
  /// A whole number from `min` to `max`.
  Index whole(std::string_view word, const char* what, Index min, Index max) const;
  /// The next words, as reals.
  Vector reals(Index count);

  /// Going by the reals read so far.
  double tolerance() const { return digits_.tolerance(); }
  /// An upper bound on the words that are left, to check a declared count before allocating.
  Index capacity() const { return std::ssize(rest_) / 2 + 1 + std::ssize(words_); }

  [[noreturn]] void refuse(const std::string& message) const { source_.refuse(line_, message); }

 private:
  std::string_view rest_;
  const Source& source_;
  std::string_view line_text_;
  std::vector<std::string_view> words_;
  std::size_t taken_ = 0;
  std::size_t line_;
  DigitCounter digits_;
};

}  // namespace srank
