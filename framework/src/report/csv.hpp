#pragma once

#include "report/results.hpp"

namespace srank {

/// One line per run, with every parameter.
std::string results_csv(const Results& results);

}  // namespace srank
