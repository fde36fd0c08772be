#include "api/run_job.hpp"

#include <chrono>
#include <cmath>

#include "api/recovery.hpp"
#include "kernel/support/machine.hpp"
#include "kernel/support/products.hpp"
#include "kernel/tensor/exact_form.hpp"
#include "toolkit/exact/whole_vectors.hpp"

namespace srank {
namespace {

Problem problem_of(const Job& job, const Tensor& tensor, const Hooks& hooks) {
  return {.tensor = tensor,
          .epsilon = job.epsilon,
          .relative = job.relative,
          .seed = job.seed,
          .want_curve = job.want_curve,
          .progress = hooks.progress,
          .start = job.start.terms,
          .prove = job.prove,
          .want_certificate = job.want_certificate};
}

/// The floor, and in L_inf the bound on the error. Null if there is neither.
std::shared_ptr<const Certificate> certificate_of(const Solution& solution) {
  Certificate certificate;
  if (solution.error.certificate) certificate.bound = solution.error.certificate->bound;
  if (certificate.bound) certificate.bound->terms = solution.terms;
  if (solution.floor_certificate) certificate.floor = solution.floor_certificate->floor;
  if (!certificate.bound && !certificate.floor) return nullptr;
  return std::make_shared<const Certificate>(std::move(certificate));
}

/// Like the check, it is off the algorithm's clock. Directions that the user gives go before a generator's terms.
void add_recovery(Approximation& found, const Job& job, const RunInput& input, Deadline& deadline) {
  const int d = job.source.d;
  Decomposition truth;
  if (input.truth && input.truth->rank() > 0)
    truth = Tensor::from_powers(d, input.truth->weights, input.truth->vectors).terms().nonzero();
  if (!job.truth.vectors && truth.rank() == 0) return;
  const auto recovery = deadline.run(Deadline::Phase::check, [&](const Interrupted&) {
    return job.truth.vectors ? compare_directions(*job.truth.vectors, directions_of(input, found.terms))
                             : compare_terms(truth, found.terms, d);
  });
  if (recovery) found.recovery = *recovery;
  if (!found.recovery) found.why_no_recovery = recovery ? "there are too many pairs of terms" : "time ran out";
}

/// Returns why there can be none. What a generator draws is not known while its job is checked.
std::string add_exact_goal(Problem& problem, const Job& job) {
  try {
    problem.exact = {exact_form(problem.tensor, !job.source.at_hand), toolkit::offer_whole_vectors};
    return "";
  } catch (const InputError& error) {
    return std::string("exact needs an input with exact coefficients, but ") + error.what();
  }
}

Approximation run_approximation(const Job& job, const std::shared_ptr<const RunInput>& shared, const Hooks& hooks,
                                Deadline& deadline) {
  const RunInput& input = *shared;
  Problem problem = problem_of(job, input.tensor, hooks);
  if (job.start.read_fits) {
    StoredFits fits = job.start.read_fits();
    problem.stored_fits = std::move(fits.terms);
    // A long search that is begun again must not make the same attempts again.
    if (job.keep_trying) problem.seed.search += fits.content;
  }
  if (hooks.improved)
    problem.improved = [&](const Solution& better) { hooks.improved({Approximation{better}, shared}); };
  const std::string why_not_exact = job.want_exact ? add_exact_goal(problem, job) : "";
  Approximation found{solve(problem, job.method, deadline)};
  if (!has_terms(found)) return found;
  if (job.start.read_fits && problem.stored_fits.empty()) add_note(found, "no stored fit has this shape");
  if (!why_not_exact.empty()) add_note(found, why_not_exact);
  if (job.want_certificate) found.certificate = certificate_of(found);
  add_recovery(found, job, input, deadline);
  return found;
}

Verification run_verification(const Job& job, const Tensor& tensor, const Hooks& hooks, Deadline& deadline) {
  const Tensor approximation = job.approximation.value_or(Tensor::zero(tensor.n(), tensor.d()));
  return {verify(problem_of(job, tensor, hooks), *job.method.norm, approximation, deadline),
          is_plain_sum(approximation)};
}

Measured run_measurement(const Job& job, const Tensor& input, Deadline& deadline) {
  using Clock = std::chrono::steady_clock;
  Random random = job.seed.search_stream("norm");
  const Tensor tensor = prepared_in_time(input, deadline);
  const auto start = Clock::now();
  const NormRequest request{
      .tensor = tensor, .random = random, .prove = job.prove, .want_certificate = job.want_certificate};
  Measured found{job.maximizer ? job.maximizer->maximize(request, deadline)
                               : measure_alone(*job.method.norm, request, deadline)};
  if (!job.maximizer) found.type2 = job.method.norm->facts(tensor.n(), tensor.d()).type2;
  found.is_cut_short = deadline.has_cut_short();
  found.seconds = std::chrono::duration<double>(Clock::now() - start).count();
  return found;
}

decltype(Outcome::answer) answer_of(const Job& job, const std::shared_ptr<const RunInput>& input,
                                    const Hooks& hooks, Deadline& deadline) {
  if (job.task == Task::approx) return run_approximation(job, input, hooks, deadline);
  if (job.task == Task::verify) return run_verification(job, input->tensor, hooks, deadline);
  if (job.task == Task::verify_certificate) return check_certificate(job.certificate, input->tensor);
  return run_measurement(job, input->tensor, deadline);
}

}  // namespace

Outcome run_job(const Job& job, const Hooks& hooks) {
  Outcome outcome;
  try {
    use_threads(job.threads);
    Deadline deadline(job.method.limits.seconds, hooks.timeout, hooks.interrupted);
    outcome.input = job.source.make(job.seed);
    outcome.answer = answer_of(job, outcome.input, hooks, deadline);
  } catch (...) {
    const auto [status, message] = current_failure();
    outcome.answer = Failure{status, message, std::current_exception()};
  }
  outcome.metrics = job.metrics.values();
  return outcome;
}

CertificateCheck check_certificate(const OfferedCertificate& offered, const Tensor& tensor) {
  const auto fault = offered.other_shape.empty() ? fault_of(offered.claims, tensor) : offered.other_shape;
  if (fault) return {Status::uncertified, "the certificate is rejected: " + *fault};
  CertificateCheck check{Status::ok};
  if (const auto& bound = offered.claims.bound) check.bound = range_of(*bound);
  if (const auto& floor = offered.claims.floor) {
    const Matrix& factor = floor->factor;
    check.floor = {floor->rank, floor->distance, factor.cols() > 0 ? "normal" : proof::norm_of(floor->witness),
                   detail::outer_products(factor, factor)};
  }
  return check;
}

}  // namespace srank
