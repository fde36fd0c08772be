#include "io/tables/edge_columns.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "io/arrays/edges.hpp"
#include "kernel/support/text.hpp"

namespace srank {
namespace {

/// Whether the name is one of the words, or starts with one, as source_id and ToNode do.
bool starts_with_word(const std::string& name, std::initializer_list<std::string_view> words) {
  const std::string lower = lower_case(name);
  return std::ranges::any_of(words, [&](std::string_view word) {
    return lower.starts_with(word) && std::islower(static_cast<unsigned char>(name[word.size()])) == 0;
  });
}

bool is_weight_name(const std::string& name, bool takes_short_names) {
  static const std::set<std::string> short_names{"w", "value", "count"};
  return starts_with_word(name, {"weight", "weights"}) ||
         (takes_short_names && short_names.contains(lower_case(name)));
}

bool is_attribute_name(const std::string& name) {
  static const std::set<std::string> names{"id",          "key",     "label",    "type",      "kind",   "relation",
                                           "interaction", "time",    "date",     "timestamp", "year",   "note",
                                           "notes",       "comment", "comments", "remark",    "remarks"};
  return names.contains(lower_case(name)) || lower_case(name).starts_with("unnamed: ");
}

}  // namespace

std::optional<std::pair<std::size_t, std::size_t>> end_columns(const std::vector<std::string>& names) {
  const auto find = [&](std::initializer_list<std::string_view> words) -> std::size_t {
    return std::ranges::find_if(names, [&](const std::string& name) { return starts_with_word(name, words); }) -
           names.begin();
  };
  const std::pair ends{find({"source", "from", "src"}), find({"target", "to", "dst", "dest", "destination"})};
  return std::max(ends.first, ends.second) < names.size() ? std::optional(ends) : std::nullopt;
}

EdgeColumns::EdgeColumns(const EdgeLayout& layout, const Source& source)
    : layout_(layout),
      source_(source),
      ends_(end_columns(layout.names)),
      chosen_(chosen_columns(layout, source).columns),
      counts_(layout.names.size()) {
  find_weight();
  count_cells();
  // NetworkX's dictionaries get advice of their own.
  const auto has_dictionary = [](const TableRow& row) { return row.cells.back().ends_with('}'); };
  if (source.options.columns.empty() && std::ranges::none_of(layout.first_rows, has_dictionary)) settle_doubts();
}

void EdgeColumns::find_weight() {
  // A header may be shorter than the longest edge.
  std::size_t last_named = 0;
  for (const Column& column : chosen_) last_named = column.name.empty() ? last_named : column.position;
  const auto weight = std::ranges::find_if(chosen_, [&](const Column& column) {
    const bool may_be_vertex = is_vertex_name(layout_.first_rows[0][column.position]) ||
                               std::cmp_equal(source_.options.order, chosen_.size());
    const bool stands_apart = column.position == last_named || is_outside_ends(column);
    return is_weight_name(column.name, stands_apart && !may_be_vertex);
  });
  has_named_weight_ = weight != chosen_.end();
  if (has_named_weight_ && weight->position != last_named) std::rotate(weight, weight + 1, chosen_.end());
}

void EdgeColumns::count_cells() {
  for (const TableRow& row : layout_.first_rows) {
    for (const Column& column : chosen_) {
      const std::string_view cell = row[column.position];
      const auto number = rough_number(cell);
      const bool may_be_weight_of_short_row = number && column.position + 1 == row.cells.size() &&
                                              &column != &chosen_.back() && row.cells.size() < counts_.size();
      if (is_missing(cell) || may_be_weight_of_short_row) continue;
      Counts& counts = counts_[column.position];
      ++(number ? counts.numbers : (is_vertex_name(cell) ? counts.names : counts.others));
      counts.fractions += number && *number != std::floor(*number) ? 1 : 0;
    }
  }
  // The first column that could hold vertices tells their kind.
  const auto first = std::ranges::find_if(chosen_, [&](const Column& column) {
    const Counts& counts = counts_[column.position];
    return !is_attribute_name(column.name) && !is_outside_ends(column) && counts.fractions + counts.others == 0;
  });
  const Counts& counts = counts_[(first == chosen_.end() ? chosen_[0] : *first).position];
  has_named_vertices_ = counts.names > counts.numbers;
}

void EdgeColumns::settle_doubts() {
  std::vector<Column> kept;
  std::vector<Column> doubtful;
  for (auto column = chosen_.rbegin(); column != chosen_.rend(); ++column)
    (is_no_vertex(*column, kept.empty()) ? doubtful : kept).push_back(*column);
  if (doubtful.empty() || kept.empty()) return;
  // What would leave less than a pair of vertices is one itself.
  const Counts& last = counts_[kept[0].position];
  const bool keeps_weight = has_named_weight_ || (has_named_vertices_ && last.numbers > last.names);
  if (kept.size() < (keeps_weight ? 3 : 2)) return;
  std::reverse(doubtful.begin(), doubtful.end());
  const auto is_attribute = [&](const Column& column) {
    return is_attribute_name(column.name) || is_constant_text(column);
  };
  const bool header_tells_all = ends_ && has_named_weight_ && std::ranges::all_of(doubtful, is_attribute);
  // Without --format this is a trial, which should show the n and d that the answer will give.
  if (!header_tells_all && is_told_edges(source_)) ask_about(doubtful);
  for (const Column& column : doubtful)
    source_.note(column.label() + " is neither an end nor the weight, and is left out");
  chosen_.assign(kept.rbegin(), kept.rend());
}

bool EdgeColumns::is_outside_ends(const Column& column) const {
  return ends_ && (column.position < std::min(ends_->first, ends_->second) ||
                   column.position > std::max(ends_->first, ends_->second));
}

/// One vertex may well lie in every edge. So the text must say more, or the header set the column apart.
bool EdgeColumns::is_constant_text(const Column& column) const {
  const std::vector<TableRow>& rows = layout_.first_rows;
  const std::string text(rows[0][column.position]);
  if (starts_with_word(text, {"undirected", "directed"})) return true;
  const auto stem = [](const std::string& name) { return name.substr(0, name.size() - 1); };
  return rows.size() > 2 && is_vertex_name(text) && stem(column.name) != stem(chosen_[0].name) &&
         std::ranges::all_of(rows, [&](const TableRow& row) { return row[column.position] == text; });
}

bool EdgeColumns::is_no_vertex(const Column& column, bool is_last) const {
  if (ends_ && (column.position == ends_->first || column.position == ends_->second)) return false;
  const Counts& counts = counts_[column.position];
  if (has_named_weight_ && (is_last || is_weight_name(column.name, true)))
    return !is_last && !chosen_.back().name.empty();
  const bool is_counted = std::cmp_equal(source_.options.order + (has_named_weight_ ? 1 : 0), chosen_.size());
  if (is_last && counts.numbers > counts.names + counts.others) {
    const bool is_weight = counts.fractions > 0 || source_.options.format == "weighted-edges";
    return is_attribute_name(column.name) && !is_weight && !is_counted;
  }
  const int fitting = has_named_vertices_ ? counts.names : counts.numbers - counts.fractions;
  if (2 * fitting < counts.names + counts.numbers + counts.others) return true;
  return !is_counted && (is_attribute_name(column.name) || is_outside_ends(column) || is_constant_text(column));
}

bool EdgeColumns::mixes_points() const {
  return std::ranges::any_of(chosen_, [&](const Column& column) {
    std::set<bool> has_point;
    for (const TableRow& row : layout_.first_rows) {
      const std::string_view cell = row[column.position];
      if (!is_missing(cell)) has_point.insert(cell.find(layout_.style.decimal) != std::string_view::npos);
    }
    return has_point.size() > 1;
  });
}

void EdgeColumns::check_last_as_vertex() const {
  const InputOptions& options = source_.options;
  if (options.format == "edges" && options.columns.empty() && options.order == 0 &&
      is_outside_ends(chosen_.back()))
    ask_about({chosen_.back()});
}

void EdgeColumns::ask_about(const std::vector<Column>& doubtful) const {
  const Counts& last = counts_[doubtful[0].position];
  const bool may_be_weight = doubtful.size() == 1 && doubtful[0].position == chosen_.back().position &&
                             last.numbers > last.names + last.others;
  source_.refuse(
      fmt::format("{} seems to hold no vertices; {} leaves out such columns{}, and --columns names the vertices "
                  "and then any weight",
                  doubtful[0].label(), drop_option(doubtful, source_),
                  may_be_weight ? ", --format weighted-edges takes it for weights" : ""));
}

}  // namespace srank
