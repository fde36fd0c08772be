// The numbers here were set by trial, and trade time for rank.
#include "growth_plan.hpp"

#include <algorithm>
#include <cmath>
#include <srank/monomials.hpp>
#include <srank/toolkit/formula.hpp>

namespace srank::plugins {
namespace {

/// Below the floor no fit can pass, so the rank doubles, plus this.
constexpr Index first_step = 4;
/// Above it the rank grows by one part in this many, which bounds what pruning must take back.
constexpr Index growth_parts = 6;
/// Of the generic rank.
constexpr double crowded_share = 0.8;

namespace foresight {
/// Fewer terms are cheap to prune.
constexpr Index least_rank = 64;
/// The fall is steady while a new term gains this share of what the average one has.
constexpr double steady_share = 0.3;
/// An annealed fit needs about this share of the terms that short fits need.
constexpr double annealed_share = 0.9;
/// Closing in adds this share of the terms that seem to be missing, since the fit also goes on improving.
constexpr double closing_share = 0.6;
}  // namespace foresight

Index crowded_rank_of(const DecomposeRequest& request) {
  constexpr double most_entries = 1e18;  // fits an Index
  const Tensor& f = request.tensor;
  double entries = std::min(Monomials::count(f.n(), f.d()), most_entries);
  // A norm on a list sees no more numbers than that has.
  if (const auto formula = request.norm.facts(f.n(), f.d()).formula; formula && formula->weights.size() > 0)
    entries = std::min(entries, static_cast<double>(formula->weights.size()));
  return std::max(request.rank_floor, static_cast<Index>(crowded_share * entries / f.n()));
}

double square_gap(double larger, double smaller) { return (larger - smaller) * (larger + smaller); }

}  // namespace

GrowthPlan::GrowthPlan(const DecomposeRequest& request, double tensor_norm, bool may_anneal)
    : request_(request),
      tensor_norm_(tensor_norm),
      may_anneal_(may_anneal),
      crowded_rank_(crowded_rank_of(request)) {}

GrowthPlan::Round GrowthPlan::next(const toolkit::Candidate& now) const {
  const Index usual = usual_step(now.terms.rank());
  if (!steady_gain_) return {usual, Fit::passing};
  const auto rank = static_cast<double>(now.terms.rank());
  const double missing = square_gap(now.error, request_.epsilon) / *steady_gain_;
  const double wanted =
      has_annealed_ ? foresight::closing_share * missing : foresight::annealed_share * (rank + missing) - rank;
  if (!(wanted < static_cast<double>(usual))) return {usual, Fit::passing};
  return {1 + static_cast<Index>(std::max(wanted, 0.0)), has_annealed_ ? Fit::closing : Fit::annealed};
}

void GrowthPlan::record(const toolkit::Candidate& before, const toolkit::Candidate& after, Fit fit) {
  has_annealed_ = has_annealed_ || fit == Fit::annealed;
  const Index rank = after.terms.rank();
  const Index added = rank - before.terms.rank();
  if (has_annealed_ || !may_anneal_ || rank < foresight::least_rank) return;
  // In a short round most of the gain is that of the old terms.
  if (2 * growth_parts * added < rank) return;
  const double gain = square_gap(before.error, after.error) / static_cast<double>(added);
  const double average = square_gap(tensor_norm_, after.error) / static_cast<double>(rank);
  steady_gain_ = gain > 0 && gain > foresight::steady_share * average ? std::optional(gain) : std::nullopt;
}

Index GrowthPlan::usual_step(Index rank) const {
  const Index short_of_floor = request_.rank_floor - rank;
  const Index step = short_of_floor > 0 ? std::min(short_of_floor, first_step + rank) : 1 + rank / growth_parts;
  const Index most = rank < crowded_rank_ ? std::min(crowded_rank_, request_.max_rank) : request_.max_rank;
  return std::min(step, most - rank);
}

}  // namespace srank::plugins
