#pragma once

#include <string>

namespace srank {

/// The value of text such as "2*floor(7/2)". Throws InputError with the cause alone.
double work_out(const std::string& text);

}  // namespace srank
