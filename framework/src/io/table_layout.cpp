#include "io/table_layout.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "plugin/text.hpp"

namespace srank {
namespace {

constexpr std::size_t probe_rows = 200;
constexpr std::size_t probe_cells = 20'000;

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

bool is_numeric_cell(const std::string& cell) {
  return parse_cell(cell, {}) || parse_cell(cell, {',', "."}) || parse_cell(cell, {'.', ","});
}

Probe probe(std::string_view text, char delimiter) {
  Probe result{delimiter};
  std::map<std::size_t, std::size_t> widths;
  std::size_t cells = 0;
  double filled = 0;
  double numbers = 0;
  for (RowReader reader(text, delimiter);
       result.rows.size() < (cells < probe_cells ? probe_rows : 12) && reader.next();) {
    if (reader.cells()[0].starts_with("sep=")) continue;  // Excel's hint, which the share of numbers confirms
    const Row& row = result.rows.emplace_back(Row{reader.line(), {reader.cells().begin(), reader.cells().end()}});
    const auto own = std::count_if(row.cells.begin(), row.cells.end(), is_numeric_cell);
    cells += row.cells.size();
    if (own == 0) continue;
    ++widths[row.cells.size()];
    numbers += static_cast<double>(own);
    filled += static_cast<double>(row.filled());
  }
  if (widths.empty()) return result;
  const auto usual =
      std::max_element(widths.rbegin(), widths.rend(), [](auto a, auto b) { return a.second < b.second; });
  result.width = usual->first;
  result.numeric_share =
      numbers / filled * static_cast<double>(usual->second) / static_cast<double>(result.rows.size());
  return result;
}

Probe best_probe(std::string_view text, const Source& source) {
  const InputOptions& options = source.options;
  if (options.delimiter != "auto") {
    return probe(text,
                 options.delimiter == "tab" ? '\t' : (options.delimiter == "space" ? ' ' : options.delimiter[0]));
  }
  // Tabs, semicolons and bars are no part of any number, so one that splits the rows is the delimiter.
  Probe best{','};
  for (const char delimiter : {'\t', ';', '|', ',', ' '}) {
    if (delimiter == ',' && (options.decimal == "," || options.thousands == ",") &&
        text.find('"') == std::string_view::npos) {
      continue;
    }
    Probe next = probe(text, delimiter);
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

char detect_decimal(const Probe& found, std::size_t first_row, const Source& source) {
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
  source.refuse(doubtful->first, fmt::format("the mark in {} could be decimal or could group thousands; give "
                                             "--decimal or --thousands",
                                             in_quotes(doubtful->second)));
}

/// Whether the cells count up by one, as numbered columns or years do.
bool counts_up(const Row& row) {
  std::vector<std::int64_t> numbers;
  for (const std::string& cell : row.cells) {
    if (!is_numeric_cell(cell)) continue;
    const auto number = cell.find_first_of(".,") == std::string::npos ? parse_integer(cell) : std::nullopt;
    if (!number || *number < 0 || (!numbers.empty() && *number - 1 != numbers.back())) return false;
    numbers.push_back(*number);
  }
  return numbers.size() >= 2;
}

bool has_fractions(const Row& row) {
  return std::any_of(row.cells.begin(), row.cells.end(), [](const std::string& cell) {
    return cell.find_first_of(".,") != std::string::npos && is_numeric_cell(cell);
  });
}

/// The first row that is neither a title nor a header.
std::size_t first_sample(const Probe& found, const Source& source) {
  const auto& rows = found.rows;
  const auto values_in = [](const Row& row) -> std::size_t {
    return std::count_if(row.cells.begin(), row.cells.end(), [](const std::string& cell) {
      return !cell.empty() && (is_numeric_cell(cell) || is_missing(cell));
    });
  };
  std::size_t most = 0;
  for (const Row& row : rows) most = std::max(most, row.cells.size() == found.width ? values_in(row) : 0);
  std::size_t first = 0;
  while (first + 1 < rows.size() &&
         (rows[first].cells[0].starts_with("# ") ||
          (2 * values_in(rows[first]) < most && values_in(rows[first]) < rows[first].filled()))) {
    ++first;
  }
  const bool has_header =
      first > 0 && rows[first - 1].filled() + 1 >= found.width && rows[first - 1].filled() >= most;
  const std::string& header = source.options.header;
  if (has_header || header == "no") return first;
  if (header == "yes") return first + 1;
  if (counts_up(rows[first]) && first + 1 < rows.size()) {
    if (rows[first].cells[0].empty()) return first + 1;  // pandas, with its index
    if (values_in(rows[first]) >= 3 || (rows[first].cells[0] == "0" && has_fractions(rows[first + 1])) ||
        values_in(rows[first]) < rows[first].filled()) {
      if (rows.size() > 4 || has_fractions(rows[first + 1])) {
        source.refuse(rows[first].line,
                      "this row counts up by one, so it could be a header; give --header yes or --header no");
      }
    }
  }
  return first;
}

std::vector<std::string> header_names(const Row& row, std::size_t width, std::size_t least_filled) {
  std::vector<std::string> names = row.cells;
  if (names.size() > width && names[0] == "#") names.erase(names.begin());
  if (names[0].starts_with("# ")) names[0].erase(0, 2);
  while (names.size() > width && names.back().empty()) names.pop_back();
  if (row.filled() < least_filled || names.size() > width) return {};
  return names;
}

}  // namespace

TableLayout detect_layout(std::string_view text, Source& source) {
  const Probe found = best_probe(text, source);
  if (found.width == 0)
    source.refuse("no row of numbers was found; --delimiter and --decimal say how they are written");
  std::size_t first = first_sample(found, source);
  if (first >= found.rows.size()) source.refuse("there is no row of numbers below the header");
  TableLayout layout{
      found.delimiter, {detect_decimal(found, first, source), source.options.thousands}, found.rows[first].line};
  layout.blank.assign(found.width, true);
  for (std::size_t i = first; i < found.rows.size(); ++i) {
    const auto& cells = found.rows[i].cells;
    for (std::size_t j = 0; j < std::min(cells.size(), found.width); ++j)
      layout.blank[j] = layout.blank[j] && cells[j].empty();
  }
  const std::size_t used = std::count(layout.blank.begin(), layout.blank.end(), false);
  if (first > 0 && source.options.header != "no") {
    layout.names = header_names(found.rows[first - 1], found.width, used > 2 ? used - 1 : 1);
    const bool lacks_one = layout.names.size() + 1 == found.width && !layout.blank.back();
    if (lacks_one && used == 2 && found.delimiter == ',' && source.options.delimiter == "auto") {
      source.refuse(layout.first_line,
                    "one name stands over two columns, so the comma could be decimal; give "
                    "--decimal , or --delimiter ,");
    }
    if (lacks_one) layout.names.insert(layout.names.begin(), "");  // R leaves the row names' column unnamed
    if (!layout.names.empty()) --first;
  }
  layout.names.resize(found.width);
  for (std::size_t j = 0; j < found.width; ++j) layout.blank[j] = layout.blank[j] && layout.names[j].empty();
  for (std::size_t i = 0; i < first; ++i) {
    source.note(
        fmt::format("line {} is taken as a title: {}", found.rows[i].line, in_quotes(found.rows[i].cells[0])));
  }
  return layout;
}

bool looks_like_table(std::string_view text) {
  const auto splits = [&](char delimiter) {
    const Probe found = probe(text, delimiter);
    return found.width > 1 && found.rows.size() > 1 && found.numeric_share > 0.3;
  };
  return splits(',') || splits(';') || splits('\t');
}

}  // namespace srank
