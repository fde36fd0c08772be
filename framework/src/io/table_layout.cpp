#include "io/table_layout.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "io/table_probe.hpp"
#include "plugin/text.hpp"

namespace srank {
namespace {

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

}  // namespace srank
