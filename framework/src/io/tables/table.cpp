#include "io/tables/table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "io/lines.hpp"
#include "io/tables/table_footer.hpp"
#include "kernel/support/machine.hpp"
#include "kernel/support/text.hpp"

namespace srank {
namespace {

/// As pandas, R and spreadsheets write them.
std::optional<double> truth_value(std::string_view cell) {
  const std::string word = lower_case(std::string(cell));
  return word == "true" || word == "false" ? std::optional<double>(word == "true") : std::nullopt;
}

class TableReader {
 public:
  TableReader(std::string_view text, Source& source)
      : source_(source),
        layout_(detect_layout(text, source)),
        lines_(lines_of(text, source)),
        footer_(text, lines_, layout_, source),
        table_{chosen_columns(layout_, source)},
        row_(rows_of(text, layout_.delimiter, source, layout_.style.decimal)),
        has_blanks_(std::count(layout_.kinds.begin(), layout_.kinds.end(), ColumnKind::blank) > 0) {}

  SampleTable read() && {
    footer_.check_labels(row_);
    refuse_unnamed_numbers();
    const Index width = std::ssize(table_.columns);
    require_memory(16.0 * static_cast<double>(width * lines_), source_.name + ": the table");
    table_.values.resize(width, static_cast<Index>(lines_));
    expect_full_use(table_.values.data(), table_.values.size() * sizeof(double));
    const std::size_t stopped_at = read_rows();
    if (samples_ == 0) source_.refuse("there is no row of numbers");
    if (comments_ > 0) source_.note(fmt::format("skipped {} comment lines", comments_));
    table_.values.conservativeResize(width, samples_);
    footer_.check_numbers(table_, stopped_at);
    if (first_gap_ && source_.options.missing == "refuse") {
      refuse_empty_columns(table_, source_);
      source_.refuse(
          first_gap_->first,
          first_gap_->second +
              " has a missing cell; --missing drop leaves out such rows, and --missing mean fills them in");
    }
    return std::move(table_);
  }

 private:
  std::vector<Column> chosen_of_kind(ColumnKind kind) const {
    std::vector<Column> columns = table_.columns;
    std::erase_if(columns, [&](const Column& column) { return layout_.kinds[column.position] != kind; });
    return columns;
  }

  void refuse_unnamed_numbers() const {
    const std::vector<Column> unnamed = chosen_of_kind(ColumnKind::unnamed_numbers);
    if (unnamed.empty() || !source_.options.columns.empty()) return;
    source_.refuse(
        fmt::format("{} has no name, so it could be row labels; {} leaves it out, and --columns {} keeps it",
                    unnamed[0].label(), drop_option(unnamed, source_), table_.argument));
  }

  /// Returns the line of a last remark that is no sample, or 0.
  std::size_t read_rows() {
    const bool may_be_plain = !has_blanks_ && layout_.style.decimal == '.' && layout_.style.thousands.empty();
    std::vector<double> plain(layout_.names.size());
    std::vector<std::size_t> wanted;
    wanted.reserve(table_.columns.size());
    for (const Column& column : table_.columns) wanted.push_back(column.position);
    for (;;) {
      const bool is_plain = may_be_plain && row_.line() >= layout_.first_line && row_.next_plain(plain, wanted);
      if ((!is_plain && !row_.next()) || footer_.leaves_out(row_.line())) return 0;
      if (is_plain) {
        for (Index i = 0; i < table_.values.rows(); ++i) table_.values(i, samples_) = plain[wanted[i]];
        ++samples_;
        if (source_.frame != nullptr && !source_.frame->labels.empty()) note_summary_label();
      } else if (row_.line() >= layout_.first_line) {
        try {
          read_cells();
        } catch (const InputError&) {
          if (!row_.is_broken() && footer_.is_remark(row_.line())) return row_.line();
          refuse_second_table();
          throw;
        }
      }
    }
  }

  /// For a row that cannot be read: whether it, or a row after a title or two, is another header.
  void refuse_second_table() const {
    constexpr std::size_t most_titles = 2;
    RowReader rest = row_;
    bool has_header = false;
    std::size_t rows = 0;
    for (bool more = true; more; more = rest.next()) {
      const auto& cells = rows == 0 ? row_.cells() : rest.cells();
      if (starts_table_comment(cells[0])) continue;
      ++rows;
      if (has_header) continue;
      if (rows > most_titles + 1 || std::any_of(cells.begin(), cells.end(), is_numeric_cell)) return;
      const auto words = static_cast<std::size_t>(std::count_if(cells.begin(), cells.end(), is_text_cell));
      has_header = words > 1 && words + 1 >= layout_.names.size();
    }
    if (!has_header) return;
    source_.refuse(
        row_.line(),
        fmt::format(
            "another table starts here; delete its header to join the two, or give --footer {} to leave it out",
            rows));
  }

  std::string_view cell_of(const Column& column) const {
    return column.position < row_.cells().size() ? row_.cells()[column.position] : "";
  }

  void read_cells() {
    if (row_.is_comment_row()) {
      ++comments_;
      return;
    }
    if (has_blanks_ || row_.is_broken() || row_.cells().size() != layout_.names.size()) require_width();
    for (Index i = 0; i < table_.values.rows(); ++i) {
      const Column& column = table_.columns[i];
      const std::string_view cell = cell_of(column);
      const auto number = parse_cell(cell, layout_.style);
      table_.values(i, samples_) = number && std::isfinite(*number) ? *number : gap_or_refusal(cell, column);
    }
    ++samples_;
    note_summary_label();
  }

  void note_summary_label() {
    if (has_noted_summary_ || source_.options.footer == 0 || !is_summary_label(row_.label())) return;
    source_.note(
        fmt::format("line {} is read as a sample, though its label is {}", row_.line(), in_quotes(row_.label())));
    has_noted_summary_ = true;
  }

  void require_width() const {
    if (row_.is_broken()) source_.refuse(row_.line(), unclosed_quote);
    const auto& cells = row_.cells();
    const auto& kinds = layout_.kinds;
    for (std::size_t i = 0; i < std::max(cells.size(), kinds.size()); ++i) {
      const bool is_expected = i < kinds.size() && kinds[i] != ColumnKind::blank;
      if (is_expected ? i < cells.size() : (i >= cells.size() || cells[i].empty())) continue;
      if (is_expected && source_.options.missing != "refuse") continue;
      source_.refuse(
          row_.line(),
          fmt::format("this row has {} cells, which do not match the {} columns of the others{}", cells.size(),
                      kinds.size() - std::count(kinds.begin(), kinds.end(), ColumnKind::blank),
                      is_expected ? "; --missing drop leaves out such rows" : ""));
    }
  }

  /// For a cell that holds no finite number: NaN if it is missing, and 1 or 0 for a truth value.
  double gap_or_refusal(std::string_view cell, const Column& column) {
    if (is_missing(cell)) {
      if (!first_gap_) first_gap_ = {row_.line(), column.label()};
      return std::nan("");
    }
    if (const auto truth = truth_value(cell)) return *truth;
    const std::string found = fmt::format("{} holds {}", column.label(), in_quotes(cell));
    if (is_numeric_cell(cell)) source_.refuse(row_.line(), found + fault_of_number(cell, layout_.style));
    if (layout_.kinds[column.position] != ColumnKind::text) {
      source_.refuse(row_.line(), fmt::format("{}, which is text; mend the cell, or leave the column out with {}",
                                              found, drop_option({column}, source_)));
    }
    std::vector<Column> texts = chosen_of_kind(ColumnKind::text);
    std::erase_if(texts, [&](const Column& other) { return truth_value(cell_of(other)).has_value(); });
    source_.refuse(row_.line(),
                   fmt::format("{}, which is text; {} leaves out {}", found, drop_option(texts, source_),
                               texts.size() == 1 ? "the column" : "the columns of text"));
  }

  Source& source_;
  const TableLayout layout_;
  const std::size_t lines_;
  const TableFooter footer_;
  SampleTable table_;
  RowReader row_;
  const bool has_blanks_;
  Index samples_ = 0;
  std::size_t comments_ = 0;
  /// Its line and its column's label.
  std::optional<std::pair<std::size_t, std::string>> first_gap_;
  bool has_noted_summary_ = false;
};

}  // namespace

SampleTable parse_table(std::string_view text, Source& source) { return TableReader(text, source).read(); }

}  // namespace srank
