#include "io/table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "io/encoding.hpp"
#include "io/table_layout.hpp"
#include "plugin/text.hpp"
#include "tensor/machine.hpp"

namespace srank {
namespace {

/// What stands for a cell that holds no finite number: NaN if it is missing and the options allow that.
double unusual_cell(std::string_view cell, const Column& column, std::size_t line, const NumberStyle& style,
                    const Source& source) {
  if (is_missing(cell)) {
    if (source.options.missing != "refuse") return std::nan("");
    source.refuse(line,
                  fmt::format("{} has a missing cell; --missing drop leaves out such rows, and --missing mean "
                              "fills them in",
                              column.label()));
  }
  const std::string found = fmt::format("{} holds {}", column.label(), in_quotes(cell));
  if (parse_cell(cell, style)) source.refuse(line, found + ", which is not finite");
  if (parse_cell(cell, {','}) || parse_cell(cell, {'.', ","}) || parse_cell(cell, {',', "."})) {
    source.refuse(line, fmt::format("{}, but the decimal mark is \"{}\"; give --decimal or --thousands", found,
                                    style.decimal));
  }
  source.refuse(
      line, fmt::format("{}, which is text; --drop-columns {} leaves the column out", found, column.argument()));
}

Index count_lines(std::string_view text) {
  Index lines = 0;
  for (; !text.empty(); take_line(text)) ++lines;
  return lines;
}

void require_width(const RowReader& row, const TableLayout& layout, const Source& source) {
  if (row.is_broken()) source.refuse(row.line(), "a quote opens here and never closes");
  const auto& cells = row.cells();
  for (std::size_t i = 0; i < std::max(cells.size(), layout.blank.size()); ++i) {
    const bool is_expected = i < layout.blank.size() && !layout.blank[i];
    if (is_expected ? i < cells.size() : (i >= cells.size() || cells[i].empty())) continue;
    if (is_expected && source.options.missing != "refuse") continue;
    source.refuse(row.line(),
                  fmt::format("this row has {} cells, which do not match the {} columns of the others{}",
                              cells.size(), std::count(layout.blank.begin(), layout.blank.end(), false),
                              is_expected ? "; --missing drop leaves out such rows" : ""));
  }
}

}  // namespace

SampleTable parse_table(std::string_view text, Source& source) {
  const TableLayout layout = detect_layout(text, source);
  std::vector<Column> available;
  for (std::size_t i = 0; i < layout.names.size(); ++i) {
    if (!layout.blank[i]) available.push_back({i, layout.names[i]});
  }
  SampleTable table{choose_columns(available, source), {}};
  const bool has_blanks = available.size() < layout.names.size();
  const Index width = std::ssize(table.columns);
  const Index lines = count_lines(text);
  require_memory(16.0 * static_cast<double>(width * lines), source.name + ": the table");
  table.values.resize(width, lines);
  expect_full_use(table.values.data(), table.values.size() * sizeof(double));
  Index samples = 0;
  std::size_t comments = 0;
  const bool may_be_plain = !has_blanks && layout.style.decimal == '.' && layout.style.thousands.empty();
  std::vector<double> plain(layout.names.size());
  for (RowReader row(text, layout.delimiter);;) {
    if (may_be_plain && row.line() >= layout.first_line && row.next_plain(plain)) {
      for (Index i = 0; i < width; ++i) table.values(i, samples) = plain[table.columns[i].position];
      ++samples;
      continue;
    }
    if (!row.next()) break;
    const auto& cells = row.cells();
    if (row.line() < layout.first_line) continue;
    if (cells[0].starts_with("# ") || cells[0] == "#") {
      ++comments;
      continue;
    }
    if (has_blanks || row.is_broken() || cells.size() != layout.names.size()) require_width(row, layout, source);
    for (Index i = 0; i < width; ++i) {
      const Column& column = table.columns[i];
      const std::string_view cell = column.position < cells.size() ? cells[column.position] : "";
      const auto number = parse_cell(cell, layout.style);
      table.values(i, samples) = number && std::isfinite(*number)
                                     ? *number
                                     : unusual_cell(cell, column, row.line(), layout.style, source);
    }
    ++samples;
  }
  if (samples == 0) source.refuse("there is no row of numbers");
  if (comments > 0) source.note(fmt::format("skipped {} comment lines", comments));
  table.values.conservativeResize(width, samples);
  return table;
}

}  // namespace srank
