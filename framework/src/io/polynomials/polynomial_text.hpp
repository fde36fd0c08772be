#pragma once

#include "io/input.hpp"

namespace srank {

/// In the tensor's own variable names, as a sum of powers if it is stored as one, and with its exact terms if it
/// has them. It reads back as the same tensor.
std::string polynomial_text(const NamedTensor& named);

}  // namespace srank
