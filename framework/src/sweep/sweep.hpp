// Does the runs of a plan that a folder still lacks.
#pragma once

#include "sweep/folder.hpp"

namespace srank {

struct SweepProgress {
  /// The runs of this shard, and how many of them the folder held already.
  std::size_t total = 0;
  std::size_t kept = 0;
  /// Finished now.
  std::size_t done = 0;
  /// Of the kept and the finished runs, those that are neither ok nor skipped.
  std::map<Status, std::size_t> troubles{};

  void count(Status status) {
    if (!counts_as_done(to_string(status))) ++troubles[status];
  }
  bool is_complete() const { return kept + done == total; }
};

struct SweepOptions {
  std::filesystem::path folder;
  Shard shard{};
  /// 0: as many as the cores hold.
  int jobs = 0;
  bool retry_failed = false;
  bool keep_outdated = false;
  /// Whether to take the runs in a mixed order, so that the time of those done tells that of the rest.
  bool spreads_runs = false;
  NoteSink note = [](const std::string&) {};
  /// Called several times a second. Returns true to stop.
  std::function<bool(const SweepProgress&)> watch = [](const SweepProgress&) { return false; };
};

SweepProgress run_sweep(Plan& plan, const SweepOptions& options);

/// Runs one job in this process, and returns its record with the id and the parameters. A certificate, or
/// the best fit so far, is kept only if there is a folder of results.
Json run_with_deadline(const Run& run, const Interrupted& interrupted, const std::filesystem::path& folder = {});

}  // namespace srank
