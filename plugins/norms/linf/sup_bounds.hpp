// Proved upper bounds on the largest |g| over the sphere. Each covers its own rounding, and is infinite
// where it would take more than `effort` times its usual work.
#pragma once

#include <functional>
#include <srank/toolkit/proofs.hpp>

namespace srank::plugins {

/// The error of a value at a point that was scaled to unit length with rounding.
double rounding_near_sphere(const Tensor& g);

/// For a sum of powers with d >= 2: the top eigenvalue of the sum of |w| v v'.
double second_moment_bound(const Tensor& g);

/// For a list: the sum of its monomials' own maxima.
double monomial_bound(const Tensor& g);

/// Barvinok's inequality, from the highest L_2k norm that can be had exactly.
double barvinok_bound(const Tensor& g, double effort);

/// A covering net that is refined only where the maximum can still lie.
/// `enough` gives, for the best value seen, the bound below which a cell needs no more work.
/// `best`, one point, is raised if the net finds a better.
double net_bound(const Tensor& g, toolkit::Peaks& best, const std::function<double(double)>& enough, double effort,
                 const std::function<bool()>& interrupted);

/// Sums of squares, by the toolkit's search. CSDP, within `effort`, finds the last digits where that stalls.
toolkit::SquaresBound sos_bound(const Tensor& g, const toolkit::Peaks& known, toolkit::SquaresSearch search,
                                double effort, Random& random);

}  // namespace srank::plugins
