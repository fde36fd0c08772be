#include "io/readings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>

#include "io/arrays/array_layouts.hpp"
#include "io/arrays/edges.hpp"
#include "io/arrays/number_grid.hpp"
#include "io/arrays/number_lines.hpp"
#include "io/arrays/tns.hpp"
#include "io/lines.hpp"
#include "io/tables/table_probe.hpp"
#include "kernel/support/join.hpp"
#include "kernel/support/text.hpp"

namespace srank {
namespace {

constexpr const char* table_options = "--moment D or --cumulant D";
/// Any count of entries fits some higher order with n = 2.
constexpr int highest_offered_order = 8;
/// A list is tried on this many first bytes, so that a large file gets its answer at once.
constexpr std::size_t trial_size = 1'000'000;

/// Whether swapping two neighbouring columns leaves the same rows, in some order.
bool survives_swap(const EdgeRows& rows, std::size_t column) {
  const auto hash = [](std::span<const double> row) {
    return std::hash<std::string_view>()({reinterpret_cast<const char*>(row.data()), row.size_bytes()});
  };
  std::size_t difference = 0;
  std::vector<double> swapped;
  for (std::size_t row = 0; row < rows.size(); ++row) {
    swapped.assign(rows[row].begin(), rows[row].end());
    std::swap(swapped[column], swapped[column + 1]);
    difference += hash(rows[row]) - hash(swapped);
  }
  return difference == 0;
}

template <class Test>
bool in_any_row(const EdgeRows& rows, const Test& test) {
  for (std::size_t row = 0; row < rows.size(); ++row) {
    if (test(rows[row])) return true;
  }
  return false;
}

/// Whether the last column behaves unlike the others, as values do beside indices.
bool ends_in_values(const EdgeRows& rows) {
  constexpr std::size_t least_sorted_rows = 10;  // unsorted pairs are all in order once in 2^10
  using Numbers = std::span<const double>;
  if (rows.ends_in_weights || in_any_row(rows, has_repeat)) return true;
  if (rows.size() > 1 && !in_any_row(rows, [](Numbers row) { return row.back() != 1; })) return true;
  if (survives_swap(rows, 0) && !survives_swap(rows, rows.width() - 2)) return true;
  return rows.size() >= least_sorted_rows &&
         !in_any_row(rows, [](Numbers row) { return !std::is_sorted(row.begin(), row.end() - 1); }) &&
         in_any_row(rows, [](Numbers row) { return !std::is_sorted(row.begin(), row.end()); });
}

/// Tries readings on copies of the source, and words those that work.
class Offers {
 public:
  using Reader = std::function<NamedTensor(Source&)>;

  /// If the text is only a file's start, it does not tell n.
  Offers(std::string_view text, bool is_whole, const Source& source)
      : text_(text), is_whole_(is_whole), source_(source) {}

  const std::vector<std::string>& lines() const { return lines_; }

  void add_grids(const NumberGrid& grid) {
    const std::vector<Index>& shape = grid.array.shape;
    if (is_vector_shape(shape)) {
      for (int d = 2; d <= std::max(highest_offered_order, source_.options.order); ++d) {
        add_grid("packed entries", told("packed", d), grid);
      }
    } else {
      add_grid("a co-moment matrix", told("comoment", shape[0] == shape[1] ? 4 : 0), grid);
    }
    add_grid(is_vector_shape(shape) ? "a vector" : "a matrix", told("matrix"), grid);
  }

  void add_lists() {
    const auto rows = unless_refused([&] { return parse_edge_rows(text_, source_); });
    const bool has_operators = text_.find_first_of("^*+=") != std::string_view::npos;
    if (rows && (rows->names.empty() || (rows->size() > 2 && !has_operators))) add_edges(*rows);
    if (looks_like_frostt(text_, source_)) add_sparse_list();
  }

  /// For when nothing is symmetric as it stands.
  void add_averaged(const NumberGrid& grid) {
    InputOptions options = told("matrix");
    options.symmetrize = true;
    if (grid.array.shape[0] == grid.array.shape[1]) add_grid("a matrix that is not symmetric", options, grid);
  }

 private:
  void add_edges(const EdgeRows& rows) {
    const Reader read = [&](Source& trial) { return tensor_from_edges(rows, trial); };
    if (rows.width() == 0) {
      for (int d = 2; d <= highest_offered_order; ++d) add("the edges of one size", told("edges", d), read);
      return;
    }
    if (!rows.ends_in_weights && rows.width() > 1 && (rows.width() == 2 || !mostly_repeats(rows, 0))) {
      add_with_or_without_header("a list of edges", told("edges"), rows);
    }
    if (rows.width() > 2 && !mostly_repeats(rows, 1)) {
      add_with_or_without_header("a list of edges, each with a weight", told("weighted-edges"), rows);
    }
  }

  void add_sparse_list() {
    const Reader read = [&](Source& trial) { return parse_frostt(text_, trial); };
    InputOptions options = told("frostt");
    if (add("a sparse list of indices and a value", options, read)) return;
    options.fill_permutations = true;
    if (add("a sparse list that leaves out permutations", options, read)) return;
    options.fill_permutations = source_.options.fill_permutations;
    options.symmetrize = true;
    add("a sparse list that is not symmetric", options, read);
  }

  InputOptions told(const char* format, int order = 0) const {
    InputOptions options = source_.options;
    options.format = format;
    if (order > 0) options.order = order;
    return options;
  }

  /// Rows of a table of counts repeat numbers all the time, and edges seldom do.
  static bool mostly_repeats(const EdgeRows& rows, std::size_t weights) {
    std::size_t count = 0;
    for (std::size_t row = 0; row < rows.size(); ++row)
      count += has_repeat(rows[row].first(rows[row].size() - weights)) ? 1 : 0;
    return 2 * count > rows.size();
  }

  std::string flags_for(const InputOptions& options) const {
    const InputOptions& given = source_.options;
    std::string flags = "--format " + options.format;
    if (options.order != given.order) flags += fmt::format(" --order {}", options.order);
    if (options.header != given.header) flags += " --header " + options.header;
    if (options.fill_permutations != given.fill_permutations) flags += " --fill-permutations";
    if (options.symmetrize != given.symmetrize) flags += " --symmetrize";
    return flags;
  }

  bool add(const char* what, const InputOptions& options, const Reader& read) {
    Source trial = source_.trial(options);
    const auto named = unless_refused([&] { return read(trial); });
    if (!named || (source_.options.order > 0 && named->tensor.d() != source_.options.order)) return false;
    const std::string n = is_whole_ ? fmt::format("n = {}, ", named->tensor.n()) : "";
    lines_.push_back(fmt::format("as {} ({}d = {}): {}", what, n, named->tensor.d(), flags_for(options)));
    return true;
  }

  void add_grid(const char* what, InputOptions options, const NumberGrid& grid) {
    add(what, options, [&](Source& trial) { return tensor_from_grid(grid, trial); });
    if (options.format == "packed" || !fits_below_header(grid, options)) return;
    options.header = "yes";
    add(what, options, [&](Source& trial) { return tensor_from_grid(parse_grid(text_, trial), trial); });
  }

  void add_with_or_without_header(const char* what, InputOptions options, const EdgeRows& rows) {
    if (add(what, options, [&](Source& trial) { return tensor_from_edges(rows, trial); }) ||
        options.header != "auto")
      return;
    for (const char* header : {"no", "yes"}) {
      options.header = header;
      add(what, options, [&](Source& trial) { return tensor_from_edges(parse_edge_rows(text_, trial), trial); });
    }
  }

  std::string_view text_;
  bool is_whole_;
  const Source& source_;
  std::vector<std::string> lines_;
};

/// Whether the rows, read as a matrix, are a symmetric tensor too.
bool is_also_grid(const EdgeRows& rows, const Source& source) {
  const std::vector<Index> shape{static_cast<Index>(rows.size()), static_cast<Index>(rows.width())};
  if (shape[0] != shape[1] && comoment_order(shape) == 0) return false;
  Source trial = source.trial(source.options);
  trial.options.format = shape[0] == shape[1] ? "matrix" : "comoment";
  const DenseArray array{shape, Vector::Map(rows.numbers.data(), std::ssize(rows.numbers)),
                         std::max(rows.tolerance, DenseArray::double_tolerance)};
  return unless_refused([&] { return tensor_from_array(array, trial); }).has_value();
}

/// Whether the grid is square and no list, as a frame, equal names on both sides or a header over fractions show,
/// and cannot be a co-kurtosis either.
bool is_plain_matrix(const NumberGrid& grid, const Source& source) {
  const std::vector<Index>& shape = grid.array.shape;
  if (shape[0] != shape[1] || grid.column_names.empty()) return false;
  const auto first_row = grid.array.numbers.head(shape[1] - 1).array();
  const bool has_fraction = (first_row != first_row.floor()).any();
  if (source.frame == nullptr && grid.row_names != grid.column_names && !has_fraction) return false;
  Source trial = source.trial({.format = "comoment", .order = 4, .missing = source.options.missing});
  return shape[0] == 1 || source.options.order == 2 ||
         !unless_refused([&] { return tensor_from_grid(grid, trial); });
}

/// Whether a text of so many lines that starts with this grid could be a vector, a matrix or a co-moment matrix.
bool could_grow_to_tensor(const NumberGrid& start, std::size_t lines) {
  constexpr double other_lines = 100;  // titles, comments and empty lines
  const auto width = static_cast<double>(start.array.shape[1]);
  const auto height = static_cast<double>(lines);
  // The rows of a co-moment matrix, if they are many, are a power of its columns.
  return width == 1 || height <= 2 * width + other_lines ||
         height - std::pow(width, std::floor(std::log(height + 0.5) / std::log(width))) <= other_lines;
}

/// As a damaged list has. A hypergraph with edges of several sizes has more.
bool has_one_odd_row(const EdgeRows& rows) {
  std::size_t odd = 0;
  for (std::size_t row = 0; row < rows.size(); ++row) odd += rows[row].size() == rows[0].size() ? 0 : 1;
  return odd == 1;
}

/// Whether the first line is two or more whole numbers and then a fraction.
bool starts_as_list(std::string_view text, const Source& source) {
  NumberLines lines(text, source);
  lines.next_line();
  const auto& words = lines.words();
  return words.size() > 2 && std::all_of(words.begin(), words.end() - 1, is_digits) && !is_digits(words.back());
}

/// For lines that are no other tensor, so that the list's own errors are the ones to show.
NamedTensor read_as_list(std::string_view text, Source& source) {
  try {
    return parse_frostt(text, source);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}; if the lines are samples, give {}", error.what(), table_options));
  }
}

/// Whether the lines begin as a sparse list, but some line does not fit. Reading them as a list then names it.
bool is_damaged_list(const std::optional<EdgeRows>& rows, std::string_view text, const Source& source) {
  return (!rows || has_one_odd_row(*rows)) && starts_as_list(text, source);
}

/// A list shows itself by its symmetry. But a zero passes for symmetric wherever it stands, as in a table of
/// counts. So rows that end in zeros must list their own permutations, unless an option says that they are a list.
bool is_symmetric_by_zeros_alone(const EdgeRows& rows, const Source& source) {
  const bool has_zeros = in_any_row(rows, [](std::span<const double> row) { return row.back() == 0; });
  const bool is_told_list = source.options.fill_permutations || source.options.symmetrize;
  return has_zeros && !is_told_list && !survives_swap(rows, 0);
}

/// Whether the rows look like indices and a value, and like nothing else.
bool is_shaped_like_list(const EdgeRows& rows, const Source& source) {
  constexpr std::size_t least_width = 3;  // with one index there is no symmetry to vouch for the reading
  return rows.width() >= least_width && ends_in_values(rows) && !is_also_grid(rows, source) &&
         !is_symmetric_by_zeros_alone(rows, source);
}

}  // namespace

void refuse_as_table(const Source& source) {
  source.refuse(fmt::format("looks like a table of samples; give {}", table_options));
}

std::optional<NamedTensor> read_if_plain_list(std::string_view text, Source& source) {
  const auto rows = unless_refused([&] { return parse_edge_rows(text, source.trial(source.options)); });
  if (is_damaged_list(rows, text, source)) return read_as_list(text, source);
  if (!rows || !is_shaped_like_list(*rows, source)) return std::nullopt;
  // Rows that end in fractions, and are no square matrix, can be no other tensor. So the list's errors are shown.
  const bool is_surely_list = rows->ends_in_weights && rows->size() != rows->width();
  if (is_surely_list) return read_as_list(text, source);
  return unless_refused([&] { return parse_frostt(text, source); });
}

std::optional<NamedTensor> read_by_names_or_ask(std::string_view text, Source& source) {
  const std::string_view start = text.substr(0, text.find('\n', trial_size));
  const bool is_whole = start.size() + 1 >= text.size();
  auto grid = unless_refused([&] { return parse_grid(start, source); });
  const bool has_grid = grid && grid->array.numbers.size() > 1;
  const bool may_be_table = has_grid || looks_like_table(start);
  if (!is_whole) {
    grid = has_grid && could_grow_to_tensor(*grid, count_lines(text))
               ? unless_refused([&] { return parse_grid(text, source); })
               : std::nullopt;
  }
  if (grid && is_plain_matrix(*grid, source)) {
    if (auto named = unless_refused([&] { return tensor_from_grid(*grid, source); })) return named;
  }
  if (grid && source.frame != nullptr && is_packed(grid->array.shape, source))
    return tensor_from_grid(*grid, source);
  Offers symmetric(text, true, source);
  Offers averaged(text, true, source);
  if (has_grid && grid) symmetric.add_grids(*grid);
  if (has_grid && grid && symmetric.lines().empty()) averaged.add_averaged(*grid);
  Offers lists(start, is_whole, source);
  lists.add_lists();
  std::vector<std::string> lines;
  for (const Offers* offers : {&symmetric, &lists, &averaged})
    lines.insert(lines.end(), offers->lines().begin(), offers->lines().end());
  if (lines.empty() && !may_be_table) return std::nullopt;
  if (lines.empty()) refuse_as_table(source);
  if (may_be_table) lines.push_back(fmt::format("as a table of samples: {}", table_options));
  source.refuse(fmt::format("nothing says what these lines of numbers are; read them\n  {}", join(lines, "\n  ")));
}

}  // namespace srank
