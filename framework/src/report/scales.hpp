// The range that all panels of a figure share.
#pragma once

#include "report/figure.hpp"

namespace srank {

/// Sets both axes from the data, and widens y for the bounds that are near. A bound that is far off is left off
/// the scale, with a footnote. An axis is logarithmic unless the request or the data say otherwise.
void settle_scales(Figure& figure, const PlotRequest& request);

}  // namespace srank
