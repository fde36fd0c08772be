// Lines of numbers with no header, keyword or ending to say what they are.
#pragma once

#include "io/input.hpp"

namespace srank {

/// The tensor, if the lines are plainly a sparse list.
std::optional<NamedTensor> read_if_plain_list(std::string_view text, Source& source);

/// Tries every reading. If any works, throws InputError with each one that does, and its options.
void refuse_with_readings(std::string_view text, const Source& source);

}  // namespace srank
