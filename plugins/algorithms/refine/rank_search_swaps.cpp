// The search among the local minima of one rank. The numbers here were set by trial, and trade time for rank.
#include <algorithm>

#include "patience.hpp"
#include "rank_search.hpp"
#include "term_moves.hpp"

namespace srank::plugins {
namespace {

namespace swapping {
/// Swaps take 1, 2, ... this many terms in turn.
constexpr int most_terms = 4;
/// The jitters of term_moves.hpp. Weak terms differ by orders of magnitude, and peaks by little.
constexpr double drop_jitter = 2;
constexpr double peak_jitter = 0.5;
/// The next swap starts from any result within this multiple of the best error, so the walk can cross a plateau.
constexpr double walk_margin = 1.01;
/// One attempt in this many anneals the terms instead.
constexpr int annealing_turn = 3;
constexpr Refitter::Annealing brief_annealing{.first_ridge = 0.3, .steps = 90};
/// Fits toward a tiny epsilon are long, so they get this share of the attempts.
constexpr double tight_share = 0.4;
/// A fit in any other norm takes several times the steps of one in HS, since it cannot solve for the weights.
constexpr double own_norm_share = 0.2;
/// The most attempts at a nearly exact fit close to the generic rank.
constexpr double near_generic_attempts = 8;
}  // namespace swapping

namespace regrowth {
/// Another local minimum seldom makes up for an error above this multiple of epsilon.
constexpr double largest_miss = 1.4;
constexpr double patience = 100;
/// rank * the multiply-adds of a step <= these. On a list that adds about ten milliseconds. A norm of the user's
/// makes every step dearer, and would otherwise never get a second try.
constexpr double work_on_list = 2e6;
constexpr double work_otherwise = 3e7;
}  // namespace regrowth

}  // namespace

/// A random walk among the local minima of one rank.
toolkit::Candidate RankSearch::swap_terms(Candidate best, double patience, SwapBudget::Kind kind) {
  const Index rank = best.terms.rank();
  const bool is_tight = is_nearly_exact(request_.epsilon);
  const double effort = settings_.effort * (is_tight ? swapping::tight_share : 1) *
                        (fitter_.is_in_own_norm() ? swapping::own_norm_share : 1);
  const SwapBudget budget(request_, fitter_, rank, empty_.error, effort, kind);
  // There every fit comes close and then creeps: a small miss tells nothing, and Gauss-Newton steps do better.
  const bool is_crowded = is_tight && is_near_generic(rank) && refitter_.has_gauss_newton(rank);
  const double most_attempts = is_crowded ? settings_.effort * swapping::near_generic_attempts : infinity;
  Decomposition walk = best.terms;
  for (int attempts = 0; !best.passes && attempts < most_attempts &&
                         budget.allows_another_swap(attempts, best.error) && !request_.interrupted();
       ++attempts) {
    const Index count = std::min<Index>(walk.rank(), 1 + attempts % swapping::most_terms);
    const bool anneals = attempts % swapping::annealing_turn == 0 && !is_sup() && !is_nearly_exact(best.error);
    Candidate next = anneals ? fit(refitter_.annealed(walk, swapping::brief_annealing), patience)
                             : swapped(walk, count, rank, is_crowded ? patience_for::deciding : patience);
    if (is_crowded) next = report(refitter_.by_gauss_newton(std::move(next)));
    if (next.error < swapping::walk_margin * best.error && next.terms.rank() > 0) walk = next.terms;
    if (next.is_better_than(best)) best = std::move(next);
  }
  return report(refitter_.by_gauss_newton(std::move(best)));
}

/// Outside HS, a fit that misses narrowly may lie in a basin that no few swaps leave. Terms that are grown one at
/// a time, each with a long fit, end in another.
toolkit::Candidate RankSearch::or_regrown(Candidate best, Index rank) {
  if (best.passes || !fitter_.is_in_own_norm() || settings_.by_differences ||
      best.error > regrowth::largest_miss * request_.epsilon)
    return best;
  const bool is_on_list = request_.norm.facts(request_.tensor.n(), request_.tensor.d()).formula != nullptr;
  const double allowed = settings_.effort * (is_on_list ? regrowth::work_on_list : regrowth::work_otherwise);
  if (static_cast<double>(rank) * fitter_.step_cost(rank) > allowed) return best;
  Candidate other = empty_;
  for (Index added = 0; added < rank && !other.passes && !request_.interrupted(); ++added)
    other = fit(grown(other.terms, 1), regrowth::patience);
  return other.is_better_than(best) ? other : best;
}

/// Drops `count` weak terms, lets the rest move, and fills up to `rank` with peaks of the residual.
toolkit::Candidate RankSearch::swapped(const Decomposition& terms, Index count, Index rank, double patience) {
  const Decomposition kept = pruned(refitter_.pulled_apart(terms), count, swapping::drop_jitter);
  const Decomposition moved = fitter_.first_fit(kept, patience_for::making_room).terms;
  return fit(grown(moved, rank - moved.rank(), swapping::peak_jitter), patience);
}

}  // namespace srank::plugins
