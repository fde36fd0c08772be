#pragma once

#include "kernel/solve/solve.hpp"

namespace srank {

/// Of the problem's start and its stored fits: the fewest terms within epsilon, or else the closest. Each is
/// measured, so it does not matter how its tensor was written, or in which norm it was fitted. Terms that are no
/// closer than zero are of another tensor. No terms if there are only such.
Decomposition choose_start(const Problem& problem, const Method& method, double epsilon, Deadline& deadline);

}  // namespace srank
