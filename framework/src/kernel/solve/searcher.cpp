#include "kernel/solve/searcher.hpp"

#include <fmt/format.h>

#include <boost/scope_exit.hpp>

#include "kernel/solve/checkpoints.hpp"

namespace srank {
namespace {

Decomposition checked_terms(const Decomposition& terms, const Tensor& tensor, Index max_rank, double unit) {
  if (terms.rank() == 0) return {Vector(0), Matrix(tensor.n(), 0)};
  require_terms(terms, tensor.n(), "the algorithm returned");
  if (terms.rank() > max_rank) {
    throw std::runtime_error(
        fmt::format("the algorithm returned {} terms; max_rank is {}", terms.rank(), max_rank));
  }
  Decomposition normalized = Tensor::from_powers(tensor.d(), unit * terms.weights, terms.vectors).terms();
  if ((normalized.weights.array() == 0).any()) return normalized.nonzero();
  return normalized;
}

/// The start as a decomposer gets it.
Decomposition scaled_start(const Decomposition& start, const Tensor& tensor, Index max_rank, double unit) {
  Decomposition terms = checked_terms(start, tensor, start.rank(), 1 / unit);
  return terms.rank() <= max_rank ? terms : heaviest(terms, max_rank);
}

}  // namespace

Searcher::Searcher(const Problem& problem, const Method& method, Deadline& deadline)
    : problem_(problem),
      method_(method),
      deadline_(deadline),
      proofs_(*method.norm, problem.tensor, deadline),
      unit_(unit_of(problem.tensor)) {}

void Searcher::offer_fits_to(BestFit& best_fit, double epsilon) {
  best_fit_ = &best_fit;
  best_fit_epsilon_ = epsilon;
}

Decomposition Searcher::checked(const Decomposition& terms) const {
  const Decomposition unordered = checked_terms(terms, problem_.tensor, method_.limits.max_rank, unit_);
  return heaviest(unordered, unordered.rank());
}

std::shared_ptr<const Certificate> Searcher::proof_for(const Decomposition& terms, Deadline& deadline) const {
  if (proofs_.facts(problem_.tensor.n(), problem_.tensor.d()).exponent != infinity) return nullptr;
  const auto check = [&](const Interrupted&) { return proofs_.checked_for(terms); };
  return deadline.run(Deadline::Phase::check, check).value_or(nullptr);
}

double Searcher::seconds() const {
  return past_seconds_ +
         (running_since_ ? std::chrono::duration<double>(Clock::now() - *running_since_).count() : 0);
}

/// A norm that rests on data may be of any size beside HS.
double Searcher::size_of(const Tensor& tensor) {
  const NormFacts facts = method_.norm->facts(tensor.n(), tensor.d());
  if (!facts.seminorm && !facts.formula) return tensor.magnitude();
  Random random = problem_.seed.stream("size");
  const NormRequest request{.tensor = tensor, .random = random, .accuracy = 1, .unit = unit_, .search = true};
  return measure_in_time(*method_.norm, request, deadline_, Deadline::Phase::search).value_or(Measurement{}).value;
}

DecomposeResult Searcher::search(const Decomposer& decomposer, Deadline::Phase phase, const Goal& goal,
                                 Index floor) {
  const Tensor tensor = problem_.tensor * (1 / unit_);
  const double least = problem_.epsilon ? 1e-150 : std::max(1e-150, 1e-14 * size_of(tensor));
  const double epsilon = std::max(goal.tolerance / unit_, least);
  Random random = problem_.seed.search_stream(goal.stream);
  const Decomposition start = scaled_start(goal.start, tensor, goal.max_rank, unit_);
  Checkpoints checkpoints(epsilon, goal.max_rank, start);
  const auto progress = [&](Index rank, double error) {
    if (rank >= 0 && error >= 0 && error < infinity) problem_.progress(rank, trace_[rank] = unit_ * error);
  };
  const auto checkpoint = [&](const Decomposition& terms, double error) {
    checkpoints.offer(terms, error);
    if (best_fit_ != nullptr && terms.rank() <= goal.max_rank && method_.limits.allows(unit_ * terms.weights))
      best_fit_->offer(terms, unit_ * error, unit_ * error <= best_fit_epsilon_);
  };
  const bool makes_way = best_fit_ != nullptr && phase == Deadline::Phase::search;
  const detail::WorkMeter::Use metered(&work_);
  running_since_ = Clock::now();
  // Also if the decomposer throws.
  BOOST_SCOPE_EXIT_ALL(this) {
    past_seconds_ = seconds();
    running_since_.reset();
  };
  auto found = deadline_.run(phase, [&](const Interrupted& interrupted) {
    const auto must_make_way = [&] { return interrupted() || deadline_.is_long_search_due(); };
    const DecomposeRequest request{
        .tensor = tensor,
        .epsilon = epsilon,
        .norm = proofs_,
        .sampler = *method_.sampler,
        .random = random,
        .max_rank = goal.max_rank,
        .rank_floor = floor,
        .accept_estimate = method_.limits.accept_estimate,
        .want_curve = problem_.want_curve,
        .unit = unit_,
        .interrupted = makes_way ? Interrupted(must_make_way) : interrupted,
        .progress = progress,
        .checkpoint = checkpoint,
        .start = start,
        .has_default_sampler = method_.has_default_sampler,
    };
    // An algorithm may pass over its start, which is then still the result to beat.
    if (makes_way && start.rank() > 0) request.error(start);
    return decomposer.decompose(request);
  });
  if (found && (found->stop < Stop::converged || found->stop > Stop::stalled))
    throw std::runtime_error("the algorithm returned an unknown reason to stop");
  return found ? std::move(*found) : DecomposeResult{checkpoints.best(), Stop::interrupted};
}

}  // namespace srank
