#pragma once

#include <mutex>
#include <thread>

#include "cli/terminal.hpp"
#include "report/report.hpp"
#include "sweep/sweep.hpp"

namespace srank::cli {

/// While it lives, a terminal shows what one call is doing, and for how long. All long work asks whether it is cut
/// off, and that moves the clock. A thread of its own would make a fork unsafe.
class JobProgress {
 public:
  explicit JobProgress(std::string activity);

  /// Any thread may call these.
  void hear(Index rank, double error);
  void tick();
  /// For a job's hook: moves the clock, and tells whether Ctrl-C has come.
  bool tick_and_ask();

 private:
  std::mutex mutex_;
  StatusLine line_;
  std::string news_;
  std::optional<detail::Cutoff> clock_;
};

/// The same for work on files, which neither asks nor forks. So a thread moves the clock.
class ThreadedProgress {
 public:
  explicit ThreadedProgress(std::string activity);

 private:
  JobProgress progress_;
  std::jthread ticking_;
};

Report report_with_progress(const ReportOptions& options);

/// Runs the sweep until it ends or Ctrl-C comes, with a progress bar if there is a terminal. With a `path` it also
/// writes its progress there.
SweepProgress sweep_with_progress(Plan& plan, SweepOptions options, const std::optional<std::string>& path);

}  // namespace srank::cli
