#include "report/study.hpp"

#include <algorithm>
#include <unordered_map>

#include "experiment/reporting/request_check.hpp"

namespace srank {
namespace {

/// One spelling of a choice: for each of its settings, the codes that match.
using Matcher = std::vector<std::pair<std::size_t, std::vector<bool>>>;

std::optional<Matcher> matcher_of(const Results& results, const Settings& choice) {
  Matcher matcher;
  for (const auto& [path, setting] : choice) {
    const auto axis = results.find(path);
    if (!axis) return std::nullopt;
    std::vector<bool> matches;
    for (const Json& value : results.parameters[*axis].values)
      matches.push_back(!value.is_null() && meets_condition(path, value_text(value), setting.text));
    matcher.emplace_back(*axis, std::move(matches));
  }
  return matcher;
}

ReportRequest stored_request(const Results& results, const NoteSink& note) {
  ReportRequest request;
  for (const ResultFolder& folder : results.folders) {
    const Json& manifest = folder.manifest;
    if (!manifest.contains("text") || !request.plots.empty() || !request.tables.empty()) continue;
    std::vector<std::string> overrides;
    for (const Json& text : manifest.value("overrides", Json::array())) overrides.push_back(value_text(text));
    try {
      request = parse_report_request(text_in(manifest, "text"), text_in(manifest, "file"), overrides, note);
    } catch (const InputError& error) {
      note((folder.path / "sweep.json").string() + ": its plots and tables are passed over: " + error.what());
    }
  }
  request.name.clear();
  return request;
}

/// A folder's own title may repeat among several, so those go by their names.
std::string default_title(const Results& results) {
  if (results.folders.size() == 1) return results.folders[0].manifest.value("name", "results");
  std::string title;
  for (const ResultFolder& folder : results.folders) title += (title.empty() ? "" : " + ") + folder.name;
  return title;
}

void check_request(const ReportRequest& request, const Results& results) {
  // A sweep that is under way may yet bring what the request names.
  if (results.missing > 0) return;
  Vocabulary known;
  for (const ResultParameter& parameter : results.parameters) {
    std::vector<std::string>& values = known.settings[parameter.path];
    std::transform(parameter.values.begin() + 1, parameter.values.end(), std::back_inserter(values), value_text);
  }
  for (const auto& [name, position] : results.extras) known.metrics.insert(name);
  check_names(request, known);
  if (const auto error = unmatched_value(request, known)) throw InputError(*error);
}

/// Whether two folders hold different runs that would pass for one: the same settings, seed and repeat.
bool folders_overlap(const Results& results) {
  const Axes axes = varying_axes(results) + axes_named(results, {"seed", "search_seed", "repeat"});
  const std::vector<Rows> groups = group_by(results, all_rows(results), axes);
  return std::any_of(groups.begin(), groups.end(), [](const Rows& group) {
    return std::any_of(group.begin(), group.end(), [&](const ResultRow* row) {
      return row->id != group[0]->id && row->code(Results::folder_axis) != group[0]->code(Results::folder_axis);
    });
  });
}

void remove_duplicates(Results& results) {
  std::unordered_map<RunId, ResultRow*> first;
  for (ResultRow& row : results.rows) {
    const auto [earlier, is_new] = first.try_emplace(row.id, &row);
    if (is_new) continue;
    if (earlier->second->cut_short && !row.cut_short) std::swap(*earlier->second, row);
    row.status.clear();
  }
  results.duplicates = std::erase_if(results.rows, [](const ResultRow& row) { return row.status.empty(); });
}

void add_references(Results& results, const std::vector<Reference>& references) {
  for (const Reference& reference : references) {
    const std::size_t position = results.extras.try_emplace(reference.name, results.extras.size()).first->second;
    for (const ResultRow* row : select_rows(results, reference.where))
      results.rows[row - results.rows.data()].set_extra(position, reference.value);
  }
}

/// Lower is better. At a given rank only the error counts, and of a norm or a maximum only the interval's width.
std::pair<double, double> shortfall_of(const Results& results, const ResultRow& row) {
  if (!row.is_error) return {0, row.upper - row.lower};
  const auto given_rank = results.find("rank");
  return {given_rank && row.code(*given_rank) != 0 ? 0 : row.rank, row.upper};
}

}  // namespace

Rows best_of_repeats(const Study& study, const Rows& rows, const std::vector<std::string>& named) {
  const Results& results = study.results;
  Rows best;
  for (const Rows& repeats : group_by(results, rows, study.axes + axes_named(results, named))) {
    const Rows ok = ok_rows(repeats);
    const auto shortfall = [&](const ResultRow* row) { return shortfall_of(results, *row); };
    if (ok.empty()) {
      best.insert(best.end(), repeats.begin(), repeats.end());
    } else {
      best.push_back(*std::ranges::min_element(ok, {}, shortfall));
    }
  }
  return best;
}

Study load_study(const std::vector<std::filesystem::path>& folders,
                 const std::optional<std::filesystem::path>& experiment, const NoteSink& note) {
  ReportRequest request;
  if (experiment) request = parse_report_request(read_file(*experiment), *experiment, {}, note);
  Results results = load_results(folders, note);
  if (experiment) {
    check_request(request, results);
  } else {
    request = stored_request(results, note);
  }
  if (request.name.empty()) request.name = default_title(results);
  if (folders.size() > 1) {
    results.compares_folders = request.mentions(folder_path) || folders_overlap(results);
    if (!results.compares_folders) remove_duplicates(results);
  }
  add_references(results, request.references);
  Axes axes = varying_axes(results);
  return {std::move(results), std::move(request), std::move(axes)};
}

Rows select_rows(const Results& results, const Conditions& conditions) {
  Rows rows = all_rows(results);
  for (const Axis& condition : conditions) {
    std::vector<Matcher> matchers;
    for (const Settings& choice : condition.choices) {
      for (const Settings& spelling : spellings_of(choice)) {
        if (auto matcher = matcher_of(results, spelling)) matchers.push_back(std::move(*matcher));
      }
    }
    std::erase_if(rows, [&](const ResultRow* row) {
      const auto fits = [&](const Matcher::value_type& setting) {
        return setting.second[row->code(setting.first)];
      };
      return std::none_of(matchers.begin(), matchers.end(), [&](const Matcher& matcher) {
        return std::all_of(matcher.begin(), matcher.end(), fits);
      });
    });
  }
  return rows;
}

}  // namespace srank
