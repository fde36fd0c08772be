// The numbers here were set by trial on the tensors of the rank benchmark. They trade time for rank.
#include "rank_search.hpp"

#include <algorithm>
#include <cmath>
#include <srank/monomials.hpp>

#include "term_moves.hpp"

namespace srank::plugins {
namespace {

using toolkit::Candidate;

/// How long a fit may creep toward the tolerance; see toolkit::Stopping.
namespace patience_for {
/// Terms that are about to get company.
constexpr double making_room = 0.3;
/// A rank that the search only passes through.
constexpr double passing = 3;
/// A fit that decides the rank. On the way to a nearly exact one it crosses long flat stretches.
constexpr double deciding = 20;
constexpr double deciding_exactly = 100;
/// A rank that is given, where the error is the result; and the first fit at the last rank of all.
constexpr double given_rank = 300;
constexpr double last_rank = 3000;
}  // namespace patience_for

/// An error below this share of the tensor's norm is nearly exact.
constexpr double nearly_exact = 0.003;
/// An error above this multiple of epsilon hints at a poor local minimum, which more steps do not leave.
constexpr double far_miss = 2;

namespace growth {
/// Below the floor no fit can pass, so the rank doubles, plus this.
constexpr Index first_step = 4;
/// Above it the rank grows by one part in this many, which bounds what pruning must take back.
constexpr Index parts = 6;
/// A round is idle if the error falls by less than this share, and growth ends after this many in a row.
constexpr double least_gain = 1e-4;
constexpr int max_idle_rounds = 3;
/// The share by which the HS error must fall to count instead; it does for up to 500 equal peaks.
constexpr double least_hs_gain = 1e-3;
/// Near the generic rank any tensor has exact fits, and no pruning leads from those to a shorter one. So growth
/// pauses for swaps at this share of it.
constexpr double crowded_share = 0.8;
}  // namespace growth

/// Pruning doubles its stride after each success, up to one part in this many of the rank.
constexpr Index pruning_parts = 32;

namespace swapping {
/// Swaps take 1, 2, ... this many terms in turn.
constexpr int most_terms = 4;
/// The jitters of term_moves.hpp. Weak terms differ by orders of magnitude, and peaks by little.
constexpr double drop_jitter = 2;
constexpr double peak_jitter = 0.5;
/// The next swap starts from any result within this multiple of the best error, so the walk can cross a plateau.
constexpr double walk_margin = 1.01;
}  // namespace swapping

Index crowded_rank(const DecomposeRequest& request) {
  constexpr double most_entries = 1e18;  // fits an Index
  const double entries = std::min(Monomials::count(request.tensor.n(), request.tensor.d()), most_entries);
  return std::max(request.rank_floor, static_cast<Index>(growth::crowded_share * entries / request.tensor.n()));
}

Stop reason_to_stop(const DecomposeRequest& request, const Candidate& best) {
  if (request.interrupted()) return Stop::interrupted;
  return best.passes ? Stop::converged : request.limit(best.terms.rank()).value_or(Stop::stalled);
}

}  // namespace

RankSearch::RankSearch(const DecomposeRequest& request, const RefineSettings& settings)
    : request_(request),
      settings_(settings),
      fitter_(request, settings.limits(request)),
      refitter_(request, fitter_, settings.limits(request)),
      crowded_rank_(crowded_rank(request)) {}

Candidate RankSearch::run(const Decomposition& start) {
  Candidate best = report(fitter_.assess(Decomposition{Vector(0), Matrix(request_.tensor.n(), 0)}));
  empty_error_ = best.error;
  if (start.rank() > 0 && !best.passes) best = fit(start, patience_for::deciding);
  best = grow(std::move(best));
  if (best.passes) return prune(std::move(best));
  return swap_terms(fit(best.terms, patience_for::last_rank), patience_for::given_rank, SwapBudget::Kind::whole);
}

DecomposeResult RankSearch::finish(Candidate best) {
  best = refitter_.polished(std::move(best));
  request_.progress(best.terms.rank(), best.error);
  DecomposeResult result{best.terms, reason_to_stop(request_, best)};
  if (request_.want_curve) result.curve = curve(best.terms);
  return result;
}

Candidate RankSearch::grow(Candidate best) {
  bool may_pause = crowded_rank_ < request_.max_rank && request_.tensor.d() > 2;
  int idle_rounds = 0;
  while (!best.passes && idle_rounds < growth::max_idle_rounds && !request_.limit(best.terms.rank())) {
    if (is_nearly_exact(best.error)) best = report(refitter_.by_gauss_newton(std::move(best)));
    if (best.passes) break;

    const Index rank = best.terms.rank();
    const Decomposition more =
        with_peaks(request_, refitter_.pulled_apart(best.terms), growth_step(rank), settings_.positive);
    const bool may_decide = more.rank() == request_.rank_floor || idle_rounds > 0;
    Candidate next = fit(more, may_decide ? patience_for::deciding : patience_for::passing);
    if (may_pause && more.rank() == crowded_rank_ && is_far_miss(next)) {
      may_pause = false;
      next = swap_terms(std::move(next), patience_for::deciding, SwapBudget::Kind::whole);
    }

    idle_rounds = has_gained(best, next) ? 0 : idle_rounds + 1;
    // Outside HS one more term need not help at once, so it stays anyway.
    if (next.is_better_than(best) || next.terms.rank() > rank) best = std::move(next);
  }
  return best;
}

/// In L_inf the error stands still until the last of several equal peaks has its term, while that in HS falls.
bool RankSearch::has_gained(const Candidate& before, const Candidate& after) const {
  if (after.error < before.error * (1 - growth::least_gain)) return true;
  const bool is_sup = request_.norm.facts(request_.tensor.n(), request_.tensor.d()).exponent == infinity;
  return is_sup &&
         refitter_.hs_error(after.terms) < refitter_.hs_error(before.terms) * (1 - growth::least_hs_gain);
}

/// No step passes over the floor, the crowded rank or the limit.
Index RankSearch::growth_step(Index rank) const {
  const Index short_of_floor = request_.rank_floor - rank;
  const Index step =
      short_of_floor > 0 ? std::min(short_of_floor, growth::first_step + rank) : 1 + rank / growth::parts;
  const Index most = rank < crowded_rank_ ? std::min(crowded_rank_, request_.max_rank) : request_.max_rank;
  return std::min(step, most - rank);
}

Candidate RankSearch::prune(Candidate best) {
  const Index least = std::max<Index>(request_.rank_floor, 1);
  Index stride = 1;
  while (best.terms.rank() > least && !request_.interrupted()) {
    stride = std::min(stride, best.terms.rank() - least);
    Candidate fewer = stride == 1 ? one_fewer(best.terms)
                                  : fit(without_weakest(request_, best.terms, stride), patience_for::passing);
    if (fewer.passes) {
      stride = std::min(2 * stride, 1 + best.terms.rank() / pruning_parts);
      best = std::move(fewer);
    } else if (stride > 1) {
      stride = 1;
    } else {
      break;
    }
  }
  return best;
}

Candidate RankSearch::one_fewer(const Decomposition& terms) {
  Candidate fewer = fit(without_weakest(request_, terms, 1), patience_for::deciding);
  // No single term need look weak where three do the work of two.
  if (is_far_miss(fewer)) {
    Decomposition others = refitter_.without_spare_terms(terms);
    if (others.rank() == terms.rank()) others = without_weakest(request_, others, 1);
    Candidate other = fit(others, patience_for::deciding);
    if (other.is_better_than(fewer)) fewer = std::move(other);
  }
  return swap_terms(std::move(fewer), patience_for::deciding, SwapBudget::Kind::by_miss);
}

/// A random walk among the local minima of one rank.
Candidate RankSearch::swap_terms(Candidate best, double patience, SwapBudget::Kind kind) {
  const Index rank = best.terms.rank();
  const SwapBudget budget(request_, fitter_, rank, empty_error_, settings_.effort, kind);
  Decomposition walk = best.terms;
  for (int attempts = 0;
       !best.passes && budget.allows_another_swap(attempts, best.error) && !request_.interrupted(); ++attempts) {
    const Index count = std::min<Index>(walk.rank(), 1 + attempts % swapping::most_terms);
    Candidate next = swapped(walk, count, rank, patience);
    if (next.error < swapping::walk_margin * best.error && next.terms.rank() > 0) walk = next.terms;
    if (next.is_better_than(best)) best = std::move(next);
  }
  return report(refitter_.by_gauss_newton(std::move(best)));
}

/// Drops `count` weak terms, lets the rest move, and fills up to `rank` with peaks of the residual.
Candidate RankSearch::swapped(const Decomposition& terms, Index count, Index rank, double patience) {
  const Decomposition kept =
      without_weakest(request_, refitter_.pulled_apart(terms), count, swapping::drop_jitter);
  const Decomposition moved = fitter_.fit_in_hs(kept, patience_for::making_room).terms;
  return fit(with_peaks(request_, moved, rank - moved.rank(), settings_.positive, swapping::peak_jitter),
             patience);
}

std::vector<Decomposition> RankSearch::curve(const Decomposition& terms) {
  std::vector<Decomposition> fits{terms};
  while (fits.back().rank() > 1 && !request_.interrupted()) {
    fits.push_back(fitter_.fit(without_weakest(request_, fits.back(), 1), patience_for::given_rank).terms);
  }
  std::reverse(fits.begin(), fits.end());
  return fits;
}

Candidate RankSearch::fit(const Decomposition& start, double patience) {
  const bool decides_exactly = patience == patience_for::deciding && is_nearly_exact(request_.epsilon);
  return report(fitter_.fit(start, decides_exactly ? patience_for::deciding_exactly : patience));
}

/// The trace gets the least error at each rank.
Candidate RankSearch::report(Candidate candidate) {
  double& least = least_errors_.try_emplace(candidate.terms.rank(), infinity).first->second;
  if (candidate.error < least) {
    least = candidate.error;
    request_.progress(candidate.terms.rank(), least);
  }
  return candidate;
}

bool RankSearch::is_nearly_exact(double error) const { return error < nearly_exact * empty_error_; }

bool RankSearch::is_far_miss(const Candidate& candidate) const {
  return candidate.error > far_miss * request_.epsilon;
}

}  // namespace srank::plugins
