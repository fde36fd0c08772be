#include "api/job.hpp"

#include "kernel/support/text.hpp"

namespace srank {
namespace {

std::shared_ptr<const Norm> configure_norm(Configuration& configuration) {
  const bool has_holes = configuration.is_written("tensor.missing", "ignore");
  return configuration.norm("norm", has_holes ? "entries" : "hs", "The norm of the error");
}

/// For a run that only measures.
double configure_time_limit(Configuration& configuration) {
  if (!configuration.has("time_limit")) return infinity;
  return configuration.real("time_limit", infinity, {0}, "Seconds after which the interval so far is returned");
}

Method configure_method(Configuration& configuration) {
  const Options defaults;
  const auto is_default = [&](const char* path, const std::string& name) {
    return !configuration.has(path) || configuration.is_written(path, name);
  };
  return {configure_norm(configuration), configuration.sampler("sampler", defaults.sampler, "Proposes directions"),
          configuration.decomposer("algorithm", defaults.algorithm, "Finds the terms"),
          configure_limits(configuration),
          is_default("sampler", defaults.sampler) && is_default("sampler.start", "uniform")};
}

/// Whether the norm is 0 on random numbers in the unknown entries.
bool is_blind_to_unknown(const Norm& norm, const Tensor& known) {
  const NormFacts facts = norm.facts(known.n(), known.d());
  if (facts.hs_lower > 0 || facts.exponent) return false;
  Random random(0);
  const Vector shares = known.entries();
  const Vector entries = (shares.array() == 0).select(random.normal(shares.size(), 1), 0);
  return norm.measure(
                 {.tensor = Tensor::from_entries(known.n(), known.d(), entries), .random = random, .accuracy = 1})
             .value == 0;
}

}  // namespace

TensorSource source_of(NamedTensor named) {
  auto input = std::make_shared<const RunInput>(RunInput{std::move(named)});
  const auto make = [input](const Seed&) { return input; };
  return {.n = input->tensor.n(),
          .d = input->tensor.d(),
          .variables = input->variables,
          .make = make,
          .at_hand = input};
}

void configure_plugins(Configuration& configuration, Job& job) {
  if (job.task == Task::approx) {
    job.method = configure_method(configuration);
    if (job.rank) job.method.limits.max_rank = *job.rank;
  } else {
    if (job.task == Task::maximize) {
      job.maximizer.emplace(configuration, job.epsilon, job.relative);
    } else {
      job.method.norm = configure_norm(configuration);
    }
    job.method.limits.seconds = configure_time_limit(configuration);
  }
  job.metrics = configuration.metrics();
}

void require_known_entries(const Job& job) {
  const auto known = job.source.facts().known;
  if (!known || known->entries().minCoeff() > 0) return;
  if (!job.method.norm || job.task == Task::verify_certificate)
    refuse_at("--missing ignore", "this task needs every entry of the tensor, and some are unknown");
  if (!is_blind_to_unknown(*job.method.norm, *known))
    refuse_at("--missing ignore",
              "this norm depends on the unknown entries; leave it out, or give --norm entries");
}

std::optional<double> configure_epsilon(Configuration& configuration) {
  if (!configuration.has("epsilon")) return std::nullopt;
  return configuration.positive("epsilon", 1, "The tolerance");
}

std::int64_t configure_repeat(Setup& setup) { return setup.integer("repeat", 0, {0}, "Which repeat this is"); }

Limits configure_limits(Setup& setup) {
  const auto max_rank = setup.integer("algorithm.max_rank", 0, {0}, "The most terms allowed; 0 for no limit");
  return {
      max_rank > 0 ? max_rank : Limits().max_rank,
      setup.real("algorithm.time_limit", infinity, {0}, "Seconds after which the best result so far is returned"),
      setup.flag("algorithm.accept_estimate", false,
                 "Stop once the error's estimate, not its upper end, is within epsilon")};
}

}  // namespace srank
