#pragma once

#include <srank/norm.hpp>

#include "cover.hpp"

namespace srank::plugins {

/// From a fit in HS, which grows for as long as its error falls fast. It is close if f is a sum of few terms that
/// do not cancel, such as orthogonal ones.
Cover cover_by_few_terms(const Tensor& f, const NormRequest& request);

}  // namespace srank::plugins
