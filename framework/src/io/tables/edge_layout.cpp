#include "io/tables/edge_layout.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "io/lines.hpp"
#include "io/tables/edge_columns.hpp"

namespace srank {
namespace {

/// As many as show the layout of a table of samples.
constexpr std::size_t shown_edges = 200;
/// A header is looked for in this many first rows.
constexpr std::size_t most_head_rows = 20;

bool has_any(const TableRow& row, bool (*test)(std::string_view)) { return std::ranges::any_of(row.cells, test); }

TableProbe first_edges(RowReader reader, char delimiter) {
  TableProbe found{delimiter};
  while (found.rows.size() < most_head_rows + shown_edges && reader.next()) {
    const auto cells = edge_cells(reader);
    if ((cells.empty() && !reader.is_broken()) || reader.is_delimiter_hint()) continue;
    found.rows.push_back({reader.line(), {cells.begin(), cells.end()}});
    found.rows.back().cells.resize(std::max<std::size_t>(cells.size(), 1));
    found.width = std::max(found.width, cells.size());
  }
  return found;
}

/// A cell that has spaces between numbers, or runs into a comment or a dictionary, shows a wrong delimiter.
bool spans_cells(std::string_view cell) {
  const bool is_numbers = cell.find(' ') != std::string_view::npos &&
                          cell.find_first_not_of("0123456789.,+-eE ") == std::string_view::npos;
  return is_numbers || std::ranges::any_of(std::array{" #", " %", " {"}, [&](const char* start) {
           return cell.find(start) != std::string_view::npos;
         });
}

/// Names may hold spaces and commas, so the first delimiter is taken that splits half as many rows as any does.
TableProbe edge_probe(std::string_view text, const Source& source) {
  const InputOptions& options = source.options;
  if (source.frame != nullptr)
    return {',', first_edges({*source.frame, '.'}, ',').rows, source.frame->columns.size()};
  if (options.delimiter != "auto")
    return first_edges({text, delimiter_named(options.delimiter)}, delimiter_named(options.delimiter));
  std::vector<std::pair<TableProbe, Index>> splits;
  Index most = 0;
  for (const char delimiter : {'\t', ';', '|', ',', ' '}) {
    if (delimiter == options.decimal[0] && text.find('"') == std::string_view::npos) continue;
    TableProbe found = first_edges({text, delimiter}, delimiter);
    const bool may_be_wrong = delimiter == '\t' || delimiter == ',';
    const Index count = std::ranges::count_if(found.rows, [&](const TableRow& row) {
      if (delimiter == ' ' && has_any(row, [](std::string_view cell) { return cell.ends_with(','); }))
        return false;
      return row.cells.size() > 1 && !(may_be_wrong && has_any(row, spans_cells));
    });
    most = std::max(most, count);
    splits.emplace_back(std::move(found), count);
  }
  return std::ranges::find_if(splits, [&](const auto& split) { return 2 * split.second >= most; })->first;
}

/// Tells the titles and the header from the edges.
class EdgeHead {
 public:
  EdgeHead(const TableProbe& found, const InputOptions& options)
      : rows_(found.rows), options_(options), is_spaced_(found.delimiter == ' ') {
    std::map<std::pair<Kind, std::size_t>, int> counts;
    for (const TableRow& row : std::span(rows_).subspan(rows_.size() / 2))
      ++counts[{kind_of(row), row.cells.size()}];
    std::tie(kind_, width_) =
        std::ranges::max_element(counts, {}, [](const auto& count) { return count.second; })->first;
  }

  TableStart start() const {
    TableStart start{.header = options_.header == "no" ? std::nullopt : header()};
    if (start.header) start.first = *start.header + 1;
    while (start.first + 1 < rows_.size() && (start.header ? holds_units(start.first) : is_title(start.first)))
      ++start.first;
    // What --header yes points to may also be a row that was taken for a title.
    if (!start.header && options_.header == "yes" && start.first + 1 < rows_.size() &&
        (start.first == 0 || is_stranger(start.first)))
      start.header = start.first++;
    if (start.header) start.names = rows_[*start.header].cells;
    return start;
  }

 private:
  enum class Kind { numbers, names_and_numbers, names };

  static Kind kind_of(const TableRow& row) {
    if (!has_any(row, is_vertex_name)) return Kind::numbers;
    return has_any(row, is_numeric_cell) ? Kind::names_and_numbers : Kind::names;
  }

  /// Whether the row has text, and most of it does not come again below.
  bool is_stranger(std::size_t i) const {
    std::set<std::string_view> below;
    for (const TableRow& row : std::span(rows_).subspan(i + 1)) below.insert(row.cells.begin(), row.cells.end());
    int surplus = 0;
    for (const std::string& cell : rows_[i].cells)
      surplus += is_text_cell(cell) ? (below.contains(cell) ? -1 : 1) : 0;
    return surplus > 0;
  }

  bool is_like_edges(const TableRow& row) const { return kind_of(row) == kind_ && row.cells.size() == width_; }

  bool has_chosen_name(const TableRow& row) const {
    return std::ranges::any_of(
        split_list(options_.columns + "," + options_.drop_columns), [&](const std::string& name) {
          return is_vertex_name(name) && name != "all" && std::ranges::count(row.cells, name) > 0;
        });
  }

  /// Names over numbers, or the gap that pandas and R leave above row labels.
  bool is_header(std::size_t i) const {
    const TableRow& row = rows_[i];
    if (row[0].empty() && !rows_[i + 1][0].empty() && row.filled() + 1 == row.cells.size()) return true;
    const auto is_name_or_gap = [](const std::string& cell) { return cell.empty() || is_vertex_name(cell); };
    if (kind_ == Kind::names || row.filled() < 2 || !std::ranges::all_of(row.cells, is_name_or_gap)) return false;
    // Names that are vertices too may be an edge whose weight is missing or spoilt.
    const auto is_in_word = [](unsigned char byte) { return std::isalpha(byte) != 0 || byte == '_'; };
    return is_stranger(i) || (row.cells.size() >= width_ && std::ranges::all_of(row.cells.back(), is_in_word));
  }

  std::optional<std::size_t> header() const {
    std::optional<std::size_t> found;
    bool is_below_edge = false;
    for (std::size_t i = 0; i + 1 < std::min(rows_.size(), most_head_rows); ++i) {
      if ((end_columns(rows_[i].cells) || has_chosen_name(rows_[i])) && is_stranger(i)) return i;
      // Below a full header, words among named vertices are an edge whose weight is spoilt.
      const bool may_follow =
          !found || kind_ == Kind::numbers || rows_[*found].filled() != width_ || (is_spaced_ && is_stranger(i));
      if (!is_below_edge && may_follow && is_header(i)) {
        if (!found || rows_[*found].filled() != width_ || rows_[i].filled() == width_) found = i;
      } else if (!is_stranger(i) && rows_[i].filled() > 1) {
        break;
      }
      is_below_edge = is_below_edge || (found != i && is_like_edges(rows_[i]));
    }
    return found;
  }

  bool is_title(std::size_t i) const {
    const TableRow& row = rows_[i];
    if (!is_stranger(i) || is_numeric_cell(row[0])) return false;
    if (kind_of(row) != kind_) return row.cells.size() != width_ || width_ == 1;
    const bool is_told_edge = options_.header == "no" && options_.order > 0;
    const auto is_single = [](const TableRow& other) { return other.cells.size() == 1; };
    return is_single(row) && !is_told_edge &&
           std::ranges::none_of(std::span(rows_).last((rows_.size() + 1) / 2), is_single);
  }

  /// For a row below the header.
  bool holds_units(std::size_t i) const {
    return !has_any(rows_[i], is_numeric_cell) && (kind_ == Kind::numbers || !has_any(rows_[i], is_vertex_name));
  }

  const std::vector<TableRow>& rows_;
  const InputOptions& options_;
  /// Then a title may have as many words as a header.
  bool is_spaced_;
  /// Of most rows in the lower half.
  Kind kind_ = Kind::numbers;
  std::size_t width_ = 0;
};

/// The names in a comment right above the edges, as NumPy writes a header, if they tell the ends or the weight.
std::vector<std::string> commented_names(std::string_view text, const TableProbe& found) {
  std::string_view line;
  for (std::size_t i = 1; i < found.rows[0].line; ++i) line = take_line(text);
  RowReader reader(line.substr(std::min(line.find_first_not_of("#% "), line.size())), found.delimiter);
  if (!reader.next() || reader.cells().size() != found.width) return {};
  std::vector<std::string> names(reader.cells().begin(), reader.cells().end());
  return end_columns(names) || (names.back() == "weight" && found.delimiter != ' ') ? names
                                                                                    : std::vector<std::string>{};
}

/// A first column without a name holds row labels. R's write.table leaves out even the gap, and quotes them.
void mark_edge_labels(EdgeLayout& layout, std::string_view text) {
  std::vector<std::string>& names = layout.names;
  const TableRow& first = layout.first_rows[0];
  if (names.size() > 2 && names.back().empty() && !names[names.size() - 2].empty() &&
      first.cells.size() == names.size() && layout.kinds[0] == ColumnKind::numbers &&
      starts_with_quote(text, first) && layout.delimiter != ',') {
    std::rotate(names.begin(), names.end() - 1, names.end());
  }
  if (names[0].empty() && layout.kinds[0] != ColumnKind::blank) layout.kinds[0] = ColumnKind::row_labels;
}

}  // namespace

bool is_vertex_name(std::string_view cell) {
  const bool is_time = cell.find(':') != std::string_view::npos &&
                       cell.find_first_not_of("0123456789-+:. TZ") == std::string_view::npos;
  return std::ranges::any_of(cell, is_letter_byte) && !is_time && is_text_cell(cell);
}

std::span<const std::string_view> edge_cells(const RowReader& row) {
  std::span<const std::string_view> cells = row.content();
  // {} is NetworkX's "no data".
  while (!cells.empty() && (cells.back().empty() || cells.back() == "{}")) cells = cells.first(cells.size() - 1);
  return cells;
}

EdgeLayout detect_edge_layout(std::string_view text, const Source& source) {
  TableProbe found = edge_probe(text, source);
  if (found.rows.empty() ||
      (found.rows.size() == 1 && source.options.header != "no" && end_columns(found.rows[0].cells)))
    source.refuse("there is no edge");
  const bool is_named_frame = source.frame != nullptr && !source.frame->names.empty();
  TableStart start =
      is_named_frame ? TableStart{.names = source.frame->names} : EdgeHead(found, source.options).start();
  found.rows.resize(std::min(found.rows.size(), start.first + shown_edges));
  const bool has_header = !start.names.empty();
  if (start.first == 0 && source.frame == nullptr && source.options.header == "auto")
    start.names = commented_names(text, found);
  if (source.frame == nullptr) {
    found.width = found.delimiter == ' ' ? 1 : std::max<std::size_t>(start.names.size(), 1);
    for (const TableRow& row : std::span(found.rows).subspan(start.first))
      found.width = std::max(found.width, row.cells.size());
  }
  if (start.names.size() > found.width) {
    // Spaces have cut the names apart. Only the last can still tell a weight.
    start.names.erase(start.names.begin(), start.names.end() - static_cast<Index>(found.width));
    std::fill(start.names.begin(), start.names.end() - 1, "vertex");
  }
  EdgeLayout layout{layout_from(found, start, empty_columns(text, found, start.first, source), source),
                    has_header,
                    {found.rows.begin() + static_cast<Index>(start.first), found.rows.end()}};
  if (has_header) mark_edge_labels(layout, text);
  return layout;
}

}  // namespace srank
