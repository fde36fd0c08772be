#include "io/read.hpp"

#include <fmt/core.h>

#include <cmath>

#include "io/array_layouts.hpp"
#include "io/encoding.hpp"
#include "io/inflate.hpp"
#include "io/json.hpp"
#include "io/mat.hpp"
#include "io/npy.hpp"
#include "io/npz.hpp"
#include "io/polynomial.hpp"
#include "io/table.hpp"
#include "io/table_probe.hpp"
#include "io/tns.hpp"
#include "tensor/part.hpp"

namespace srank {
namespace {

NamedTensor read_text(std::string_view text, Source& source) {
  const std::size_t start = text.find_first_not_of(" \t\n");
  if (start == std::string_view::npos) source.refuse("is empty");
  if (looks_like_toolbox(text, source)) return parse_toolbox(text, source);
  if (text[start] == '{' && source.options.wants_table()) source.refuse("holds a tensor, not a table of samples");
  if (source.options.wants_table()) return tensor_from_samples(parse_table(text, source), source);
  if (text[start] == '{') return tensor_from_json(parse_json(text, source), source);
  if (looks_like_frostt(text, source)) return parse_frostt(text, source);
  try {
    return parse_polynomial(text, source);
  } catch (const InputError&) {
    if (!looks_like_table(text)) throw;
  }
  source.refuse("looks like a table of samples; give --moment D or --cumulant D");
}

NamedTensor read_any(std::string& bytes, Source& source) {
  if (bytes.starts_with(gzip_magic)) bytes = inflated(bytes, source);
  if (bytes.starts_with(npy_magic)) return tensor_from_array(parse_npy(bytes, source), source);
  if (bytes.starts_with(zip_magic)) return tensor_from_arrays(parse_npz(bytes, source), source);
  if (looks_like_mat(bytes)) return tensor_from_arrays(parse_mat(bytes, source), source);
  if (bytes.starts_with("MATLAB ") && bytes.find("MAT-file") < 20)
    source.refuse("the .mat file is damaged or cut short");
  if (bytes.starts_with("\x89HDF")) source.refuse("a plain HDF5 file; save the array as .npy or .mat");
  if (bytes.size() > 2 && bytes[0] == '\x80' && bytes[1] <= 5)
    source.refuse("a Python pickle, which srank never loads; use numpy.save");
  return read_text(decode_text(std::move(bytes), source), source);
}

void note_lost_digits(const Tensor& tensor, const Source& source) {
  const double error = stored_error(tensor);
  if (error <= exact_width * tensor.magnitude()) return;
  source.note(fmt::format(
      "numbers cancel or underflow, so the tensor is known only to within {:.2g} in the HS norm", error));
}

}  // namespace

NamedTensor read_tensor(std::string bytes, Source& source) {
  try {
    NamedTensor named = read_any(bytes, source);
    if (!std::isfinite(named.tensor.magnitude())) source.refuse("the tensor's norm is too large for a double");
    note_lost_digits(named.tensor, source);
    return named;
  } catch (const InputError& error) {
    // The kernel's own errors do not know the file.
    if (std::string_view(error.what()).starts_with(source.name + ":")) throw;
    source.refuse(error.what());
  }
}

}  // namespace srank
