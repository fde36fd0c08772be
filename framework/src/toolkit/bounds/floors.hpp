// The ways to a floor on the rank. Each takes a request whose epsilon is in its own norm.
#pragma once

#include <srank/norm.hpp>

namespace srank::proof {

enum class Quadratic { hs, l2 };

/// From the flattening with the best null part.
RankFloor gram_floor(const FloorRequest& request, Quadratic norm);
/// In HS, for odd orders.
RankFloor koszul_floor(const FloorRequest& request);
/// The same with a search for the best shift, on fewer directions.
RankFloor shifted_koszul_floor(const FloorRequest& request);
/// In L_inf: from the eigenvalues of f(u, ..., u, ., .), from the span of the gradients, and from a circle.
SRANK_API RankFloor slice_floor(const FloorRequest& request);
RankFloor gradient_floor(const FloorRequest& request);
RankFloor sign_change_floor(const FloorRequest& request);
/// In the nuclear norm.
RankFloor dual_floor(const FloorRequest& request);
/// In L_r, and at most 1.
RankFloor pairing_floor(const FloorRequest& request, double r);

}  // namespace srank::proof
