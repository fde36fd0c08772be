#include "report/overview.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "report/tables.hpp"
#include "report/wording.hpp"

namespace srank {
namespace {

constexpr std::size_t terminal_rows = 60;
constexpr std::size_t terminal_problems = 10;

}  // namespace

Table problem_table(const Study& study, std::size_t max_rows) {
  const Axes axes = study.axes + axes_named(study.results, {"search_seed", "repeat"});
  const Wording wording(study.results);
  Table table{{"id", "status", "run", "message"}, {}};
  for (const ResultRow& row : study.results.rows) {
    if (row.is_ok() && !row.was_interrupted()) continue;
    if (table.rows.size() == max_rows) {
      ++table.omitted;
    } else {
      table.rows.push_back(
          {id_text(row.id), row.status, wording.describe(row, axes), row.is_ok() ? cut_short_text : row.message});
    }
  }
  return table;
}

std::string status_line(const Results& results) {
  std::map<std::string, std::size_t> counts;
  for (const ResultRow& row : results.rows) ++counts[row.status];
  std::string line = fmt::format("{} runs: {} ok", results.rows.size() + results.missing, counts["ok"]);
  const auto cut = std::count_if(results.rows.begin(), results.rows.end(),
                                 [](const ResultRow& row) { return row.is_ok() && row.was_interrupted(); });
  if (cut > 0) line += fmt::format(" ({} of them cut short)", cut);
  counts.erase("ok");
  if (results.missing > 0) counts["not run yet"] = results.missing;
  for (const auto& [status, count] : counts) line += fmt::format(", {} {}", count, status);
  return line;
}

std::vector<std::string> origin_remarks(const Results& results) {
  std::vector<std::string> remarks;
  if (results.compares_folders) {
    remarks.emplace_back("The folders are compared: no median mixes them.");
  } else if (results.folders.size() > 1) {
    remarks.push_back(
        results.duplicates == 0
            ? "The folders are merged."
            : fmt::format("The folders are merged, without {} copies of runs that another folder has.",
                          results.duplicates));
  }
  std::map<std::string, std::size_t> builds;
  for (const ResultRow& row : results.rows)
    ++builds[results.text(row, Results::build_axis) + (row.is_outdated ? " (outdated)" : "")];
  std::vector<std::string> parts;
  parts.reserve(builds.size());
  for (const auto& [build, count] : builds) parts.push_back(fmt::format("{} by {}", count, build));
  if (builds.size() > 1 || (!results.rows.empty() && results.rows[0].is_outdated))
    remarks.push_back("Runs by build: " + joined_text(parts, "; ") + ".");
  return remarks;
}

std::string closing_text(const Study& study) {
  std::string text = plain_text(summary_table(study, terminal_rows)) + "\n";
  for (const TableRequest& request : study.request.tables) {
    const ResultTable table = chosen_table(study, request, terminal_rows);
    if (!table.rows.empty()) text += on_one_line(table.title) + "\n" + plain_text(table) + "\n";
  }
  if (const Table problems = problem_table(study, terminal_problems); !problems.rows.empty())
    text += plain_text(problems) + "\n";
  for (const std::string& remark : origin_remarks(study.results)) text += on_one_line(remark) + "\n";
  return text + status_line(study.results) + "\n";
}

}  // namespace srank
