// A table's first rows, and the delimiter and the decimal mark that they show.
#pragma once

#include <algorithm>

#include "io/input.hpp"

namespace srank {

struct Row {
  std::size_t line;
  std::vector<std::string> cells;

  std::size_t filled() const { return cells.size() - std::count(cells.begin(), cells.end(), ""); }
};

/// The first rows, as one delimiter splits them.
struct Probe {
  char delimiter;
  std::vector<Row> rows{};
  std::size_t width = 0;
  double numeric_share = 0;
};

/// Whether the cell is a number with either decimal mark.
bool is_numeric_cell(const std::string& cell);

/// The character for a value of --delimiter.
char delimiter_named(const std::string& name);

/// By --delimiter, or by the delimiter that gives the most numbers. Throws InputError if there are none.
Probe best_probe(std::string_view text, const Source& source);

/// Throws InputError if the rows from `first_row` on leave it open.
char detect_decimal(const Probe& found, std::size_t first_row, const Source& source);

/// Whether the text holds rows of numbers between commas, semicolons, tabs or spaces.
bool looks_like_table(std::string_view text);

}  // namespace srank
