#pragma once

#include "kernel/solve/check.hpp"

namespace srank {

/// Puts rational terms in place of a graded solution's, and grades those, if the search finds some whose sum is
/// the tensor. Otherwise it only adds a note.
void make_exact(Solution& solution, const ExactGoal& goal, const Problem& problem, const Method& method,
                Tolerance& tolerance, Deadline& deadline);

}  // namespace srank
