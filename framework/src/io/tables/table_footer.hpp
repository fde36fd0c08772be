// The rows at a table's end that are no samples: totals, means and remarks.
#pragma once

#include "io/tables/samples.hpp"
#include "io/tables/table_layout.hpp"
#include "io/tables/table_probe.hpp"

namespace srank {

/// Without --footer, each check throws InputError with its right value. With it, they at most leave a note.
class TableFooter {
 public:
  /// `lines` is the number of the text's lines.
  TableFooter(std::string_view text, std::size_t lines, const TableLayout& layout, const Source& source);

  /// Whether --footer leaves out this line.
  bool leaves_out(std::size_t line) const { return line >= first_left_out_; }
  /// Whether this line is among last rows that have no numbers.
  bool is_remark(std::size_t line) const;
  /// For a message about this line: how to leave it out, if it is the last.
  std::string advice_from(std::size_t line) const;
  /// Checks whether the last rows have the labels of totals or means. `all` stands before the table's first row.
  void check_labels(RowReader all) const;
  /// Checks whether one of the table's last samples is the sum or the mean of those above it.
  /// `stopped_at` is the line of a remark that could not be read, or 0.
  void check_numbers(const SampleTable& table, std::size_t stopped_at) const;

 private:
  void advise(std::size_t row, const std::string& finding, bool is_strong) const;

  const Source& source_;
  /// The last rows that --footer leaves in.
  std::vector<TableRow> rows_;
  std::size_t first_left_out_ = std::string::npos;
  /// Among those rows.
  std::size_t first_remark_ = 0;
};

/// Whether a row with this label is one of totals or means.
bool is_summary_label(std::string_view label);

}  // namespace srank
