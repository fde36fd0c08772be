#pragma once

#include "report/tables.hpp"

namespace srank {

/// A tabular that needs no package.
std::string latex(const ResultTable& table);

}  // namespace srank
