// The search among the unions of orbits of one group.
#pragma once

#include "orbit_fit.hpp"

namespace srank::plugins {

struct OrbitGoal {
  const toolkit::HsFitter& target;
  bool positive;
  /// A squared error that will do.
  double square;
  Index max_rank;
  std::function<bool()> interrupted;
};

/// The fewest terms found that reach the goal, or else the closest fit.
OrbitFit search_orbits(const Group& group, const OrbitGoal& goal, Random& random);

}  // namespace srank::plugins
