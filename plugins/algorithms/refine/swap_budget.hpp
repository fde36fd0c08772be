// How many swaps of terms a fit gets before the search gives up on its rank. It counts work, never seconds.
#pragma once

#include <srank/toolkit/fit.hpp>

namespace srank::plugins {

class SwapBudget {
 public:
  enum class Kind {
    whole,    ///< Every swap that the work allows.
    by_miss,  ///< Fewer, the farther the error lies above epsilon.
    few,      ///< The same, but always a few: a fit in L_inf gives up early, so its miss tells little.
  };

  /// For swaps at this rank. `tensor_norm` is the error of no terms.
  SwapBudget(const DecomposeRequest& request, const toolkit::Fitter& fitter, Index rank, double tensor_norm,
             double effort, Kind kind);

  bool allows_another_swap(int attempts, double error) const;

 private:
  double epsilon_;
  double effort_;
  double most_swaps_;
  /// A miss is measured in these units, and counts for no more than `largest_miss_`.
  double yardstick_;
  double largest_miss_;
};

}  // namespace srank::plugins
