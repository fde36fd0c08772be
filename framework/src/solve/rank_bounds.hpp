#pragma once

#include <srank/core.hpp>

namespace srank {

/// The rank of a generic complex tensor, by Alexander and Hirschowitz. It is also the least typical real rank.
SRANK_API double generic_rank(int n, int d);

}  // namespace srank
