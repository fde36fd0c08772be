// The search below the generic rank. The numbers here were set by trial, and trade time for rank.
#include <algorithm>
#include <srank/monomials.hpp>

#include "patience.hpp"
#include "rank_search.hpp"
#include "term_moves.hpp"
#include "thinning.hpp"

namespace srank::plugins {
namespace {

namespace thinning {
/// The rounds at an effort of 1: this many for each term, within these multiply-adds.
constexpr double rounds_per_term = 4;
constexpr double work = 6e10;
/// A decomposition that lies this many terms below the generic rank is no accident, and seldom has a rival.
constexpr double telling_gap = 2;
}  // namespace thinning

}  // namespace

toolkit::Candidate RankSearch::thin(Candidate best) {
  const Tensor& f = request_.tensor;
  const auto is_in_doubt = [&](Index rank) {
    return rank > std::max<Index>(request_.rank_floor, 1) && is_near_generic(rank);
  };
  const Index rank = best.terms.rank();
  if (!best.passes || f.d() < 3 || fitter_.is_in_own_norm() || !is_nearly_exact(request_.epsilon) ||
      !is_in_doubt(rank))
    return best;
  const double rounds = settings_.effort * std::min(thinning::rounds_per_term * static_cast<double>(rank),
                                                    thinning::work / Thinning::round_cost(f, rank));
  if (rounds < 1) return best;
  Thinning thinning(f, rank, settings_.positive);
  for (int round = 1; round <= rounds && is_in_doubt(best.terms.rank()) && !request_.interrupted(); ++round) {
    const auto thinned = thinning.next(request_.random, request_.interrupted);
    if (!thinned) continue;
    Candidate fewer = completed(*thinned, best.terms.rank() - 1);
    if (fewer.passes) best = prune(std::move(fewer));
  }
  return best;
}

/// Thinning loses light terms, so peaks are added, up to `most` terms. They come one at a time: with two to spare,
/// a fit has so many near solutions that it misses the exact one.
toolkit::Candidate RankSearch::completed(const Decomposition& terms, Index most) {
  Decomposition start = pruned(terms, std::max<Index>(terms.rank() - most, 0));
  for (Index rank = start.rank();; ++rank) {
    Candidate next = report(refitter_.by_gauss_newton(fitter_.fit(start, patience_for::passing)));
    if (next.passes || rank >= most || request_.interrupted()) return next;
    start = grown(next.terms, 1);
  }
}

bool RankSearch::is_near_generic(Index rank) const {
  const Tensor& f = request_.tensor;
  return static_cast<double>(rank) > Monomials::count(f.n(), f.d()) / f.n() - thinning::telling_gap;
}

}  // namespace srank::plugins
