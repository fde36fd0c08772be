#pragma once

#include "io/json.hpp"

namespace srank {

/// A record as a few lines for people. The ends of an interval are rounded outward.
std::string record_text(const Json& record);

}  // namespace srank
