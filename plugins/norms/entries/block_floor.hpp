#pragma once

#include <srank/toolkit/formula.hpp>

namespace srank::plugins {

/// A floor from blocks of the flattening whose entries are all known. For k terms each has rank at most k.
RankFloor block_floor(const FloorRequest& request, const NormFormula& formula);

}  // namespace srank::plugins
