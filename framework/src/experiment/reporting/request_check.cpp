#include "experiment/reporting/request_check.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "kernel/support/text.hpp"

namespace srank {
namespace {

class NameChecker {
 public:
  NameChecker(const ReportRequest& request, const Vocabulary& known) : metrics_(known.metrics) {
    for (const auto& [path, values] : known.settings) settings_.insert(path);
    settings_.insert({folder_path, build_path, "repeat"});
    for (const Reference& reference : request.references) references_.insert(reference.name);
  }

  void check_settings(const std::vector<std::string>& paths, const std::string& place) const {
    for (const std::string& path : paths) require(settings_, path, "no run has the key", place);
  }

  void check_numbers(const std::vector<std::string>& names, const std::string& place) const {
    for (const std::string& name : names) {
      if (name.starts_with("metrics.")) require(metrics_, name, "no plugin reports", place);
      if (name.starts_with("reference.")) require(references_, name, "references does not define", place);
      if (!is_number_name(name) && name != "ok") check_settings({name}, place);
    }
  }

  void check_conditions(const Conditions& conditions) const {
    for (const Axis& condition : conditions) check_settings({condition.path}, condition.place);
  }

 private:
  static void require(const std::set<std::string>& known, const std::string& name, const char* complaint,
                      const std::string& place) {
    if (known.contains(name)) return;
    refuse_at(place,
              fmt::format("{} {}{}", complaint, in_quotes(name), suggestion(name, {known.begin(), known.end()})));
  }

  std::set<std::string> settings_;
  std::set<std::string> metrics_;
  std::set<std::string> references_;
};

bool is_offered(const Settings& choice, const Vocabulary& known) {
  return std::all_of(choice.begin(), choice.end(), [&](const auto& entry) {
    const auto found = known.settings.find(entry.first);
    return found != known.settings.end() &&
           std::any_of(found->second.begin(), found->second.end(), [&](const std::string& value) {
             return meets_condition(entry.first, value, entry.second.text);
           });
  });
}

std::optional<std::string> unmatched_in(const Conditions& conditions, const Vocabulary& known) {
  for (const Axis& condition : conditions) {
    // A plan knows no folders or builds.
    if (!known.settings.contains(condition.path)) continue;
    const bool is_met = std::any_of(condition.choices.begin(), condition.choices.end(), [&](const auto& choice) {
      const std::vector<Settings> spellings = spellings_of(choice);
      return std::any_of(spellings.begin(), spellings.end(),
                         [&](const Settings& spelling) { return is_offered(spelling, known); });
    });
    if (is_met) continue;
    const Settings& first = condition.choices.front();
    const std::string text = first.contains(condition.path) ? first.at(condition.path).text : "";
    return fmt::format("{}: no run has this {}{}{}", condition.place, condition.path,
                       suggestion(text, known.settings.at(condition.path)), hint_for_several(text));
  }
  return std::nullopt;
}

}  // namespace

void check_names(const ReportRequest& request, const Vocabulary& known) {
  const NameChecker checker(request, known);
  for (const PlotRequest& plot : request.plots) {
    for (const auto* names : {&plot.x, &plot.y}) checker.check_numbers(*names, plot.place);
    for (const auto* paths : {&plot.by, &plot.panels}) checker.check_settings(*paths, plot.place);
    checker.check_conditions(plot.where);
  }
  for (const TableRequest& table : request.tables) {
    checker.check_numbers(table.columns, table.place);
    for (const auto* paths : {&table.rows, &table.pivot, &table.growth})
      checker.check_settings(*paths, table.place);
    checker.check_conditions(table.where);
  }
  for (const Reference& reference : request.references) checker.check_conditions(reference.where);
}

std::optional<std::string> unmatched_value(const ReportRequest& request, const Vocabulary& known) {
  for (const PlotRequest& plot : request.plots) {
    if (auto error = unmatched_in(plot.where, known)) return error;
  }
  for (const TableRequest& table : request.tables) {
    if (auto error = unmatched_in(table.where, known)) return error;
  }
  return std::nullopt;
}

bool meets_condition(const std::string& path, const std::string& value, const std::string& wanted) {
  return is_file(path) ? value.ends_with(wanted) : same_value(value, wanted);
}

std::vector<Settings> spellings_of(const Settings& choice) {
  for (const auto& [path, setting] : choice) {
    const std::string& name = setting.text;
    if (!path.ends_with("norm") || !name.starts_with('l') || !parse_real(name.substr(1))) continue;
    Settings resolved = choice;
    resolved[path].text = "lr";
    resolved[path + ".r"].text = name.substr(1);
    return {choice, resolved};
  }
  return {choice};
}

}  // namespace srank
