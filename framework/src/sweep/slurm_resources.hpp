// What the jobs of a sweep ask of Slurm. Values are checked only here, so that a file runs without Slurm whatever
// they are.
#pragma once

#include "experiment/experiment.hpp"

namespace srank {

/// The file's directives, in a form that sbatch takes. Throws InputError.
std::vector<SlurmDirective> task_directives(const SlurmOptions& options);

/// The same with the time and memory of a report on that many runs. What the file leaves to the site stays so.
std::vector<SlurmDirective> report_directives(const SlurmOptions& options, std::size_t runs);

/// The size of the array, within the site's limit. Throws InputError if the site has no arrays.
std::size_t array_size(const SlurmOptions& options, std::size_t runs, const NoteSink& note);

}  // namespace srank
