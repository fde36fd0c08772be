// The exact fits of one rank that lie near a given one. All of this needs d >= 2. Where there are `projections`,
// each vector stays in the subspace of its own.
#pragma once

#include <functional>
#include <optional>
#include <srank/random.hpp>
#include <srank/tensor.hpp>

namespace srank::toolkit {

/// Near an exact fit the error falls quadratically, so these bring a fit back if anything does.
inline constexpr int steps_after_a_move = 25;

/// The fit with all its digits, or nothing if it does not come down to rounding.
std::optional<Decomposition> fitted_exactly(const Tensor& f, const Decomposition& start, int steps,
                                            const std::function<bool()>& interrupted,
                                            const std::vector<Matrix>& projections = {});

/// An orthonormal basis of the moves of all vectors, one after another in a column, that keep the sum to first
/// order.
Matrix free_motions(const Decomposition& terms, int d, const std::vector<Matrix>& projections = {});

/// A random member of an exact fit's family, in which as many entries as may be are close to zero.
Decomposition sparse_relative(const Tensor& f, Decomposition terms, Random& random,
                              const std::function<bool()>& interrupted);

}  // namespace srank::toolkit
