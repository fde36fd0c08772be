#include "experiment/plan.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <unordered_set>

#include "api/files/record.hpp"
#include "api/plugin_names.hpp"
#include "experiment/identity/environment.hpp"
#include "experiment/reporting/request_check.hpp"
#include "io/lines.hpp"
#include "kernel/support/text.hpp"

namespace srank {
namespace {

double memory_limit(Configuration& configuration) {
  const std::string text =
      configuration.text("memory", "auto", "The memory that a run may use, such as 500M or 2G");
  if (text == "auto") return infinity;
  const std::size_t unit = text.find_first_of("KMGTkmgt");
  const auto number = parse_real(trimmed(std::string_view(text).substr(0, unit)));
  const std::string tail = unit == std::string::npos ? "?" : text.substr(unit + 1);
  if (!number || !(*number > 0) || std::isinf(*number) ||
      !(tail.empty() || tail == "B" || tail == "b" || tail == "iB")) {
    configuration.refuse("memory", fmt::format("is {}; it must be a size such as 500M or 2G", in_quotes(text)));
  }
  return *number * std::pow(1024, 1 + std::string_view("kmgt").find(static_cast<char>(std::tolower(text[unit]))));
}

/// A path matches by what was written for it, or by what it resolved to.
bool is_excluded(const std::vector<Settings>& exclusions, const Settings& settings, const Parameters& parameters) {
  const auto matches = [&](const auto& condition) {
    const auto written = settings.find(condition.first);
    const auto resolved = parameters.find(condition.first);
    return (written != settings.end() && same_value(written->second.text, condition.second.text)) ||
           (resolved != parameters.end() && same_value(to_text(resolved->second), condition.second.text));
  };
  return std::any_of(exclusions.begin(), exclusions.end(), [&](const Settings& exclusion) {
    return !exclusion.empty() && std::all_of(exclusion.begin(), exclusion.end(), matches);
  });
}

bool has_default_noise(const Run& run, const Settings& settings) {
  const auto noise = run.parameters.find("tensor.noise");
  return noise != run.parameters.end() && to_text(noise->second) == "epsilon/2" &&
         !settings.contains("tensor.noise");
}

std::vector<std::string> joined(std::vector<std::string> first, const std::vector<std::string>& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

}  // namespace

Run configure_run(Configuration& configuration, InputCache& inputs) {
  const RunLimits limits{configuration.real("timeout", infinity, {0}, "Seconds per run"),
                         memory_limit(configuration)};
  if (limits.seconds == 0) configuration.refuse("timeout", "is 0; it must be above 0, or inf for no limit");
  Job job = configure_job(configuration, inputs);
  // As with `prove`, only runs that set it have it among their parameters.
  job.want_certificate = configuration.has("certificate") &&
                         configuration.flag("certificate", false, "Whether to keep each run's certificate");
  configuration.refuse_unused();
  Run run{std::move(job), limits, configuration.parameters()};
  RunIdentity identity(run.job.input_digests());
  for (const auto& [path, value] : run.parameters) {
    identity.add(path, to_text(value));
    run.is_given.push_back(configuration.has(path));
  }
  std::set<std::string> builds;
  for (const PluginLibrary* library : configuration.libraries()) {
    builds.insert(library->build());
    run.plugins[{to_string(library->kind()), library->name()}] = library->build();
  }
  run.id = identity.id(framework_build(), builds);
  return run;
}

Json stamped(Json record, const Run& run) {
  record["id"] = id_text(run.id);
  record["params"] = to_json(run.parameters);
  record["host"] = host_name();
  return record;
}

Plan::Plan(Experiment experiment, const std::vector<std::string>& plugin_dirs, const std::filesystem::path& folder,
           const NoteSink& note)
    : experiment_(std::move(experiment)),
      registry_(find_plugins(joined(experiment_.plugin_dirs, plugin_dirs))),
      inputs_(note, true) {
  for (const std::string& problem : registry_.problems()) note(problem);
  inputs_.write_results_to(folder);
  std::unordered_set<RunId> seen;
  std::set<double> noisy_tolerances;
  for (std::size_t combination = 0; combination < experiment_.combinations(); ++combination) {
    const Settings settings = experiment_.settings_at(combination);
    const auto run = check(settings);
    if (!run || !seen.insert(run->id).second) continue;
    entries_.push_back({combination, run->id, run->limits, run->job.keep_trying && run->job.start.is_own_folder});
    most_threads_ = std::max(most_threads_, run->job.threads);
    if (run->job.seed.repeat > 0) continue;
    for (const auto& [path, value] : run->parameters) values_[path].insert(value);
    if (run->job.epsilon && has_default_noise(*run, settings)) noisy_tolerances.insert(*run->job.epsilon);
  }
  if (entries_.empty()) refuse_at(experiment_.file, "exclude leaves no run");
  refuse_unused();
  values_.erase("repeat");
  check_report(note);
  if (noisy_tolerances.size() > 1) note(experiment_.file.string() + ": " + moving_noise_text);
}

std::optional<Run> Plan::check(const Settings& settings) {
  if (is_excluded(experiment_.exclusions, settings, {})) return std::nullopt;
  Configuration configuration(registry_, settings);
  derived_.serve(configuration, registry_, settings, inputs_);
  std::optional<Run> run;
  try {
    run = configure_run(configuration, inputs_);
  } catch (const InputError& error) {
    refuse_run(settings, error.what());
  }
  if (is_excluded(experiment_.exclusions, settings, run->parameters)) return std::nullopt;
  for (const auto& [path, setting] : settings) {
    if (configuration.used(path)) {
      complaints_[path].clear();
    } else if (!complaints_.contains(path)) {
      complaints_[path] = setting.place + ": " + configuration.unknown_key(path);
    }
  }
  for (const Metrics::Entry& metric : run->job.metrics.entries())
    metrics_.insert("metrics." + run->job.metrics.key_of(metric));
  libraries_.insert(configuration.libraries().begin(), configuration.libraries().end());
  return run;
}

void Plan::refuse_run(const Settings& settings, const std::string& message) const {
  // Errors about settings that were written have a place already.
  const std::string file = experiment_.file;
  if (message.starts_with(file + ":") || message.starts_with("override ")) {
    for (const auto& [path, setting] : settings) {
      const bool is_about_it =
          message.starts_with(setting.place + ":") && message.find(in_quotes(setting.text)) != std::string::npos;
      if (is_about_it) throw InputError(message + hint_for_several(setting.text));
    }
    throw InputError(message);
  }
  const auto input = settings.find(settings.contains("tensor.file") ? "tensor.file" : "tensor.poly");
  const bool is_input =
      input != settings.end() && (message.starts_with(input->second.text) || message.starts_with("--poly"));
  const bool names_a_flag = is_input && message.find(" --") != std::string::npos;
  refuse_at(
      is_input ? input->second.place : file,
      message + (names_a_flag ? " (in an experiment file, --some-option is the key some_option of tensor)" : ""));
}

void Plan::refuse_unused() const {
  for (const auto& [path, complaint] : complaints_) {
    if (!complaint.empty()) throw InputError(complaint);
  }
  std::set<std::string> paths = experiment_.paths();
  for (const auto& [path, values] : values_) paths.insert(path);
  const std::vector<std::string> known(paths.begin(), paths.end());
  for (const Settings& exclusion : experiment_.exclusions) {
    for (const auto& [path, setting] : exclusion) {
      if (paths.contains(path)) continue;
      refuse_at(setting.place, fmt::format("no run has the key {}{}", in_quotes(path), suggestion(path, known)));
    }
  }
}

void Plan::check_report(const NoteSink& note) const {
  Vocabulary known{{}, metrics_};
  for (const std::string& path : experiment_.paths()) known.settings[path];
  for (const auto& [path, values] : values_) {
    for (const Value& value : values) known.settings[path].push_back(to_text(value));
  }
  check_names(experiment_.report, known);
  const auto error = unmatched_value(experiment_.report, known);
  if (!error) return;
  // An override may well leave out what a figure picks, as a short trial does.
  if (experiment_.overrides.empty()) throw InputError(*error);
  note(*error);
}

Run Plan::run(const Entry& entry) {
  const Settings settings = experiment_.settings_at(entry.combination);
  Configuration configuration(registry_, settings);
  derived_.serve(configuration, registry_, settings, inputs_);
  return configure_run(configuration, inputs_);
}

}  // namespace srank
