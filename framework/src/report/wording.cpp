#include "report/wording.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace srank {
namespace {

/// Longer numbers come from ranges, and are rounded for print.
constexpr std::size_t longest_written_number = 10;

bool names_itself(const std::string& path) {
  return is_component(path) || path == "tensor.file" || path == "tensor.poly" || path == "method" ||
         path == "task" || path == folder_path;
}

}  // namespace

Wording::Wording(const Study& study, const ItemRequest& item)
    : results_(study.results), labels_(item.labels), is_for_print_(true) {
  labels_.insert(study.request.labels.begin(), study.request.labels.end());
}

std::string Wording::label(const std::string& key, const std::string& fallback) const {
  const auto found = labels_.find(key);
  return found == labels_.end() ? fallback : found->second;
}

std::string Wording::name(std::size_t axis) const {
  const std::string& path = results_.parameters[axis].path;
  std::string key = path == "norm.r" ? "r" : path == "tensor.m" ? "m" : path;
  return label(key, label(path, is_for_print_ && path == "epsilon" ? "ε" : key));
}

std::string Wording::heading(std::size_t axis, const Rows& rows) const {
  const auto relative = results_.find("relative");
  const bool has_unit = results_.parameters[axis].path == "epsilon" && !labels_.contains("epsilon");
  if (!has_unit || !relative || count_groups(results_, rows, {*relative}) != 1) return name(axis);
  return name(axis) + (results_.value(*rows[0], *relative) == true ? " (relative)" : " (absolute)");
}

std::string Wording::title(const Quantity& quantity, const Rows& rows) const {
  const auto axis = is_number_name(quantity.name) ? std::nullopt : results_.find(quantity.name);
  return axis ? heading(*axis, rows) : label(quantity.name, quantity.title);
}

std::string Wording::value(const ResultRow& row, std::size_t axis) const {
  const std::string& text = results_.text(row, axis);
  const ResultParameter& parameter = results_.parameters[axis];
  const Json& value = results_.value(row, axis);
  const auto r = results_.find("norm.r");
  const bool is_lr = parameter.path == "norm" && text == "lr";
  if (!is_for_print_) {
    const std::string own = value.is_string() ? label(text, text) : text;
    return is_lr && r ? label("l" + results_.text(row, *r), own) : own;
  }
  if (value.is_null()) return "none";
  if (value.is_number_float() && text.size() > longest_written_number)
    return fmt::format("{:.{}g}", value.get<double>(), parameter.digits);
  if (value.is_number()) return text;
  // Where r does not vary it has no place of its own, and the norm's name gives it.
  if (is_lr && r && results_.parameters[*r].values.size() == 2) return norm_name(row, *r);
  return label(text, text == "inf" ? "∞" : text);
}

std::string Wording::norm_name(const ResultRow& row, std::size_t r) const {
  const std::string name = "l" + results_.text(row, r);
  return label(name, name);
}

std::string Wording::describe(const ResultRow& row, const Axes& axes) const {
  const auto shows = [&](const std::string& path) {
    const auto axis = results_.find(path);
    return axis && row.code(*axis) != 0 && std::count(axes.begin(), axes.end(), *axis) > 0;
  };
  std::vector<std::string> parts;
  for (const std::size_t axis : axes) {
    const std::string& path = results_.parameters[axis].path;
    const std::string owner = path.substr(0, path.find('.'));
    const bool is_implied = path == "tensor" && (shows("tensor.file") || shows("tensor.poly"));
    if (row.code(axis) == 0 || is_implied) continue;
    if (path == "norm.r" && !parts.empty() && parts.back() == "lr") {
      parts.back() = norm_name(row, axis);
    } else if (names_itself(path)) {
      parts.push_back(value(row, axis));
    } else {
      // After its plugin's name, a parameter needs no prefix.
      const bool is_short = name(axis) == path && path != owner && shows(owner);
      parts.push_back((is_short ? path.substr(owner.size() + 1) : name(axis)) + " = " + value(row, axis));
    }
  }
  const std::string text =
      parts.empty() && !axes.empty() && is_for_print_ ? "no " + name(axes[0]) : joined_text(parts, ", ");
  return label(text, text);
}

std::string joined_text(const std::vector<std::string>& parts, const std::string& separator) {
  std::string text;
  for (const std::string& part : parts) {
    if (!part.empty()) text.append(text.empty() ? "" : separator).append(part);
  }
  return text;
}

}  // namespace srank
