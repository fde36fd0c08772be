#include "io/arrays/entry_names.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <srank/monomials.hpp>

#include "io/arrays/array_layouts.hpp"
#include "io/arrays/index_names.hpp"
#include "io/polynomials/polynomial_lexer.hpp"
#include "io/tables/table_probe.hpp"
#include "kernel/support/join.hpp"
#include "kernel/support/text.hpp"

namespace srank {
namespace {

using Labels = std::vector<std::string>;

/// Numbers, as pandas puts above and beside a table, are no names for variables.
NamedTensor with_variables(NamedTensor named, const Labels& names) {
  const auto is_name = [](const std::string& name) { return !name.empty() && !is_numeric_cell(name); };
  if (std::ranges::all_of(names, is_name)) named.variables = names;
  return named;
}

void note_unused(const Labels& names, const Source& source) {
  if (names.size() < 2 || (names[0] == "0" && names[1] == "1")) return;
  source.note(
      fmt::format("the names {}, {}, ... do not spell the entries' indices, so lexicographic order is assumed",
                  in_quotes(names[0]), in_quotes(names[1])));
}

/// Where each tuple stands. Throws InputError if a name spells none, or that of another.
std::map<std::vector<int>, Index> places_of(const SpelledTuples& spelled, const Labels& names,
                                            const Source& source) {
  std::map<std::vector<int>, Index> places;
  for (Index i = 0; i < std::ssize(names); ++i) {
    if (spelled.tuples[i].empty())
      source.refuse(
          fmt::format("{} does not spell {} indices, as the other names do", in_quotes(names[i]), spelled.length));
    if (const auto [other, is_new] = places.emplace(spelled.tuples[i], i); !is_new)
      source.refuse(
          fmt::format("{} repeats the indices of {}", in_quotes(names[i]), in_quotes(names[other->second])));
  }
  return places;
}

/// Where each packed entry stands.
std::vector<Index> packed_places(SpelledTuples& spelled, const Labels& names, const Source& source) {
  // Entries that are in packed order tell the order of letters such as t, x, y or r, g, b.
  const auto has_fixed_place = [](const std::string& symbol) {
    return symbol.find_first_not_of("0123456789xyzXYZ") == std::string::npos;
  };
  if (!std::ranges::is_sorted(spelled.tuples) || std::ranges::all_of(spelled.symbols, has_fixed_place))
    spelled.reorder(naturally_sorted(spelled.symbols));
  for (std::vector<int>& tuple : spelled.tuples) std::sort(tuple.begin(), tuple.end());
  const auto places = places_of(spelled, names, source);
  const Monomials monomials(static_cast<int>(spelled.symbols.size()), static_cast<int>(spelled.length));
  std::vector<Index> order;
  std::vector<int> tuple(spelled.length);
  do {
    if (!places.contains(tuple)) {
      Labels missing;
      for (const int index : tuple) missing.push_back(spelled.symbols[index]);
      source.refuse(
          fmt::format("no name has the indices {}; add that entry, even if it is 0", join(missing, ",")));
    }
    order.push_back(places.at(tuple));
  } while (monomials.next(tuple));
  return order;
}

/// Whether the tuples run in order, with the last index or the first as the fastest.
bool is_in_order(const SpelledTuples& spelled) {
  const auto is_less_backwards = [](const std::vector<int>& a, const std::vector<int>& b) {
    return std::lexicographical_compare(a.rbegin(), a.rend(), b.rbegin(), b.rend());
  };
  return std::ranges::is_sorted(spelled.tuples) || std::ranges::is_sorted(spelled.tuples, is_less_backwards);
}

/// Where each row or column of an unfolded tensor stands, along a side of this size. Sets `variables` if it is
/// empty.
std::vector<Index> side_places(const Labels& names, Index size, Index n, Labels& variables, const Source& source) {
  std::vector<Index> order(size);
  std::iota(order.begin(), order.end(), 0);
  std::optional<SpelledTuples> spelled;
  if (size == n && names != variables && naturally_sorted(names) == naturally_sorted(variables)) {
    spelled = {names, {}, 1};
    for (int i = 0; i < n; ++i) spelled->tuples.push_back({i});
  }
  if (size > n) spelled = spelled_tuples(names);
  if (!spelled || std::ssize(spelled->symbols) != n || std::pow(n, spelled->length) != static_cast<double>(size)) {
    if (size > n) note_unused(names, source);
    return order;
  }
  const Labels sorted = naturally_sorted(spelled->symbols);
  if (variables.empty()) variables = is_in_order(*spelled) ? spelled->symbols : sorted;
  if (naturally_sorted(variables) == sorted) {
    spelled->reorder(variables);
  } else if (!is_in_order(*spelled)) {
    spelled->reorder(sorted);
  }
  order.clear();
  for (const auto& [tuple, place] : places_of(*spelled, names, source)) order.push_back(place);
  return order;
}

}  // namespace

NamedTensor tensor_from_named_entries(const ArrayView& array, const Labels& names, Source& source) {
  int& d = source.options.order;
  if (!is_packed(array.shape, source) || !is_vector_shape(array.shape) || d == 1)
    return with_variables(tensor_from_array(array, source), names);
  auto spelled = spelled_tuples(names);
  if (spelled && d > 0 && std::cmp_not_equal(d, spelled->length)) {
    const auto length = static_cast<int>(spelled->length);
    if (packed_dimension(array.numbers.size(), length) == std::ssize(spelled->symbols))
      source.refuse(fmt::format("its names have the order {}, not {}", length, d));
    spelled.reset();
  }
  if (!spelled) {
    note_unused(names, source);
    return tensor_from_array(array, source);
  }
  d = static_cast<int>(spelled->length);
  const DenseArray placed{array.shape, array.numbers(packed_places(*spelled, names, source))};
  return with_variables(tensor_from_array(placed, source), spelled->symbols);
}

NamedTensor tensor_from_named_matrix(const NumberGrid& grid, Source& source) {
  const std::vector<Index>& shape = grid.array.shape;
  const Index n = source.is_told("comoment") ? comoment_cube(shape, source)[0] : std::max(shape[0], shape[1]);
  Labels variables = shape[1] == n ? grid.column_names : Labels{};
  if (std::ssize(grid.row_names) == n && (variables.empty() || !is_numeric_cell(grid.row_names[0])))
    variables = grid.row_names;
  const std::vector<Index> rows = side_places(grid.row_names, shape[0], n, variables, source);
  const std::vector<Index> columns = side_places(grid.column_names, shape[1], n, variables, source);
  if (std::ranges::is_sorted(rows) && std::ranges::is_sorted(columns))
    return with_variables(tensor_from_array(grid.array, source), variables);
  const Matrix placed = Matrix::Map(grid.array.numbers.data(), shape[1], shape[0])(columns, rows);
  return with_variables(tensor_from_array(DenseArray{shape, placed.reshaped(), grid.array.tolerance}, source),
                        variables);
}

}  // namespace srank
