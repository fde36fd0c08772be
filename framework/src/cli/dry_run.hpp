#pragma once

#include "sweep/sweep.hpp"

namespace srank::cli {

/// Prints the shard's runs, and what the folder holds of them.
void list_runs(Plan& plan, const SweepOptions& options, bool as_json);

}  // namespace srank::cli
