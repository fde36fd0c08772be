#include "api/files/job_settings.hpp"

#include <fmt/format.h>

#include <utility>

#include "api/files/certificates.hpp"
#include "api/plugin_names.hpp"
#include "api/tensor_family.hpp"
#include "io/write.hpp"
#include "kernel/support/machine.hpp"
#include "kernel/support/text.hpp"

namespace srank {
namespace {

/// A search holds a few batches of points, however sparse the tensor is.
constexpr double search_bytes_per_variable = 2500;
/// The relative tolerance of a run that asks only for exact terms. Fits in doubles reach it, unless their terms
/// grow and cancel, as those below the Waring rank must.
constexpr double exact_epsilon = 1e-11;

Task configure_task(Setup& setup) {
  const std::string task = setup.choice("task", {"approx", "norm", "maximize"}, "What a run does");
  if (task == "approx") return Task::approx;
  return task == "norm" ? Task::norm : Task::maximize;
}

/// Verifying takes the settings of a norm.
const char* task_setting(Task task) {
  if (task == Task::approx) return "approx";
  return task == Task::maximize ? "maximize" : "norm";
}

std::uint64_t configure_seed(Setup& setup) {
  return setup.integer("seed", 0, {0}, "The seed of all random streams");
}

int configure_threads(Setup& setup) {
  return static_cast<int>(setup.integer("threads", 1, {1, 1024}, "Threads per run"));
}

/// Only runs that set it have it among their parameters, so the others match the records of the first release.
bool later_flag(Configuration& configuration, const std::string& key, const std::string& help) {
  return configuration.has(key) && configuration.flag(key, false, help);
}

void configure_goal(Configuration& configuration, Job& job) {
  job.keep_trying = later_flag(configuration, "keep_trying", "Whether to search until the time limit");
  job.want_exact = later_flag(configuration, "exact", "Whether to look for rational terms");
  job.want_curve = configuration.flag("curve", false, "Also give the best fit at each lower rank");
  if (configuration.has("rank")) {
    if (job.epsilon)
      configuration.refuse("rank", "and epsilon exclude each other; algorithm.max_rank limits a search");
    job.rank = configuration.integer("rank", 1, {1}, "Find the best fit with this many terms");
  }
  if (job.want_exact && !job.epsilon && !job.rank) {
    job.epsilon = exact_epsilon;
    job.relative = true;
  }
}

Registry plugins_of(const JobSpec& spec) {
  Registry registry = find_plugins(spec.plugin_dirs);
  for (const std::string& problem : registry.problems()) spec.note(problem);
  for (const PluginLibrary& plugin : spec.plugins) registry.prefer(plugin);
  return registry;
}

/// What can be refused before the tensor is read.
void check_spec(const JobSpec& spec) {
  if (spec.output) require_writable(*spec.output);
  if (spec.task == Task::verify && !spec.settings.contains("epsilon")) throw InputError("--epsilon is missing");
  if (spec.task != Task::verify_certificate) return;
  for (const char* path : {"epsilon", "relative", "norm", "prove", "time_limit"}) {
    if (spec.settings.contains(path))
      throw InputError(spec.settings.at(path).place +
                       " does not go with --certificate, which states its own claims");
  }
}

}  // namespace

Job configure_job(Configuration& configuration, InputCache& inputs) {
  Job job{configure_task(configuration)};
  job.seed = {configure_seed(configuration), configure_repeat(configuration)};
  if (configuration.has("search_seed"))
    job.seed.search =
        fmt::format(" {}", configuration.integer("search_seed", 0, {0}, "A seed for the search alone"));
  job.threads = configure_threads(configuration);
  job.epsilon = configure_epsilon(configuration);
  job.relative = configuration.flag("relative", false, "Whether epsilon is a share of the tensor's norm");
  job.prove = later_flag(configuration, "prove", "Whether to work harder for proofs");
  if (job.task == Task::approx) configure_goal(configuration, job);
  const auto arrays = inputs.serve_arrays(configuration);
  const auto read_source = [&] {
    if (!job.source.make) job.source = inputs.configure(configuration, job.epsilon);
    return job.source.facts();
  };
  // Most mistakes in a plugin's settings show before a large input is read.
  configuration.describe_input_with(read_source);
  configure_plugins(configuration, job);
  configuration.describe_input_with(nullptr);
  job.plugins_know_input = job.source.make != nullptr;
  if (job.task == Task::approx && !job.epsilon && !job.rank)
    configuration.refuse("epsilon", "is missing: give the tolerance, or a rank");
  read_source();
  require_known_entries(job);
  require_exact_input(configuration, job);
  for (const ArrayInput* array : *arrays) {
    require_same_variables(*array, job.source);
    job.array_content += array->content;
  }
  job.metrics = configuration.metrics();  // a generator may have added some
  if (job.task == Task::approx) {
    job.start = inputs.configure_start(configuration, job.source);
    job.truth = inputs.configure_truth(configuration, job.source);
  }
  if (job.task != Task::norm)
    require_memory(search_bytes_per_variable * job.source.n, fmt::format("a search with n = {}", job.source.n));
  return job;
}

void JobSpec::set(const std::string& path, const Setting& setting) {
  if (!settings.emplace(path, setting).second) refuse_at(setting.place, path + " is set twice");
}

Job make_job(JobSpec& spec) {
  check_spec(spec);
  spec.set("task", {task_setting(spec.task)});
  const Registry registry = plugins_of(spec);
  Configuration configuration(registry, spec.settings);
  use_threads(configure_threads(configuration));
  InputCache inputs(spec.note, false, std::move(spec.inputs));
  Job job = configure_job(configuration, inputs);
  configuration.refuse_unused();
  job.task = spec.task;
  if (job.task == Task::verify_certificate) require_known_entries(job);
  for (const std::string& path : inputs.held_array_paths()) configuration.require_array(path);
  if (spec.terms) {
    job.approximation = read_approximation(*spec.terms, job.source, spec.note);
    if (!is_plain_sum(*job.approximation))
      spec.note(spec.terms->name +
                ": not a plain sum of powers, so only its distance is checked and no rank is given");
  }
  if (spec.certificate && job.task == Task::verify_certificate) {
    job.certificate = open_certificate(*spec.certificate, job.source.make(job.seed)->tensor);
  } else if (spec.certificate) {
    require_certificate_path(*spec.certificate, job);
    job.want_certificate = true;
  }
  return job;
}

OutcomeSink noting_failure(OutcomeSink save, NoteSink note) {
  return [save = std::move(save), note = std::move(note), has_failed = false](const Outcome& outcome) mutable {
    try {
      save(outcome);
    } catch (const InputError& error) {
      if (!std::exchange(has_failed, true)) note(std::string(error.what()) + "; the search goes on");
    }
  };
}

OutcomeSink output_keeper(const JobSpec& spec, const Job& job) {
  if (!spec.output) return {};
  const auto save = [&job, path = *spec.output](const Outcome& outcome) {
    if (std::get<Approximation>(outcome.answer).status == Status::ok) write_record(record_of(job, outcome), path);
  };
  return noting_failure(save, spec.note);
}

bool save_outputs(const JobSpec& spec, const Job& job, const Outcome& outcome, const Json& record) {
  if (spec.output && record.contains("weights")) {
    write_record(record, *spec.output);
  } else if (spec.output) {
    spec.note(*spec.output + ": not written, since the result has no terms");
  }
  if (!job.want_certificate || !spec.certificate) return true;
  return save_certificate(job, outcome, *spec.certificate, spec.note) != Saved::lacking;
}

InputOptions input_options_of(const JobSpec& spec) {
  const Registry none = Registry::empty();
  Configuration configuration(none, spec.settings);
  return declare_input(configuration);
}

NamedTensor read_only(const JobSpec& spec) {
  const Registry none = Registry::empty();
  Configuration configuration(none, spec.settings);
  NamedTensor named = *InputCache(spec.note, false, spec.inputs).configure(configuration, std::nullopt).make({});
  if (named.known) refuse_at("--missing ignore", unknown_entries_text);
  return named;
}

Generated generate_only(const JobSpec& spec) {
  const Registry registry = plugins_of(spec);
  Configuration configuration(registry, spec.settings);
  InputCache inputs(spec.note, false, spec.inputs);
  inputs.serve_arrays(configuration);
  return draw_alone(configuration, configure_seed(configuration));
}

}  // namespace srank
