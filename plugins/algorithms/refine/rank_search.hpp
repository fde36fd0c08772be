// The search for the fewest terms at one tolerance: grow until the terms pass, then prune while they still do.
#pragma once

#include <map>

#include "refitter.hpp"
#include "swap_budget.hpp"

namespace srank::plugins {

struct RefineSettings {
  /// Scales the number of swaps.
  double effort = 1;
  /// In the user's units.
  double max_weight_sum = infinity;
  bool positive = false;
  /// Whether to fit a norm that has no gradient by differences.
  bool by_differences = false;

  toolkit::WeightRules limits(const DecomposeRequest& request) const {
    return {.cap = max_weight_sum / request.unit, .positive = positive};
  }
};

class RankSearch {
 public:
  using Candidate = toolkit::Candidate;

  /// Both must outlive this object.
  RankSearch(const DecomposeRequest& request, const RefineSettings& settings);

  /// The fewest terms found that pass, or else the best fit within the limits.
  Candidate run(const Decomposition& start);

  /// Where a nearly exact fit has about the generic rank, looks for a shorter one that no pruning leads to.
  Candidate thin(Candidate best);

  bool only_tests() const { return fitter_.only_tests(); }

  /// Polishes the terms, and adds the curve if that is wanted.
  DecomposeResult finish(Candidate best);

 private:
  Candidate grow(Candidate best);
  Candidate grown_in_hs(Candidate now) const;
  bool has_gained(const Candidate& before, const Candidate& after) const;
  bool is_creeping(const Candidate& before, const Candidate& after) const;
  Candidate from_above(const Decomposition& terms);
  Candidate prune(Candidate best);
  Candidate completed(const Decomposition& terms, Index most);
  Candidate one_fewer(const Decomposition& terms);
  Candidate or_regrown(Candidate best, Index rank);
  Candidate swap_terms(Candidate best, double patience, SwapBudget::Kind kind);
  Candidate swapped(const Decomposition& terms, Index count, Index rank, double patience);
  Decomposition grown(const Decomposition& terms, Index count, double jitter = 0) const;
  Decomposition pruned(const Decomposition& terms, Index count, double jitter = 0) const;
  std::vector<Decomposition> curve(const Decomposition& terms);

  Candidate fit(const Decomposition& start, double patience);
  Candidate report(Candidate candidate);
  double deciding_patience(Index rank) const;
  bool is_sup() const;
  bool is_nearly_exact(double error) const;
  bool is_near_generic(Index rank) const;
  bool is_far_miss(const Candidate& candidate) const;

  const DecomposeRequest& request_;
  const RefineSettings& settings_;
  toolkit::Fitter fitter_;
  Refitter refitter_;
  std::map<Index, double> least_errors_;
  /// The fit with no terms, whose error is the tensor's norm.
  Candidate empty_;
  bool has_annealed_ = false;
};

}  // namespace srank::plugins
