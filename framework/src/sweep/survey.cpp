#include "sweep/survey.hpp"

#include <fmt/format.h>

#include <unordered_set>

#include "api/files/record.hpp"
#include "sweep/outdated.hpp"

namespace srank {
namespace {

struct StoredOutcome {
  Status status;
  bool cut_short;
  bool has_terms;
  /// The timeout and the memory limit, kept only if it was cut short.
  std::string limits;
};

std::string limits_text(const Json& parameters) {
  return json_line(Json::array({parameters.value("timeout", Json()), parameters.value("memory", Json())}));
}

class Surveyor {
 public:
  Surveyor(Plan& plan, const SweepOptions& options)
      : plan_(plan),
        options_(options),
        outdated_(builds_of(read_manifest(options.folder).value_or(Json::object()))) {
    std::unordered_set<RunId> planned;
    for (const Plan::Entry& entry : plan.entries()) planned.insert(entry.id);
    for_each_record(options.folder, options.note, [&](RunId id, const Json& record) {
      const bool cut_short = was_cut_short(record);
      const StoredOutcome outcome{status_of(record), cut_short, record.contains("weights"),
                                  cut_short ? limits_text(record["params"]) : ""};
      const auto [entry, is_new] = outcomes_.emplace(id, outcome);
      if (!is_new && supersedes(cut_short, entry->second.cut_short)) entry->second = outcome;
      if (is_new && !planned.contains(id)) outdated_.add(id, record["params"]);
    });
  }

  RunState state_of(const Plan::Entry& entry) {
    if (outcomes_.contains(entry.id)) return state_by(entry.id, entry);
    const auto found = outdated_.empty() ? std::nullopt : outdated_.find(plan_.run(entry));
    if (!found) return {};
    // One record stands for one run, even where two runs differ only in a parameter that it lacks.
    if (!taken_.insert(found->id).second) return {};
    RunState state;
    if (options_.keep_outdated && found->build) {
      state = state_by(found->id, entry);
      if (!state.record) return state;
    }
    return {state.record, state.status, true, found->reason, found->build};
  }

 private:
  RunState state_by(RunId record, const Plan::Entry& entry) {
    const StoredOutcome& outcome = outcomes_.at(record);
    if (outcome.cut_short && entry.goes_on) return {.reason = "start names this folder, so the search goes on"};
    if (std::error_code error; outcome.cut_short && !outcome.has_terms &&
                               std::filesystem::exists(fit_file(options_.folder, entry.id), error))
      return {.reason = "the last try was lost, and its best fit is kept"};
    if (outcome.cut_short && options_.retry_failed) return {.reason = "the last try failed or was cut short"};
    if (outcome.cut_short && outcome.limits != limits_text(to_json(plan_.run(entry).parameters))) {
      return {.reason = "the last try failed or was cut short, and its limits have changed"};
    }
    return {record, outcome.status};
  }

  Plan& plan_;
  const SweepOptions& options_;
  OutdatedRuns outdated_;
  std::unordered_map<RunId, StoredOutcome> outcomes_;
  std::unordered_set<RunId> taken_;
};

}  // namespace

const char* RunState::word() const {
  if (is_outdated) return record ? "kept" : "outdated";
  return record ? "done" : "to do";
}

std::vector<RunState> survey(Plan& plan, const SweepOptions& options) {
  std::vector<RunState> states(plan.entries().size());
  if (std::error_code error; !std::filesystem::exists(options.folder, error)) return states;
  Surveyor surveyor(plan, options);
  for (std::size_t i = 0; i < states.size(); ++i) states[i] = surveyor.state_of(plan.entries()[i]);
  return states;
}

std::vector<std::string> explain_repeats(const std::vector<RunState>& states, const Shard& shard) {
  std::map<std::string, std::size_t> counts;
  for (std::size_t i = shard.index; i < states.size(); i += shard.count) {
    const RunState& state = states[i];
    if (state.reason.empty()) continue;
    const char* fate = state.record ? "kept, marked as outdated" : "to be repeated";
    ++counts[fmt::format("{}: {}{}", fate, state.reason,
                         state.build && !state.record ? "; --keep-outdated keeps such runs" : "")];
  }
  std::vector<std::string> lines;
  lines.reserve(counts.size());
  for (const auto& [text, count] : counts)
    lines.push_back(fmt::format("{} stored {} {}", count, count == 1 ? "run is" : "runs are", text));
  return lines;
}

Status status_of(const Json& record) {
  for (const Status status : {Status::ok, Status::uncertified, Status::unmet, Status::skipped, Status::timeout}) {
    if (record["status"] == to_string(status)) return status;
  }
  return Status::failed;
}

}  // namespace srank
