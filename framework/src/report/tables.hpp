#pragma once

#include "report/grouping.hpp"

namespace srank {

inline constexpr const char* cut_short_text =
    "interrupted: cut short by a time limit or a signal, so the result depends on the machine's load";

/// Cells are plain text; each output format escapes them.
struct Table {
  std::vector<std::string> header;
  std::vector<std::vector<std::string>> rows;
  /// Rows beyond the limit that was asked for.
  std::size_t omitted = 0;
};

/// One row per setting. Its figures are over the repeats that are ok.
Table summary_table(const Results& results, std::size_t max_rows);

/// The runs that are not ok, with their causes.
Table problem_table(const Results& results, std::size_t max_rows);

/// "25 runs: 24 ok, 1 failed".
std::string status_line(const Results& results);

/// What a sweep ends with on a terminal: the summary, the first problems and the status line.
std::string closing_text(const Results& results);

/// Aligned columns for a terminal.
std::string plain_text(const Table& table);
std::string latex(const Table& table);

/// With each control character replaced by a space.
std::string on_one_line(std::string text);

}  // namespace srank
