#include "io/tables/samples.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "io/tables/label_columns.hpp"
#include "io/tables/standard_samples.hpp"
#include "kernel/support/text.hpp"

namespace srank {
namespace {

/// Data sets mark a missing value so. Such a number is data to srank, and far from the rest.
void note_missing_codes(const SampleTable& table, const Source& source) {
  const Vector least = table.values.rowwise().minCoeff();
  for (Index i = 0; i < least.size(); ++i) {
    constexpr std::array codes{-99.0, -99.9, -99.99, -999.0, -999.9, -9999.0, -99999.0};
    if (std::count(codes.begin(), codes.end(), least[i]) == 0) continue;
    return source.note(fmt::format("{} holds {}, which is read as a number; if it marks a missing one, write NA",
                                   table.columns[i].label(), least[i]));
  }
}

void fill_missing(SampleTable& table, Source& source) {
  Matrix& values = table.values;
  const Index gaps = values.array().isNaN().count();
  if (gaps == 0) return;
  refuse_empty_columns(table, source);
  if (source.options.missing == "drop") {
    Index kept = 0;
    for (Index sample = 0; sample < values.cols(); ++sample) {
      if (!values.col(sample).hasNaN()) values.col(kept++) = values.col(sample);
    }
    if (kept == 0) source.refuse("every row has a missing cell; --missing mean fills them in");
    source.note(fmt::format("dropped {} of {} rows for missing cells", values.cols() - kept, values.cols()));
    values.conservativeResize(Eigen::NoChange, kept);
    return;
  }
  for (Index i = 0; i < values.rows(); ++i) {
    auto row = values.row(i).array();
    const Index present = row.size() - row.isNaN().count();
    const double mean = row.isNaN().select(0, row).sum() / static_cast<double>(present);
    row = row.isNaN().select(mean, row);
  }
  source.note(fmt::format("filled {} missing cells with their columns' means", gaps));
}

void report_constant_columns(const SampleTable& table, Source& source) {
  for (Index i = 0; i < table.values.rows(); ++i) {
    const auto row = table.values.row(i);
    if (std::any_of(row.begin(), row.end(), [&](double value) { return value != row[0]; })) continue;
    const std::string message = fmt::format("{} is constant; {} leaves it out", table.columns[i].label(),
                                            drop_option({table.columns[i]}, source));
    if (source.options.standardize || source.options.whiten)
      source.refuse(message + ", since it cannot be scaled");
    if (row.size() > 1) source.note(message);
  }
}

}  // namespace

SampleTable select_samples(const Eigen::Ref<const Matrix>& values, const Source& source) {
  const Index rows = values.cols() - source.options.footer.value_or(0);
  if (rows < 1) source.refuse("there is no row above the footer");
  std::vector<Column> available(values.rows());
  for (std::size_t i = 0; i < available.size(); ++i) available[i].position = i;
  SampleTable table{choose_columns(available, source)};
  table.values.resize(std::ssize(table.columns), rows);
  for (Index sample = 0; sample < rows; ++sample) {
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

void refuse_empty_columns(const SampleTable& table, const Source& source) {
  std::vector<Column> empty;
  for (Index i = 0; i < table.values.rows(); ++i) {
    if (table.values.row(i).array().isNaN().all()) empty.push_back(table.columns[i]);
  }
  if (empty.empty()) return;
  source.refuse(fmt::format("every cell of {} is missing; {} leaves out such columns", empty[0].label(),
                            drop_option(empty, source)));
}

NamedTensor tensor_from_samples(SampleTable table, Source& source) {
  check_for_labels(table, source);
  fill_missing(table, source);
  note_missing_codes(table, source);
  report_constant_columns(table, source);
  Matrix& values = table.values;
  const auto to_data = transform_samples(table, source);
  const int d = std::max(source.options.moment, source.options.cumulant);
  const Tensor gaussian = source.options.cumulant == 4 ? gaussian_part(values, source)
                                                       : Tensor::zero(static_cast<int>(values.rows()), d);
  Vector weights = Vector::Constant(values.cols(), 1 / static_cast<double>(values.cols()));
  return {Tensor::from_powers(d, std::move(weights), std::move(values)) - gaussian, table.variables(), to_data};
}

}  // namespace srank
