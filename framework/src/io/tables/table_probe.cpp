#include "io/tables/table_probe.hpp"

#include <fmt/format.h>

#include <map>

#include "io/lines.hpp"
#include "kernel/support/text.hpp"

namespace srank {
namespace {

constexpr std::size_t probe_rows = 200;
constexpr std::size_t probe_cells = 20'000;
/// Rows from before any column starts do not count among the probe's, up to this many cells.
constexpr std::size_t max_waiting_cells = 1'000'000;

TableProbe probe(RowReader reader, char delimiter) {
  TableProbe result{delimiter};
  std::map<std::size_t, std::size_t> widths;
  std::size_t cells = 0;
  std::size_t waiting_cells = 0;
  std::size_t waiting_rows = 0;
  double filled = 0;
  double numbers = 0;
  while (result.rows.size() - waiting_rows < (cells < probe_cells ? probe_rows : 12) && reader.next()) {
    if (reader.is_delimiter_hint()) continue;  // which the share of numbers confirms
    const TableRow& row =
        result.rows.emplace_back(TableRow{reader.line(), {reader.cells().begin(), reader.cells().end()}});
    const auto own = std::count_if(row.cells.begin(), row.cells.end(), is_numeric_cell);
    const bool is_waiting = widths.empty() && own == 0 && row.cells.size() > 1 &&
                            waiting_cells < max_waiting_cells &&
                            std::all_of(row.cells.begin() + 1, row.cells.end(), is_missing);
    (is_waiting ? waiting_cells : cells) += row.cells.size();
    waiting_rows += is_waiting ? 1 : 0;
    if (own == 0) continue;
    ++widths[row.cells.size()];
    numbers += static_cast<double>(own);
    filled += static_cast<double>(row.filled());
  }
  if (widths.empty()) return result;
  const auto usual =
      std::max_element(widths.rbegin(), widths.rend(), [](auto a, auto b) { return a.second < b.second; });
  result.width = usual->first;
  result.numeric_share = numbers / filled * static_cast<double>(usual->second) /
                         static_cast<double>(result.rows.size() - waiting_rows);
  return result;
}

TableProbe probe(std::string_view text, char delimiter) { return probe(RowReader(text, delimiter), delimiter); }

TableProbe most_numeric_probe(std::string_view text, const Source& source) {
  const InputOptions& options = source.options;
  if (options.delimiter != "auto") return probe(text, delimiter_named(options.delimiter));
  // Tabs, semicolons and bars are no part of any number, so one that splits the rows is the delimiter.
  TableProbe best{','};
  for (const char delimiter : {'\t', ';', '|', ',', ' '}) {
    if (delimiter == ',' && (options.decimal == "," || options.thousands == ",") &&
        text.find('"') == std::string_view::npos) {
      continue;
    }
    TableProbe next = probe(text, delimiter);
    if (next.width > 1 && delimiter != ',' && delimiter != ' ' && 2 * next.numeric_share >= 1) return next;
    const bool is_tie = next.numeric_share == best.numeric_share;
    if (next.numeric_share > best.numeric_share || (is_tie && best.width == 1 && next.width > 1))
      best = std::move(next);
  }
  return best;
}

/// Whether the one mark in a number such as 1,234 could as well group its digits.
bool could_be_thousands(std::string_view cell, char mark) {
  if (cell.starts_with('-')) cell.remove_prefix(1);
  const std::size_t at = cell.find(mark);
  return at >= 1 && at <= 3 && cell[0] != '0' && cell.size() == at + 4 &&
         cell.find_first_of("eE") == std::string_view::npos;
}

}  // namespace

std::optional<double> rough_number(std::string_view cell) {
  for (const NumberStyle& style : {NumberStyle{}, {',', "."}, {'.', ","}}) {
    if (const auto number = parse_cell(cell, style)) return number;
  }
  return std::nullopt;
}

bool is_text_cell(std::string_view cell) { return !is_missing(cell) && !is_numeric_cell(cell); }

std::string fault_of_number(std::string_view cell, const NumberStyle& style) {
  if (parse_cell(cell, style)) return ", which is not finite";
  if (!is_numeric_cell(cell)) return ", which is text";
  const char other = style.decimal == '.' ? ',' : '.';
  const bool is_grouped = parse_cell(cell, {style.decimal, {other}}).has_value();
  return fmt::format(", but the decimal mark is \"{}\"; give --{} '{}'", style.decimal,
                     is_grouped ? "thousands" : "decimal", other);
}

std::vector<bool> text_columns(const TableProbe& found, std::size_t first_row) {
  std::vector<Index> surplus(found.width);
  for (const TableRow& row : std::span(found.rows).subspan(first_row)) {
    if (starts_table_comment(row[0]) || std::none_of(row.cells.begin(), row.cells.end(), is_numeric_cell))
      continue;
    for (std::size_t j = 0; j < found.width; ++j)
      surplus[j] += is_missing(row[j]) ? 0 : (is_numeric_cell(row[j]) ? -1 : 1);
  }
  std::vector<bool> holds_text(found.width);
  for (std::size_t j = 0; j < found.width; ++j) holds_text[j] = surplus[j] > 0;
  return holds_text;
}

bool starts_with_quote(std::string_view text, const TableRow& row) {
  for (std::size_t line = 1; line < row.line; ++line) take_line(text);
  return text.starts_with('"');
}

char delimiter_named(const std::string& name) { return name == "tab" ? '\t' : (name == "space" ? ' ' : name[0]); }

TableProbe best_probe(std::string_view text, const Source& source) {
  if (source.frame != nullptr)
    return {',', probe(RowReader(*source.frame, '.'), ',').rows, source.frame->columns.size()};
  TableProbe found = most_numeric_probe(text, source);
  if (found.width == 0)
    source.refuse(source.options.delimiter == "auto"
                      ? "no row of numbers was found between commas, semicolons, tabs, bars or spaces"
                      : "no row of numbers was found with that delimiter");
  return found;
}

char detect_decimal(const TableProbe& found, std::size_t first_row, const Source& source) {
  const InputOptions& options = source.options;
  if (options.decimal != "auto") return options.decimal[0];
  if (options.thousands == "." || options.thousands == ",") return options.thousands == "." ? ',' : '.';
  std::optional<std::pair<std::size_t, std::string>> doubtful;
  for (std::size_t i = first_row; i < found.rows.size(); ++i) {
    for (const std::string& cell : found.rows[i].cells) {
      for (const char mark : {'.', ','}) {
        if (cell.find(mark) == std::string::npos || !parse_cell(cell, {mark})) continue;
        if (!could_be_thousands(cell, mark)) return mark;
        if (!doubtful && (mark == ',' || found.delimiter == ';')) doubtful = {found.rows[i].line, cell};
      }
    }
  }
  if (!doubtful) return '.';
  const auto& [line, cell] = *doubtful;
  source.refuse(
      line,
      fmt::format(
          "the mark in {0} could be decimal or could group thousands; give --decimal '{1}' or --thousands '{1}'",
          in_quotes(cell), cell[cell.find_first_of(".,")]));
}

bool looks_like_table(std::string_view text) {
  const auto splits = [&](char delimiter, double least_share) {
    const TableProbe found = probe(text, delimiter);
    return found.width > 1 && found.rows.size() > 1 && found.numeric_share > least_share;
  };
  // A polynomial with spaces for products has a number in about every third word.
  return splits(',', 0.3) || splits(';', 0.3) || splits('\t', 0.3) || splits(' ', 0.5);
}

}  // namespace srank
