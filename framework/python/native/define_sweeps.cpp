// For srank.run: the folders that the program writes.
#include <cmath>

#include "binding.hpp"
#include "kernel/support/threads.hpp"
#include "report/result_columns.hpp"
#include "report/study.hpp"

namespace srank::python {
namespace {

py::object setting_cell(const Json& value) {
  if (value == "inf" || value == "-inf") return py::float_(value == "inf" ? infinity : -infinity);
  return to_python(value);
}

py::object cell_of(const ResultColumn& column, const ResultRow& row) {
  const ResultCell cell = column.cell(row);
  if (const auto* value = std::get_if<const Json*>(&cell)) return setting_cell(**value);
  if (const auto* text = std::get_if<std::string>(&cell)) return text->empty() ? py::none() : to_python(*text);
  const double number = std::get<double>(cell);
  if (std::isnan(number)) return py::none();
  return column.counts ? py::object(py::int_(std::llround(number))) : py::float_(number);
}

py::list result_rows(py::handle folder) {
  const auto path = from_python<std::string>(folder);
  // The program has shown the notes on this folder.
  const Study study = Call::run([&] { return load_study({path}, std::nullopt, [](const std::string&) {}); });
  const std::vector<ResultColumn> columns = result_columns(study.results);
  std::vector<py::object> names;
  names.reserve(columns.size());
  for (const ResultColumn& column : columns) names.push_back(to_python(column.name));
  py::list rows;
  for (const ResultRow& row : study.results.rows) {
    const py::dict cells;
    for (std::size_t i = 0; i < columns.size(); ++i) cells[names[i]] = cell_of(columns[i], row);
    rows.append(cells);
  }
  return rows;
}

}  // namespace

void define_sweeps(py::module_& module) {
  module.def("leave_openmp_place", &leave_openmp_place);
  module.def("default_folder", [](py::handle experiment) {
    return py::bytes(default_folder(std::filesystem::path(from_python<std::string>(experiment)).stem()));
  });
  module.def("result_rows", &result_rows);
  define(module, "find_record", [](const std::string& folder, const std::string& id) {
    return find_record(folder, id, [](const std::string& /*on other records*/) {});
  });
}

}  // namespace srank::python
