// The first coefficient of L_2 in terms of HS; traces.hpp has the others.
#pragma once

#include <cmath>
#include <srank/monomials.hpp>

namespace srank::proof {

/// A positive number with an exponent of its own. The coefficients of L_2 start near 2^-d, below any long double.
class LongProduct {
 public:
  void multiply(long double factor) {
    int shift = 0;
    mantissa_ = std::frexp(mantissa_ * factor, &shift);
    exponent_ += shift;
  }
  long double times(long double number) const { return std::ldexp(mantissa_ * number, exponent_); }

 private:
  long double mantissa_ = 1;
  int exponent_ = 0;
};

inline LongProduct l2_leading_coefficient(int n, int d) {
  LongProduct coefficient;
  for (int i = 0; i < d; ++i) coefficient.multiply((i + 1.0L) / (n + 2.0L * i));
  return coefficient;
}

/// The c with |g|_2 >= c |g|_HS.
inline double l2_over_hs(int n, int d) {
  const auto ratio = static_cast<double>(std::sqrt(l2_leading_coefficient(n, d).times(1)));
  return std::isnormal(ratio) ? ratio : 0;  // a subnormal number may have been rounded far up
}

/// The c with |g|_2 >= c |g|_inf: the squares of an orthonormal basis add up to the dimension at every point.
inline double l2_over_sup(int n, int d) { return 1 / std::sqrt(Monomials::count(n, d)); }

/// The root of E g(z)^2 for a standard normal z, over |g|_2: that of E |z|^(2d) = n (n+2) ... (n+2d-2).
inline double normal_over_l2(int n, int d) {
  LongProduct moment;
  for (int i = 0; i < d; ++i) moment.multiply(n + 2.0L * i);
  return static_cast<double>(std::sqrt(moment.times(1)));
}

}  // namespace srank::proof
