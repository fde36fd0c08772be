// Lines of numbers with no header, keyword or ending to say what they are.
#pragma once

#include "io/input.hpp"

namespace srank {

/// For rows that are no tensor as they stand.
[[noreturn]] void refuse_as_table(const Source& source);

/// The tensor, if the lines are plainly a sparse list.
std::optional<NamedTensor> read_if_plain_list(std::string_view text, Source& source);

/// The tensor, if names or a frame's shape show it to be a matrix. Otherwise tries every reading, and if any
/// works, throws InputError with each one that does, and its options.
std::optional<NamedTensor> read_by_names_or_ask(std::string_view text, Source& source);

}  // namespace srank
