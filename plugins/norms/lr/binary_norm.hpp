#pragma once

#include <optional>
#include <srank/norm.hpp>

namespace srank::plugins {

/// Proved ends of the L_r norm of a form in two variables. Nothing where the order is too high for ends within
/// `least_accuracy`.
std::optional<Measurement> binary_norm(const NormRequest& request, double r, double least_accuracy);

}  // namespace srank::plugins
