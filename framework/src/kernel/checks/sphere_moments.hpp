// Moments of a coordinate, on the sphere and under a normal density.
#pragma once

#include <cmath>

namespace srank::proof {

inline long double log_gamma(long double x) {
  int sign = 0;
  return lgammal_r(x, &sign);  // lgamma itself writes a global
}

/// The logarithm of the mean of |g|^p for a standard normal g, less p/2 log 2.
inline long double log_normal_moment(long double p) { return log_gamma((p + 1) / 2) - log_gamma(0.5L); }

/// The same for the length of a standard normal vector in R^n.
inline long double log_length_moment(int n, long double p) { return log_gamma((n + p) / 2) - log_gamma(n / 2.0L); }

/// The logarithm of the mean of |x_1|^p over the sphere in R^n.
inline long double log_sphere_moment(int n, long double p) {
  return log_normal_moment(p) - log_length_moment(n, p);
}

}  // namespace srank::proof
