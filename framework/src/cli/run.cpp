#include <fmt/format.h>

#include "api/files/record.hpp"
#include "cli/dry_run.hpp"
#include "cli/progress.hpp"
#include "cli/single_job.hpp"
#include "cli/terminal.hpp"
#include "kernel/support/text.hpp"
#include "report/overview.hpp"
#include "report/report.hpp"
#include "sweep/folder_claim.hpp"
#include "sweep/slurm.hpp"
#include "sweep/survey.hpp"

namespace srank::cli {
namespace {

Shard parse_shard(const std::string& text) {
  const std::size_t slash = text.find('/');
  const std::int64_t index = parse_integer(text.substr(0, slash)).value_or(-1);
  const std::int64_t count = slash == std::string::npos ? 0 : parse_integer(text.substr(slash + 1)).value_or(0);
  if (index < 0 || index >= count) refuse_at("--shard", in_quotes(text) + " must be I/N, with I from 0 to N-1");
  return {static_cast<std::size_t>(index), static_cast<std::size_t>(count)};
}

SweepOptions sweep_options(const Arguments& arguments) {
  const std::filesystem::path file = arguments.words[0];
  SweepOptions options{arguments.get("out").value_or(default_folder(file.stem()))};
  if (const auto shard = arguments.get("shard")) options.shard = parse_shard(*shard);
  if (const auto text = arguments.get("jobs")) {
    const auto jobs = parse_integer(*text);
    if (!jobs || *jobs < 1 || *jobs > 1024)
      refuse_at("--jobs", in_quotes(*text) + " must be a whole number from 1 to 1024");
    options.jobs = static_cast<int>(*jobs);
  }
  if (arguments.has("shard") && arguments.has("slurm")) throw InputError("--shard and --slurm exclude each other");
  options.retry_failed = arguments.has("retry-failed");
  options.keep_outdated = arguments.has("keep-outdated");
  options.note = note;
  return options;
}

std::vector<std::string> overrides_of(const Arguments& arguments) {
  std::vector<std::string> overrides(arguments.words.begin() + 1, arguments.words.end());
  for (const std::string& text : arguments.all("set")) overrides.push_back(text);
  for (const std::string key : {"seed", "threads", "norm"}) {
    if (const auto value = arguments.get(key)) overrides.push_back(key + "=" + *value);
  }
  return overrides;
}

/// A run that was tried again has several records. They are read twice, since all may not fit in memory.
void print_records(const std::filesystem::path& folder, const Results& results) {
  std::map<RunId, bool> is_cut_short;
  for (const ResultRow& row : results.rows) is_cut_short[row.id] = row.cut_short;
  const auto for_each_current = [&](const std::function<void(RunId, const Json&)>& visit) {
    for_each_record(
        folder, [](const std::string&) {},
        [&](RunId id, const Json& record) {
          if (is_cut_short.contains(id) && was_cut_short(record) == is_cut_short[id]) visit(id, record);
        });
  };
  std::map<RunId, int> tries;
  for_each_current([&](RunId id, const Json& /*record*/) { ++tries[id]; });
  for_each_current([&](RunId id, const Json& record) {
    if (--tries[id] == 0) fmt::print("{}\n", json_line(record));
  });
}

int sweep(Plan& plan, const SweepOptions& options, const Arguments& arguments) {
  const SweepProgress progress = sweep_with_progress(plan, options, arguments.get("progress-file"));
  const ReportScope scope = arguments.has("no-report") ? ReportScope::table : ReportScope::if_complete;
  const Study study =
      report_with_progress({.folders = {options.folder}, .out = options.folder, .scope = scope}).study;
  if (arguments.has("json")) {
    print_records(options.folder, study.results);
  } else {
    fmt::print("{}", closing_text(study));
  }
  std::fflush(stdout);
  note(fmt::format("{} run now, {} kept from before; results are in {}", progress.done, progress.kept,
                   options.folder.string()));
  if (progress.is_complete()) return progress.troubles.empty() ? exit_done : exit_not_shown;
  note("interrupted; the same command resumes");
  return exit_interrupted;
}

int run(const Command& /*command*/, const Arguments& arguments) {
  if (arguments.words.empty()) arguments.require_words({"EXPERIMENT.yaml"});
  const SweepOptions options = sweep_options(arguments);
  const std::string& file = arguments.words[0];
  Plan plan(parse_experiment(read_file(file), file, overrides_of(arguments), note), arguments.all("plugin-dir"),
            options.folder, note);
  if (arguments.has("slurm")) {
    const SlurmScripts scripts = slurm_scripts(plan, options, arguments.all("plugin-dir"), note);
    if (arguments.has("dry-run")) {
      fmt::print("{}", scripts.array);
    } else {
      claim_folder(options.folder, plan, note);
      for (const std::string& line : explain_repeats(survey(plan, options), {})) note(line);
      const auto [array, report] = submit_to_slurm(scripts, options.folder, note);
      fmt::print("submitted job array {} and report job {}\n", array, report);
    }
    return exit_done;
  }
  if (!arguments.has("dry-run")) return sweep(plan, options, arguments);
  list_runs(plan, options, arguments.has("json"));
  return exit_done;
}

}  // namespace

Command run_command() {
  std::vector<Option> options;
  add_group(
      options, "Which runs",
      {{"dry-run", "", "Check everything, and list the runs with their state; with --slurm print the script"},
       {"retry-failed", "", "Do again the runs that failed or ran out of time"},
       {"keep-outdated", "", "Do not repeat the runs of an earlier build of srank or of a plugin; mark them"},
       {"shard", "I/N", "Do only every Nth run, from the Ith; I starts at 0"}});
  add_group(options, "Settings",
            {{"set", "KEY=VALUE", "The same as key=value", "", true},
             {"norm", "NAME", "The same as norm=NAME"},
             {"seed", "S", "The same as seed=S"},
             {"threads", "N", "The same as threads=N"}});
  add_group(options, "How to work",
            {{"jobs", "N", "Worker processes (default: as many as the cores hold)"},
             {"slurm", "", "Submit a job array, and a job that builds the report"},
             plugin_dir_option()});
  add_group(options, "Output",
            {{"out", "DIR", "The folder of results (default results/ and the file's name)"},
             {"no-report", "", "Write results.csv but no report"},
             {"progress-file", "FILE", "Append a line of JSON whenever more runs have finished"},
             json_option()});
  return {"run",
          "EXPERIMENT.yaml [key=value ...]",
          "Do the runs of an experiment file that are still missing",
          options,
          run,
          "experiments/wine.yaml 'epsilon=[0.4, 0.2]' --out wine"};
}

}  // namespace srank::cli
