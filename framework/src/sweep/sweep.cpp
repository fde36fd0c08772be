#include "sweep/sweep.hpp"

#include <unordered_map>

#include "experiment/record.hpp"
#include "support/machine.hpp"
#include "sweep/folder_claim.hpp"
#include "sweep/workers.hpp"

namespace srank {
namespace {

/// Of the machine's memory, what the workers share when no limit is given.
constexpr double memory_share = 0.8;

struct Stored {
  bool cut_short;
  bool done;
  /// The timeout and the memory limit, kept only if it was cut short.
  std::string limits;
};

std::string limits_text(const Json& parameters) {
  return json_line(Json::array({parameters.value("timeout", Json()), parameters.value("memory", Json())}));
}

std::unordered_map<RunId, Stored> stored_runs(const SweepOptions& options) {
  std::unordered_map<RunId, Stored> runs;
  for_each_record(options.folder, options.note, [&](RunId id, const Json& record) {
    const bool cut_short = was_cut_short(record);
    const Stored stored{cut_short, counts_as_done(record["status"]),
                        cut_short ? limits_text(record["params"]) : ""};
    const auto [entry, is_new] = runs.emplace(id, stored);
    if (!is_new && supersedes(cut_short, entry->second.cut_short)) entry->second = stored;
  });
  return runs;
}

std::vector<Plan::Entry> missing_runs(Plan& plan, const SweepOptions& options, SweepProgress& progress) {
  const auto stored = stored_runs(options);
  std::vector<Plan::Entry> missing;
  for (std::size_t i = options.shard.index; i < plan.entries().size(); i += options.shard.count) {
    const Plan::Entry& entry = plan.entries()[i];
    const auto found = stored.find(entry.id);
    const bool is_kept =
        found != stored.end() &&
        (!found->second.cut_short ||
         (!options.retry_failed && found->second.limits == limits_text(to_json(plan.run(entry).parameters))));
    ++progress.total;
    if (!is_kept) missing.push_back(entry);
    progress.kept += is_kept ? 1 : 0;
    progress.failed += is_kept && !found->second.done ? 1 : 0;
  }
  return missing;
}

Reply reply_with(const Json& record) {
  int status = 0;
  while (record["status"] != to_string(static_cast<Status>(status))) ++status;
  return {static_cast<Status>(status), json_line(record)};
}

}  // namespace

Json run_with_deadline(const Run& run, const Interrupted& interrupted) {
  return stamped(run_job(run.job, {.interrupted = interrupted, .timeout = run.limits.seconds}), run);
}

SweepProgress run_sweep(Plan& plan, const SweepOptions& options) {
  claim_folder(options.folder, plan, options.note);
  RecordWriter writer(options.folder, options.shard, options.note);
  SweepProgress progress;
  const std::vector<Plan::Entry> missing = missing_runs(plan, options, progress);
  write_manifest(options.folder, plan);
  const int jobs = options.jobs > 0 ? options.jobs : std::max(1, available_cores() / plan.most_threads());
  const double fair_memory =
      memory_share * available_memory() / static_cast<double>(std::clamp<std::size_t>(missing.size(), 1, jobs));
  run_in_workers({
      .tasks = missing.size(),
      .jobs = jobs,
      .limits =
          [&](std::size_t task) {
            const RunLimits limits = missing[task].limits;
            return RunLimits{limits.seconds, std::isinf(limits.memory) ? fair_memory : limits.memory};
          },
      .work = [&](std::size_t task) { return reply_with(run_with_deadline(plan.run(missing[task]))); },
      .lost =
          [&](std::size_t task, Status status, const std::string& cause) {
            const Run run = plan.run(missing[task]);
            return reply_with(stamped(bare_record(run.job, status, cause), run));
          },
      .finished =
          [&](Reply reply) {
            writer.append(std::move(reply.text));
            ++progress.done;
            progress.failed += counts_as_done(to_string(reply.status)) ? 0 : 1;
          },
      .cancelled = [&] { return options.watch(progress); },
  });
  return progress;
}

}  // namespace srank
