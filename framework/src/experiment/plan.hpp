// An experiment expanded into checked runs, each with an id.
#pragma once

#include "api/files/job_settings.hpp"
#include "api/files/record.hpp"
#include "experiment/derived_settings.hpp"
#include "experiment/experiment.hpp"
#include "experiment/identity/run_id.hpp"

namespace srank {

struct RunLimits {
  double seconds = infinity;
  /// Bytes; infinite to share the machine's memory among the jobs.
  double memory = infinity;

  bool operator==(const RunLimits&) const = default;
};

/// Digests by the plugins' kinds and names.
using PluginBuilds = std::map<std::pair<std::string, std::string>, std::string>;

struct Run {
  Job job;
  RunLimits limits;
  Parameters parameters;
  /// For each parameter in turn: false if it has its default.
  std::vector<bool> is_given{};
  PluginBuilds plugins{};
  /// From the parameters, the content of the files, and the builds of the kernel and the plugins.
  RunId id = 0;
};

/// Declares and checks all of a run's settings. Throws InputError.
Run configure_run(Configuration& configuration, InputCache& inputs);

/// Adds what ties a record to its run: id, params and host.
Json stamped(Json record, const Run& run);

inline constexpr const char* moving_noise_text =
    "the noise of planted is epsilon/2 by default, so each epsilon meets another tensor; set tensor.noise to keep "
    "one";

class Plan {
 public:
  struct Entry {
    std::size_t combination;
    RunId id;
    RunLimits limits;
    /// Whether it keeps trying from the best fit in its own folder, and so is not done when its time ends.
    bool goes_on;
  };

  /// Checks every run, so that bad input is refused before any work. Runs that come out the same count once.
  /// `folder` is where the results go.
  Plan(Experiment experiment, const std::vector<std::string>& plugin_dirs, const std::filesystem::path& folder,
       const NoteSink& note);

  const Experiment& experiment() const { return experiment_; }
  const std::vector<Entry>& entries() const { return entries_; }
  Run run(const Entry& entry);

  int most_threads() const { return most_threads_; }
  /// The values that each parameter takes, `repeat` aside.
  const std::map<std::string, std::set<Value>>& values() const { return values_; }
  const std::set<const PluginLibrary*>& libraries() const { return libraries_; }
  /// The settings that a formula gives.
  const std::set<std::string>& derived_paths() const { return derived_.paths(); }

 private:
  std::optional<Run> check(const Settings& settings);
  [[noreturn]] void refuse_run(const Settings& settings, const std::string& message) const;
  void refuse_unused() const;
  void check_report(const NoteSink& note) const;

  Experiment experiment_;
  Registry registry_;
  InputCache inputs_;
  DerivedSettings derived_;
  std::vector<Entry> entries_;
  int most_threads_ = 1;
  std::map<std::string, std::set<Value>> values_;
  std::set<const PluginLibrary*> libraries_;
  /// As plots name them.
  std::set<std::string> metrics_;
  /// For each shared setting, the error to give if no run uses it; empty once one does.
  std::map<std::string, std::string> complaints_;
};

}  // namespace srank
