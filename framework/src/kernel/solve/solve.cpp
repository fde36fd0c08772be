#include "kernel/solve/solve.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "kernel/solve/check.hpp"
#include "kernel/solve/choose_start.hpp"
#include "kernel/solve/exact_terms.hpp"
#include "kernel/solve/floor.hpp"
#include "kernel/solve/searcher.hpp"
#include "kernel/support/text.hpp"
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
/// The share that a long search leaves for rational terms, if those are wanted.
constexpr double exact_share = 0.2;
/// Without one, such a run repeats its search at most this often, and within these multiply-adds: about a second.
constexpr int most_other_streams = 8;
constexpr double work_of_other_streams = 2e9;
/// A fit at a given rank has missed if its error is above this share of the tensor's size.
constexpr double missed_share = 1e-9;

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
        searcher_(problem, method, deadline),
        deadline_(deadline),
        solution_(solution) {}

  void solve() {
    Tolerance tolerance(problem_, norm_, deadline_);
    solution_.epsilon = tolerance.lower();
    FloorKeeper floor(problem_, norm_, deadline_, solution_);
    if (problem_.epsilon) floor.begin(tolerance.upper(), Deadline::Phase::floor);
    if (problem_.exact) deadline_.reserve_share(exact_share);
    if (method_.long_search) {
      const auto grader = [&](const Decomposition& terms) { return graded_in_passing(terms, tolerance); };
      searcher_.offer_fits_to(best_fit_.emplace(problem_, grader), solution_.epsilon);
    }
    DecomposeResult found = tolerance.is_known() ? first_search() : DecomposeResult{};
    solution_.terms = searcher_.checked(found.terms);
    if (!found.note.empty()) add_note(solution_, shortened(found.note, longest_message));
    grade(solution_, problem_, norm_, problem_.tensor - solution_.terms, tolerance, deadline_, Rigor::usual,
          searcher_.proof_for(solution_.terms, deadline_));
    find_floor(floor, tolerance, Rigor::usual);
    measure_curve(found.curve);
    if (problem_.exact && !best_fit_) found.stop = try_other_streams(tolerance, found.stop);

    // All that a run would have without it is in hand, so a proof that fails or runs out of time costs nothing.
    if (problem_.prove && tolerance.is_known()) {
      prove_error(solution_, problem_, norm_, problem_.tensor - solution_.terms, tolerance, deadline_);
      if (found.stop == Stop::converged && is_unproved_success()) refit_for_proof(tolerance);
      find_floor(floor, tolerance, Rigor::prove);
    }
    if (tolerance.is_known() && (best_fit_ || problem_.exact)) {
      if (best_fit_) found.stop = keep_trying(*best_fit_, found.stop);
      if (problem_.exact) make_exact(solution_, *problem_.exact, problem_, method_, tolerance, deadline_);
      if (!problem_.epsilon) find_floor(floor, tolerance, Rigor::usual);  // the error has changed
      if (is_at_floor()) solution_.rank_lower_bound_may_rise = false;
    }
    solution_.seconds = searcher_.seconds();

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
  void find_floor(FloorKeeper& floor, const Tolerance& tolerance, Rigor rigor) {
    floor.begin(problem_.epsilon ? tolerance.upper() : solution_.epsilon, Deadline::Phase::check);
    if (solution_.rank_lower_bound == 0 && solution_.terms.rank() > 0 && needs_a_term(tolerance, rigor))
      floor.take({1, "norm"});
    const double least = problem_.epsilon ? least_floor_work : least_work_at_a_rank;
    floor.raise(rigor == Rigor::prove ? infinity : std::max(searcher_.work(), least));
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
        closer.terms =
            searcher_.checked(search_usually({refit_share * solution_.epsilon, allowed, solution_.terms}).terms);
      } catch (const std::exception&) {
        break;  // an algorithm that cannot go on has still found the first terms
      }
      if (closer.terms.rank() > allowed) break;
      grade(closer, problem_, norm_, problem_.tensor - closer.terms, tolerance, deadline_, Rigor::prove);
      if (closer.status != Status::ok || !is_proved(closer)) continue;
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
    graded.terms = searcher_.checked(terms);
    const Tensor residual = problem_.tensor - graded.terms;
    grade(graded, problem_, norm_, residual, tolerance, deadline, Rigor::usual,
          searcher_.proof_for(graded.terms, deadline));
    if (problem_.prove && graded.status != Status::unmet)
      prove_error(graded, problem_, norm_, residual, tolerance, deadline);
    graded.seconds = searcher_.seconds();
    graded.stop = Stop::interrupted;
    return graded;
  }

  bool is_at_floor() const {
    return solution_.status == Status::ok && solution_.terms.rank() <= solution_.rank_lower_bound.value_or(0);
  }

  DecomposeResult search_usually(const Searcher::Goal& goal) {
    return searcher_.search(*method_.decomposer, Deadline::Phase::search, goal,
                            solution_.rank_lower_bound.value_or(0));
  }

  /// Exact terms need the very rank, which one search misses now and then. Returns why the best one has ended.
  Stop try_other_streams(Tolerance& tolerance, Stop stop) {
    if (problem_.start.rank() > 0 || !problem_.stored_fits.empty()) return stop;
    const auto has_missed = [&] {
      return problem_.epsilon ? !is_at_floor()
                              : solution_.error.value > missed_share * problem_.tensor.magnitude();
    };
    for (int stream = 1; stream <= most_other_streams && searcher_.work() < work_of_other_streams &&
                         has_missed() && !deadline_.has_cut_short();
         ++stream) {
      const DecomposeResult found = search_usually({problem_.epsilon ? solution_.epsilon : 0,
                                                    method_.limits.max_rank,
                                                    {},
                                                    fmt::format("decompose again {}", stream)});
      Solution other = solution_;
      other.terms = searcher_.checked(found.terms);
      grade(other, problem_, norm_, problem_.tensor - other.terms, tolerance, deadline_, Rigor::usual);
      if (!(score_of(other, problem_) < score_of(solution_, problem_))) continue;
      solution_ = std::move(other);
      end_curve_at_result(solution_);
      stop = found.stop;
    }
    return stop;
  }

  /// Returns why the search has ended.
  Stop keep_trying(BestFit& best_fit, Stop first_stop) {
    if (method_.limits.allows(solution_.terms.weights) && (problem_.epsilon || solution_.terms.rank() > 0)) {
      Solution first = solution_;
      first.seconds = searcher_.seconds();
      first.stop = Stop::interrupted;
      best_fit.take(first);
    }
    adopt(best_fit);
    if (problem_.epsilon && is_at_floor()) return Stop::converged;
    if (deadline_.is_over(Deadline::Phase::long_search)) return first_stop;
    const Index max_rank = method_.limits.max_rank;
    // At a given rank only an exact fit ends the search, and no lower rank is asked for.
    const Index floor = problem_.epsilon ? solution_.rank_lower_bound.value_or(0) : max_rank;
    Stop stop = Stop::stalled;
    try {
      const Searcher::Goal goal{problem_.epsilon ? solution_.epsilon : 0, max_rank, solution_.terms,
                                "keep trying"};
      stop = searcher_.search(*method_.long_search, Deadline::Phase::long_search, goal, floor).stop;
    } catch (const std::exception& error) {
      add_note(solution_, "the long search ended early: " + shortened(error.what(), longest_message));
    }
    adopt(best_fit);
    solution_.trace = searcher_.trace();
    return stop;
  }

  void adopt(BestFit& best_fit) {
    best_fit.catch_up();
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

  DecomposeResult first_search() {
    const bool chooses = !problem_.stored_fits.empty();
    const Decomposition start =
        chooses ? choose_start(problem_, method_, solution_.epsilon, deadline_) : problem_.start;
    if (chooses) {
      add_note(solution_, start.rank() > 0 ? fmt::format("began with a stored fit of {} terms", start.rank())
                                           : "no stored fit is of this tensor");
    }
    DecomposeResult found = search_usually({solution_.epsilon, method_.limits.max_rank, start});
    solution_.trace = searcher_.trace();
    return found;
  }

  void measure_curve(const std::vector<Decomposition>& fits) {
    Random random = problem_.seed.stream("curve");
    for (const Decomposition& fit : fits) {
      const Decomposition terms = searcher_.checked(fit);
      const auto error = measure_in_time(norm_, {problem_.tensor - terms, random, check_accuracy / 5}, deadline_,
                                         Deadline::Phase::check);
      if (!error) return;
      solution_.curve.push_back({terms, *error});
    }
  }

  const Problem& problem_;
  const Method& method_;
  const Norm& norm_;
  Searcher searcher_;
  Deadline& deadline_;
  Solution& solution_;
  std::optional<BestFit> best_fit_;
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
