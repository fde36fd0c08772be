#pragma once

#include "io/json.hpp"

namespace srank {

/// A record as a few lines for people. The ends of an interval are rounded outward.
std::string record_text(const Json& record);

/// The first names, in order.
std::string variables_text(const std::vector<std::string>& names);

}  // namespace srank
