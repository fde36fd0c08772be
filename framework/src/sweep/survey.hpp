// What a folder holds of each run of a plan.
#pragma once

#include "sweep/sweep.hpp"

namespace srank {

struct RunState {
  /// The record that stands for the run; nothing if the run is to be done.
  std::optional<RunId> record{};
  /// That record's.
  Status status = Status::ok;
  /// Whether the folder has the run only from another build or input.
  bool is_outdated = false;
  /// Why it is outdated, or is tried again.
  std::string reason{};
  /// For an outdated run that may be kept: the name of its build.
  std::optional<std::string> build{};

  /// "done", "to do", "outdated" or, for an outdated run that stands, "kept".
  const char* word() const;
};

/// In the order of the plan's entries, for all shards. Writes nothing.
std::vector<RunState> survey(Plan& plan, const SweepOptions& options);

/// One line for each reason why stored runs of the shard are repeated, or stand though they are outdated.
std::vector<std::string> explain_repeats(const std::vector<RunState>& states, const Shard& shard);

/// Of a record.
Status status_of(const Json& record);

}  // namespace srank
