// Runs tasks in worker processes, so that a crash, a hang or a leak costs one task.
#pragma once

#include <sys/types.h>

#include <functional>
#include <string>

#include "experiment/plan.hpp"

namespace srank {

struct Reply {
  Status status;
  std::string text;
};

struct WorkOrder {
  std::size_t tasks = 0;
  int jobs = 1;
  std::function<RunLimits(std::size_t task)> limits{};
  /// Called in a worker.
  std::function<Reply(std::size_t task)> work{};
  /// Called here, for a task whose worker died or had to be killed.
  std::function<Reply(std::size_t task, Status status, const std::string& cause)> lost{};
  /// Called here, once for each task that ends.
  std::function<void(Reply)> finished{};
  /// Called here, several times a second. True stops everything.
  std::function<bool()> cancelled = [] { return false; };
};

/// No worker outlives this call, or this process. The caller must not have started OpenMP threads,
/// which do not survive a fork.
void run_in_workers(const WorkOrder& order);

/// For a process that holds an interpreter, which must know of each fork.
void fork_workers_with(pid_t (*own_fork)());

}  // namespace srank
