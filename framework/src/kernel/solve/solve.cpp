#include "kernel/solve/solve.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <numeric>

#include "kernel/solve/best_fit.hpp"
#include "kernel/solve/check.hpp"
#include "kernel/solve/checkpoints.hpp"
#include "kernel/solve/choose_start.hpp"
#include "kernel/solve/exact_terms.hpp"
#include "kernel/solve/floor.hpp"
#include "kernel/solve/search_proofs.hpp"
#include "kernel/support/text.hpp"
#include "kernel/support/work_meter.hpp"
#include "kernel/tensor/rounded.hpp"

namespace srank {
namespace {

/// In bytes: a long traceback fits. A message stands in the record, the table and the page.
constexpr std::size_t longest_message = 4000;
/// In multiply-adds, up to a few milliseconds. A search may take next to none, above all at a given rank, and its
/// floor needs some.
constexpr double least_floor_work = 1e7;
constexpr double least_work_at_a_rank = 1e8;
/// The share of epsilon that a fit aims at to make room for a proof. Proved ends are seldom farther apart.
constexpr double refit_share = 0.5;
/// The share of the time after which the usual search makes way for a long one, whose other methods may be
/// quicker.
constexpr double first_share = 0.1;
/// The share that a long search leaves for rational terms, if those are wanted.
constexpr double exact_share = 0.2;

using Clock = std::chrono::steady_clock;

double seconds_since(Clock::time_point began) {
  return std::chrono::duration<double>(Clock::now() - began).count();
}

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

void explain_stop(Result& result) {
  if (result.status == Status::ok) return;
  if (result.stop == Stop::interrupted) result.status = Status::timeout;
  const std::array reasons{"; the algorithm claimed to have converged", "; the algorithm reached max_rank",
                           "; time ran out", "; the algorithm could get no closer"};
  if (result.status != Status::uncertified || result.stop != Stop::converged) {
    result.message += reasons.at(static_cast<int>(result.stop));
  }
}

/// With a rank in place of a tolerance, epsilon is whatever error was reached. So it says nothing of an empty fit.
void refuse_empty_fit(Result& result) {
  if (result.terms.rank() > 0 || result.error.upper == 0) return;
  result.status = Status::uncertified;
  result.message = "no terms were fitted";
}

class Solver {
 public:
  Solver(const Problem& problem, const Method& method, Deadline& deadline, Solution& solution)
      : problem_(problem),
        method_(method),
        norm_(*method.norm),
        proofs_(norm_, problem.tensor, deadline),
        unit_(unit_of(problem.tensor)),
        deadline_(deadline),
        solution_(solution) {}

  void solve() {
    Tolerance tolerance(problem_, norm_, deadline_);
    solution_.epsilon = tolerance.lower();
    FloorKeeper floor(problem_, norm_, deadline_, solution_);
    if (problem_.epsilon) floor.begin(tolerance.upper(), Deadline::Phase::floor);
    if (problem_.exact) deadline_.reserve_share(exact_share);
    if (method_.long_search)
      best_fit_.emplace(problem_, [&](const Decomposition& terms) { return graded_in_passing(terms, tolerance); });
    DecomposeResult found = tolerance.is_known() ? first_search() : DecomposeResult{};
    solution_.terms = checked(found.terms);
    if (!found.note.empty()) add_note(solution_, shortened(found.note, longest_message));
    grade(solution_, problem_, norm_, problem_.tensor - solution_.terms, tolerance, deadline_, Rigor::usual,
          proof_from_search(solution_.terms, deadline_));
    find_floor(floor, tolerance, Rigor::usual);
    measure_curve(found.curve);

    // All that a run would have without it is in hand, so a proof that fails or runs out of time costs nothing.
    if (problem_.prove && tolerance.is_known()) {
      prove_error(solution_, problem_, norm_, problem_.tensor - solution_.terms, tolerance, deadline_);
      if (found.stop == Stop::converged && is_unproved_success()) refit_for_proof(tolerance);
      find_floor(floor, tolerance, Rigor::prove);
    }
    if (best_fit_ && tolerance.is_known()) found.stop = keep_trying(*best_fit_, found.stop);
    if (problem_.exact && tolerance.is_known())
      make_exact(solution_, *problem_.exact, problem_, method_, tolerance, deadline_);

    // A theorem promises a rank at which epsilon is met, and its constants may still change until then.
    const bool is_earned = problem_.epsilon && solution_.status == Status::ok &&
                           found.theorem_bound >= static_cast<double>(solution_.terms.rank());
    if (is_earned) solution_.theorem_bound = found.theorem_bound;
    solution_.stop = deadline_.has_cut_short() ? Stop::interrupted : found.stop;
    if (!problem_.epsilon) refuse_empty_fit(solution_);
    explain_stop(solution_);
    solution_.optimal = solution_.status == Status::ok && solution_.stop != Stop::interrupted &&
                        !rests_on_a_sample(solution_) &&
                        solution_.terms.rank() == solution_.rank_lower_bound.value_or(0);
  }

 private:
  Decomposition checked(const Decomposition& terms) const {
    const Decomposition unordered = checked_terms(terms, problem_.tensor, method_.limits.max_rank, unit_);
    return heaviest(unordered, unordered.rank());
  }

  std::shared_ptr<const Certificate> proof_from_search(const Decomposition& terms, Deadline& deadline) {
    if (norm_.facts(problem_.tensor.n(), problem_.tensor.d()).exponent != infinity) return nullptr;
    const auto check = [&](const Interrupted&) { return proofs_.checked_for(terms); };
    return deadline.run(Deadline::Phase::check, check).value_or(nullptr);
  }

  void find_floor(FloorKeeper& floor, const Tolerance& tolerance, Rigor rigor) {
    floor.begin(problem_.epsilon ? tolerance.upper() : solution_.epsilon, Deadline::Phase::check);
    if (solution_.rank_lower_bound == 0 && solution_.terms.rank() > 0 && needs_a_term(tolerance, rigor))
      floor.take({1, "norm"});
    const double least = problem_.epsilon ? least_floor_work : least_work_at_a_rank;
    floor.raise(rigor == Rigor::prove ? infinity : std::max(search_work_.total(), least));
  }

  bool is_unproved_success() const {
    return problem_.epsilon && !is_proved(solution_) && solution_.error.value <= solution_.epsilon;
  }

  /// A search stops just below epsilon, where proved ends seldom fit in. So it goes on: with as many terms, and
  /// then with one more. What was found stands unless that gives a proof.
  void refit_for_proof(Tolerance& tolerance) {
    const Index rank = solution_.terms.rank();
    const Index most = std::min(rank + 1, method_.limits.max_rank);
    for (Index allowed = std::max<Index>(rank, 1); allowed <= most && !deadline_.has_cut_short(); ++allowed) {
      Solution closer = solution_;
      try {
        closer.terms = checked(
            search({*method_.decomposer, refit_share * solution_.epsilon, allowed, solution_.terms}).terms);
      } catch (const std::exception&) {
        break;  // an algorithm that cannot go on has still found the first terms
      }
      if (closer.terms.rank() > allowed) break;
      grade(closer, problem_, norm_, problem_.tensor - closer.terms, tolerance, deadline_, Rigor::prove);
      if (closer.status != Status::ok || !is_proved(closer)) continue;
      closer.seconds = solution_.seconds;
      solution_ = std::move(closer);
      add_note(
          solution_,
          solution_.terms.rank() > rank
              ? fmt::format("one term was added to prove the error; {} seem to suffice, without a proof", rank)
              : "the terms were fitted more closely to prove the error; none was added");
      return;
    }
    add_note(solution_, "the error could not be proved, so no term was added");
  }

  /// A result of a search that is still running. Its own deadline ends the check soon after that search.
  Solution graded_in_passing(const Decomposition& terms, Tolerance& tolerance) {
    Deadline deadline(infinity, infinity, [&] { return deadline_.is_over(Deadline::Phase::long_search); });
    Solution graded = solution_;
    graded.terms = checked(terms);
    const Tensor residual = problem_.tensor - graded.terms;
    grade(graded, problem_, norm_, residual, tolerance, deadline, Rigor::usual,
          proof_from_search(graded.terms, deadline));
    if (problem_.prove) prove_error(graded, problem_, norm_, residual, tolerance, deadline);
    graded.seconds += seconds_since(search_began_);
    graded.stop = Stop::interrupted;
    return graded;
  }

  /// Returns why the search has ended.
  Stop keep_trying(BestFit& best_fit, Stop first_stop) {
    if (method_.limits.allows(solution_.terms.weights) && (problem_.epsilon || solution_.terms.rank() > 0)) {
      Solution first = solution_;
      first.stop = Stop::interrupted;
      best_fit.take(first);
    }
    adopt(best_fit);
    const Index max_rank = method_.limits.max_rank;
    // At a given rank only an exact fit ends the search, and no lower rank is asked for.
    const Index floor = problem_.epsilon ? solution_.rank_lower_bound.value_or(0) : max_rank;
    const auto is_at_floor = [&] { return solution_.status == Status::ok && solution_.terms.rank() <= floor; };
    if (deadline_.has_cut_short()) return first_stop;
    if (problem_.epsilon && is_at_floor()) return Stop::converged;
    Stop stop = Stop::stalled;
    try {
      stop = search({.decomposer = *method_.long_search,
                     .tolerance = problem_.epsilon ? solution_.epsilon : 0,
                     .max_rank = max_rank,
                     .start = solution_.terms,
                     .phase = Deadline::Phase::long_search,
                     .floor = floor})
                 .stop;
    } catch (const std::exception& error) {
      add_note(solution_, "the long search ended early: " + shortened(error.what(), longest_message));
    }
    adopt(best_fit);
    if (problem_.epsilon && is_at_floor()) solution_.rank_lower_bound_may_rise = false;
    solution_.trace.assign(trace_.begin(), trace_.end());
    return stop;
  }

  /// The floor stands, since it holds for every smaller error too.
  void adopt(const BestFit& best_fit) {
    const auto& best = best_fit.best();
    if (!best) return;
    solution_.status = best->status;
    solution_.message = best->message;
    solution_.epsilon = best->epsilon;
    solution_.tensor_norm = best->tensor_norm;
    solution_.terms = best->terms;
    solution_.error = best->error;
    end_curve_at_result(solution_);
  }

  /// Whether the tensor itself is proved to lie farther than epsilon from zero.
  bool needs_a_term(const Tolerance& tolerance, Rigor rigor) {
    if (const auto& size = tolerance.size()) return problem_.epsilon < 1 && size->lower > 0;
    Random random = problem_.seed.stream("floor");
    // Where the error was only sampled, a proof is unlikely, and a search's quick answer is all that is asked.
    constexpr double proving_effort = 2;  // the tensor is often harder than its residual
    const bool is_provable = rigor == Rigor::prove || solution_.error.evidence != Evidence::statistical;
    const NormRequest request{.tensor = problem_.tensor,
                              .random = random,
                              .accuracy = 1,
                              .threshold = solution_.epsilon,
                              .effort = is_provable ? proving_effort : 1,
                              .prove = rigor == Rigor::prove,
                              .search = !is_provable};
    const auto size = measure_in_time(norm_, request, deadline_, Deadline::Phase::check);
    return size && size->evidence != Evidence::statistical && size->lower > solution_.epsilon * (1 + exact_width);
  }

  /// A norm that rests on data may be of any size beside HS.
  double size_of(const Tensor& tensor) {
    const NormFacts facts = norm_.facts(tensor.n(), tensor.d());
    if (!facts.seminorm && !facts.formula) return tensor.magnitude();
    Random random = problem_.seed.stream("size");
    const NormRequest request{.tensor = tensor, .random = random, .accuracy = 1, .unit = unit_, .search = true};
    return measure_in_time(norm_, request, deadline_, Deadline::Phase::search).value_or(Measurement{}).value;
  }

  DecomposeResult first_search() {
    const bool chooses = !problem_.stored_fits.empty();
    const Decomposition start =
        chooses ? choose_start(problem_, method_, solution_.epsilon, deadline_) : problem_.start;
    if (chooses) {
      add_note(solution_, start.rank() > 0 ? fmt::format("began with a stored fit of {} terms", start.rank())
                                           : "no stored fit is of this tensor");
    }
    DecomposeResult found = search({*method_.decomposer, solution_.epsilon, method_.limits.max_rank, start});
    solution_.trace.assign(trace_.begin(), trace_.end());
    return found;
  }

  struct Search {
    const Decomposer& decomposer;
    double tolerance;
    Index max_rank;
    const Decomposition& start;
    Deadline::Phase phase = Deadline::Phase::search;
    /// In place of the solution's.
    std::optional<Index> floor{};
  };

  DecomposeResult search(const Search& asked) {
    const Index max_rank = asked.max_rank;
    const bool is_first = asked.phase == Deadline::Phase::search;
    const Tensor tensor = problem_.tensor * (1 / unit_);
    const double least = problem_.epsilon ? 1e-150 : std::max(1e-150, 1e-14 * size_of(tensor));
    const double epsilon = std::max(asked.tolerance / unit_, least);
    Random random = problem_.seed.search_stream(is_first ? "decompose" : "keep trying");
    const Decomposition start = scaled_start(asked.start, tensor, max_rank, unit_);
    Checkpoints checkpoints(epsilon, max_rank, start);
    const auto progress = [&](Index rank, double error) {
      if (rank >= 0 && error >= 0 && error < infinity) problem_.progress(rank, trace_[rank] = unit_ * error);
    };
    const auto checkpoint = [&](const Decomposition& terms, double error) {
      checkpoints.offer(terms, error);
      if (best_fit_ && terms.rank() <= max_rank && method_.limits.allows(unit_ * terms.weights))
        best_fit_->offer(terms, error, unit_ * error <= solution_.epsilon);
    };
    const detail::WorkMeter::Use metered(&search_work_);
    search_began_ = Clock::now();
    auto found = deadline_.run(asked.phase, [&](const Interrupted& interrupted) {
      const auto must_make_way = [&] { return interrupted() || deadline_.has_spent(first_share); };
      const DecomposeRequest request{
          .tensor = tensor,
          .epsilon = epsilon,
          .norm = proofs_,
          .sampler = *method_.sampler,
          .random = random,
          .max_rank = max_rank,
          .rank_floor = asked.floor.value_or(solution_.rank_lower_bound.value_or(0)),
          .accept_estimate = method_.limits.accept_estimate,
          .want_curve = problem_.want_curve,
          .unit = unit_,
          .interrupted = best_fit_ && is_first ? Interrupted(must_make_way) : interrupted,
          .progress = progress,
          .checkpoint = checkpoint,
          .start = start,
          .has_default_sampler = method_.has_default_sampler,
      };
      // An algorithm may pass over its start, which is then still the result to beat.
      if (best_fit_ && start.rank() > 0) request.error(start);
      return asked.decomposer.decompose(request);
    });
    if (best_fit_) best_fit_->catch_up();
    solution_.seconds += seconds_since(search_began_);
    if (found && (found->stop < Stop::converged || found->stop > Stop::stalled))
      throw std::runtime_error("the algorithm returned an unknown reason to stop");
    return found ? std::move(*found) : DecomposeResult{checkpoints.best(), Stop::interrupted};
  }

  void measure_curve(const std::vector<Decomposition>& fits) {
    Random random = problem_.seed.stream("curve");
    for (const Decomposition& fit : fits) {
      const Decomposition terms = checked(fit);
      const auto error = measure_in_time(norm_, {problem_.tensor - terms, random, check_accuracy / 5}, deadline_,
                                         Deadline::Phase::check);
      if (!error) return;
      solution_.curve.push_back({terms, *error});
    }
  }

  const Problem& problem_;
  const Method& method_;
  const Norm& norm_;
  SearchProofs proofs_;
  double unit_;
  Deadline& deadline_;
  Solution& solution_;
  detail::WorkMeter search_work_;
  std::map<Index, double> trace_;
  std::optional<BestFit> best_fit_;
  Clock::time_point search_began_;
};

Problem prepared(Problem problem, Deadline& deadline) {
  problem.tensor = prepared_in_time(problem.tensor, deadline);
  return problem;
}

}  // namespace

Decomposition heaviest(const Decomposition& terms, Index count) {
  std::vector<Index> order(terms.rank());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(),
                   [&](Index a, Index b) { return std::abs(terms.weights[a]) > std::abs(terms.weights[b]); });
  order.resize(std::min(count, terms.rank()));
  return terms.subset(order);
}

void end_curve_at_result(Result& result) {
  if (result.curve.empty()) return;
  std::erase_if(result.curve, [&](const CheckedFit& fit) { return fit.terms.rank() >= result.terms.rank(); });
  result.curve.push_back({result.terms, result.error});
}

std::pair<Status, std::string> current_failure() {
  try {
    throw;
  } catch (const Declined& reason) {
    return {Status::skipped, shortened(reason.what(), longest_message)};
  } catch (const std::bad_alloc&) {
    return {Status::failed, "out of memory"};
  } catch (const std::exception& error) {
    return {Status::failed, shortened(error.what(), longest_message)};
  } catch (...) {
    return {Status::failed, "a plugin threw something that is no std::exception"};
  }
}

Solution solve(const Problem& problem, const Method& method, Deadline& deadline) {
  Solution solution;
  try {
    Solver(prepared(problem, deadline), method, deadline, solution).solve();
  } catch (...) {
    std::tie(solution.status, solution.message) = current_failure();
    solution.terms = {};
  }
  return solution;
}

Solution verify(const Problem& problem, const Norm& norm, const Tensor& approximation, Deadline& deadline) {
  const Problem ready = prepared(problem, deadline);
  Tolerance tolerance(ready, norm, deadline);
  Solution solution;
  solution.terms = approximation.terms();
  const Tensor residual = ready.tensor - approximation;
  grade(solution, ready, norm, residual, tolerance, deadline, Rigor::usual);
  if (ready.prove && tolerance.is_known()) prove_error(solution, ready, norm, residual, tolerance, deadline);
  if (deadline.has_cut_short()) {
    solution.stop = Stop::interrupted;
    if (solution.status == Status::uncertified) explain_stop(solution);
  }
  return solution;
}

}  // namespace srank
