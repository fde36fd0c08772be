// From settings, which flags, keywords and experiment files all become, to a job.
#pragma once

#include "api/files/inputs.hpp"
#include "api/files/record.hpp"

namespace srank {

/// Declares and checks all that a run needs, and reads its input. Throws InputError.
Job configure_job(Configuration& configuration, InputCache& inputs);

/// One call of the command line or of Python, before anything is read or built.
struct JobSpec {
  Task task = Task::approx;
  Settings settings{};
  HeldInputs inputs{};
  /// What Task::verify checks.
  std::optional<OpenInput> terms{};
  /// The file for the terms.
  std::optional<std::string> output{};
  /// The file for the certificate, or for Task::verify_certificate the one to check.
  std::optional<std::string> certificate{};
  std::vector<std::string> plugin_dirs{};
  /// They go before any of their names in the folders.
  std::vector<PluginLibrary> plugins{};
  NoteSink note{};

  /// Throws InputError if the path is set already.
  void set(const std::string& path, const Setting& setting);
};

/// Reads the spec's inputs, which can be done once. Throws InputError, also for a setting that the task does not
/// use, or a file that could not be written.
Job make_job(JobSpec& spec);

/// A file that cannot be written must not cost a long search. The first failure gets a note.
OutcomeSink noting_failure(OutcomeSink save, NoteSink note);

/// For Hooks::improved: rewrites the spec's output with each result that is ok. Both must outlive it.
OutcomeSink output_keeper(const JobSpec& spec, const Job& job);

/// Writes the files that the spec names. Returns false if there was something to prove, and no certificate.
bool save_outputs(const JobSpec& spec, const Job& job, const Outcome& outcome, const Json& record);

/// How the settings say to read a tensor.
InputOptions input_options_of(const JobSpec& spec);

/// The tensor alone, as the settings say to read it or to draw it.
NamedTensor read_only(const JobSpec& spec);
Generated generate_only(const JobSpec& spec);

}  // namespace srank
