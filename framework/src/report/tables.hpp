// Tables of medians: the summary, and those that the experiment asks for.
#pragma once

#include "report/marks.hpp"
#include "report/study.hpp"

namespace srank {

struct TableCell {
  std::string text;
  Marks marks{};
  /// In a header: how many columns it stands over.
  std::size_t span = 1;
};

/// Cells are plain text; each output format escapes them.
struct ResultTable {
  std::string title;
  /// The last line has a cell for each column.
  std::vector<std::vector<TableCell>> header;
  std::vector<std::vector<TableCell>> rows;
  /// How many columns, from the left, hold settings.
  std::size_t key_columns = 0;
  /// Whether the user chose it for a paper. The summary is kept plain, for scripts too.
  bool is_for_print = false;
  /// Lines under it that explain the cells.
  std::vector<std::string> notes;
  std::string caption;
  /// Rows beyond the limit that was asked for.
  std::size_t omitted = 0;
};

/// One row per setting. Its figures are over the repeats that are ok.
ResultTable summary_table(const Study& study, std::size_t max_rows);

/// It has no rows if no run meets the request's conditions.
ResultTable chosen_table(const Study& study, const TableRequest& request, std::size_t max_rows);

/// Aligned columns for a terminal, and the meaning of the marks.
std::string plain_text(const ResultTable& table);

}  // namespace srank
