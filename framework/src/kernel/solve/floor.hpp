// The floor of one run: the highest that the plain flattening and the norm prove.
#pragma once

#include "kernel/solve/solve.hpp"

namespace srank {

/// Writes the floor into a solution, and raises it there.
class FloorKeeper {
 public:
  FloorKeeper(const Problem& problem, const Norm& norm, Deadline& deadline, Solution& solution);

  /// What needs no search. The floor of an earlier epsilon stands, unless that was smaller.
  void begin(double epsilon, Deadline::Phase phase);
  /// For a graded solution: lets the norm spend work in step with the search's, which may be given as infinite.
  void raise(double search_work);
  void take(const RankFloor& floor);

 private:
  /// The request is about the problem's tensor as it is.
  RankFloor ask_norm(const FloorRequest& request) const;

  const Problem& problem_;
  const Norm& norm_;
  Deadline& deadline_;
  Solution& solution_;
  Random random_;
  std::optional<double> epsilon_;
  bool may_rise_ = true;
};

}  // namespace srank
