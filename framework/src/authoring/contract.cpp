#include "authoring/contract.hpp"

#include <algorithm>

#include "api/files/inputs.hpp"
#include "authoring/rules.hpp"
#include "kernel/support/machine.hpp"
#include "sweep/workers.hpp"

namespace srank {
namespace {

constexpr double seconds_per_rule = 60;

std::vector<Rule> rules_of(const PluginLibrary& library, const Registry& registry, const Settings& settings) {
  Configuration configuration(registry, settings);
  const std::string kind = key_of(library.kind());
  std::vector<Rule> rules;
  InputCache inputs([](const std::string& /*note*/) {});
  const auto arrays = inputs.serve_arrays(configuration);
  if (library.kind() == Kind::norm) {
    const auto norm = configuration.unchecked_norm(kind, library.name(), "");
    rules = norm_rules(norm, arrays->empty() ? std::vector<Index>() : arrays->front()->value->shape());
  }
  if (library.kind() == Kind::sampler) rules = sampler_rules(configuration.sampler(kind, library.name(), ""));
  if (library.kind() == Kind::algorithm)
    rules = decomposer_rules(configuration.decomposer(kind, library.name(), ""), registry);
  if (library.kind() == Kind::generator)
    rules = generator_rules(configuration.generator(kind, library.name(), ""));
  configuration.refuse_unused();
  return rules;
}

Reply run_rule(const Rule& rule) {
  try {
    Trials trials;
    rule.run(trials);
    return trials.accepted() > 0 ? Reply{Status::ok, ""}
                                 : Reply{Status::skipped, "it declined every example: " + trials.last_decline()};
  } catch (const Violation& violation) {
    return {Status::failed, violation.what()};
  }
}

}  // namespace

std::vector<Verdict> check_contract(const PluginLibrary& library, Registry registry, const Settings& settings) {
  registry.prefer(library);
  const std::vector<Rule> rules = rules_of(library, registry, settings);
  std::vector<Verdict> verdicts;
  run_in_workers({
      .tasks = rules.size(),
      .limits =
          [](std::size_t) {
            return RunLimits{seconds_per_rule, std::min(4e9, available_memory() / 2)};
          },
      .work = [&](std::size_t rule) { return run_rule(rules[rule]); },
      .lost =
          [](std::size_t, Status status, const std::string& cause) {
            return Reply{status, cause};
          },
      .finished =
          [&](const Reply& reply) {
            verdicts.push_back({rules[verdicts.size()].name, reply.status, reply.text});
          },
  });
  if (std::all_of(verdicts.begin(), verdicts.end(),
                  [](const Verdict& verdict) { return verdict.status == Status::skipped; })) {
    verdicts.push_back(
        {"takes on some problem", Status::failed, "it declined every example, so nothing was checked"});
  }
  return verdicts;
}

}  // namespace srank
