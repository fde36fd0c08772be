// Tensor Toolbox's objects in version 5 .mat files. matio lists them but cannot read their fields.
#pragma once

#include "io/arrays/named_arrays.hpp"

namespace srank {

/// Every variable of the file. Objects can be read from the result; plain arrays are left empty, for matio.
/// `bytes` and `source` must outlive the result.
NamedArrays list_mat5(std::string_view bytes, Source& source);

/// Throws InputError unless the numeric array of that name has all its numbers. matio makes up those that are
/// missing, at times without a word.
void require_whole_mat5_array(std::string_view bytes, const std::string& name, const Source& source);

/// How to get a tensor out of MATLAB in a form that srank reads.
inline constexpr const char* mat_export_advice =
    "in MATLAB, save a plain array with A = double(full(X)); save('A.mat', 'A'), or use export_data(X, 'X.tns')";

}  // namespace srank
