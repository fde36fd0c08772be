// A table's first rows, and the delimiter and the decimal mark that they show.
#pragma once

#include <algorithm>

#include "io/cells.hpp"
#include "io/input.hpp"
#include "io/lines.hpp"

namespace srank {

struct TableRow {
  std::size_t line;
  std::vector<std::string> cells;
  /// As RowReader gives it. Only a footer has it.
  std::string label{};

  /// Empty past the end.
  std::string_view operator[](std::size_t column) const {
    return column < cells.size() ? std::string_view(cells[column]) : "";
  }
  std::size_t filled() const { return cells.size() - std::count(cells.begin(), cells.end(), ""); }
};

/// The first rows, as one delimiter splits them.
struct TableProbe {
  char delimiter;
  std::vector<TableRow> rows{};
  std::size_t width = 0;
  double numeric_share = 0;
};

/// The cell's number, with whichever decimal mark gives one.
std::optional<double> rough_number(std::string_view cell);
inline bool is_numeric_cell(std::string_view cell) { return rough_number(cell).has_value(); }
/// Neither a number nor a mark for a missing one.
bool is_text_cell(std::string_view cell);

/// The end of a message about a cell that holds no finite number in this style.
std::string fault_of_number(std::string_view cell, const NumberStyle& style);

/// The rows of the text, or of the source's frame.
inline RowReader rows_of(std::string_view text, char delimiter, const Source& source, char decimal = '.') {
  return source.frame == nullptr ? RowReader(text, delimiter) : RowReader(*source.frame, decimal);
}

/// How many lines those are.
inline std::size_t lines_of(std::string_view text, const Source& source) {
  return source.frame == nullptr ? count_lines(text) : source.frame->rows;
}

/// For each column, whether it has more text than numbers from that row on.
std::vector<bool> text_columns(const TableProbe& found, std::size_t first_row);

/// As a row does whose label R has written.
bool starts_with_quote(std::string_view text, const TableRow& row);

/// The character for a value of --delimiter.
char delimiter_named(const std::string& name);

/// By --delimiter, or by the delimiter that gives the most numbers. Throws InputError if there are none.
TableProbe best_probe(std::string_view text, const Source& source);

/// Throws InputError if the rows from `first_row` on leave it open.
char detect_decimal(const TableProbe& found, std::size_t first_row, const Source& source);

/// Whether the text holds rows of numbers between commas, semicolons, tabs or spaces.
bool looks_like_table(std::string_view text);

}  // namespace srank
