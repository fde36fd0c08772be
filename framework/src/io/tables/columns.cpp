#include "io/tables/columns.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "io/cells.hpp"
#include "kernel/support/text.hpp"

namespace srank {
namespace {

constexpr std::string_view by_name_mark = "name:";
constexpr std::string_view by_position_mark = "position:";

using Columns = std::vector<Column>;

bool is_same_place(const Column& a, const Column& b) { return a.position == b.position; }

/// Reads the items of --columns or --drop-columns.
class ColumnFinder {
 public:
  ColumnFinder(const Columns& available, const Source& source) : available_(available), source_(source) {
    for (const Column& column : available) by_name_[column.name].push_back(&column);
  }

  /// What stands before a position, so that no name can be meant.
  std::string position_mark() const {
    const auto is_number = [](const Column& column) { return parse_integer(column.name).has_value(); };
    return std::any_of(available_.begin(), available_.end(), is_number) ? std::string(by_position_mark) : "";
  }

  bool is_known_by_name(const Column& column) const {
    const std::string& name = column.name;
    const auto is_plain = [](unsigned char letter) { return std::isalnum(letter) != 0 || letter == '_'; };
    return !name.empty() && std::all_of(name.begin(), name.end(), is_plain) && !parse_integer(name) &&
           by_name_.at(name).size() == 1;
  }

  Columns find_all(const std::string& list, const char* option) const {
    const std::vector<std::string> items = split_list(list);
    const auto is_only_name = [&](const std::string& item) {
      return parse_integer(item) && by_name_.contains(item) && at_positions(item).empty();
    };
    const auto is_only_position = [&](const std::string& item) {
      return !by_name_.contains(item) && !at_positions(item).empty();
    };
    // In 0,1,2 the 0 can only be a name, so the others are names too.
    const bool are_names = std::any_of(items.begin(), items.end(), is_only_name) &&
                           std::none_of(items.begin(), items.end(), is_only_position);
    Columns columns;
    for (const std::string& item : items) {
      const Columns more = find(item, are_names, option);
      columns.insert(columns.end(), more.begin(), more.end());
    }
    return columns;
  }

 private:
  Columns named(const std::string& name) const {
    if (name.empty() || !by_name_.contains(name)) return {};
    const auto& found = by_name_.at(name);
    if (found.size() > 1)
      source_.refuse(fmt::format("{} names two columns; give {} or {}", in_quotes(name), found[0]->argument,
                                 found[1]->argument));
    return {*found[0]};
  }

  /// For a number from 1, or a range such as 2-5.
  Columns at_positions(const std::string& item) const {
    const std::size_t dash = item.find('-', 1);
    const auto first = parse_integer(item.substr(0, dash));
    const auto last = dash == std::string::npos ? first : parse_integer(item.substr(dash + 1));
    if (!first || !last || *first < 1 || *last < *first ||
        static_cast<std::size_t>(*last) > available_.back().position + 1)
      return {};
    const auto from = [&](std::int64_t position) {
      return std::partition_point(available_.begin(), available_.end(), [&](const Column& column) {
        return static_cast<std::int64_t>(column.position) < position;
      });
    };
    return {from(*first - 1), from(*last)};
  }

  Columns find(const std::string& item, bool is_name, const char* option) const {
    Columns by_name = named(item);
    Columns by_position = at_positions(item);
    if (!by_name.empty() && !by_position.empty() && !is_name &&
        !std::ranges::equal(by_name, by_position, is_same_place)) {
      const std::string advice =
          fmt::format("{0} {1}{3} is the column of that name, and {0} {2}{3} counts from the left", option,
                      by_name_mark, by_position_mark, item);
      // Dropping the first column is the usual way to be rid of row labels.
      if (std::string_view(option) != "--drop-columns" || !by_position[0].holds_row_labels)
        source_.refuse(fmt::format("{} is both a name and a position; {}", item, advice));
      source_.note(fmt::format("{} is taken as the position of the row labels; {}", item, advice));
      return by_position;
    }
    if (!by_name.empty()) return by_name;
    if (item == "all") return available_;
    if (by_position.size() > 1 && ends_are_other_names(item, by_position))
      source_.note(fmt::format("the range {} counts columns from the left, and is no range of names", item));
    if (item.starts_with(by_name_mark)) by_position = named(item.substr(by_name_mark.size()));
    if (item.starts_with(by_position_mark)) by_position = at_positions(item.substr(by_position_mark.size()));
    if (!by_position.empty()) return by_position;
    std::vector<std::string> known;
    known.reserve(available_.size());
    for (const Column& column : available_) known.push_back(column.argument);
    source_.refuse(fmt::format("there is no column {}{}", in_quotes(item), suggestion(item, known)));
  }

  bool ends_are_other_names(const std::string& range, const Columns& found) const {
    const std::size_t dash = range.find('-', 1);
    const std::string first = range.substr(0, dash);
    return by_name_.contains(first) && by_name_.contains(range.substr(dash + 1)) && found[0].name != first;
  }

  const Columns& available_;
  const Source& source_;
  std::map<std::string, std::vector<const Column*>> by_name_;
};

}  // namespace

std::string Column::label() const {
  return name.empty() ? fmt::format("column {}", position + 1)
                      : fmt::format("column {} ({})", position + 1, in_quotes(name));
}

std::vector<std::string> ChosenColumns::variables() const {
  std::vector<std::string> names;
  if (!has_names()) return names;
  for (const Column& column : columns)
    names.push_back(column.name.empty() ? fmt::format("column{}", column.position + 1) : column.name);
  return names;
}

bool ChosenColumns::has_names() const {
  return std::any_of(columns.begin(), columns.end(), [](const Column& column) { return !column.name.empty(); });
}

ChosenColumns choose_columns(std::vector<Column> available, const Source& source) {
  if (available.empty()) source.refuse("the table has no columns");
  const ColumnFinder finder(available, source);
  const std::string mark = finder.position_mark();
  for (Column& column : available)
    column.argument = finder.is_known_by_name(column) ? column.name : mark + std::to_string(column.position + 1);
  const InputOptions& options = source.options;
  ChosenColumns chosen{options.columns.empty() ? available : finder.find_all(options.columns, "--columns")};
  std::set<std::size_t> dropped;
  bool has_left_out_labels = false;
  for (const Column& column : finder.find_all(options.drop_columns, "--drop-columns"))
    dropped.insert(column.position);
  std::set<std::size_t> wanted;
  for (const Column& column : chosen.columns) wanted.insert(column.position);
  for (const Column& column : available) {
    const bool is_wanted = options.columns.empty() ? !column.holds_row_labels : wanted.contains(column.position);
    if (!is_wanted && !dropped.contains(column.position)) chosen.left_out.push_back(column);
    if (!options.columns.empty() || !column.holds_row_labels || !dropped.insert(column.position).second) continue;
    source.note(column.label() + " has no name, and is left out as row labels");
    has_left_out_labels = true;
  }
  std::erase_if(chosen.columns, [&](const Column& column) { return dropped.contains(column.position); });
  if (chosen.columns.empty()) source.refuse("no column is left");
  if (has_left_out_labels)
    chosen.argument =
        fmt::format("{}{}-{}", mark, chosen.columns[0].position + 1, chosen.columns.back().position + 1);
  return chosen;
}

std::string drop_option(const std::vector<Column>& columns, const Source& source) {
  std::vector<std::string> items = split_list(source.options.drop_columns);
  for (const Column& column : columns) items.push_back(column.argument);
  return "--drop-columns " + list_argument(items);
}

}  // namespace srank
