// Fitting in an L_r norm, on a weighted sample of the sphere.
#pragma once

#include <srank/random.hpp>
#include <srank/toolkit/minimize.hpp>
#include <srank/toolkit/weights.hpp>

namespace srank::toolkit {

/// The points that a fit with this many unknowns draws.
Index lr_sample_size(Index unknowns);
/// Whether those are so few that the fit follows their noise.
bool is_lr_sample_short(Index unknowns);

/// Moves all weights and vectors to lower |f - terms|_r, on a sample that is drawn where that residual's mass is.
/// The weights keep to the rules' cap and sign. The goal in `stopping` is the square of the norm.
Decomposition fit_in_lr(const Tensor& f, const Decomposition& start, double r, WeightRules rules,
                        Stopping stopping, Random& random);

}  // namespace srank::toolkit
