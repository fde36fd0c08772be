#include "io/arrays/number_grid.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "io/arrays/array_layouts.hpp"
#include "io/arrays/entry_names.hpp"
#include "io/arrays/number_lines.hpp"
#include "io/cells.hpp"
#include "io/tables/table_probe.hpp"
#include "kernel/support/machine.hpp"
#include "kernel/support/text.hpp"

namespace srank {
namespace {

struct GridStart {
  /// Among the probe's rows.
  std::size_t row = 0;
  bool has_header = false;
  bool has_labels = false;
};

GridStart find_grid_start(std::string_view text, const TableProbe& found, const Source& source) {
  const auto& rows = found.rows;
  GridStart start;
  const auto starts_with_label = [&](const TableRow& row) {
    return is_text_cell(row[0]) && !is_numeric_cell(rows.back()[0]);
  };
  if (source.frame != nullptr) return {0, true, source.frame->names[0].empty() || starts_with_label(rows[0])};
  const TableRow* header = nullptr;
  for (; start.row + 1 < rows.size(); ++start.row) {
    const auto& cells = rows[start.row].cells;
    if (is_comment(std::vector<std::string_view>(cells.begin(), cells.end()))) continue;
    // pandas numbers the columns, and leaves the cell above the row labels empty.
    const bool is_names =
        cells[0].empty() || (is_text_cell(cells[0]) && std::none_of(cells.begin(), cells.end(), is_numeric_cell));
    if (cells[0].empty() && source.options.ignores_missing() && source.options.header == "auto" &&
        is_numeric_cell(rows.back()[0]) && !is_text_cell(cells.back())) {
      source.refuse(
          rows[start.row].line,
          "the gap may be an unknown entry, or stand above row labels; give --header no or --header yes");
    }
    const bool is_told = source.options.header == "yes" && header == nullptr;
    if (source.options.header == "no" || (!is_names && !is_told)) break;
    header = &rows[start.row];
  }
  // Packed entries are one row or column, so beside them 112 can only be a name.
  const auto is_tuple = [&](const std::string& cell) {
    return source.options.format == "packed" && is_digits(cell) && std::ssize(cell) == source.options.order;
  };
  if (start.row + 2 == rows.size() && source.options.header == "auto" && found.width > 2 &&
      std::ranges::all_of(rows[start.row].cells, is_tuple))
    header = &rows[start.row++];
  const TableRow& first = rows[start.row];
  start.has_header = header != nullptr;
  start.has_labels =
      starts_with_label(first) || (found.width == 2 && start.row + 2 < rows.size() && is_tuple(first.cells[0]));
  if (header != nullptr) {
    const bool is_like_r = header->filled() + 1 == first.filled() && starts_with_quote(text, first);
    start.has_labels = start.has_labels || header->cells[0].empty() || is_like_r;
  }
  if (header != nullptr && start.has_labels && source.options.header == "auto" &&
      is_numeric_cell(header->cells.back()))
    source.note(
        fmt::format("line {} starts with a gap, so it and the first column are taken for names", header->line));
  return start;
}

/// A row's last cells may be gaps, which its content leaves out.
std::size_t widest_row(std::string_view text, const TableProbe& found, const GridStart& start) {
  std::size_t widest = 0;
  for (RowReader row(text, found.delimiter); row.next();) {
    if (row.line() >= found.rows[start.row].line) widest = std::max(widest, row.content().size());
  }
  return widest;
}

bool fits_format(const std::vector<Index>& shape, const InputOptions& options) {
  if (options.format == "comoment") return comoment_order(shape) > 0 || shape[0] == shape[1];
  if (options.format == "packed")
    return is_vector_shape(shape) && options.order > 0 && packed_dimension(shape[0] * shape[1], options.order) > 0;
  return shape[0] == shape[1];
}

}  // namespace

NumberGrid parse_grid(std::string_view text, const Source& source) {
  require_memory(12 * static_cast<double>(text.size()), source.name + ": the matrix");
  const TableProbe found = best_probe(text, source);
  const GridStart start = find_grid_start(text, found, source);
  const NumberStyle style{detect_decimal(found, start.row, source), source.options.thousands};
  NumberGrid grid{{}, {}, start.has_header};
  std::vector<double> numbers;
  DigitCounter digits;
  Index height = 0;
  const std::size_t widest = source.options.ignores_missing() ? widest_row(text, found, start) : 0;
  const bool may_be_plain = !start.has_labels && style.decimal == '.' && style.thousands.empty();
  std::vector<double> plain;
  for (RowReader row = rows_of(text, found.delimiter, source, style.decimal);;) {
    for (; may_be_plain && digits.is_settled() && row.next_plain(plain); ++height)
      numbers.insert(numbers.end(), plain.begin(), plain.end());
    if (!row.next()) break;
    if (row.is_broken()) source.refuse(row.line(), unclosed_quote);
    std::span<const std::string_view> cells = row.content();
    if (row.line() < found.rows[start.row].line || cells.empty()) continue;
    if (cells.size() < widest && row.cells().size() >= widest) cells = std::span(row.cells()).first(widest);
    if (start.has_labels) grid.row_names.emplace_back(cells[0]);
    if (start.has_labels) cells = cells.subspan(1);
    if (height++ == 0) plain.resize(cells.size());
    if (cells.size() != plain.size())
      source.refuse(row.line(),
                    fmt::format("this row has {} numbers, and the first has {}", cells.size(), plain.size()));
    for (const std::string_view cell : cells) {
      if (source.options.ignores_missing() && is_missing(cell)) {
        numbers.push_back(NAN);
        continue;
      }
      const auto number = parse_cell(cell, style);
      if (!number || !std::isfinite(*number)) {
        source.refuse(row.line(), in_quotes(cell) + " is not a finite number" +
                                      (is_missing(cell) ? missing_entry_advice : ""));
      }
      digits.see(cell, style.decimal);
      numbers.push_back(*number);
    }
  }
  if (numbers.empty()) source.refuse("there is no row of numbers");
  const Index width = std::ssize(plain);
  const Frame* frame = source.frame;
  if (frame != nullptr && !start.has_labels) grid.row_names = frame->labels;
  if (start.has_header) {
    std::span names(frame == nullptr ? found.rows[start.row - 1].cells : frame->names);
    while (!names.empty() && names.back().empty()) names = names.first(names.size() - 1);
    if (std::ssize(names) >= width) grid.column_names.assign(names.end() - width, names.end());
  }
  grid.array = {{height, width},
                Vector::Map(numbers.data(), std::ssize(numbers)),
                std::max(digits.tolerance(), frame == nullptr ? 0 : frame->tolerance)};
  return grid;
}

bool fits_below_header(const NumberGrid& grid, const InputOptions& options) {
  const std::vector<Index>& shape = grid.array.shape;
  return !grid.has_header && options.header == "auto" && shape[0] > 2 &&
         fits_format({shape[0] - 1, shape[1]}, options);
}

NamedTensor tensor_from_grid(const NumberGrid& grid, Source& source) {
  const std::vector<Index>& shape = grid.array.shape;
  if (!fits_format(shape, source.options) && fits_below_header(grid, source.options)) {
    source.refuse(fmt::format("the shape is {}, which is one row too many; --header yes takes the first for names",
                              shape_text(shape)));
  }
  const bool is_vector = source.is_told("matrix") && is_vector_shape(shape) && grid.array.numbers.size() > 1;
  if (!is_vector && !is_packed(shape, source)) return tensor_from_named_matrix(grid, source);
  ArrayView entries = view_of(grid.array);
  if (is_vector) entries.shape = {entries.numbers.size()};
  return tensor_from_named_entries(entries, shape[0] == 1 ? grid.column_names : grid.row_names, source);
}

}  // namespace srank
