// Growth and pruning. The numbers here were set by trial, and trade time for rank.
#include "rank_search.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <srank/monomials.hpp>
#include <srank/setup.hpp>

#include "growth_plan.hpp"
#include "patience.hpp"
#include "term_moves.hpp"

namespace srank::plugins {
namespace {

using toolkit::Candidate;

/// An error below this share of the tensor's norm is nearly exact.
constexpr double nearly_exact = 0.003;
/// An error above this multiple of epsilon hints at a poor local minimum, which more steps do not leave.
constexpr double far_miss = 2;

namespace growth {
/// A round has stalled if the error falls by less than a share in this range, and growth ends after this many in a
/// row.
constexpr Range least_gain{1e-7, 1e-4};
constexpr int max_stalled_rounds = 3;
/// For a binary form. At a higher order, the weights that it would need swamp a double's digits.
constexpr int max_binary_rounds = 50;
/// The share by which the HS error must fall to count instead; it does for up to 500 equal peaks.
constexpr double least_hs_gain = 1e-3;
/// Below this share of the tensor's norm, a new term may fit only rounding. There it must halve the error.
constexpr double rounding_share = 1e-9;
/// Growth creeps if a new term gains less than this share of what the average one has, and at that rate the terms
/// still missing are more than the second share of the rank.
constexpr double creeping_share = 0.03;
constexpr double creeping_reach = 0.5;
}  // namespace growth

namespace quick_growth {
/// It runs once fits in L_inf have this many unknowns, and adds one part in this many at a time.
constexpr Index least_unknowns = 250;
constexpr Index parts = 4;
/// Where so many fits seem to pass and none is proved, proofs are too loose for it to be quick.
constexpr int most_unproved = 2;
}  // namespace quick_growth

/// A fit that is to be exact, and misses by this share of an average term, lacks a term that no swap replaces.
constexpr double whole_term_share = 0.5;
/// In L_inf there are no swaps where a step costs more than this.
constexpr double costly_sup_step = 4e7;

/// Pruning doubles its stride after each success, up to one part in this many of the rank.
constexpr Index pruning_parts = 32;

/// A given rank is also approached from this many terms more, and one part in `parts`. A step there or back takes
/// one part in `step_parts`.
namespace spare {
constexpr Index least_terms = 2;
constexpr Index parts = 2;
constexpr Index step_parts = 6;
}  // namespace spare

namespace annealing {
/// The one long fit of a tensor like noise. That of a cubic settles sooner.
constexpr Refitter::Annealing thorough{.first_ridge = 1, .steps = 420};
constexpr Refitter::Annealing thorough_cubic{.first_ridge = 1, .steps = 300};
/// After it, patience * the multiply-adds of a step <= this.
constexpr double patience_work = 4e8;
/// Swaps seldom improve on it, so there are none where a step costs more than this.
constexpr double costly_step = 2e7;
}  // namespace annealing

/// Few terms can take next to nothing from a binary form with many real roots, though d of them take all.
bool has_stalled(const Tensor& f, Index rank, int stalled_rounds) {
  const bool may_need_more =
      f.n() == 2 && rank < f.d() && stalled_rounds < std::min(f.d(), growth::max_binary_rounds);
  return stalled_rounds >= growth::max_stalled_rounds && !may_need_more;
}

Stop reason_to_stop(const DecomposeRequest& request, const Candidate& best) {
  if (request.interrupted()) return Stop::interrupted;
  return best.passes ? Stop::converged : request.limit(best.terms.rank()).value_or(Stop::stalled);
}

}  // namespace

RankSearch::RankSearch(const DecomposeRequest& request, const RefineSettings& settings)
    : request_(request),
      settings_(settings),
      fitter_(settings.by_differences ? toolkit::Fitter::by_differences(request, settings.limits(request))
                                      : toolkit::Fitter(request, settings.limits(request))),
      refitter_(request, fitter_, settings.limits(request)),
      empty_(fitter_.assess(Decomposition{Vector(0), Matrix(request.tensor.n(), 0)})) {}

Candidate RankSearch::run(const Decomposition& start) {
  Candidate best = report(empty_);
  const bool starts_at_last_rank = start.rank() >= request_.max_rank;
  if (start.rank() > 0 && !best.passes)
    best = fit(start, starts_at_last_rank ? patience_for::last_rank : deciding_patience(start.rank()));
  best = grow(std::move(best));
  if (best.passes) return prune(std::move(best));
  if (!starts_at_last_rank) best = fit(best.terms, patience_for::last_rank);
  if (fitter_.is_in_own_norm() && !settings_.by_differences && best.terms.rank() == request_.max_rank &&
      !best.passes) {
    Candidate other = from_above(best.terms);
    if (other.is_better_than(best)) best = report(std::move(other));
  }
  return swap_terms(std::move(best), patience_for::given_rank, SwapBudget::Kind::whole);
}

DecomposeResult RankSearch::finish(Candidate best) {
  best = refitter_.polished(std::move(best));
  request_.progress(best.terms.rank(), best.error);
  DecomposeResult result{best.terms, reason_to_stop(request_, best)};
  if (request_.want_curve) result.curve = curve(best.terms);
  return result;
}

Candidate RankSearch::grow(Candidate best) {
  GrowthPlan plan(request_, empty_.error, !is_sup() && !is_nearly_exact(request_.epsilon));
  bool may_pause = plan.crowded_rank() < request_.max_rank && request_.tensor.d() > 2;
  int stalled_rounds = 0;
  std::optional<Candidate> in_hand;
  while (!best.passes && !has_stalled(request_.tensor, best.terms.rank(), stalled_rounds) &&
         !request_.limit(best.terms.rank())) {
    if (is_nearly_exact(best.error)) best = report(refitter_.by_gauss_newton(std::move(best)));
    if (best.passes) break;
    if (is_sup() && !in_hand && best.terms.vectors.size() >= quick_growth::least_unknowns)
      in_hand = grown_in_hs(best);
    if (in_hand && in_hand->passes && in_hand->terms.rank() <= best.terms.rank()) break;

    const GrowthPlan::Round round = plan.next(best);
    Decomposition more = grown(refitter_.pulled_apart(best.terms), round.added);
    if (round.fit == GrowthPlan::Fit::annealed) {
      const Index lacking = best.terms.rank() + round.added - more.rank();
      more = more.extended(request_.random.sphere(request_.tensor.n(), std::max<Index>(lacking, 0)));
      more = refitter_.annealed(more, request_.tensor.d() > 3 ? annealing::thorough : annealing::thorough_cubic);
      has_annealed_ = true;
    }
    const bool may_decide =
        round.fit != GrowthPlan::Fit::passing || more.rank() == request_.rank_floor || stalled_rounds > 0;
    Candidate next = fit(more, may_decide ? deciding_patience(more.rank()) : patience_for::passing);
    if (may_pause && more.rank() == plan.crowded_rank() && is_far_miss(next)) {
      may_pause = false;
      next = swap_terms(std::move(next), deciding_patience(more.rank()), SwapBudget::Kind::whole);
    }

    if (is_creeping(best, next)) next = fit(next.terms, patience_for::given_rank);

    plan.record(best, next, round.fit);
    stalled_rounds = has_gained(best, next) ? 0 : stalled_rounds + 1;
    // Outside HS one more term need not help at once, so it stays anyway.
    if (next.is_better_than(best) || next.terms.rank() > best.terms.rank()) best = std::move(next);
  }
  const bool is_in_hand_better =
      in_hand && in_hand->passes && (!best.passes || in_hand->terms.rank() < best.terms.rank());
  return is_in_hand_better ? report(std::move(*in_hand)) : best;
}

/// Fits in L_inf take seconds each. Fits in HS need more terms, but leave a proved result if time runs out.
Candidate RankSearch::grown_in_hs(Candidate now) const {
  int unproved = 0;
  for (double square = infinity;
       !now.passes && unproved < quick_growth::most_unproved && !request_.limit(now.terms.rank());) {
    const Index added = std::min(1 + now.terms.rank() / quick_growth::parts, request_.max_rank - now.terms.rank());
    const toolkit::HsFit next = fitter_.fit_in_hs(grown(now.terms, added), patience_for::deciding);
    if (!(next.square < square * (1 - growth::least_hs_gain))) break;
    square = next.square;
    now = fitter_.assess(next);
    if (now.error <= request_.epsilon) ++unproved;
  }
  return now;
}

/// Where a norm is badly conditioned, short fits leave most of each term's gain undone, and growth would run far
/// past the rank.
bool RankSearch::is_creeping(const Candidate& before, const Candidate& after) const {
  const auto rank = static_cast<double>(after.terms.rank());
  const double added = rank - static_cast<double>(before.terms.rank());
  if (!fitter_.is_in_own_norm() || after.passes || added <= 0) return false;
  const double square = after.error * after.error;
  const double gain = (before.error * before.error - square) / added;
  const double average = (empty_.error * empty_.error - square) / rank;
  const double missing = square - request_.epsilon * request_.epsilon;
  return gain < growth::creeping_share * average && gain * growth::creeping_reach * rank < missing;
}

/// In L_inf the error stands still until the last of several equal peaks has its term, while that in HS falls.
bool RankSearch::has_gained(const Candidate& before, const Candidate& after) const {
  if (fitter_.is_in_own_norm() && after.error < growth::rounding_share * empty_.error)
    return after.error < before.error / 2;
  // Of noise with many entries, a term can take only a small share.
  const double share = 1 / Monomials::count(request_.tensor.n(), request_.tensor.d());
  if (after.error < before.error * (1 - std::clamp(share, growth::least_gain.min, growth::least_gain.max)))
    return true;
  return is_sup() &&
         refitter_.hs_error(after.terms) < refitter_.hs_error(before.terms) * (1 - growth::least_hs_gain);
}

/// With missing entries, a fit at the true rank mostly ends in a false minimum. One with terms to spare does not,
/// and pruning leads from it to the true terms.
Candidate RankSearch::from_above(const Decomposition& terms) {
  const Index rank = terms.rank();
  const Index most = rank + spare::least_terms + rank / spare::parts;
  Candidate now{terms};
  for (Index size = rank; size < most && !now.passes && !request_.interrupted();) {
    const Index added = std::min(1 + size / spare::step_parts, most - size);
    size += added;
    now = fitter_.fit(grown(now.terms, added), patience_for::deciding);
  }
  while (now.terms.rank() > rank) {
    const Index count =
        request_.interrupted() ? now.terms.rank() - rank : 1 + (now.terms.rank() - rank) / spare::step_parts;
    now = fitter_.fit(pruned(now.terms, count), patience_for::deciding);
  }
  return fitter_.fit(now.terms, patience_for::last_rank);
}

Candidate RankSearch::prune(Candidate best) {
  const Index least = std::max<Index>(request_.rank_floor, 1);
  Index stride = 1;
  bool may_stride = true;
  while (best.terms.rank() > least && !request_.interrupted()) {
    stride = std::min(stride, best.terms.rank() - least);
    Candidate fewer = stride == 1 ? one_fewer(best.terms) : fit(pruned(best.terms, stride), patience_for::passing);
    if (fewer.passes) {
      if (may_stride) stride = std::min(2 * stride, 1 + best.terms.rank() / pruning_parts);
      best = std::move(fewer);
    } else if (stride > 1) {
      stride = 1;
      may_stride = !has_annealed_;
    } else {
      break;
    }
  }
  return best;
}

Candidate RankSearch::one_fewer(const Decomposition& terms) {
  const double patience = deciding_patience(terms.rank());
  Candidate fewer = fit(pruned(terms, 1), patience);
  // No single term need look weak where three do the work of two.
  if (is_far_miss(fewer)) {
    Decomposition others = refitter_.without_spare_terms(terms);
    if (others.rank() == terms.rank()) others = pruned(others, 1);
    Candidate other = fit(others, patience);
    if (other.is_better_than(fewer)) fewer = std::move(other);
  }
  const bool lacks_a_term = fewer.error * static_cast<double>(terms.rank()) > whole_term_share * empty_.error;
  if (fitter_.is_in_own_norm() && is_nearly_exact(request_.epsilon) && lacks_a_term) return fewer;
  const double step = fitter_.step_cost(terms.rank()) / settings_.effort;
  if ((has_annealed_ && step > annealing::costly_step) || (is_sup() && step > costly_sup_step)) return fewer;
  fewer = swap_terms(std::move(fewer), patience, is_sup() ? SwapBudget::Kind::few : SwapBudget::Kind::by_miss);
  return or_regrown(std::move(fewer), terms.rank() - 1);
}

Decomposition RankSearch::grown(const Decomposition& terms, Index count, double jitter) const {
  return with_peaks(request_, std::bind_front(&toolkit::Fitter::peaks, &fitter_), terms, count, settings_.positive,
                    jitter);
}

Decomposition RankSearch::pruned(const Decomposition& terms, Index count, double jitter) const {
  return without_weakest(fitter_.first(), terms, count, request_.random, jitter);
}

std::vector<Decomposition> RankSearch::curve(const Decomposition& terms) {
  std::vector<Decomposition> fits{terms};
  while (fits.back().rank() > 1 && !request_.interrupted()) {
    fits.push_back(fitter_.fit(pruned(fits.back(), 1), patience_for::given_rank).terms);
  }
  std::reverse(fits.begin(), fits.end());
  return fits;
}

Candidate RankSearch::fit(const Decomposition& start, double patience) {
  return report(fitter_.fit(start, patience));
}

double RankSearch::deciding_patience(Index rank) const {
  if (is_nearly_exact(request_.epsilon)) return patience_for::deciding_exactly;
  if (!has_annealed_) return patience_for::deciding;
  const double affordable = settings_.effort * annealing::patience_work / fitter_.step_cost(rank);
  return std::clamp(affordable, patience_for::passing, patience_for::deciding);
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

bool RankSearch::is_sup() const {
  return request_.norm.facts(request_.tensor.n(), request_.tensor.d()).exponent == infinity;
}

bool RankSearch::is_nearly_exact(double error) const { return error < nearly_exact * empty_.error; }

bool RankSearch::is_far_miss(const Candidate& candidate) const {
  return candidate.error > far_miss * request_.epsilon;
}

}  // namespace srank::plugins
