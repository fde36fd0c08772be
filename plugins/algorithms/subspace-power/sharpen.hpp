#pragma once

#include <srank/toolkit/peaks.hpp>

namespace srank::plugins {

/// Takes points near maxima of `closeness` to within about the angle `precision` of them. It goes by slopes alone:
/// values tell a maximum to only half the digits, and so does a climb.
toolkit::Peaks sharpened(const Tensor& closeness, Matrix points, double precision);

}  // namespace srank::plugins
