// A sweep as a Slurm job array, followed by a job that builds the report.
#pragma once

#include "sweep/sweep.hpp"

namespace srank {

struct SlurmScripts {
  std::string array;
  std::string report;
};

/// `plugin_dirs` are those of the command line.
SlurmScripts slurm_scripts(const Plan& plan, const SweepOptions& options,
                           const std::vector<std::string>& plugin_dirs, const NoteSink& note);

/// Writes the scripts under slurm/ in the folder, submits them, and returns the two job numbers.
std::pair<std::string, std::string> submit_to_slurm(const SlurmScripts& scripts,
                                                    const std::filesystem::path& folder, const NoteSink& note);

}  // namespace srank
