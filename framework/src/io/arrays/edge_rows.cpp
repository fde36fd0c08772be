#include "io/arrays/edge_rows.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <unordered_map>

#include "io/arrays/number_lines.hpp"
#include "io/encoding.hpp"
#include "io/lines.hpp"
#include "io/polynomials/polynomial_lexer.hpp"
#include "io/tables/edge_columns.hpp"
#include "io/tables/table_footer.hpp"
#include "kernel/support/join.hpp"
#include "kernel/support/machine.hpp"
#include "kernel/support/text.hpp"
#include "kernel/tensor/part.hpp"

namespace srank {
namespace {

bool is_vertex_number(double number) {
  return number >= 0 && number <= max_variables && number == std::floor(number);
}

/// Until the end, NaN stands for a missing cell, and a name has the number of its first appearance.
class EdgeParser {
 public:
  EdgeParser(std::string_view text, const Source& source)
      : text_(text),
        source_(source),
        options_(source.options),
        layout_(detect_edge_layout(text, source)),
        columns_(layout_, source),
        footer_(text, lines_of(text, source), layout_, source),
        row_(rows_of(text, layout_.delimiter, source, layout_.style.decimal)) {
    rows_.has_header = layout_.has_header;
    for (const Column& column : columns_.chosen()) positions_.push_back(column.position);
  }

  EdgeRows parse() && {
    read_rows();
    if (comments_ > 0) source_.note(fmt::format("skipped {} comment lines among the edges", comments_));
    const bool is_counted_as_vertex =
        options_.order > 0 && rows_.size() > 0 && std::cmp_equal(options_.order, rows_.width());
    // pandas writes whole numbers with a point if their column has a gap.
    const bool points_show_weights =
        has_point_in_last_ && !is_counted_as_vertex && (!has_padding_ || columns_.mixes_points());
    rows_.ends_in_weights = rows_.ends_in_weights || columns_.has_named_weight() || points_show_weights;
    const bool is_weighted = rows_.ends_in_weights || options_.format == "weighted-edges";
    if (is_weighted && weightless_line_ != 0) refuse_row(weightless_line_, "this edge has no weight");
    if (!is_weighted) columns_.check_last_as_vertex();
    if (has_gaps_) close_gaps(is_weighted);
    if (rows_.size() == 0) source_.refuse("there is no edge");
    if (columns_.has_named_vertices()) number_names(is_weighted);
    rows_.tolerance = std::max(digits_.tolerance(), source_.frame == nullptr ? 0 : source_.frame->tolerance);
    return std::move(rows_);
  }

 private:
  void read_rows() {
    std::vector<double> plain(layout_.names.size());
    for (;;) {
      // A frame's first rows show how all its numbers would be written.
      const bool may_be_plain =
          source_.frame != nullptr && !columns_.has_named_vertices() && rows_.size() > layout_.first_rows.size();
      const bool is_plain = may_be_plain && row_.next_plain(plain, positions_);
      if ((!is_plain && !row_.next()) || footer_.leaves_out(row_.line())) return;
      if (row_.is_broken()) source_.refuse(row_.line(), unclosed_quote);
      if (is_plain) {
        for (const std::size_t position : std::span(positions_).first(positions_.size() - 1))
          add_vertex_number(plain[position], "");
        add_last_number(plain[positions_.back()]);
      } else if (row_.line() >= layout_.first_line && !edge_cells(row_).empty()) {
        add_cells();
      } else {
        comments_ += row_.line() > layout_.first_line && source_.frame == nullptr ? 1 : 0;
        continue;
      }
      rows_.ends.push_back(rows_.numbers.size());
      rows_.lines.push_back(row_.line());
    }
  }

  /// Empty last cells are gaps if they stand under names. But edges of several sizes may each end in their weight.
  std::span<const std::string_view> cells_with_gaps() {
    const auto filled = edge_cells(row_);
    std::size_t size = filled.size();
    while (size < std::min(row_.cells().size(), layout_.names.size()) && row_.cells()[size].empty() &&
           !layout_.names[size].empty())
      ++size;
    if (size == filled.size()) return filled;
    has_padding_ = has_padding_ || size > positions_.back();
    const auto last = parse_cell(filled.back(), layout_.style);
    const bool ends_in_weight = last && (columns_.has_named_vertices() || !is_vertex_number(*last));
    const bool may_differ_in_size = options_.order > 0 && (positions_.size() > 3 || options_.order == 1);
    const bool is_packed_left = filled.size() <= positions_.back() + 1 && options_.columns.empty() &&
                                (ends_in_weight || (last && may_differ_in_size));
    return is_packed_left ? filled : std::span(row_.cells()).first(size);
  }

  /// A row may be longer than the first ones.
  void choose_cells() {
    const auto all = cells_with_gaps();
    cells_.clear();
    for (const std::size_t position : positions_) {
      if (position < all.size()) cells_.push_back(all[position]);
    }
    if (options_.columns.empty() && all.size() > layout_.names.size())
      cells_.insert(cells_.end(), all.begin() + std::ssize(layout_.names), all.end());
  }

  void add_cells() {
    choose_cells();
    if (cells_.empty()) refuse_row(row_.line(), "this row has a label and no edge");
    if (cells_.size() > max_packed_order + 1)
      source_.refuse(row_.line(), fmt::format("an edge has more vertices than the limit of {}", max_packed_order));
    for (const std::string_view cell : std::span(cells_).first(cells_.size() - 1)) add_vertex(cell);
    const std::string_view last = cells_.back();
    if (const auto number = parse_cell(last, layout_.style); number && std::isfinite(*number)) {
      const auto has_point = [&](std::string_view cell) {
        return cell.find(layout_.style.decimal) != std::string_view::npos;
      };
      has_point_in_last_ = has_point_in_last_ || (has_point(last) && !has_point(cells_[0]));
      digits_.see(last, layout_.style.decimal);
      return add_last_number(*number);
    }
    if (is_gap(last)) {
      has_padding_ = true;
    } else if (is_numeric_cell(last) || (columns_.has_named_weight() && cells_.size() == positions_.size())) {
      refuse_row(row_.line(),
                 fmt::format("the weight is {}{}", in_quotes(last), fault_of_number(last, layout_.style)));
    } else if (weightless_line_ == 0) {
      weightless_line_ = row_.line();
    }
    add_vertex(last);
  }

  void add_last_number(double number) {
    rows_.ends_in_weights =
        rows_.ends_in_weights || columns_.has_named_vertices() || number < 0 || number != std::floor(number);
    rows_.numbers.push_back(number);
  }

  bool is_gap(std::string_view cell) const { return options_.missing == "name" ? cell.empty() : is_missing(cell); }

  void add_vertex(std::string_view cell) {
    if (cell.starts_with('{'))
      source_.refuse(row_.line(),
                     "this edge has a dictionary; in NetworkX use write_weighted_edgelist, or data=False");
    const auto number = columns_.has_named_vertices() ? std::nullopt : parse_cell(cell, layout_.style);
    if (number) return add_vertex_number(*number, cell);
    if (is_gap(cell)) {
      if (!cell.empty() && rows_.mark.empty() && columns_.has_named_vertices()) rows_.mark = cell;
      has_gaps_ = true;
      rows_.numbers.push_back(NAN);
    } else if (!columns_.has_named_vertices()) {
      add_vertex_number(NAN, cell);
    } else {
      const auto [place, is_new] = first_numbers_.try_emplace(composed(cell), first_numbers_.size());
      if (is_new && !is_vertex_name(cell) && !is_missing(cell))
        refuse_row(row_.line(), in_quotes(cell) + " is no name, and the other vertices have names");
      rows_.numbers.push_back(place->second);
    }
  }

  void add_vertex_number(double number, std::string_view cell) {
    if (!is_vertex_number(number)) {
      refuse_row(row_.line(), fmt::format("a vertex is {}; it must be a whole number from 0 to {}",
                                          in_quotes(cell.empty() ? fmt::to_string(number) : cell), max_variables));
    }
    rows_.numbers.push_back(number);
  }

  /// Totals and remarks at the end get their own advice.
  [[noreturn]] void refuse_row(std::size_t line, const std::string& message) const {
    footer_.check_labels(rows_of(text_, layout_.delimiter, source_));
    source_.refuse(line, message + footer_.advice_from(line));
  }

  /// Gaps after a row's last vertex pad a smaller edge, unless the table is one of pairs.
  void close_gaps(bool is_weighted) {
    footer_.check_labels(rows_of(text_, layout_.delimiter, source_));
    EdgeRows kept{.ends_in_weights = rows_.ends_in_weights, .has_header = rows_.has_header, .mark = rows_.mark};
    const bool may_pad_pairs = options_.order > 0 && rows_.mark.empty();
    const auto is_filled = [](double number) { return !std::isnan(number); };
    for (std::size_t row = 0; row < rows_.size(); ++row) {
      const auto vertices = rows_[row].first(rows_[row].size() - (is_weighted ? 1 : 0));
      if (!std::ranges::all_of(rows_[row], is_filled)) {
        if (options_.missing == "drop") continue;
        const bool lacks_weight = is_weighted && !is_filled(rows_[row].back());
        if (lacks_weight || (vertices.size() < 3 && !may_pad_pairs) || !is_filled(vertices[0]) ||
            !std::ranges::is_partitioned(vertices, is_filled))
          refuse_row(rows_.lines[row], fmt::format("this edge has no {}; --missing drop leaves out such rows{}",
                                                   lacks_weight ? "weight" : "vertex in one cell",
                                                   lacks_weight ? "" : rows_.advice_on_mark()));
      }
      std::ranges::copy_if(rows_[row], std::back_inserter(kept.numbers), is_filled);
      kept.ends.push_back(kept.numbers.size());
      kept.lines.push_back(rows_.lines[row]);
    }
    if (kept.size() < rows_.size())
      source_.note(
          fmt::format("dropped {} of {} rows for missing cells", rows_.size() - kept.size(), rows_.size()));
    rows_ = std::move(kept);
  }

  /// From the order of first appearance to natural order.
  void number_names(bool is_weighted) {
    if (!rows_.has_header && !is_weighted) require_first_row_to_be_edge();
    const auto for_each_vertex = [&](const auto& visit) {
      for (std::size_t row = 0, place = 0; row < rows_.size(); place = rows_.ends[row++]) {
        for (; place + (is_weighted ? 1 : 0) < rows_.ends[row]; ++place) visit(rows_.numbers[place]);
      }
    };
    std::vector<int> numbers(first_numbers_.size());
    for_each_vertex([&](double vertex) { numbers[static_cast<std::size_t>(vertex)] = 1; });
    for (const auto& [name, number] : first_numbers_) {
      if (numbers[number] != 0) rows_.names.push_back(name);
    }
    rows_.names = naturally_sorted(std::move(rows_.names));
    for (std::size_t i = 0; i < rows_.names.size(); ++i)
      numbers[first_numbers_.at(rows_.names[i])] = static_cast<int>(i + 1);
    for_each_vertex([&](double& vertex) { vertex = numbers[static_cast<std::size_t>(vertex)]; });
  }

  void require_first_row_to_be_edge() const {
    if (options_.header != "auto" || rows_.size() == 1) return;
    const double last_of_first_row = *std::max_element(rows_[0].begin(), rows_[0].end());
    const auto comes_again = [&](double number) { return number <= last_of_first_row; };
    if (std::any_of(rows_.numbers.begin() + static_cast<Index>(rows_.ends[0]), rows_.numbers.end(), comes_again))
      return;
    source_.refuse(rows_.lines[0],
                   "no name in this row comes again, so it could be a header; give --header yes or --header no");
  }

  std::string_view text_;
  const Source& source_;
  const InputOptions& options_;
  const EdgeLayout layout_;
  const EdgeColumns columns_;
  const TableFooter footer_;
  RowReader row_;
  /// Of the chosen columns, and the present row's cells in them.
  std::vector<std::size_t> positions_;
  std::vector<std::string_view> cells_;
  std::size_t comments_ = 0;
  bool has_gaps_ = false;
  /// Whether the last column has a gap.
  bool has_padding_ = false;
  /// Whether some row's last number has a decimal mark, and its first has none.
  bool has_point_in_last_ = false;
  /// The first line that ends in a name, or 0.
  std::size_t weightless_line_ = 0;
  std::unordered_map<std::string, int> first_numbers_;
  DigitCounter digits_;
  EdgeRows rows_;
};

/// A frame's index is no column.
void require_ends_in_columns(const Frame& frame, const Source& source) {
  std::vector<std::string> names = frame.index_names;
  names.insert(names.end(), frame.names.begin(), frame.names.end());
  if (frame.index_names.size() > 1 || (end_columns(names) && !end_columns(frame.names)))
    source.refuse(fmt::format("the index ({}) is not read; reset_index() makes columns of it",
                              join(frame.index_names, ", ")));
}

}  // namespace

std::string EdgeRows::advice_on_mark() const {
  return mark.empty() ? "" : fmt::format("; if {} is a vertex, give --missing name", in_quotes(mark));
}

std::span<const double> EdgeRows::operator[](std::size_t row) const {
  const std::size_t start = row == 0 ? 0 : ends[row - 1];
  return std::span(numbers).subspan(start, ends[row] - start);
}

std::size_t EdgeRows::width() const {
  for (std::size_t row = 0; row < size(); ++row) {
    if ((*this)[row].size() != ends[0]) return 0;
  }
  return ends[0];
}

EdgeRows parse_edge_rows(std::string_view text, const Source& source) {
  require_memory(20 * static_cast<double>(text.size()), source.name + ": the edge list");
  if (source.frame != nullptr) require_ends_in_columns(*source.frame, source);
  return EdgeParser(text, source).parse();
}

EdgeRows edge_rows_of(const ArrayView& array, Source& source) {
  if (array.shape.size() != 2 || array.numbers.size() == 0 || array.shape[1] > max_packed_order) {
    source.refuse(fmt::format("the shape is {}, but an edge list has one edge of at most {} vertices in each row",
                              shape_text(array.shape), max_packed_order));
  }
  Frame frame{.rows = static_cast<std::size_t>(array.shape[0]), .tolerance = array.tolerance};
  for (Index j = 0; j < array.shape[1]; ++j)
    frame.columns.push_back({array.numbers.data() + j, array.shape[1], true});
  Source table = source;
  table.frame = &frame;
  EdgeRows rows = parse_edge_rows("", table);
  source.notes = table.notes;
  return rows;
}

bool has_repeat(std::span<const double> row) {
  for (auto number = row.begin(); number != row.end(); ++number) {
    if (std::find(row.begin(), number, *number) != number) return true;
  }
  return false;
}

}  // namespace srank
