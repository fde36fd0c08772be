#include "plugin/solve.hpp"

#include <fmt/core.h>

#include <chrono>
#include <cmath>

#include "plugin/rank_bounds.hpp"

namespace srank {
namespace {

/// How much harder than the decomposer the check may work, so that a near miss is not left open by chance.
constexpr double check_effort = 64;
constexpr double check_accuracy = 0.05;

/// 1, or for a tensor of extreme size the power of two that brings it near 1.
double unit_of(const Tensor& tensor) {
  const double size = tensor.magnitude();
  const bool extreme = size > 0 && std::isfinite(size) && std::abs(std::ilogb(size)) > 32;
  return extreme ? std::ldexp(1.0, std::clamp(std::ilogb(size), -1000, 1000)) : 1;
}

// A share is taken of the norm's lower end, so that `ok` holds for the true norm too.
double absolute_epsilon(const Problem& problem, const Norm& norm) {
  if (!problem.epsilon) return 0;
  if (!problem.relative) return *problem.epsilon;
  Random random = problem.seed.stream("size");
  return *problem.epsilon * checked_measure(norm, {problem.tensor, random}).lower;
}

Decomposition checked_terms(const Decomposition& terms, const Tensor& tensor, Index max_rank, double unit) {
  if (terms.rank() == 0) return {Vector(0), Matrix(tensor.n(), 0)};
  if (terms.vectors.rows() != tensor.n() || terms.vectors.cols() != terms.rank()) {
    throw std::runtime_error(fmt::format("the algorithm returned {} weights with {} vectors of length {}; n is {}",
                                         terms.rank(), terms.vectors.cols(), terms.vectors.rows(), tensor.n()));
  }
  if (!terms.weights.allFinite() || !terms.vectors.allFinite()) {
    throw std::runtime_error("the algorithm returned NaN or infinity");
  }
  if (terms.rank() > max_rank) {
    throw std::runtime_error(
        fmt::format("the algorithm returned {} terms; max_rank is {}", terms.rank(), max_rank));
  }
  const Decomposition unit_terms = Tensor::from_powers(tensor.d(), unit * terms.weights, terms.vectors).terms();
  std::vector<Index> kept;
  for (Index i = 0; i < unit_terms.rank(); ++i) {
    if (unit_terms.weights[i] != 0) kept.push_back(i);
  }
  return {unit_terms.weights(kept), unit_terms.vectors(Eigen::all, kept)};
}

void grade(Result& result, const Problem& problem, const Norm& norm, const Tensor& residual) {
  Random random = problem.seed.stream("check");
  Measurement& error = result.error;
  error =
      checked_measure(norm, {residual, random, problem.epsilon ? std::optional(check_accuracy) : std::nullopt});
  if (!problem.epsilon) result.epsilon = error.upper;
  const double epsilon = result.epsilon;
  if (error.lower <= epsilon && epsilon < error.upper) {
    error = checked_measure(norm, {residual, random, 1, epsilon, check_effort});
  }
  if (error.upper <= epsilon) {
    result.status = Status::ok;
  } else if (error.lower > epsilon) {
    result.status = Status::unmet;
    result.message = fmt::format("the error is at least {:.6g}, above epsilon = {:.6g}", error.lower, epsilon);
  } else {
    result.status = Status::uncertified;
    result.message = fmt::format("epsilon = {:.6g} lies inside the error's interval [{:.6g}, {:.6g}]", epsilon,
                                 error.lower, error.upper);
  }
}

void explain_stop(Result& result) {
  if (result.status == Status::ok) return;
  if (result.stop == Stop::interrupted) result.status = Status::timeout;
  const std::array reasons{"; the algorithm claimed to have converged", "; the algorithm reached max_rank",
                           "; time ran out", "; the algorithm could get no closer"};
  if (result.status != Status::uncertified || result.stop != Stop::converged) {
    result.message += reasons.at(static_cast<int>(result.stop));
  }
}

/// Whether the tensor itself is proved to lie farther than epsilon from zero.
bool needs_a_term(const Problem& problem, const Norm& norm, double epsilon) {
  Random random = problem.seed.stream("floor");
  const Measurement size = checked_measure(norm, {problem.tensor, random, 1, epsilon});
  return size.evidence != Evidence::statistical && size.lower > epsilon * (1 + 1e-10);
}

DecomposeResult run_decomposer(const Problem& problem, const Method& method, double unit, Result& result) {
  using Clock = std::chrono::steady_clock;
  const Tensor tensor = problem.tensor * (1 / unit);
  const double least = problem.epsilon ? 1e-150 : std::max(1e-150, 1e-14 * tensor.magnitude());
  Random random = problem.seed.stream("decompose");
  std::map<Index, double> trace;
  const auto start = Clock::now();
  const auto elapsed = [&] { return std::chrono::duration<double>(Clock::now() - start).count(); };
  DecomposeResult found = method.decomposer->decompose({
      .tensor = tensor.prepared(),
      .epsilon = std::max(result.epsilon / unit, least),
      .norm = *method.norm,
      .sampler = *method.sampler,
      .random = random,
      .max_rank = method.limits.max_rank,
      .rank_floor = result.rank_lower_bound.value_or(0),
      .accept_estimate = method.limits.accept_estimate,
      .want_curve = problem.want_curve,
      .unit = unit,
      .interrupted = [&] { return elapsed() >= method.limits.seconds || problem.interrupted(); },
      .progress = [&](Index rank, double error) { problem.progress(rank, trace[rank] = unit * error); },
  });
  result.seconds = elapsed();
  result.trace.assign(trace.begin(), trace.end());
  return found;
}

void solve_or_throw(const Problem& problem, const Method& method, Solution& solution) {
  const Tensor& tensor = problem.tensor;
  const Norm& norm = *method.norm;
  const NormFacts facts = norm.facts(tensor.n(), tensor.d());
  const double unit = unit_of(tensor);
  solution.epsilon = absolute_epsilon(problem, norm);
  if (problem.epsilon) solution.rank_lower_bound = rank_floor(tensor, solution.epsilon, facts);

  const DecomposeResult found = run_decomposer(problem, method, unit, solution);
  solution.terms = checked_terms(found.terms, tensor, method.limits.max_rank, unit);
  solution.stop = found.stop;
  solution.theorem_bound = problem.epsilon ? found.theorem_bound : std::nullopt;
  grade(solution, problem, norm, tensor - solution.terms);
  explain_stop(solution);

  if (!problem.epsilon) solution.rank_lower_bound = rank_floor(tensor, solution.epsilon, facts);
  if (solution.rank_lower_bound == 0 && solution.terms.rank() > 0 &&
      needs_a_term(problem, norm, solution.epsilon)) {
    solution.rank_lower_bound = 1;
  }
  Random random = problem.seed.stream("curve");
  for (const Decomposition& fit : found.curve) {
    const Decomposition terms = checked_terms(fit, tensor, method.limits.max_rank, unit);
    solution.curve.push_back({terms, checked_measure(norm, {tensor - terms, random, check_accuracy / 5})});
  }
}

}  // namespace

std::shared_ptr<const Norm> configure_norm(Setup& setup) {
  return setup.norm("norm", "hs", "The norm of the error");
}

Limits configure_limits(Setup& setup) {
  const auto max_rank = setup.integer("algorithm.max_rank", 0, {0}, "The most terms allowed; 0 for no limit");
  return {
      max_rank > 0 ? max_rank : Limits().max_rank,
      setup.real("algorithm.time_limit", infinity, {0}, "Seconds after which the best result so far is returned"),
      setup.flag("algorithm.accept_estimate", false,
                 "Stop once the error's estimate, not its upper end, is within epsilon")};
}

Method configure_method(Setup& setup) {
  const Options defaults;
  return {configure_norm(setup), setup.sampler("sampler", defaults.sampler, "Proposes directions"),
          setup.decomposer("algorithm", defaults.algorithm, "Finds the terms"), configure_limits(setup)};
}

Measurement checked_measure(const Norm& norm, const NormRequest& request) {
  const double unit = unit_of(request.tensor);
  const auto threshold = request.threshold ? std::optional(*request.threshold / unit) : std::nullopt;
  const Measurement found = norm.measure({unit == 1 ? request.tensor : request.tensor * (1 / unit), request.random,
                                          request.accuracy, threshold, request.effort, request.interrupted});
  if (0 <= found.lower && found.lower <= found.value && found.value <= found.upper && std::isfinite(found.value)) {
    return found.scaled(unit);
  }
  throw std::runtime_error(
      fmt::format("the norm returned lower = {}, value = {}, upper = {}: not finite and in order", found.lower,
                  found.value, found.upper));
}

std::pair<Status, std::string> current_failure() {
  try {
    throw;
  } catch (const Declined& reason) {
    return {Status::skipped, reason.what()};
  } catch (const std::bad_alloc&) {
    return {Status::failed, "out of memory"};
  } catch (const std::exception& error) {
    return {Status::failed, error.what()};
  } catch (...) {
    return {Status::failed, "a plugin threw something that is no std::exception"};
  }
}

Solution solve(const Problem& problem, const Method& method) {
  Solution solution;
  try {
    solve_or_throw(problem, method, solution);
  } catch (...) {
    std::tie(solution.status, solution.message) = current_failure();
    solution.terms = {};
  }
  return solution;
}

Solution verify(const Problem& problem, const Norm& norm, const Tensor& approximation) {
  Solution solution;
  solution.epsilon = absolute_epsilon(problem, norm);
  solution.terms = approximation.terms();
  grade(solution, problem, norm, problem.tensor - approximation);
  return solution;
}

}  // namespace srank
