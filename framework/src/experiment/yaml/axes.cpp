#include "experiment/yaml/axes.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "experiment/yaml/file_pattern.hpp"
#include "io/cells.hpp"
#include "io/lines.hpp"
#include "kernel/support/text.hpp"

namespace srank {
namespace {

namespace fs = std::filesystem;

void require_few(double count, const std::string& place) {
  if (!(count <= max_runs))
    refuse_at(place, fmt::format("this gives {:.3g} values; the limit is {} runs", count, max_runs));
}

double range_field(const YamlNode& range, const std::string& key) {
  const YamlNode* field = range.find(key);
  if (field == nullptr) refuse_at(range.place, fmt::format("the range has no \"{}\"", key));
  const auto number = parse_real(field->scalar(key));
  if (!number || !std::isfinite(*number)) {
    refuse_at(field->place, fmt::format("{} is {}; it must be a finite number", key, in_quotes(field->text)));
  }
  return *number;
}

std::vector<std::string> range_values(const YamlNode& range) {
  range.map("a range", {"from", "to", "step", "count", "scale"});
  const YamlNode* scale = range.find("scale");
  const std::string kind = scale != nullptr ? scale->scalar("scale") : "linear";
  if (kind != "linear" && kind != "log")
    refuse_at(scale->place, fmt::format("scale is {}; it must be linear or log", in_quotes(kind)));
  const auto scaled = [&](const char* key) {
    const double value = range_field(range, key);
    if (kind == "log" && value <= 0) refuse_at(range.place, fmt::format("on a log scale {} must be above 0", key));
    return kind == "log" ? std::log(value) : value;
  };
  const double from = scaled("from");
  const double span = scaled("to") - from;
  double count = 0;
  double step = 0;
  if (range.find("count") != nullptr) {
    if (range.find("step") != nullptr) refuse_at(range.place, "a range takes a step or a count, not both");
    count = range_field(range, "count");
    if (count < 1 || count != std::floor(count))
      refuse_at(range.find("count")->place, "count must be a whole number, at least 1");
    step = count > 1 ? span / (count - 1) : 0;
  } else {
    step = kind == "linear" && range.find("step") == nullptr ? 1 : scaled("step");
    if (step == 0 || span / step < 0)
      refuse_at(range.place, "the range's step does not lead from \"from\" to \"to\"");
    count = std::floor(span / step + 1e-9) + 1;
  }
  require_few(count, range.place);
  std::vector<std::string> values(static_cast<std::size_t>(count));
  for (std::size_t i = 0; i < values.size(); ++i) {
    double value = from + static_cast<double>(i) * step;
    if (kind == "linear" && std::abs(value) < 1e-9 * std::abs(step)) value = 0;
    // 0.1 + 0.2 should be 0.3, and the same run as a 0.3 that is written out.
    const bool is_whole = kind == "linear" && value == std::floor(value);
    values[i] =
        is_whole ? fmt::format("{}", value) : fmt::format("{:.12g}", kind == "log" ? std::exp(value) : value);
  }
  return values;
}

bool takes_a_list(const std::string& path) {
  return path == "tensor.columns" || path == "tensor.drop_columns" || path == "tensor.variables";
}

std::string setting_text(const std::string& path, const YamlNode& value, const fs::path& folder) {
  if (is_file(path)) return fs::absolute(folder / value.scalar(path)).lexically_normal();
  if (!takes_a_list(path) || !value.is(YamlNode::Type::list)) return value.scalar(path);
  std::vector<std::string> items;
  items.reserve(value.items.size());
  for (const YamlNode& item : value.items) items.push_back(item.scalar(path));
  return join_list(items);
}

/// A plugin's name, or a map with its name and parameters, which may be plugins too.
void add_component(Settings& settings, const std::string& path, const YamlNode& node, const fs::path& folder) {
  if (!node.is(YamlNode::Type::map)) {
    settings[path] = {setting_text(path, node, folder), node.place, false, folder};
    return;
  }
  for (const auto& [key, place, value] : node.entries) {
    const std::string inner = key == "name" ? path : fmt::format("{}.{}", path, key);
    if (value.is(YamlNode::Type::list) && !takes_a_list(inner)) {
      refuse_at(value.place,
                fmt::format("{} must be a single value; to try several, put {} under sweep", key, inner));
    }
    add_component(settings, inner, value, folder);
    if (settings.contains(inner)) settings[inner].place = place;
  }
  if (settings.contains(path) || !is_component(path)) return;
  if (path != "tensor" || (node.find("file") == nullptr && node.find("poly") == nullptr)) {
    node.map(path, path == "tensor" ? std::vector<std::string>{"name", "file", "files", "poly"}
                                    : std::vector<std::string>{"name"});
    refuse_at(node.place, path + " needs a name");
  }
  settings[path] = {node.find("file") != nullptr ? "file" : "poly", node.place};
}

/// The files that one pattern or several name.
std::vector<std::string> files_of(const YamlNode& patterns, const fs::path& folder) {
  std::vector<std::string> files;
  for (const YamlNode& pattern : patterns.one_or_more("files")) {
    const std::vector<std::string> found = files_matching(pattern.scalar("files"), folder);
    if (found.empty()) {
      refuse_at(pattern.place, fmt::format("no file matches {} in {}", in_quotes(pattern.text),
                                           fs::absolute(folder / ".").lexically_normal().string()));
    }
    files.insert(files.end(), found.begin(), found.end());
  }
  return files;
}

/// `tensor: {files: PATTERN, ...}` is one choice for each file, all with the map's other options.
void add_each_file(Axis& axis, YamlNode options, const YamlNode& patterns, const fs::path& folder) {
  if (options.find("file") != nullptr || options.find("poly") != nullptr)
    refuse_at(options.place, "a tensor takes only one of file, files and poly");
  for (YamlNode::Entry& entry : options.entries) {
    if (entry.key == "files") entry = {"file", entry.place, {YamlNode::Type::scalar, entry.place, "each", {}, {}}};
  }
  Settings common;
  add_component(common, "tensor", options, folder);
  for (std::string& file : files_of(patterns, folder))
    axis.choices.emplace_back(common)["tensor.file"].text = std::move(file);
}

}  // namespace

bool is_component(const std::string& path) {
  return path == "tensor" || path == "norm" || path == "sampler" || path == "algorithm" || path == "error_norm";
}

bool is_file(const std::string& path) { return path == "tensor.file" || path == "start" || path == "truth"; }

bool same_value(const std::string& a, const std::string& b) {
  const auto x = parse_real(a);
  const auto y = parse_real(b);
  return a == b || (x && y && (*x == *y || std::abs(*x - *y) <= 1e-11 * std::min(std::abs(*x), std::abs(*y))));
}

std::string long_path(const std::string& key) {
  if (key == "r") return "norm.r";
  return key == "m" ? "tensor.m" : key;
}

std::string path_of(const YamlNode::Entry& entry, const std::string& section,
                    std::vector<std::string> other_keys) {
  const std::string& key = entry.key;
  if (long_path(key) != key) return long_path(key);
  if (key == "tensor.files") return "tensor.file";
  const std::size_t dot = key.find('.');
  if (dot != std::string::npos && is_component(key.substr(0, dot))) {
    return key.ends_with(".name") ? key.substr(0, key.size() - 5) : key;
  }
  std::vector<std::string> known{"n",           "d",         "r",          "epsilon", "relative", "seed",
                                 "threads",     "timeout",   "memory",     "task",    "curve",    "prove",
                                 "certificate", "rank",      "goal",       "method",  "tensor",   "norm",
                                 "sampler",     "algorithm", "error_norm", "start",   "truth",    "search_seed",
                                 "keep_trying", "exact"};
  if (std::count(known.begin(), known.end(), key) > 0) return key;
  if (parse_real(key))
    refuse_at(entry.place, fmt::format("{} stands where a key belongs; a list needs brackets, as in [4, 5]", key));
  known.insert(known.end(), other_keys.begin(), other_keys.end());
  refuse_at(entry.place, fmt::format("unknown key {}{}{}", in_quotes(key), section.empty() ? "" : " in " + section,
                                     suggestion(key.substr(0, dot), known)));
}

Axis make_axis(const std::string& path, const YamlNode::Entry& entry, const fs::path& folder) {
  Axis axis{path, entry.place, {}};
  if (entry.key == "tensor.files") {
    for (std::string& file : files_of(entry.value, folder))
      axis.choices.push_back({{path, {std::move(file), entry.value.place, true}}});
    return axis;
  }
  const bool is_one_list =
      takes_a_list(path) && !entry.value.items.empty() && entry.value.items[0].is(YamlNode::Type::scalar);
  for (const YamlNode& item : is_one_list ? std::vector{entry.value} : entry.value.one_or_more(entry.key)) {
    if (path == "tensor" && item.find("files") != nullptr && item.find("name") == nullptr) {
      add_each_file(axis, item, *item.find("files"), folder);
    } else if (is_component(path) || item.find("name") != nullptr) {
      add_component(axis.choices.emplace_back(), path, item, folder);
    } else if (item.is(YamlNode::Type::map)) {
      for (std::string& text : range_values(item))
        axis.choices.push_back({{path, {std::move(text), item.place, true}}});
    } else {
      axis.choices.push_back({{path, {setting_text(path, item, folder), item.place, true, folder}}});
    }
    require_few(static_cast<double>(axis.choices.size()), entry.place);
  }
  return axis;
}

std::string hint_for_several(const std::string& text) {
  for (const std::string_view link : {"..", " to ", ":", "-"}) {
    const std::size_t at = text.find(link);
    if (at == std::string::npos) continue;
    const std::string from(trimmed(text.substr(0, at)));
    const std::string to(trimmed(text.substr(at + link.size())));
    if (parse_real(from) && parse_real(to))
      return fmt::format("; a range is written {{from: {}, to: {}}}", from, to);
  }
  if (text.find(',') == std::string::npos || text.find('(') != std::string::npos) return "";
  return fmt::format("; a list needs brackets: [{}]{}", text,
                     text.starts_with("0,") ? "; the decimal mark is a point" : "");
}

Axis make_cases(const YamlNode::Entry& entry, const fs::path& folder) {
  Axis cases{"", entry.place, {}};
  for (const YamlNode& item : entry.value.one_or_more(entry.key)) {
    std::vector<Settings> product{{}};
    for (const YamlNode::Entry& field : item.map("an item of " + entry.key)) {
      const Axis axis = make_axis(path_of(field, entry.key), field, folder);
      if (product[0].contains(axis.path)) refuse_at(field.place, axis.path + " is set twice");
      require_few(static_cast<double>(cases.choices.size() + product.size() * axis.choices.size()), field.place);
      std::vector<Settings> longer;
      for (const Settings& start : product) {
        for (const Settings& choice : axis.choices)
          longer.emplace_back(start).insert(choice.begin(), choice.end());
      }
      product = std::move(longer);
    }
    cases.choices.insert(cases.choices.end(), product.begin(), product.end());
  }
  return cases;
}

void apply_choice(Settings& settings, const Settings& choice) {
  for (const auto& entry : choice) {
    const std::string& path = entry.first;
    if (is_component(path)) {
      const std::string prefix = path + ".";
      std::erase_if(settings,
                    [&](const auto& old) { return !old.second.shared && old.first.starts_with(prefix); });
    }
    settings[path] = entry.second;
  }
}

}  // namespace srank
