#include "report/result_columns.hpp"

#include <algorithm>

namespace srank {
namespace {

void add_interval_columns(std::vector<ResultColumn>& columns, bool is_error) {
  const auto add = [&](const char* name, const auto& cell) {
    columns.push_back({(is_error ? "error." : "") + std::string(name), [=](const ResultRow& row) {
                         return row.is_error == is_error ? ResultCell(cell(row)) : NAN;
                       }});
  };
  add("value", [](const ResultRow& row) { return row.value; });
  add("lower", [](const ResultRow& row) { return row.lower; });
  add("upper", [](const ResultRow& row) { return row.upper; });
  add("evidence", [](const ResultRow& row) { return row.evidence; });
  add("method", [](const ResultRow& row) { return row.method; });
}

ResultColumn parameter_column(const Results& results, std::size_t axis) {
  const std::string& path = results.parameters[axis].path;
  const bool is_taken = path == "epsilon" || path == "rank" || path == "method" || path == "exact";
  return {is_taken ? "params." + path : path,
          [&results, axis](const ResultRow& row) { return &results.value(row, axis); }};
}

const Json* flag_cell(bool flag) {
  static const Json yes = true;
  static const Json no = false;
  return flag ? &yes : &no;
}

void add_origin_columns(std::vector<ResultColumn>& columns, const Results& results) {
  const bool has_several = results.folders.size() > 1;
  if (has_several) columns.push_back(parameter_column(results, Results::folder_axis));
  if (!has_several && std::none_of(results.rows.begin(), results.rows.end(), std::mem_fn(&ResultRow::is_outdated)))
    return;
  columns.push_back(parameter_column(results, Results::build_axis));
  columns.push_back({"outdated", [](const ResultRow& row) { return flag_cell(row.is_outdated); }});
}

}  // namespace

std::vector<ResultColumn> result_columns(const Results& results) {
  std::vector<ResultColumn> columns{{"id", [](const ResultRow& row) { return id_text(row.id); }},
                                    {"status", [](const ResultRow& row) { return row.status; }}};
  for (const auto& [name, quantity] :
       std::vector<std::pair<const char*, double ResultRow::*>>{{"epsilon", &ResultRow::epsilon},
                                                                {"rank", &ResultRow::rank},
                                                                {"rank_lower_bound", &ResultRow::rank_lower_bound},
                                                                {"theorem_bound", &ResultRow::theorem_bound},
                                                                {"generic_rank", &ResultRow::generic_rank},
                                                                {"weight_sum", &ResultRow::weight_sum},
                                                                {"seconds", &ResultRow::seconds}}) {
    const bool counts = quantity == &ResultRow::rank || quantity == &ResultRow::rank_lower_bound;
    columns.push_back({name, [member = quantity](const ResultRow& row) { return row.*member; }, counts});
  }
  add_interval_columns(columns, true);
  if (results.has_measurements()) add_interval_columns(columns, false);
  columns.push_back({"message", [](const ResultRow& row) { return row.message; }});
  std::map<std::string, ResultColumn> parameters;
  for (std::size_t i = Results::build_axis + 1; i < results.parameters.size(); ++i)
    parameters[results.parameters[i].path] = parameter_column(results, i);
  for (auto& [path, column] : parameters) columns.push_back(std::move(column));
  // The rest come last, so that scripts which count the other columns find them in place.
  columns.push_back({"relative_error", [](const ResultRow& row) { return row.relative_error(); }});
  add_origin_columns(columns, results);
  columns.push_back({"stop", [](const ResultRow& row) { return row.stop; }});
  if (results.find("exact"))
    columns.push_back({"exact", [](const ResultRow& row) { return flag_cell(row.has_exact_terms); }});
  for (const auto& [name, position] : results.extras) {
    if (name.starts_with("reference.")) continue;
    columns.push_back({name, [at = position](const ResultRow& row) { return row.extra(at); }});
  }
  return columns;
}

}  // namespace srank
