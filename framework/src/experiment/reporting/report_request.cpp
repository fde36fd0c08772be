#include "experiment/reporting/report_request.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "api/recovery.hpp"
#include "kernel/support/text.hpp"

namespace srank {
namespace {

/// Inches. Below the first a panel has no room for its ticks.
constexpr double least_width = 2;
constexpr double greatest_width = 20;

std::vector<std::string> number_names() {
  std::vector<std::string> names{
      "rank",        "seconds",       "error",        "relative_error", "weight_sum",    "value",
      "interval",    "width",         "lower",        "upper",          "floor",         "rank_lower_bound",
      "theorem",     "theorem_bound", "generic_rank", "error.value",    "error.lower",   "error.upper",
      "tensor_norm", "cancellation",  "type2",        "metrics.NAME",   "reference.NAME"};
  for (const char* key : recovery_keys) names.push_back(std::string("recovery.") + key);
  return names;
}

const std::string& choice_of(const YamlNode& node, const std::string& key,
                             const std::vector<std::string>& choices) {
  const std::string& text = node.scalar(key);
  if (std::count(choices.begin(), choices.end(), text) > 0) return text;
  refuse_at(node.place, fmt::format("unknown {} {}{}", key, in_quotes(text), suggestion(text, choices)));
}

bool flag_of(const YamlNode::Entry& entry) {
  return choice_of(entry.value, entry.key, {"true", "false"}) == "true";
}

std::string setting_named(const std::string& name, const std::string& place, const std::string& section,
                          std::vector<std::string> other_names = {}) {
  other_names.insert(other_names.end(), {folder_path, build_path, "repeat"});
  if (std::count(other_names.begin(), other_names.end(), name) > 0) return name;
  return path_of({name, place, empty_node(place)}, section, other_names);
}

/// A name or a list of them, each a setting or one of `other_names`.
std::vector<std::string> names_of(const YamlNode::Entry& entry, const std::vector<std::string>& other_names = {}) {
  std::vector<std::string> names;
  for (const YamlNode& item : entry.value.one_or_more(entry.key)) {
    const std::string& text = item.scalar(entry.key);
    const bool is_number = !other_names.empty() && is_number_name(text);
    names.push_back(is_number ? text : setting_named(text, item.place, entry.key, other_names));
  }
  return names;
}

Axis condition_of(YamlNode::Entry entry, const std::string& section) {
  const std::string path = setting_named(entry.key, entry.place, section);
  entry.key = path;
  // A file is known by the end of its path, so it is placed under the root and never looked for.
  return make_axis(path, entry, "/");
}

Labels labels_of(const YamlNode::Entry& entry) {
  Labels labels;
  for (const auto& [key, place, value] : entry.value.map(entry.key)) labels[key] = value.scalar(key);
  return labels;
}

void read_common(ItemRequest& item, const YamlNode::Entry& entry) {
  if (entry.key == "title") item.title = entry.value.scalar(entry.key);
  if (entry.key == "labels") item.labels = labels_of(entry);
  if (entry.key == "best") item.shows_best = flag_of(entry);
  if (entry.key != "where") return;
  for (const YamlNode::Entry& condition : entry.value.map(entry.key))
    item.where.push_back(condition_of(condition, entry.key));
}

BoundChoice bounds_of(const YamlNode::Entry& entry) {
  std::set<std::string> names;
  for (const YamlNode& item : entry.value.one_or_more(entry.key))
    names.insert(choice_of(item, "bound", {"floor", "theorem", "generic", "none"}));
  return {names.contains("floor"), names.contains("theorem"), names.contains("generic"), true};
}

double width_of(const YamlNode::Entry& entry) {
  const auto width = parse_real(entry.value.scalar(entry.key));
  if (width && *width >= least_width && *width <= greatest_width) return *width;
  refuse_at(entry.value.place, fmt::format("width is {}; it must be a number of inches from {} to {}",
                                           in_quotes(entry.value.text), least_width, greatest_width));
}

void refuse_repeated(const std::string& place, std::initializer_list<std::vector<std::string>> roles) {
  std::set<std::string> seen;
  for (const auto& names : roles) {
    for (const std::string& name : names) {
      if (!seen.insert(name).second) refuse_at(place, name + " is named twice; a setting can have only one role");
    }
  }
}

void check_plot(const PlotRequest& plot, const YamlNode& node) {
  if (plot.is_profile && (node.find("x") != nullptr || node.find("y") != nullptr))
    refuse_at(node.place, "a profile takes neither x nor y");
  if (!plot.is_profile && plot.x.empty()) refuse_at(node.place, "a plot needs x, or profile");
  if (plot.panels.size() > 2) refuse_at(node.place, "panels takes one setting or two");
  if (plot.is_profile && (plot.y.size() > 1 || plot.y[0] == "interval"))
    refuse_at(node.place, "profile takes one number, such as seconds or rank");
  for (const std::string& name : plot.x) {
    if (name == "interval") refuse_at(node.place, "interval can only be y; x takes lower, upper or width");
    if (plot.x.size() > 1 && is_number_name(name) && name != "rank")
      refuse_at(node.place, name + " is no setting; x takes one number, or a list of settings");
  }
  refuse_repeated(node.place, {plot.x, plot.panels});
  refuse_repeated(node.place, {plot.by, plot.panels});
}

PlotRequest parse_plot(const YamlNode& node) {
  PlotRequest plot{{node.place}};
  for (const YamlNode::Entry& entry :
       node.map("plots", {"x", "y", "by", "panels", "where", "profile", "bounds", "exponents", "title", "labels",
                          "x_scale", "y_scale", "width", "best"})) {
    const auto is_log = [&] { return choice_of(entry.value, entry.key, {"log", "linear"}) == "log"; };
    read_common(plot, entry);
    if (entry.key == "x") plot.x = names_of(entry, number_names());
    if (entry.key == "y" || entry.key == "profile") plot.y = names_of(entry, number_names());
    if (entry.key == "profile") plot.is_profile = true;
    if (entry.key == "by") plot.by = names_of(entry);
    if (entry.key == "panels") plot.panels = names_of(entry);
    if (entry.key == "bounds") plot.bounds = bounds_of(entry);
    if (entry.key == "exponents") plot.shows_exponents = flag_of(entry);
    if (entry.key == "x_scale") plot.log_x = is_log();
    if (entry.key == "y_scale") plot.log_y = is_log();
    if (entry.key == "width") plot.width = width_of(entry);
  }
  check_plot(plot, node);
  return plot;
}

TableRequest parse_table_request(const YamlNode& node) {
  TableRequest table{{node.place}};
  std::vector<std::string> columns = number_names();
  columns.emplace_back("ok");
  for (const YamlNode::Entry& entry :
       node.map("tables", {"rows", "pivot", "columns", "where", "ranges", "growth", "title", "labels", "best"})) {
    read_common(table, entry);
    if (entry.key == "rows") table.rows = names_of(entry);
    if (entry.key == "pivot") table.pivot = names_of(entry);
    if (entry.key == "columns") table.columns = names_of(entry, columns);
    if (entry.key == "ranges") table.shows_ranges = flag_of(entry);
    if (entry.key == "growth") table.growth = names_of(entry);
  }
  if (table.growth.size() > 1) refuse_at(node.place, "growth takes one setting, such as n");
  if (!table.growth.empty() && table.columns.empty()) table.columns = {"rank", "floor"};
  refuse_repeated(node.place, {table.rows, table.pivot, table.growth});
  return table;
}

Reference parse_reference(const std::string& name, const YamlNode& node) {
  Reference reference{"reference." + name, {}, NAN};
  for (const YamlNode::Entry& entry : node.map("a reference")) {
    if (entry.key == "value") {
      reference.value = parse_real(entry.value.scalar(entry.key)).value_or(NAN);
    } else {
      reference.where.push_back(condition_of(entry, "references"));
    }
  }
  if (!std::isfinite(reference.value)) refuse_at(node.place, "a reference needs a value that is a finite number");
  return reference;
}

template <class Parse>
auto items_of(const YamlNode::Entry& entry, const Parse& parse) {
  std::vector<std::invoke_result_t<Parse, YamlNode>> items;
  const bool is_cleared = entry.value.is(YamlNode::Type::list) && entry.value.items.empty();
  if (is_cleared) return items;
  for (const YamlNode& item : entry.value.one_or_more(entry.key)) items.push_back(parse(item));
  return items;
}

std::vector<std::string> all_names(std::initializer_list<std::vector<std::string>> roles) {
  std::vector<std::string> all;
  for (const auto& names : roles) all.insert(all.end(), names.begin(), names.end());
  return all;
}

}  // namespace

std::vector<std::string> PlotRequest::named() const { return all_names({x, by, panels}); }

std::vector<std::string> TableRequest::named() const { return all_names({rows, pivot, growth}); }

bool ReportRequest::read(const YamlNode::Entry& entry) {
  if (entry.key == "name") {
    name = entry.value.scalar(entry.key);
  } else if (entry.key == "plots") {
    plots = items_of(entry, parse_plot);
  } else if (entry.key == "tables") {
    tables = items_of(entry, parse_table_request);
  } else if (entry.key == "labels") {
    labels = labels_of(entry);
  } else if (entry.key == "references") {
    references.clear();
    for (const auto& [key, place, value] : entry.value.map(entry.key)) {
      for (const YamlNode& item : value.one_or_more(key)) references.push_back(parse_reference(key, item));
    }
  } else {
    return false;
  }
  return true;
}

bool ReportRequest::mentions(const std::string& path) const {
  const auto mentions_it = [&](const auto& item) {
    return std::ranges::count(item.where, path, &Axis::path) > 0 || std::ranges::count(item.named(), path) > 0;
  };
  return std::ranges::any_of(plots, mentions_it) || std::ranges::any_of(tables, mentions_it);
}

bool is_number_name(const std::string& name) {
  const std::vector<std::string> names = number_names();
  return name.starts_with("metrics.") || name.starts_with("reference.") ||
         std::count(names.begin(), names.end(), name) > 0;
}

}  // namespace srank
