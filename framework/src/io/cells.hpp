// Rows of cells, and the numbers in them, as spreadsheets write them.
#pragma once

#include <deque>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "io/frame.hpp"

namespace srank {

inline constexpr const char* unclosed_quote = "a quote opens here and never closes";

/// Splits text into rows of trimmed cells. Quoted cells may hold delimiters, line ends and doubled quotes.
class RowReader {
 public:
  /// The delimiter ' ' stands for any run of spaces and tabs.
  RowReader(std::string_view text, char delimiter) : rest_(text), delimiter_(delimiter) {}
  /// A frame's rows, from this one on, with that decimal mark in their numbers. Each is one line, even if it is
  /// empty, and none is a comment.
  RowReader(const Frame& frame, char decimal, std::size_t first_line = 1)
      : frame_(&frame), decimal_(decimal), next_line_(first_line) {}

  /// Moves to the next row that has a cell with something in it; false at the end.
  bool next();

  /// A shortcut for the usual row. If the next line is just this many finite numbers with points, moves to it,
  /// leaving cells() as it was. Otherwise stays. A frame need have numbers only at the `wanted` positions, if any
  /// are given.
  bool next_plain(std::span<double> numbers, std::span<const std::size_t> wanted = {});

  /// Valid until the next call of next().
  const std::vector<std::string_view>& cells() const { return cells_; }
  /// The cells before a comment, without empty ones at the end.
  std::span<const std::string_view> content() const;
  /// The first cell with something in it, or a frame's own label for the row.
  std::string_view label() const;
  /// Whether the row is a comment in a table of samples.
  bool is_comment_row() const;
  /// Whether the row is Excel's "sep=;".
  bool is_delimiter_hint() const { return frame_ == nullptr && cells_[0].starts_with("sep="); }
  /// Where the row starts, from 1.
  std::size_t line() const { return line_; }
  /// Whether the row opens a quote that never closes.
  bool is_broken() const { return broken_; }

 private:
  bool next_in_frame();
  bool next_plain_in_frame(std::span<double> numbers, std::span<const std::size_t> wanted);
  void read_row();
  std::string_view read_cell();
  std::string_view read_plain();
  void skip_blanks();

  std::string_view rest_;
  char delimiter_ = ',';
  const Frame* frame_ = nullptr;
  char decimal_ = '.';
  std::vector<std::string_view> cells_;
  std::deque<std::string> unquoted_;
  std::size_t line_ = 0;
  std::size_t next_line_ = 1;
  bool broken_ = false;
};

/// Whether these last cells of a row of numbers are a comment, from # or %. Scilab's %pi among numbers starts
/// none.
bool is_comment(std::span<const std::string_view> cells);

/// Whether a row of a table of samples that starts with this cell is a comment.
inline bool starts_table_comment(std::string_view cell) { return cell.starts_with("# ") || cell == "#"; }

/// The items of a comma-separated option, which may be quoted.
std::vector<std::string> split_list(std::string_view text);
std::string join_list(const std::vector<std::string>& items);
/// The list as a user would type it after an option, for advice that can be pasted.
std::string list_argument(const std::vector<std::string>& items);

struct NumberStyle {
  char decimal = '.';
  std::string thousands{};
};

/// The cell's number, which may be infinite, but not NaN.
std::optional<double> parse_cell(std::string_view cell, const NumberStyle& style);

/// Whether the cell is empty or one of the usual marks for no value, such as NA or #DIV/0!.
bool is_missing(std::string_view cell);

}  // namespace srank
