// From a fit to whole vectors whose powers may add up to the tensor exactly.
#pragma once

#include "kernel/solve/solve.hpp"

namespace srank::toolkit {

/// Offers vectors until one set is taken, there are no more, or its work is spent.
SRANK_API void offer_whole_vectors(const WholeVectorRequest& request);

}  // namespace srank::toolkit
