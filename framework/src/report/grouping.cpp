#include "report/grouping.hpp"

#include <algorithm>
#include <unordered_map>

#include "experiment/yaml/axes.hpp"

namespace srank {
namespace {

bool is_among(const std::string& path, std::initializer_list<std::string_view> paths) {
  return std::count(paths.begin(), paths.end(), path) > 0;
}

/// A default can only follow from something that the user wrote. Three are worth showing all the same.
bool may_be_axis(const Results& results, const std::string& path) {
  if (is_among(path, {build_path, "repeat", "seed", "search_seed", "timeout", "memory"})) return false;
  return is_among(path, {"n", "d", "norm.r"}) ||
         std::any_of(results.folders.begin(), results.folders.end(), [&](const ResultFolder& folder) {
           const Json written = folder.manifest.value("written", Json::array({path}));
           return std::count(written.begin(), written.end(), path) > 0;
         });
}

/// Whether the parameter has two values among runs that use one plugin for it.
bool varies(const Results& results, std::size_t parameter) {
  const std::string& path = results.parameters[parameter].path;
  if (parameter == Results::folder_axis) return results.compares_folders;
  // For these, absent is a value of its own.
  if (is_among(path, {"epsilon", "rank", "start", "prove", "certificate", "time_limit", "keep_trying", "exact"}) &&
      std::any_of(results.rows.begin(), results.rows.end(),
                  [&](const ResultRow& row) { return row.code(parameter) == 0; })) {
    return true;
  }
  if (results.parameters[parameter].values.size() < 3 || !may_be_axis(results, path)) return false;
  const std::size_t dot = path.rfind('.');
  const auto owner = dot == std::string::npos ? std::nullopt : results.find(path.substr(0, dot));
  std::map<std::uint32_t, std::uint32_t> first_seen;
  return std::any_of(results.rows.begin(), results.rows.end(), [&](const ResultRow& row) {
    const std::uint32_t level = results.level(row, parameter);
    return level != 0 && first_seen.try_emplace(owner ? row.code(*owner) : 0, level).first->second != level;
  });
}

std::size_t reading_order(const std::string& path) {
  const std::array order{"task", "tensor", "n", "d", "norm", "sampler", "algorithm"};
  if (path == "epsilon") return order.size() + 1;
  if (path == folder_path) return order.size() + 2;
  return std::find(order.begin(), order.end(), path.substr(0, path.find('.'))) - order.begin();
}

/// Replaces keys below `limit` by 0, 1, ... in order of first appearance. Returns how many there are.
std::uint64_t renumber(std::vector<std::uint64_t>& keys, std::uint64_t limit) {
  // A table is far quicker than hashing, while it is about as long as the keys.
  constexpr std::uint64_t table_share = 8;
  std::vector<std::uint32_t> table(limit <= table_share * keys.size() ? limit : 0);
  std::unordered_map<std::uint64_t, std::uint32_t> hashed;
  std::uint32_t count = 0;
  for (std::uint64_t& key : keys) {
    std::uint32_t& number = table.empty() ? hashed[key] : table[key];
    if (number == 0) number = ++count;
    key = number - 1;
  }
  return count;
}

/// Each row's group, numbered by first appearance. The levels of as many axes as fit are the digits of one key, so
/// that a row is fetched from memory once for them all.
std::vector<std::uint64_t> group_numbers(const Results& results, const Rows& rows, const Axes& axes) {
  const auto base = [&](std::size_t axis) { return results.parameters[axis].values.size(); };
  std::vector<std::uint64_t> keys(rows.size());
  std::uint64_t limit = 1;
  for (auto first = axes.begin(), last = first; first != axes.end(); first = last) {
    while (last != axes.end() && limit <= UINT64_MAX / base(*last)) limit *= base(*last++);
    for (std::size_t i = 0; i < rows.size(); ++i) {
      for (auto axis = first; axis != last; ++axis)
        keys[i] = keys[i] * base(*axis) + results.level(*rows[i], *axis);
    }
    limit = renumber(keys, limit);
  }
  return keys;
}

bool comes_before(const Results& results, const Axes& axes, const ResultRow& a, const ResultRow& b) {
  for (const std::size_t axis : axes) {
    if (results.level(a, axis) != results.level(b, axis)) return results.level(a, axis) < results.level(b, axis);
  }
  return false;
}

}  // namespace

Axes varying_axes(const Results& results) {
  Axes axes;
  for (std::size_t i = 0; i < results.parameters.size(); ++i) {
    if (varies(results, i)) axes.push_back(i);
  }
  const auto key = [&](std::size_t i) {
    return std::pair(reading_order(results.parameters[i].path), results.parameters[i].path);
  };
  std::sort(axes.begin(), axes.end(), [&](std::size_t a, std::size_t b) { return key(a) < key(b); });
  return axes;
}

Axes axes_named(const Results& results, const std::vector<std::string>& paths) {
  Axes axes;
  for (const std::string& path : paths) {
    if (const auto axis = results.find(path)) axes.push_back(*axis);
  }
  return axes;
}

Axes operator+(Axes first, const Axes& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

std::vector<Rows> group_by(const Results& results, const Rows& rows, const Axes& axes) {
  const std::vector<std::uint64_t> numbers = group_numbers(results, rows, axes);
  std::vector<Rows> groups;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    if (numbers[i] == groups.size()) groups.emplace_back();
    groups[numbers[i]].push_back(rows[i]);
  }
  return groups;
}

std::vector<Rows> sorted_groups(const Results& results, const Rows& rows, const Axes& axes) {
  std::vector<Rows> groups = group_by(results, rows, axes);
  std::sort(groups.begin(), groups.end(),
            [&](const Rows& a, const Rows& b) { return comes_before(results, axes, *a[0], *b[0]); });
  return groups;
}

std::size_t count_groups(const Results& results, const Rows& rows, const Axes& axes) {
  const std::vector<std::uint64_t> numbers = group_numbers(results, rows, axes);
  return numbers.empty() ? 0 : *std::max_element(numbers.begin(), numbers.end()) + 1;
}

GroupIndex::GroupIndex(const Results& results, const Rows& rows, Axes axes)
    : results_(results), axes_(std::move(axes)) {
  for (const Rows& group : sorted_groups(results, rows, axes_)) examples_.push_back(group[0]);
}

std::size_t GroupIndex::of(const ResultRow& row) const {
  const auto is_before = [&](const ResultRow* example) { return comes_before(results_, axes_, *example, row); };
  return std::partition_point(examples_.begin(), examples_.end(), is_before) - examples_.begin();
}

Rows all_rows(const Results& results) {
  Rows rows;
  rows.reserve(results.rows.size());
  for (const ResultRow& row : results.rows) rows.push_back(&row);
  return rows;
}

Rows ok_rows(const Rows& rows) {
  Rows ok;
  std::copy_if(rows.begin(), rows.end(), std::back_inserter(ok),
               [](const ResultRow* row) { return row->is_ok(); });
  return ok;
}

Spread spread_of(std::vector<double> numbers) {
  std::erase_if(numbers, [](double number) { return std::isnan(number); });
  if (numbers.empty()) return {};
  std::sort(numbers.begin(), numbers.end());
  return {std::midpoint(numbers[(numbers.size() - 1) / 2], numbers[numbers.size() / 2]), numbers.front(),
          numbers.back()};
}

Spread spread_of(const Rows& rows, const std::function<double(const ResultRow&)>& quantity) {
  std::vector<double> numbers;
  numbers.reserve(rows.size());
  for (const ResultRow* row : rows) numbers.push_back(quantity(*row));
  return spread_of(std::move(numbers));
}

}  // namespace srank
