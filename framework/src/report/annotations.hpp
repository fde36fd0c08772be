// What a figure says about its own points.
#pragma once

#include "report/figure.hpp"

namespace srank {

/// Once the scales are settled: explains the marks, fits exponents, and staggers lines that would hide each other.
void annotate(Figure& figure, const PlotRequest& request);

}  // namespace srank
