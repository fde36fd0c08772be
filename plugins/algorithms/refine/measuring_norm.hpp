// A norm that only measures. The search has fitted in HS, and goes on by differences where that is affordable.
#pragma once

#include "rank_search.hpp"

namespace srank::plugins {

/// The better of the result in HS and one in the norm itself. If there is none in the norm, a note says why.
DecomposeResult refined_by_differences(const DecomposeRequest& request, RefineSettings settings,
                                       DecomposeResult in_hs);

}  // namespace srank::plugins
