#include "api/job.hpp"

#include "kernel/support/shared_library.hpp"
#include "kernel/support/text.hpp"
#include "kernel/tensor/exact_form.hpp"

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

/// `keep-trying` around the run's algorithm, with no limit on its attempts. Those run side by side only if every
/// plugin is built in, since a user's need not expect calls from several threads.
std::shared_ptr<const Decomposer> configure_long_search(Configuration& configuration, int threads) {
  if (configuration.least_time_limit() == infinity) {
    configuration.refuse("keep_trying",
                         "needs a time limit: --time-limit, or in an experiment timeout or algorithm.time_limit");
  }
  const auto is_built_in = [](const PluginLibrary* library) {
    return library->path().parent_path() == own_file("plugins");
  };
  const int workers = std::ranges::all_of(configuration.libraries(), is_built_in) ? threads : 1;
  Settings given{{"algorithm.attempts", {"0"}}, {"algorithm.workers", {std::to_string(workers)}}};
  const std::string name = to_text(configuration.parameters().at("algorithm"));
  if (name != "keep-trying") given["algorithm.of"] = {name};
  return configuration.embedded_decomposer("keep-trying", "algorithm", std::move(given));
}

/// A parameter of the algorithm, if it has one of that name and type.
template <class Type>
Type declared_or(const Configuration& configuration, const std::string& path, Type fallback) {
  const auto found = configuration.parameters().find(path);
  const Type* value = found == configuration.parameters().end() ? nullptr : std::get_if<Type>(&found->second);
  return value != nullptr ? *value : fallback;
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
    Limits& limits = job.method.limits;
    if (job.rank) limits.max_rank = *job.rank;
    limits.positive = declared_or(configuration, "algorithm.positive", false);
    limits.max_weight_sum = declared_or(configuration, "algorithm.max_weight_sum", infinity);
    if (job.keep_trying) job.method.long_search = configure_long_search(configuration, job.threads);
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

void require_exact_input(const Configuration& configuration, const Job& job) {
  if (!job.want_exact || !job.source.at_hand) return;
  try {
    if (job.source.at_hand->known) throw InputError("some of its entries may be unknown");
    exact_form(job.source.at_hand->tensor, false);
  } catch (const InputError& error) {
    configuration.refuse("exact", std::string("needs an input with exact coefficients, but ") + error.what());
  }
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
