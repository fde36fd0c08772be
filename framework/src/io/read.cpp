#include "io/read.hpp"

#include <cmath>

#include "io/encoding.hpp"
#include "io/json.hpp"
#include "io/npy.hpp"
#include "io/table.hpp"

namespace srank {
namespace {

NamedTensor read_any(std::string bytes, Source& source) {
  if (bytes.starts_with(npy_magic)) return tensor_from_array(parse_npy(bytes, source), source);
  const std::string text = decode_text(std::move(bytes), source);
  if (source.options.wants_table()) return tensor_from_samples(parse_table(text, source), source);
  return tensor_from_json(parse_json(text, source), source);
}

}  // namespace

NamedTensor read_tensor(std::string bytes, Source& source) {
  try {
    NamedTensor named = read_any(std::move(bytes), source);
    if (!std::isfinite(named.tensor.magnitude())) source.refuse("the tensor's norm is too large for a double");
    return named;
  } catch (const InputError& error) {
    // The kernel's own errors do not know the file.
    if (std::string_view(error.what()).starts_with(source.name + ":")) throw;
    source.refuse(error.what());
  }
}

}  // namespace srank
