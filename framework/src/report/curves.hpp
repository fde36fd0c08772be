// The curves that are more than a median at each setting: traces and profiles.
#pragma once

#include "report/figure.hpp"
#include "report/quantities.hpp"

namespace srank {

/// At each rank, the least error with at most that many terms. A run that has ended keeps its last error, so
/// every point is over the same runs. Of several tolerances the smallest counts, since it goes the farthest.
std::vector<FigurePoint> trace_points(const Results& results, const Rows& rows, bool is_relative);

/// Dolan and Moré's performance profiles.
struct Profiles {
  /// For each solver: at x, the share of the problems that it solved within x times the least cost.
  std::vector<std::vector<FigurePoint>> curves;
  std::size_t problems = 0;
  /// Problems that some solver has no record of.
  std::size_t left_out = 0;
};

/// `problem` holds the axes that tell problems apart. A run that is not ok has not solved its problem.
Profiles performance_profiles(const Results& results, const std::vector<Rows>& solvers, const Axes& problem,
                              const Quantity& cost);

}  // namespace srank
