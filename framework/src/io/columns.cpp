#include "io/columns.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "io/cells.hpp"
#include "plugin/text.hpp"

namespace srank {
namespace {

std::vector<Column> columns_named(const std::string& item, const std::vector<Column>& available,
                                  const Source& source) {
  std::vector<Column> found;
  const auto collect = [&](const auto& matches) {
    std::copy_if(available.begin(), available.end(), std::back_inserter(found), matches);
  };
  collect([&](const Column& column) { return column.name == item; });
  if (found.size() > 1) source.refuse(fmt::format("{} names two columns; give a number instead", in_quotes(item)));
  if (!found.empty()) return found;
  if (item == "all") return available;
  const std::size_t dash = item.find('-', 1);
  const auto first = parse_integer(item.substr(0, dash));
  const auto last = dash == std::string::npos ? first : parse_integer(item.substr(dash + 1));
  if (first && last && *first >= 1 && *last >= 1 &&
      static_cast<std::size_t>(*last) <= available.back().position + 1) {
    collect([&](const Column& column) {
      return static_cast<std::int64_t>(column.position) >= *first - 1 &&
             static_cast<std::int64_t>(column.position) < *last;
    });
  }
  if (!found.empty()) return found;
  std::vector<std::string> names;
  names.reserve(available.size());
  for (const Column& column : available) names.push_back(column.argument());
  source.refuse(fmt::format("there is no column {}{}", in_quotes(item), suggestion(item, names)));
}

}  // namespace

std::string Column::label() const {
  return name.empty() ? fmt::format("column {}", position + 1)
                      : fmt::format("column {} ({})", position + 1, in_quotes(name));
}

std::string Column::argument() const {
  const auto is_plain = [](unsigned char letter) { return std::isalnum(letter) != 0 || letter == '_'; };
  return !name.empty() && std::all_of(name.begin(), name.end(), is_plain) ? name : std::to_string(position + 1);
}

std::vector<Column> choose_columns(const std::vector<Column>& available, const Source& source) {
  if (available.empty()) source.refuse("the table has no columns");
  const auto listed = [&](const std::string& list) {
    std::vector<Column> columns;
    for (const std::string& item : split_list(list)) {
      const auto more = columns_named(item, available, source);
      columns.insert(columns.end(), more.begin(), more.end());
    }
    return columns;
  };
  std::vector<Column> chosen = source.options.columns.empty() ? available : listed(source.options.columns);
  for (const Column& dropped : listed(source.options.drop_columns)) {
    std::erase_if(chosen, [&](const Column& column) { return column.position == dropped.position; });
  }
  if (chosen.empty()) source.refuse("no column is left");
  return chosen;
}

}  // namespace srank
