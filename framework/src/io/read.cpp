#include "io/read.hpp"

#include <fmt/format.h>

#include <cmath>

#include "io/arrays/array_layouts.hpp"
#include "io/arrays/edges.hpp"
#include "io/arrays/entry_names.hpp"
#include "io/arrays/kruskal.hpp"
#include "io/arrays/mat.hpp"
#include "io/arrays/matrix_market.hpp"
#include "io/arrays/npy.hpp"
#include "io/arrays/npz.hpp"
#include "io/arrays/number_grid.hpp"
#include "io/arrays/octave.hpp"
#include "io/arrays/tns.hpp"
#include "io/encoding.hpp"
#include "io/inflate.hpp"
#include "io/json.hpp"
#include "io/polynomials/latex_formula.hpp"
#include "io/polynomials/polynomial.hpp"
#include "io/polynomials/printed_polynomials.hpp"
#include "io/readings.hpp"
#include "io/tables/table.hpp"
#include "kernel/support/text.hpp"
#include "kernel/tensor/part.hpp"

namespace srank {
namespace {

bool has_tns_ending(const Source& source) {
  const std::string name = lower_case(source.name);
  return name.ends_with(".tns") || name.ends_with(".tns.gz");
}

/// For a text that is something else than was tried. Throws InputError if it can say how to read it.
std::optional<NamedTensor> read_otherwise(std::string_view text, Source& source) {
  refuse_raised_exponents(text, source);
  return read_by_names_or_ask(text, source);
}

/// Text that has no mark of its format, and no --format.
NamedTensor read_unmarked(std::string_view text, Source& source) {
  if (looks_like_frostt(text, source)) {
    if (has_tns_ending(source)) return parse_frostt(text, source);
    if (auto list = read_if_plain_list(text, source)) return *list;
    if (auto named = read_otherwise(text, source)) return *named;
    return parse_frostt(text, source);  // which names the line that is wrong
  }
  try {
    return parse_polynomial_or_advise(text, source);
  } catch (const InputError&) {
    if (auto named = read_otherwise(text, source)) return *named;
    throw;
  }
}

/// A parameter's file takes no options, so lines of numbers are a square matrix, or else a table.
NamedTensor read_parameter_rows(std::string_view text, Source& source) {
  const auto grid = unless_refused([&] { return parse_grid(text, source); });
  if (grid && grid->array.shape[0] == grid->array.shape[1]) return tensor_from_grid(*grid, source);
  const SampleTable table = parse_table(text, source);
  const DenseArray rows{{table.values.cols(), table.values.rows()}, table.values.reshaped()};
  return {tensor_from_array(rows, source).tensor, table.variables()};
}

/// Nothing unless the options ask for rows of cells.
std::optional<NamedTensor> read_rows_as_told(std::string_view text, Source& source) {
  if (source.is_parameter && !has_tns_ending(source)) return read_parameter_rows(text, source);
  if (source.options.wants_table()) {
    source.is_told("matrix");
    return tensor_from_samples(parse_table(text, source), source);
  }
  if (is_told_edges(source)) return tensor_from_edges(parse_edge_rows(text, source), source);
  if (source.is_told("matrix") || source.is_told("comoment") || source.is_told("packed"))
    return tensor_from_grid(parse_grid(text, source), source);
  return std::nullopt;
}

NamedTensor read_text(std::string_view text, Source& source) {
  const std::size_t start = text.find_first_not_of(" \t\n");
  if (start == std::string_view::npos) source.refuse("is empty");
  if (is_latex_formula(text) && !source.options.wants_table()) {
    source.is_told("polynomial");
    return parse_polynomial(polynomial_in_formula(text, source), source);
  }
  if (looks_like_matrix_market(text)) return parse_matrix_market(text, source);
  if (looks_like_octave(text)) return tensor_from_arrays(parse_octave(text, source), source);
  if (looks_like_toolbox(text, source)) return parse_toolbox(text, source);
  if (text[start] == '{' && source.options.wants_table()) source.refuse("holds a tensor, not a table of samples");
  if (text[start] == '{') return tensor_from_json(parse_json(text, source), source);
  if (auto named = read_rows_as_told(text, source)) return std::move(*named);
  if (source.is_told("frostt")) return parse_frostt(text, source);
  if (source.is_told("polynomial") || source.is_told("singular")) return parse_polynomial(text, source);
  return read_unmarked(text, source);
}

NamedTensor read_any(std::string& bytes, Source& source) {
  if (bytes.starts_with(gzip_magic)) bytes = inflated(bytes, source);
  if (bytes.starts_with(npy_magic)) return tensor_from_array(parse_npy(bytes, source), source);
  if (bytes.starts_with(zip_magic)) return tensor_from_arrays(parse_npz(bytes, source), source);
  if (looks_like_mat(bytes)) return tensor_from_arrays(parse_mat(bytes, source), source);
  if (bytes.starts_with("MATLAB ") && bytes.find("MAT-file") < 20)
    source.refuse("the .mat file is damaged or cut short");
  if (bytes.starts_with("\x89HDF")) source.refuse("a plain HDF5 file; save the array as .npy or .mat");
  if (bytes.starts_with(octave_binary_magic))
    source.refuse("Octave's own binary format; use save -v7 or save -text");
  if (bytes.size() > 2 && bytes[0] == '\x80' && bytes[1] <= 5)
    source.refuse("a Python pickle, which srank never loads; use numpy.save");
  return read_text(decode_text(std::move(bytes), source, "--encoding NAME gives the file's own encoding"), source);
}

/// An option that was passed over would leave the user with another tensor than they asked for.
void require_options_to_hold(const Tensor& tensor, const Source& source) {
  const InputOptions& options = source.options;
  if (options.format != "auto" && !source.has_used_format)
    source.refuse(fmt::format("is not in the format {}, and reads without that option", options.format));
  if (options.order > 0 && options.order != tensor.d())
    source.refuse(fmt::format("has the order {}, not {}", tensor.d(), options.order));
}

void note_lost_digits(const Tensor& tensor, const Source& source) {
  const double error = stored_error(tensor);
  if (error <= exact_width * tensor.magnitude()) return;
  source.note(fmt::format(
      "numbers cancel or underflow, so the tensor is known only to within {:.2g} in the HS norm", error));
}

/// What holds for every input.
template <class Read>
NamedTensor checked_reading(Source& source, const Read& read) {
  try {
    NamedTensor named = read();
    if (!std::isfinite(named.tensor.magnitude())) source.refuse("the tensor's norm is too large for a double");
    require_options_to_hold(named.tensor, source);
    note_lost_digits(named.tensor, source);
    if (source.options.ignores_missing() && named.tensor.listed_entries().entries.size() > 0)
      source.note(std::string("what a sparse list leaves out is 0; to take it for unknown, give ") +
                  keep_listed_options);
    named.notes = source.notes;
    return named;
  } catch (const InputError& error) {
    // The kernel's own errors do not know the file.
    if (std::string_view(error.what()).starts_with(source.name + ":")) throw;
    source.refuse(error.what());
  }
}

}  // namespace

NamedTensor read_tensor(std::string bytes, Source& source) {
  return checked_reading(source, [&] { return read_any(bytes, source); });
}

NamedTensor read_samples(const Eigen::Ref<const Matrix>& samples, Source& source) {
  if (samples.size() == 0) source.refuse("there is no sample");
  return checked_reading(source, [&] { return tensor_from_samples(select_samples(samples, source), source); });
}

NamedTensor read_frame(const Frame& frame, Source& source) {
  if (frame.rows == 0 || frame.columns.empty()) source.refuse("is empty");
  source.frame = &frame;
  return checked_reading(source, [&] {
    if (auto named = read_rows_as_told("", source)) return std::move(*named);
    if (auto named = read_by_names_or_ask("", source)) return std::move(*named);
    refuse_as_table(source);
  });
}

NamedTensor read_array(const ArrayView& array, const std::vector<std::string>& names, Source& source) {
  return checked_reading(source, [&] {
    return names.empty() ? tensor_from_array(array, source) : tensor_from_named_entries(array, names, source);
  });
}

NamedTensor read_factors(const Vector& weights, const std::vector<Matrix>& factors, double tolerance,
                         Source& source) {
  if (source.options.wants_table()) source.refuse("holds a tensor, not a table of samples");
  return checked_reading(source, [&] { return tensor_from_factors(weights, factors, tolerance, source); });
}

NamedTensor read_again(const NamedTensor& named, Source& source) {
  if (source.options.wants_table()) source.refuse("holds a tensor, not a table of samples");
  if (named.tensor.d() < 1) source.refuse("the order d must be at least 1");
  return checked_reading(source, [&] { return named; });
}

}  // namespace srank
