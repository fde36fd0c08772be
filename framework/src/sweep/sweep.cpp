#include "sweep/sweep.hpp"

#include <fmt/format.h>

#include <numbers>
#include <numeric>

#include "api/files/certificates.hpp"
#include "api/files/record.hpp"
#include "io/write.hpp"
#include "kernel/support/machine.hpp"
#include "sweep/folder_claim.hpp"
#include "sweep/record_writer.hpp"
#include "sweep/survey.hpp"
#include "sweep/workers.hpp"

namespace srank {
namespace {

/// Of the machine's memory, what the workers share when no limit is given.
constexpr double memory_share = 0.8;

/// Counts the shard's runs, and returns those that no record stands for.
std::vector<Plan::Entry> missing_runs(const Plan& plan, const std::vector<RunState>& states, const Shard& shard,
                                      SweepProgress& progress) {
  std::vector<Plan::Entry> missing;
  for (std::size_t i = shard.index; i < states.size(); i += shard.count) {
    ++progress.total;
    if (states[i].record) {
      ++progress.kept;
      progress.count(states[i].status);
    } else {
      missing.push_back(plan.entries()[i]);
    }
  }
  return missing;
}

/// An order in which the first runs, however many, are spread over the whole sweep. It steps by the golden ratio,
/// which falls in with no axis's period.
std::vector<Plan::Entry> spread_out(const std::vector<Plan::Entry>& runs) {
  auto step = static_cast<std::size_t>(static_cast<double>(runs.size()) / std::numbers::phi);
  while (!runs.empty() && std::gcd(step, runs.size()) != 1) ++step;
  std::vector<Plan::Entry> spread;
  spread.reserve(runs.size());
  for (std::size_t i = 0; i < runs.size(); ++i) spread.push_back(runs[i * step % runs.size()]);
  return spread;
}

CurrentRecords current_records(const Plan& plan, const std::vector<RunState>& states) {
  CurrentRecords current;
  for (std::size_t i = 0; i < states.size(); ++i) {
    const RunState& state = states[i];
    current.ids.push_back(state.record.value_or(plan.entries()[i].id));
    if (state.record && state.build) current.outdated[*state.build].push_back(id_text(*state.record));
  }
  return current;
}

/// Writes sweep.json, and returns the runs to do.
std::vector<Plan::Entry> begin_sweep(Plan& plan, const SweepOptions& options, SweepProgress& progress) {
  const std::vector<RunState> states = survey(plan, options);
  for (const std::string& line : explain_repeats(states, options.shard)) options.note(line);
  write_manifest(options.folder, plan, current_records(plan, states));
  const std::vector<Plan::Entry> missing = missing_runs(plan, states, options.shard, progress);
  return options.spreads_runs ? spread_out(missing) : missing;
}

Reply reply_with(const Json& record) { return {status_of(record), json_line(record)}; }

/// The record names the file, and says what it lacks. A file that cannot be written does not cost the result.
void keep_certificate(const Run& run, const Outcome& outcome, const std::filesystem::path& folder, Json& record) {
  const std::string name = "certificates/" + id_text(run.id) + ".npz";
  const std::string path = folder / name;
  const auto note = [&](const std::string& text) {
    record["certificate_notes"].push_back(text.starts_with(path) ? name + text.substr(path.size()) : text);
  };
  try {
    make_folder(folder / "certificates");
    if (save_certificate(run.job, outcome, path, note) == Saved::written) record["certificate"] = name;
  } catch (const InputError& error) {
    note(error.what());
  }
}

/// Makes a run that keeps trying go on from the fit in its file, and keep its best one there.
void keep_fit(const Run& run, const std::filesystem::path& folder, Job& job, Hooks& hooks) {
  const std::filesystem::path file = fit_file(folder, run.id);
  if (std::error_code error; std::filesystem::exists(file, error) && !job.start.is_own_folder) {
    job.start.read_fits = [&run, file] {
      StoredFits fits = run.job.start.read_fits ? run.job.start.read_fits() : StoredFits();
      add_fit_file(fits, file, run.job.source.n, run.job.source.d);
      return fits;
    };
  }
  const auto save = [&run, file](const Outcome& outcome) {
    make_folder(file.parent_path());
    write_record(stamped(record_of(run.job, outcome), run), file);
  };
  hooks.improved = noting_failure(save, [](const std::string& text) { fmt::print(stderr, "srank: {}\n", text); });
}

}  // namespace

Json run_with_deadline(const Run& run, const Interrupted& interrupted, const std::filesystem::path& folder) {
  Job job = run.job;
  Hooks hooks{.interrupted = interrupted, .timeout = run.limits.seconds};
  if (job.keep_trying && !folder.empty()) keep_fit(run, folder, job, hooks);
  const Outcome outcome = run_job(job, hooks);
  Json record = record_of(run.job, outcome);
  if (run.job.want_certificate && !folder.empty()) keep_certificate(run, outcome, folder, record);
  return stamped(std::move(record), run);
}

SweepProgress run_sweep(Plan& plan, const SweepOptions& options) {
  claim_folder(options.folder, plan, options.note);
  RecordWriter writer(options.folder, options.shard, options.note);
  SweepProgress progress;
  const std::vector<Plan::Entry> missing = begin_sweep(plan, options, progress);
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
      .work =
          [&](std::size_t task) {
            return reply_with(run_with_deadline(plan.run(missing[task]), {}, options.folder));
          },
      .lost =
          [&](std::size_t task, Status status, const std::string& cause) {
            const Run run = plan.run(missing[task]);
            return reply_with(stamped(record_of(run.job, {Failure{status, cause}}), run));
          },
      .finished =
          [&](Reply reply) {
            writer.append(std::move(reply.text));
            ++progress.done;
            progress.count(reply.status);
          },
      .cancelled = [&] { return options.watch(progress); },
  });
  writer.follow_file();
  return progress;
}

}  // namespace srank
