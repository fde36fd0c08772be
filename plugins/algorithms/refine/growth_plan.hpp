// How many terms each round of growth adds.
#pragma once

#include <optional>
#include <srank/toolkit/fit.hpp>

namespace srank::plugins {

/// The rank grows by a fixed share, and pruning takes back what was too much. But a tensor that is like noise has
/// no terms that stand out, and pruning it is slow. There the plan foresees the rank from the error's steady fall,
/// asks for one annealed fit just below it, and closes in from there.
class GrowthPlan {
 public:
  enum class Fit {
    passing,   ///< The search only passes through this rank.
    annealed,  ///< The one long fit.
    closing,   ///< It may be the last.
  };

  struct Round {
    Index added;
    Fit fit;
  };

  /// The request must outlive this object. `tensor_norm` is the error of no terms.
  GrowthPlan(const DecomposeRequest& request, double tensor_norm, bool may_anneal);

  /// No round passes over the floor, the crowded rank or the limit.
  Round next(const toolkit::Candidate& now) const;
  void record(const toolkit::Candidate& before, const toolkit::Candidate& after, Fit fit);

  /// Near the generic rank any tensor has exact fits, and no pruning leads from those to a shorter one. So growth
  /// pauses for swaps at this rank.
  Index crowded_rank() const { return crowded_rank_; }

 private:
  Index usual_step(Index rank) const;

  const DecomposeRequest& request_;
  double tensor_norm_;
  bool may_anneal_;
  Index crowded_rank_;
  /// The fall of the squared error for each term, where that is steady.
  std::optional<double> steady_gain_;
  bool has_annealed_ = false;
};

}  // namespace srank::plugins
