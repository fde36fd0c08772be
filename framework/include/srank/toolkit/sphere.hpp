// Norms on the unit sphere, with its probability measure, that need no search. Every result covers its rounding.
#pragma once

#include <srank/norm.hpp>
#include <srank/toolkit/peaks.hpp>

namespace srank::toolkit {

/// The logarithm of the mean of |<v, x>|^p over the sphere in R^n, for a unit vector v.
SRANK_API long double log_sphere_moment(int n, double p);

/// The L_2 norm, as a positive sum over the tensor's repeated traces. `width` is as in Tensor::hs_bounds.
SRANK_API Interval l2_norm(const Tensor& g, double width = 1e-10);

/// The c with |g|_2 >= c |g|_HS.
SRANK_API double l2_over_hs(int n, int d);
/// A c with |g|_r >= c |g|_2, for r >= 1.
SRANK_API double lr_over_l2(int n, int d, double r);

/// The L_r norm for even r, by the product Gauss-Gegenbauer rule of degree r d (Cristancho and Velasco).
/// The nodes are streamed. Ask for the cost first.
SRANK_API Interval quadrature_norm(const Tensor& g, double r);
/// Its multiply-adds; infinite where it cannot be used.
SRANK_API double quadrature_cost(const Tensor& g, double r);

/// The L_r norm for even r, by the cheapest way that is exact up to rounding: that rule, multiplying out g^(r/2),
/// or for r = 4 a sum over a few powers. Nothing if each takes more than `work` multiply-adds. L_2 is always
/// given.
SRANK_API std::optional<Measurement> even_norm(const Tensor& g, double r, double work);

/// Upper bounds in L_r. At large n and d they lie far below Tensor::magnitude and Tensor::rounding.
struct LrBounds {
  double norm = 0;
  /// On the difference between the computed values and the true ones.
  double rounding = 0;
};

/// By the triangle inequality over the stored terms.
SRANK_API LrBounds lr_bounds(const Tensor& tensor, double r);

/// Barvinok's C with |g|_inf <= C |g|_r, for even r.
SRANK_API double barvinok_factor(int n, int d, double r);

/// An upper bound on |g|_inf: the largest singular value of a flattening, with the best of a few multiples of
/// |x|^d set aside first. It is looser or infinite where it would take more than `effort` times a second or so.
SRANK_API double flattening_bound(const Tensor& g, double effort = 1);

/// The interval for the largest f (Side::positive) or |f|: from its value at a unit vector, less the rounding, to
/// an upper end that the caller has proved.
SRANK_API Measurement attained_at(const Tensor& f, const Vector& point, Side side, double upper,
                                  const std::string& method);

}  // namespace srank::toolkit
