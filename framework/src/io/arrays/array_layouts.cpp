#include "io/arrays/array_layouts.hpp"

#include <fmt/format.h>

#include <cmath>
#include <srank/monomials.hpp>

#include "io/arrays/edges.hpp"
#include "io/tables/samples.hpp"
#include "kernel/tensor/array.hpp"
#include "kernel/tensor/part.hpp"

namespace srank {
namespace {

/// The whole number whose dth power this is, or 0.
Index whole_root(double power, int d) {
  const double root = std::round(std::pow(power, 1.0 / d));
  return std::pow(root, d) == power ? static_cast<Index>(root) : 0;
}

NamedTensor moment_of_rows(const ArrayView& array, Source& source) {
  if (array.shape.size() != 2 || array.numbers.size() == 0) {
    source.refuse(fmt::format("the shape is {}, but a moment or cumulant needs a table with a sample in each row",
                              shape_text(array.shape)));
  }
  return tensor_from_samples(select_samples(array.numbers.reshaped(array.shape[1], array.shape[0]), source),
                             source);
}

/// 1 for a number and 0 for NaN.
Vector known_cells(const ArrayView& array, const Source& source) {
  if (array.numbers.array().isNaN().all())
    source.refuse("every entry is missing, so nothing is known of the tensor");
  return 1 - array.numbers.array().isNaN().cast<double>();
}

Vector with_zeros_for_nan(const Vector& numbers) { return numbers.array().isNaN().select(0, numbers); }

/// A NaN takes the mean of its known permutations, so that only those are tested for symmetry.
NamedTensor from_cube_with_holes(int n, int d, const ArrayView& array, double tolerance, const Source& source) {
  const Tensor known = Tensor::from_array(n, d, known_cells(array, source), infinity);
  const Vector sums = Tensor::from_array(n, d, with_zeros_for_nan(array.numbers), infinity).entries();
  const Tensor means = Tensor::from_entries(n, d, with_zeros_for_nan(sums.cwiseQuotient(known.entries())));
  const Vector filled = array.numbers.array().isNaN().select(full_array(means), array.numbers);
  return {.tensor = Tensor::from_array(n, d, filled, std::max(tolerance, DenseArray::double_tolerance)),
          .known = known};
}

NamedTensor from_cube(const std::vector<Index>& shape, const ArrayView& array, const Source& source) {
  require_cube(shape, source);
  const auto n = static_cast<int>(shape[0]);
  const auto d = static_cast<int>(shape.size());
  const double tolerance = source.options.symmetrize ? infinity : array.tolerance;
  try {
    if (source.options.ignores_missing() && array.numbers.hasNaN())
      return from_cube_with_holes(n, d, array, tolerance, source);
    return {Tensor::from_array(n, d, array.numbers, tolerance)};
  } catch (const NotSymmetric& error) {
    constexpr int directions = 3;  // so the force constants of three atoms are a cube
    source.refuse(fmt::format("{} (indices from 0); --symmetrize averages over the permutations{}", error.what(),
                              n == directions ? advice_on_paired_axes(shape) : ""));
  } catch (const InputError& error) {
    if (!std::string_view(error.what()).ends_with("NaN")) throw;
    source.refuse(error.what() + std::string(missing_entry_advice));
  }
}

NamedTensor from_packed(const ArrayView& array, const Source& source) {
  const int d = source.options.order;
  if (!is_vector_shape(array.shape))
    source.refuse(
        fmt::format("the shape is {}, but packed entries are one row or column", shape_text(array.shape)));
  if (d == 0) source.refuse("packed entries do not tell their order; give --order D");
  const int n = packed_dimension(array.numbers.size(), d);
  if (n == 0) source.refuse(fmt::format("no tensor of order {} has {} packed entries", d, array.numbers.size()));
  if (!array.numbers.hasNaN()) return {Tensor::from_entries(n, d, array.numbers)};
  if (!source.options.ignores_missing()) source.refuse(std::string("an entry is NaN") + missing_entry_advice);
  return {.tensor = Tensor::from_entries(n, d, with_zeros_for_nan(array.numbers)),
          .known = Tensor::from_entries(n, d, known_cells(array, source))};
}

}  // namespace

std::vector<Index> comoment_cube(const std::vector<Index>& shape, const Source& source) {
  const bool is_matrix = shape.size() == 2;
  const bool is_square = is_matrix && shape[0] == shape[1];
  int d = source.options.order;
  if (d == 0 && is_square && whole_root(static_cast<double>(shape[0]), 2) > 1) {
    source.refuse(
        fmt::format("the shape is {}; give --order 2 for a covariance, or --order 4 for a co-kurtosis "
                    "with two indices down and two across",
                    shape_text(shape)));
  }
  if (d == 0) d = is_square ? 2 : comoment_order(shape);
  const Index n =
      is_matrix && d > 0 ? whole_root(static_cast<double>(shape[0]) * static_cast<double>(shape[1]), d) : 0;
  Index rows = n > 0 ? shape[0] : 0;
  while (n > 1 && rows % n == 0) rows /= n;
  if (rows != 1) {
    source.refuse(fmt::format("the shape is {}, but a co-moment matrix{} has n rows and n^(d-1) columns",
                              shape_text(shape), d > 0 ? fmt::format(" of order d = {}", d) : ""));
  }
  return std::vector(d, n);
}

int packed_dimension(Index count, int d) {
  int low = 1;
  for (int high = max_variables; low < high;) {
    const int middle = (low + high) / 2;
    if (Monomials::count(middle, d) < static_cast<double>(count)) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  return Monomials::count(low, d) == static_cast<double>(count) ? low : 0;
}

bool is_packed(const std::vector<Index>& shape, const Source& source) {
  const InputOptions& options = source.options;
  return source.is_told("packed") || (options.format == "auto" && options.order > 0 && is_vector_shape(shape));
}

NamedTensor tensor_from_array(const ArrayView& array, Source& source) {
  if (source.is_parameter) {
    source.parameter = std::make_shared<const ArrayParameter>(array.shape, array.numbers, array.tolerance);
    return {Tensor::zero(1, 1)};
  }
  const InputOptions& options = source.options;
  if (source.is_told("matrix") && array.shape.size() > 2)
    source.refuse("expected a matrix, but the shape is " + shape_text(array.shape));
  if (options.wants_table()) return moment_of_rows(array, source);
  if (is_told_edges(source)) return tensor_from_edges(edge_rows_of(array, source), source);
  if (source.is_told("comoment")) return from_cube(comoment_cube(array.shape, source), array, source);
  if (is_packed(array.shape, source)) return from_packed(array, source);
  return from_cube(array.shape, array, source);
}

}  // namespace srank
