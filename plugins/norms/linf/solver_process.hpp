// Runs csdp/solver.cpp.
#pragma once

#include <optional>
#include <string>

namespace srank::plugins {

/// CSDP's solution file for a problem in the sparse SDPA format. If it ends without one, a note says so.
/// The end of the run's time kills it, and reaches the caller.
std::optional<std::string> run_csdp(const std::string& problem);

}  // namespace srank::plugins
