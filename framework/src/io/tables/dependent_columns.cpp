#include "io/tables/dependent_columns.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "io/cells.hpp"
#include "io/tables/suspicion.hpp"
#include "kernel/support/lapack.hpp"
#include "kernel/support/products.hpp"

namespace srank {
namespace {

/// How many samples, from all over the table, show a column's digits.
constexpr Index rows_for_rounding = 200;
/// Whitening would magnify the rounding of doubles by more than the inverse of this.
constexpr double least_relative_deviation = 1e-7;
/// A column whose deviation is less than this many times its rounding holds counts or grades, which are exact.
constexpr double least_resolution = 10;
/// How far the deviation of true rounding may pass that of uniform errors.
constexpr double rounding_margin = 1.5;

// Numbers are cut at one decimal place, or after a count of significant digits, or are floats.
double rounding_deviation(const Vector& numbers) {
  constexpr double digits_of_float = 1e9;
  double place = 1;
  double significant = 1;
  bool are_floats = true;
  const auto leading_place = [](double number) { return std::pow(10, std::floor(std::log10(std::abs(number)))); };
  for (const double number : numbers) {
    if (number == 0) continue;
    const double unit = last_digit_unit(number);
    place = std::min(place, unit);
    significant = std::max(significant, leading_place(number) / unit);
    are_floats = are_floats && number == static_cast<float>(number);
  }
  const bool may_be_floats = place < 1 && (are_floats || significant <= digits_of_float);
  const Vector units = numbers.unaryExpr([&](double number) {
    const double of_float = may_be_floats ? std::numeric_limits<float>::epsilon() * std::abs(number) : 0;
    return std::max({place, leading_place(number) / significant, of_float});
  });
  return units.blueNorm() / std::sqrt(12 * static_cast<double>(units.size()));
}

/// As many columns as there are axes, and those on which the axes lean most. The rest then span the other axes.
std::vector<Column> spare_columns(const SampleTable& table, const Matrix& empty_axes) {
  Matrix projection = detail::outer_products(empty_axes, empty_axes);
  std::vector<Index> order = lapack::factorize_with_pivots(projection, 0).second;
  order.resize(empty_axes.cols());
  std::sort(order.begin(), order.end());
  std::vector<Column> spare;
  spare.reserve(order.size());
  for (const Index i : order) spare.push_back(table.columns[i]);
  return spare;
}

}  // namespace

Vector rounding_deviations(const SampleTable& table) {
  const Matrix& values = table.values;
  const Index step = 1 + (values.cols() - 1) / rows_for_rounding;
  const Eigen::Map<const Matrix, 0, Eigen::OuterStride<>> shown(
      values.data(), values.rows(), 1 + (values.cols() - 1) / step, Eigen::OuterStride<>(step * values.rows()));
  Vector deviations(values.rows());
  for (Index i = 0; i < values.rows(); ++i) deviations[i] = rounding_deviation(shown.row(i).transpose());
  return deviations;
}

void require_independent(const SampleTable& table, const Matrix& axes, const Vector& deviations, Vector rounding,
                         const Source& source) {
  const auto n = static_cast<double>(axes.rows());
  const auto rows = static_cast<double>(table.values.cols());
  const Vector spreads = (axes * deviations.asDiagonal()).rowwise().norm();
  rounding = (spreads.array() > least_resolution * rounding.array()).select(rounding, 0);
  // Pure noise reaches this far in some direction (Marchenko and Pastur).
  const double reach = rounding_margin * (1 + std::sqrt(n / rows));
  const auto is_flat = [&](Index k) { return deviations[k] <= least_relative_deviation * deviations.maxCoeff(); };
  std::vector<Index> empty;
  for (Index k = 0; k < deviations.size(); ++k) {
    if (is_flat(k) || deviations[k] <= reach * rounding.cwiseProduct(axes.col(k)).norm()) empty.push_back(k);
  }
  if (empty.empty()) return;
  const std::string finding =
      fmt::format("the columns are dependent{}; {} keeps the {} directions that are real",
                  is_flat(empty.back()) ? "" : " up to their last digits",
                  drop_option(spare_columns(table, axes(Eigen::indexing::all, empty)), source),
                  axes.cols() - std::ssize(empty));
  if (is_flat(0)) source.refuse("cannot whiten: " + finding);
  // With few more rows than columns, true data is this thin in some direction by chance.
  const double thinness = deviations[empty[0]] / spreads.cwiseProduct(axes.col(empty[0])).norm();
  const double chance = std::pow(2 * thinness * rows / (rows - n), rows - n);
  const std::vector<std::string> chosen = split_list(source.options.columns);
  if (chance >= chance_to_ask || std::count(chosen.begin(), chosen.end(), "all") > 0)
    return source.note("rounding may be whitened too, since " + finding);
  source.refuse(fmt::format("cannot whiten: {}, and if the numbers are exact, --columns all{} keeps them all",
                            finding, table.left_out.empty() ? "" : " " + drop_option(table.left_out, source)));
}

}  // namespace srank
