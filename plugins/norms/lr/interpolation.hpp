#pragma once

#include <functional>
#include <srank/norm.hpp>

namespace srank::plugins {

/// The exact norm at an even exponent, if it can be afforded.
using EvenNorms = std::function<std::optional<Measurement>(double r)>;

/// Proved ends of the L_r norm from the even norms around r, and from a bound on L_inf if none above r can be had.
/// Nothing if the threshold lies between them.
std::optional<Interval> settle_by_interpolation(double r, double threshold, const EvenNorms& even_norm,
                                                const std::function<double()>& sup_bound);

}  // namespace srank::plugins
