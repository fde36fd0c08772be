#pragma once

#include "sweep/sweep.hpp"

namespace srank::cli {

/// Runs the sweep until it ends or Ctrl-C comes, with a progress bar if there is a terminal.
SweepProgress sweep_with_progress(Plan& plan, SweepOptions options);

}  // namespace srank::cli
