// Text that is lines of numbers between spaces.
#pragma once

#include "io/input.hpp"

namespace srank {

/// Passes over empty lines and comments, which start with # or %.
class NumberLines {
 public:
  NumberLines(std::string_view text, const Source& source) : rest_(text), source_(source) {}

  /// Moves to the next line with words; false at the end.
  bool next_line();
  const std::vector<std::string_view>& words() const { return words_; }

  /// The next word, on this line or a later one. `what` is for the error at the end of the text.
  std::string_view next_word(const char* what);
  /// Whether any word is left after those that next_word gave.
  bool has_more();

  /// A finite number.
  double real(std::string_view word);
  /// A whole number from `min` to `max`.
  Index whole(std::string_view word, const char* what, Index min, Index max) const;

  /// How far copies of one entry may differ, as in DenseArray, going by the digits of the reals read so far.
  double tolerance() const;
  /// An upper bound on the words that are left, to check a declared count before allocating.
  Index capacity() const { return std::ssize(rest_) / 2 + 1 + std::ssize(words_); }

  [[noreturn]] void refuse(const std::string& message) const { source_.refuse(line_, message); }

 private:
  std::string_view rest_;
  const Source& source_;
  std::vector<std::string_view> words_;
  std::size_t taken_ = 0;
  std::size_t line_ = 0;
  int most_digits_ = 0;
};

}  // namespace srank
