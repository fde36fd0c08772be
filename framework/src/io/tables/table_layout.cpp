#include "io/tables/table_layout.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "io/lines.hpp"
#include "io/tables/numeric_header.hpp"
#include "kernel/support/text.hpp"

namespace srank {
namespace {

/// Each run of digits as 9 and of letters as a, so that the labels of one column have one pattern.
std::string pattern_of(std::string_view label) {
  std::string pattern;
  for (const unsigned char byte : label) {
    const char kind = std::isdigit(byte) != 0 ? '9' : (is_letter_byte(byte) ? 'a' : static_cast<char>(byte));
    if (pattern.empty() || pattern.back() != kind) pattern += kind;
  }
  return pattern;
}

bool has_digit(std::string_view text) { return text.find_first_of("0123456789") != std::string_view::npos; }

/// Numbers, and marks for missing ones.
std::size_t values_in(const TableRow& row) {
  return std::count_if(row.cells.begin(), row.cells.end(),
                       [](const std::string& cell) { return !cell.empty() && !is_text_cell(cell); });
}

/// The columns that a header accounts for: those that it names, and the row labels' before them.
std::size_t columns_covered(const TableRow& row) {
  constexpr std::size_t most_label_columns = 3;
  std::size_t unnamed = 0;
  while (unnamed < row.cells.size() && row.cells[unnamed].empty()) ++unnamed;
  const bool has_labels = unnamed == 1 || (unnamed <= most_label_columns && row.filled() > 1);
  return row.filled() + (has_labels ? unnamed : 0);
}

/// Tells the titles and the header from the samples.
class TableHead {
 public:
  explicit TableHead(const TableProbe& found) : rows_(found.rows), width_(found.width) {
    for (const TableRow& row : rows_)
      most_values_ = std::max(most_values_, row.cells.size() == width_ ? values_in(row) : 0);
    const std::optional<std::size_t> names = last_names_above_samples();
    full_row_ = names.value_or(0);
    while (full_row_ + 1 < rows_.size() && !is_full(rows_[full_row_])) ++full_row_;
    holds_text_ = text_columns(found, full_row_);
    // Above the first full row are the samples of columns that start early, up to a row with names.
    for (below_names_ = full_row_; below_names_ > 0; --below_names_) {
      const TableRow& row = rows_[below_names_ - 1];
      const bool is_spoilt_sample = names && *names + 1 < below_names_ && holds_text_[0] &&
                                    is_labelled_alike(row) && (values_in(row) > 0 || has_digit(row[0]));
      if (!fits_columns(row) && !is_spoilt_sample) break;
    }
  }

  /// The row of names, if words show it.
  std::optional<std::size_t> header() const {
    for (const std::size_t below : {below_names_, first_sample()}) {
      if (is_below_header(below)) return below - 1;
    }
    return std::nullopt;
  }

  std::size_t first_sample() const {
    std::size_t first = below_names_;
    while (first < full_row_ && !is_sample(rows_[first])) ++first;
    return first;
  }

 private:
  bool is_full(const TableRow& row) const {
    return !row.cells[0].starts_with("# ") &&
           (2 * values_in(row) >= most_values_ || values_in(row) == row.filled());
  }

  // R writes one name too few. Over two columns, though, one word may as well be a title.
  bool is_below_header(std::size_t row) const {
    const std::size_t covered = row > 0 ? columns_covered(rows_[row - 1]) : 0;
    return covered > 0 && covered + 1 >= width_ && (covered > 1 || covered >= most_values_);
  }

  /// Where the search for samples starts: titles above a row of names may hold numbers too.
  std::optional<std::size_t> last_names_above_samples() const {
    std::optional<std::size_t> names;
    for (std::size_t i = 0; i < rows_.size() && (values_in(rows_[i]) == 0 || rows_[i].cells.size() < width_);
         ++i) {
      if (values_in(rows_[i]) == 0 && columns_covered(rows_[i]) >= width_) names = i;
    }
    return names;
  }

  /// Whether the row has text only where the samples have.
  bool fits_columns(const TableRow& row) const {
    for (std::size_t j = 0; j < row.cells.size(); ++j) {
      if (j < width_ ? !holds_text_[j] && is_text_cell(row[j]) : !row[j].empty()) return false;
    }
    return !starts_table_comment(row[0]);
  }

  bool is_labelled_alike(const TableRow& row) const {
    return pattern_of(row[0]) == pattern_of(rows_[full_row_][0]);
  }

  /// For a row that fits the columns, and may yet be a title.
  bool is_sample(const TableRow& row) const {
    if (is_labelled_alike(row) && (is_below_header(below_names_) || has_digit(row[0]))) return true;
    return values_in(row) > 0 && (is_below_header(below_names_) || row.cells.size() == width_);
  }

  const std::vector<TableRow>& rows_;
  std::size_t width_;
  std::size_t most_values_ = 0;
  std::size_t full_row_ = 0;
  std::size_t below_names_ = 0;
  std::vector<bool> holds_text_;
};

std::vector<std::string> header_names(const TableRow& row, std::size_t width, std::size_t least_filled) {
  std::vector<std::string> names = row.cells;
  if (names.size() < width && names[0] == "#") return {};
  if (names.size() > width && names[0] == "#") names.erase(names.begin());
  if (names[0].starts_with("# ")) names[0].erase(0, 2);
  while (names.size() > width && names.back().empty()) names.pop_back();
  if (columns_covered(row) < least_filled || names.size() > width) return {};
  return names;
}

/// How a header leaves its first columns unnamed.
enum class Gap {
  /// As pandas and R's write.csv do.
  empty_name,
  /// As R's write.table does, which also puts the labels in quotes.
  name_too_few_over_quotes,
  /// Which is also what a title of a few words looks like.
  name_too_few,
  /// The same in a comment, which says nothing of labels.
  short_comment
};

ColumnKind kind_of_unnamed(std::span<const TableRow> samples, std::size_t column, Gap gap) {
  std::vector<double> numbers;
  for (const TableRow& row : samples) {
    if (const auto number = rough_number(row[column])) numbers.push_back(*number);
  }
  const bool is_whole = std::all_of(numbers.begin(), numbers.end(), [](double x) { return x == std::floor(x); });
  const bool could_be_labels = is_whole && std::set(numbers.begin(), numbers.end()).size() == numbers.size();
  if (gap == Gap::name_too_few) return could_be_labels ? ColumnKind::unnamed_numbers : ColumnKind::numbers;
  return could_be_labels && numbers.size() > 1 ? ColumnKind::row_labels : ColumnKind::unnamed_numbers;
}

void mark_row_labels(TableLayout& layout, std::span<const TableRow> samples, Gap gap) {
  const auto named = std::find_if(layout.names.begin(), layout.names.end(),
                                  [](const std::string& name) { return !name.empty(); });
  for (std::size_t j = 0; named != layout.names.end() && layout.names[j].empty(); ++j) {
    ColumnKind& kind = layout.kinds[j];
    if (kind == ColumnKind::text) kind = ColumnKind::row_labels;
    if (kind == ColumnKind::numbers) kind = kind_of_unnamed(samples, j, gap);
  }
}

/// Its header is the row that any names would come from.
TableStart find_samples(const TableProbe& found, const Source& source) {
  if (source.frame != nullptr) return {.names = source.frame->names};
  const std::string& stated = source.options.header;
  const TableHead head(found);
  std::size_t first = head.first_sample();
  if (!head.header() && (stated == "yes" || (stated == "auto" && is_header_of_numbers(found, first, source))))
    ++first;
  if (first >= found.rows.size()) source.refuse("there is no row of numbers below the header");
  if (first == 0 || stated == "no") return {first};
  return {first, head.header().value_or(first - 1)};
}

/// Takes the names from the header, or leaves it for a title. Returns the gap that it has above any row labels.
Gap read_names(TableStart& start, std::string_view text, const TableProbe& found,
               const std::vector<bool>& is_empty, const Source& source) {
  if (!start.header) return Gap::empty_name;
  const TableRow& header = found.rows[*start.header];
  const TableRow& first = found.rows[start.first];
  const std::size_t used = std::count(is_empty.begin(), is_empty.end(), false);
  start.names = header_names(header, found.width, used > 2 ? used - 1 : 1);
  if (start.names.empty()) start.header.reset();
  if (start.names.empty() || start.names.size() + 1 != found.width || is_empty.back()) return Gap::empty_name;
  if (used == 2 && found.delimiter == ',' && source.options.delimiter == "auto") {
    source.refuse(
        first.line,
        "one name stands over two columns, so the comma could be decimal; give --decimal ',' or --delimiter ','");
  }
  start.names.insert(start.names.begin(), "");  // R writes no name above its row labels
  if (starts_table_comment(header[0])) return Gap::short_comment;
  return starts_with_quote(text, first) ? Gap::name_too_few_over_quotes : Gap::name_too_few;
}

}  // namespace

std::vector<bool> empty_columns(std::string_view text, const TableProbe& found, std::size_t first,
                                const Source& source) {
  std::vector<bool> is_empty(found.width, true);
  std::size_t left = found.width;
  for (RowReader row = rows_of(text, found.delimiter, source); left > 0 && row.next();) {
    if (row.line() < found.rows[first].line || row.is_comment_row()) continue;
    for (std::size_t j = 0; j < std::min(row.cells().size(), found.width); ++j) {
      if (!is_empty[j] || row.cells()[j].empty()) continue;
      is_empty[j] = false;
      --left;
    }
  }
  return is_empty;
}

TableLayout layout_from(const TableProbe& found, const TableStart& start, const std::vector<bool>& is_empty,
                        const Source& source) {
  TableLayout layout{found.delimiter,
                     {detect_decimal(found, start.first, source), source.options.thousands},
                     found.rows[start.first].line,
                     start.names};
  layout.names.resize(found.width);
  const std::vector<bool> holds_text = text_columns(found, start.first);
  for (std::size_t j = 0; j < found.width; ++j) {
    const bool is_blank = is_empty[j] && layout.names[j].empty();
    layout.kinds.push_back(is_blank ? ColumnKind::blank
                                    : (holds_text[j] ? ColumnKind::text : ColumnKind::numbers));
  }
  for (std::size_t i = 0; i < start.first; ++i) {
    if (i == start.header) continue;
    source.note(
        fmt::format("line {} is taken as a title: {}", found.rows[i].line, in_quotes(found.rows[i].cells[0])));
  }
  return layout;
}

ChosenColumns chosen_columns(const TableLayout& layout, const Source& source) {
  std::vector<Column> available;
  for (std::size_t i = 0; i < layout.names.size(); ++i) {
    if (layout.kinds[i] != ColumnKind::blank)
      available.push_back({i, layout.names[i], "", layout.kinds[i] == ColumnKind::row_labels});
  }
  return choose_columns(available, source);
}

TableLayout detect_layout(std::string_view text, Source& source) {
  const TableProbe found = best_probe(text, source);
  TableStart start = find_samples(found, source);
  const std::vector<bool> is_empty = empty_columns(text, found, start.first, source);
  const Gap gap = read_names(start, text, found, is_empty, source);
  TableLayout layout = layout_from(found, start, is_empty, source);
  if (gap != Gap::short_comment) mark_row_labels(layout, std::span(found.rows).subspan(start.first), gap);
  return layout;
}

}  // namespace srank
