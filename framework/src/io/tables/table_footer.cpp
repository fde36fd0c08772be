#include "io/tables/table_footer.hpp"

#include <fmt/format.h>

#include <deque>
#include <set>

#include "io/lines.hpp"
#include "io/tables/summary_rows.hpp"
#include "io/tables/suspicion.hpp"
#include "kernel/support/text.hpp"

namespace srank {
namespace {

/// How far from the end a footer may start.
constexpr std::size_t footer_rows = 12;
/// Sums and means are looked for in this many last rows.
constexpr Index summary_rows = 4;

/// The last `count` rows that the reader has from `first_line` on. Comments are no rows.
std::vector<TableRow> last_of(RowReader reader, std::size_t count, std::size_t first_line,
                              std::size_t lines_before) {
  std::deque<TableRow> rows;
  while (reader.next()) {
    const std::size_t line = lines_before + reader.line();
    if (line < first_line || reader.is_comment_row()) continue;
    rows.push_back({line, {reader.cells().begin(), reader.cells().end()}, std::string(reader.label())});
    if (rows.size() > count) rows.pop_front();
  }
  return {rows.begin(), rows.end()};
}

/// The same of a whole table, of which only the end is read.
std::vector<TableRow> last_rows(std::string_view text, std::size_t lines, std::size_t count,
                                const TableLayout& layout, const Frame* frame) {
  if (frame != nullptr)
    return last_of({*frame, '.', 1 + lines - std::min(count, lines)}, count, layout.first_line, 0);
  for (std::size_t size = 4096;; size *= 4) {
    const std::size_t start = size >= text.size() ? 0 : text.rfind('\n', text.size() - size) + 1;
    const std::string_view tail = text.substr(start);
    // After an odd number of quotes the tail would start inside a cell.
    if (start > 0 && std::count(tail.begin(), tail.end(), '"') % 2 == 1) continue;
    std::vector<TableRow> rows =
        last_of({tail, layout.delimiter}, count, layout.first_line, lines - count_lines(tail));
    if (start == 0 || rows.size() == count) return rows;
  }
}

/// Whether the label starts or ends with one of the words, as "Grand total" and "Mean (%)" do.
bool has_word(std::string_view label, const std::set<std::string, std::less<>>& words) {
  constexpr std::size_t longest = 24;
  if (label.size() > longest) return false;
  const std::string text = lower_case(std::string(label.substr(0, label.find_last_not_of(":. ") + 1)));
  return words.contains(text.substr(0, text.find_first_of(" (:"))) ||
         words.contains(text.substr(text.rfind(' ') + 1));
}

/// Such a row is no sample if it stands beside totals or means. Alone it may be: Max is a name too.
bool is_statistic_label(std::string_view label) {
  static const std::set<std::string, std::less<>> words{
      "count", "n",  "min",       "minimum", "max",      "maximum", "median", "std",
      "stdev", "sd", "deviation", "var",     "variance", "25%",     "50%",    "75%"};
  return is_summary_label(label) || has_word(label, words);
}

}  // namespace

bool is_summary_label(std::string_view label) {
  static const std::set<std::string, std::less<>> words{"total",  "totals",     "subtotal", "sum",     "mean",
                                                        "means",  "average",    "avg",      "overall", "summe",
                                                        "gesamt", "mittelwert", "somme",    "moyenne", "totale"};
  return label == "All" || has_word(label, words);
}

TableFooter::TableFooter(std::string_view text, std::size_t lines, const TableLayout& layout, const Source& source)
    : source_(source) {
  const auto stated = static_cast<std::size_t>(source.options.footer.value_or(0));
  if (source.options.footer == 0) return;
  rows_ = last_rows(text, lines, stated + footer_rows, layout, source.frame);
  if (stated > 0) {
    if (stated >= rows_.size()) source.refuse("there is no row above the footer");
    first_left_out_ = rows_[rows_.size() - stated].line;
    rows_.resize(rows_.size() - stated);
  }
  const auto has_numbers = [](const TableRow& row) {
    return std::any_of(row.cells.begin(), row.cells.end(), is_numeric_cell);
  };
  // "Source: survey, 2020" has a number, but neither a sample's width nor a sample's start.
  const auto is_prose = [&](const TableRow& row) {
    return row.cells.size() < layout.kinds.size() && layout.kinds[0] == ColumnKind::numbers &&
           is_text_cell(row[0]);
  };
  first_remark_ = rows_.size();
  while (first_remark_ > 1 && (!has_numbers(rows_[first_remark_ - 1]) || is_prose(rows_[first_remark_ - 1])))
    --first_remark_;
}

bool TableFooter::is_remark(std::size_t line) const {
  return first_remark_ < rows_.size() && line >= rows_[first_remark_].line;
}

std::string TableFooter::advice_from(std::size_t line) const {
  if (rows_.size() < 2 || line != rows_.back().line) return "";
  return fmt::format("; if this row is a remark, give --footer {}", 1 + source_.options.footer.value_or(0));
}

void TableFooter::check_labels(RowReader all) const {
  std::size_t first = first_remark_;
  std::string_view label;
  for (; first > 1 && is_statistic_label(rows_[first - 1].label); --first) {
    if (is_summary_label(rows_[first - 1].label)) label = rows_[first - 1].label;
  }
  if (label.empty()) return;
  // A label that starts several rows is a category, such as the grade "average".
  for (int count = 0; all.next();) {
    if (all.label().starts_with(label) && ++count > 1) return;
  }
  advise(first, fmt::format("{} labels totals or means", in_quotes(label)), true);
}

void TableFooter::check_numbers(const SampleTable& table, std::size_t stopped_at) const {
  // Totals are likelier in the last row than in each one before it.
  constexpr double earlier_row_factor = 30;
  const auto is_read = [&](const TableRow& row) { return stopped_at == 0 || row.line < stopped_at; };
  const Index read = std::count_if(rows_.begin(), rows_.end(), is_read);
  const Index with_numbers = std::min(read, static_cast<Index>(first_remark_));
  const Index first = std::max<Index>({with_numbers - summary_rows, read - table.values.cols(), 0});
  // The rows that were read are the table's last samples.
  const Vector chances = chances_of_summary(table.values, table.values.cols() - (read - first));
  for (Index row = first; row < with_numbers; ++row) {
    const double chance = chances[row - first] * (row + 1 == with_numbers ? 1 : earlier_row_factor);
    if (chance >= chance_to_note) continue;
    advise(row, "this row is the sum or the mean of the rows above", chance < chance_to_ask);
    break;
  }
  if (stopped_at == 0) return;
  const std::size_t count = rows_.size() - first_remark_ + source_.options.footer.value_or(0);
  source_.refuse(stopped_at, fmt::format("this row is no sample; --footer {} leaves out the rows from line {} on",
                                         count, rows_[first_remark_].line));
}

void TableFooter::advise(std::size_t row, const std::string& finding, bool is_strong) const {
  const std::size_t count = rows_.size() - row + source_.options.footer.value_or(0);
  const std::string advice = fmt::format("{}; --footer {} leaves out the rows from here on", finding, count);
  if (is_strong && !source_.options.footer)
    source_.refuse(rows_[row].line, advice + ", and --footer 0 takes them for samples");
  source_.note(fmt::format("line {} is read as a sample, but {}", rows_[row].line, advice));
}

}  // namespace srank
