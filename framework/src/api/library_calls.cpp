// The calls of <srank/srank.hpp> that need no file.
#include <fmt/format.h>

#include <cmath>

#include "api/plugin_names.hpp"
#include "api/recovery.hpp"
#include "api/run_job.hpp"
#include "api/tensor_family.hpp"
#include "kernel/support/machine.hpp"

namespace srank {
namespace {

/// The plugins and settings of one call. It leaves the caller's threads as they were.
class LibraryCall {
 public:
  LibraryCall(Settings settings, const Options& options)
      : options_(options),
        settings_(with_options(std::move(settings), options)),
        registry_(find_plugins(options.plugin_dirs)),
        configuration_(registry_, settings_) {
    use_threads(threads());
    configuration_.read_arrays_with([&options](const std::string& path, const std::string& /*file*/) {
      if (!options.arrays.contains(path)) throw InputError("the library takes an array in Options::arrays");
      return std::make_shared<const ArrayParameter>(options.arrays.at(path));
    });
  }

  Configuration& configuration() { return configuration_; }

  /// The job has its task, and what only that task takes.
  Outcome run(Job job, const Tensor& tensor) {
    if (tensor.d() < 1) throw InputError("the order d must be at least 1");
    require_terms(options_.start, tensor.n(), "the start has");
    job.source = source_of({tensor});
    job.relative = options_.relative;
    job.want_curve = options_.curve;
    job.prove = options_.prove;
    job.want_certificate = options_.certificate;
    job.keep_trying = options_.keep_trying;
    job.want_exact = options_.exact && job.task == Task::approx;
    job.seed = {options_.seed};
    job.threads = threads();
    job.start = {options_.start};
    if (options_.truth.size() > 0)
      job.truth = {std::make_shared<const Matrix>(unit_directions(options_.truth, tensor.n(), "truth"))};
    configuration_.describe_input_with([facts = job.source.facts()] { return facts; });
    configure_plugins(configuration_, job);
    for (const auto& [path, array] : options_.arrays) configuration_.require_array(path);
    configuration_.refuse_unused();
    require_exact_input(configuration_, job);
    Hooks hooks{options_.interrupted};
    if (options_.progress) hooks.progress = options_.progress;
    return run_job(job, hooks);
  }

 private:
  static Settings with_options(Settings settings, const Options& options) {
    for (const auto& [path, text] : options.settings) settings[path] = {text, "settings"};
    for (const auto& [path, array] : options.arrays) settings[path] = {"<array>", "arrays"};
    return settings;
  }

  int threads() const { return std::max(options_.threads, 1); }

  const Options& options_;
  Settings settings_;
  Registry registry_;
  Configuration configuration_;
  ThreadSettingsKeeper callers_threads_;
};

double checked_epsilon(double epsilon) {
  if (epsilon > 0 && std::isfinite(epsilon)) return epsilon;
  throw InputError(fmt::format("epsilon is {}; it must be positive and finite", epsilon));
}

/// A Result tells of a failure by its status.
template <class Answer>
Result result_of(Outcome outcome) {
  const auto* failure = std::get_if<Failure>(&outcome.answer);
  if (failure != nullptr) return {failure->status, failure->message};
  Result result = std::get<Answer>(std::move(outcome.answer));
  result.metrics = std::move(outcome.metrics);
  return result;
}

/// A Measurement has no status, so a failure is thrown.
Measurement measurement_of(Outcome outcome) {
  if (const auto* failure = std::get_if<Failure>(&outcome.answer)) std::rethrow_exception(failure->error);
  return std::get<Measured>(std::move(outcome.answer)).interval;
}

Result search(Job job, const Tensor& tensor, const std::string& norm, const Options& options) {
  LibraryCall call({{"norm", {norm}}, {"sampler", {options.sampler}}, {"algorithm", {options.algorithm}}},
                   options);
  return result_of<Approximation>(call.run(std::move(job), tensor));
}

}  // namespace

Result approximate(const Tensor& tensor, const std::string& norm, double epsilon, const Options& options) {
  return search({.epsilon = checked_epsilon(epsilon)}, tensor, norm, options);
}

Result approximate_at_rank(const Tensor& tensor, const std::string& norm, Index rank, const Options& options) {
  if (rank < 1) throw InputError(fmt::format("rank is {}; it must be at least 1", rank));
  return search({.rank = rank}, tensor, norm, options);
}

Result verify(const Tensor& tensor, const Decomposition& terms, const std::string& norm, double epsilon,
              const Options& options) {
  LibraryCall call({{"norm", {norm}}}, options);
  Job job{.task = Task::verify, .epsilon = checked_epsilon(epsilon)};
  require_terms(terms, tensor.n(), "the terms have");
  job.approximation = (Tensor::zero(tensor.n(), tensor.d()) - terms) * -1;
  return result_of<Verification>(call.run(std::move(job), tensor));
}

Measurement measure(const Tensor& tensor, const std::string& norm, const Options& options) {
  return measurement_of(LibraryCall({{"norm", {norm}}}, options).run({.task = Task::norm}, tensor));
}

Measurement maximize(const Tensor& tensor, const Options& options) {
  LibraryCall call({}, options);
  return measurement_of(
      call.run({.task = Task::maximize, .epsilon = configure_epsilon(call.configuration())}, tensor));
}

Generated generate(const std::string& generator, int n, int d, const Options& options) {
  LibraryCall call({{"tensor", {generator}}, {"n", {std::to_string(n)}}, {"d", {std::to_string(d)}}}, options);
  return draw_alone(call.configuration(), options.seed);
}

}  // namespace srank
