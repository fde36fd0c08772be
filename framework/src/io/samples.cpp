#include "io/samples.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "io/standard_samples.hpp"
#include "plugin/text.hpp"

namespace srank {
namespace {

bool is_row_number(const Column& column, const Eigen::Ref<const Vector, 0, Eigen::InnerStride<>>& values) {
  const std::string name = lower_case(column.name);
  const std::array usual{"id", "index", "row", "no", "no.", "nr", "#", "unnamed: 0"};
  const bool is_named_so = std::count(usual.begin(), usual.end(), name) > 0;
  const Index size = values.size();
  if (size < (is_named_so ? 2 : 6) || values[0] != std::floor(values[0])) return false;
  const auto steps = (values.tail(size - 1) - values.head(size - 1)).array();
  return is_named_so ? (steps >= 1 && steps == steps.floor()).all() : (steps == 1).all();
}

void check_columns(const SampleTable& table, Source& source) {
  for (Index i = 0; i < table.values.rows(); ++i) {
    const Column& column = table.columns[i];
    if (source.options.columns.empty() && is_row_number(column, table.values.row(i).transpose())) {
      source.refuse(
          fmt::format("{} looks like row numbers; --drop-columns {} leaves it out, and --columns all keeps it",
                      column.label(), column.argument()));
    }
  }
}

void fill_missing(SampleTable& table, Source& source) {
  Matrix& values = table.values;
  const Index gaps = values.array().isNaN().count();
  if (gaps == 0) return;
  if (source.options.missing == "drop") {
    Index kept = 0;
    for (Index sample = 0; sample < values.cols(); ++sample) {
      if (!values.col(sample).hasNaN()) values.col(kept++) = values.col(sample);
    }
    if (kept == 0) source.refuse("every row has a missing cell");
    source.note(fmt::format("dropped {} of {} rows for missing cells", values.cols() - kept, values.cols()));
    values.conservativeResize(Eigen::NoChange, kept);
    return;
  }
  for (Index i = 0; i < values.rows(); ++i) {
    auto row = values.row(i).array();
    const Index present = row.size() - row.isNaN().count();
    if (present == 0) source.refuse(table.columns[i].label() + " is empty; --drop-columns leaves it out");
    const double mean = row.isNaN().select(0, row).sum() / static_cast<double>(present);
    row = row.isNaN().select(mean, row);
  }
  source.note(fmt::format("filled {} missing cells with their columns' means", gaps));
}

void report_constant_columns(const SampleTable& table, Source& source) {
  for (Index i = 0; i < table.values.rows(); ++i) {
    const auto row = table.values.row(i);
    if (std::any_of(row.begin(), row.end(), [&](double value) { return value != row[0]; })) continue;
    const std::string message = fmt::format("{} is constant; --drop-columns {} leaves it out",
                                            table.columns[i].label(), table.columns[i].argument());
    if (source.options.standardize || source.options.whiten)
      source.refuse(message + ", since it cannot be scaled");
    if (row.size() > 1) source.note(message);
  }
}

}  // namespace

SampleTable select_samples(const Eigen::Ref<const Matrix>& values, const Source& source) {
  std::vector<Column> available(values.rows());
  for (std::size_t i = 0; i < available.size(); ++i) available[i].position = i;
  SampleTable table{choose_columns(available, source), {}};
  table.values.resize(std::ssize(table.columns), values.cols());
  for (Index sample = 0; sample < values.cols(); ++sample) {
    for (Index i = 0; i < table.values.rows(); ++i) {
      const Column& column = table.columns[i];
      const double value = table.values(i, sample) = values(static_cast<Index>(column.position), sample);
      if (std::isinf(value)) source.refuse(fmt::format("row {}, {} is infinite", sample + 1, column.label()));
      if (std::isnan(value) && source.options.missing == "refuse") {
        source.refuse(fmt::format("row {}, {} is NaN; --missing drop or --missing mean handles it", sample + 1,
                                  column.label()));
      }
    }
  }
  return table;
}

NamedTensor tensor_from_samples(SampleTable table, Source& source) {
  check_columns(table, source);
  fill_missing(table, source);
  report_constant_columns(table, source);
  Matrix& values = table.values;
  const auto to_data = transform_samples(values, source);
  const int d = std::max(source.options.moment, source.options.cumulant);
  const Tensor gaussian = source.options.cumulant == 4 ? gaussian_part(values, source)
                                                       : Tensor::zero(static_cast<int>(values.rows()), d);
  Vector weights = Vector::Constant(values.cols(), 1 / static_cast<double>(values.cols()));
  NamedTensor named{Tensor::from_powers(d, std::move(weights), std::move(values)) - gaussian, {}, to_data};
  const auto has_name = [](const Column& column) { return !column.name.empty(); };
  if (std::none_of(table.columns.begin(), table.columns.end(), has_name)) return named;
  for (const Column& column : table.columns) {
    named.variables.push_back(has_name(column) ? column.name : fmt::format("column{}", column.position + 1));
  }
  return named;
}

}  // namespace srank
