// A long double of 16 bytes is x87's format on x86-64 and IEEE binary128 on ARM. A .npy file does not say which.
#pragma once

#include <string_view>

namespace srank {

/// Whether these numbers make sense in the other kind of processor's format, and not in this one's.
bool are_foreign_long_doubles(std::string_view bytes, bool is_big_endian);

}  // namespace srank
