#include "report/csv.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "io/encoding.hpp"

namespace srank {
namespace {

/// A spreadsheet would run text that starts like a formula; a leading apostrophe keeps it text.
std::string csv_text(std::string text) {
  const std::string_view start = trimmed(text);
  if (!start.empty() && std::string_view("=+-@\r\n").find(start[0]) != std::string_view::npos) text.insert(0, "'");
  if (text.find_first_of(",;\t\"\r\n") == std::string::npos) return text;
  replace_all(text, "\"", "\"\"");
  return '"' + text + '"';
}

struct CsvColumn {
  std::string name;
  std::function<std::string(const ResultRow&)> cell;
};

std::string csv_number(double number) { return std::isnan(number) ? "" : fmt::format("{}", number); }

void add_interval_columns(std::vector<CsvColumn>& columns, bool is_error) {
  const auto add = [&](const char* name, const auto& cell) {
    columns.push_back({(is_error ? "error." : "") + std::string(name),
                       [=](const ResultRow& row) { return row.is_error == is_error ? cell(row) : ""; }});
  };
  add("value", [](const ResultRow& row) { return csv_number(row.value); });
  add("lower", [](const ResultRow& row) { return csv_number(row.lower); });
  add("upper", [](const ResultRow& row) { return csv_number(row.upper); });
  add("evidence", [](const ResultRow& row) { return csv_text(row.evidence); });
  add("method", [](const ResultRow& row) { return csv_text(row.method); });
}

CsvColumn parameter_column(const Results& results, std::size_t axis) {
  const ResultParameter& parameter = results.parameters[axis];
  std::vector<std::string> cells;
  cells.reserve(parameter.values.size());
  for (const Json& value : parameter.values)
    cells.push_back(value.is_string() ? csv_text(value) : value_text(value));
  const std::string& path = parameter.path;
  const bool is_taken = path == "epsilon" || path == "rank" || path == "method";
  return {is_taken ? "params." + path : path,
          [cells, axis](const ResultRow& row) { return cells[row.code(axis)]; }};
}

void add_origin_columns(std::vector<CsvColumn>& columns, const Results& results) {
  const bool has_several = results.folders.size() > 1;
  if (has_several) columns.push_back(parameter_column(results, Results::folder_axis));
  if (!has_several && std::none_of(results.rows.begin(), results.rows.end(), std::mem_fn(&ResultRow::is_outdated)))
    return;
  columns.push_back(parameter_column(results, Results::build_axis));
  columns.push_back({"outdated", [](const ResultRow& row) { return row.is_outdated ? "true" : "false"; }});
}

std::vector<CsvColumn> csv_columns(const Results& results) {
  std::vector<CsvColumn> columns{{"id", [](const ResultRow& row) { return id_text(row.id); }},
                                 {"status", [](const ResultRow& row) { return csv_text(row.status); }}};
  for (const auto& [name, quantity] :
       std::vector<std::pair<const char*, double ResultRow::*>>{{"epsilon", &ResultRow::epsilon},
                                                                {"rank", &ResultRow::rank},
                                                                {"rank_lower_bound", &ResultRow::rank_lower_bound},
                                                                {"theorem_bound", &ResultRow::theorem_bound},
                                                                {"generic_rank", &ResultRow::generic_rank},
                                                                {"weight_sum", &ResultRow::weight_sum},
                                                                {"seconds", &ResultRow::seconds}}) {
    columns.push_back({name, [member = quantity](const ResultRow& row) { return csv_number(row.*member); }});
  }
  add_interval_columns(columns, true);
  if (results.has_measurements()) add_interval_columns(columns, false);
  columns.push_back({"message", [](const ResultRow& row) { return csv_text(row.message); }});
  std::map<std::string, CsvColumn> parameters;
  for (std::size_t i = Results::build_axis + 1; i < results.parameters.size(); ++i)
    parameters[results.parameters[i].path] = parameter_column(results, i);
  for (auto& [path, column] : parameters) columns.push_back(std::move(column));
  // The rest come last, so that scripts which count the other columns find them in place.
  columns.push_back({"relative_error", [](const ResultRow& row) { return csv_number(row.relative_error()); }});
  add_origin_columns(columns, results);
  columns.push_back({"stop", [](const ResultRow& row) { return csv_text(row.stop); }});
  for (const auto& [name, position] : results.extras) {
    if (name.starts_with("reference.")) continue;
    columns.push_back({name, [at = position](const ResultRow& row) { return csv_number(row.extra(at)); }});
  }
  return columns;
}

}  // namespace

std::string results_csv(const Results& results) {
  const std::vector<CsvColumn> columns = csv_columns(results);
  std::string text;
  const auto add_line = [&](const auto& cell) {
    for (const CsvColumn& column : columns) text.append(cell(column)).push_back(',');
    text.back() = '\n';
  };
  add_line([](const CsvColumn& column) { return csv_text(column.name); });
  for (const ResultRow& row : results.rows) add_line([&](const CsvColumn& column) { return column.cell(row); });
  return text;
}

}  // namespace srank
