// Normal numbers by the Box-Muller transform, from eight xoshiro256++ streams side by side.
// Eight on every path, so that the vector width does not change the numbers.
#include <algorithm>
#include <array>
#include <numbers>

#include "tensor/kernels.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "tensor/random_kernels.cpp"
#include <hwy/foreach_target.h>
// foreach_target.h must come first.
#include <hwy/contrib/math/math-inl.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace srank::kernels::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
constexpr Size streams = 8;
constexpr hn::CappedTag<double, streams> reals;
constexpr hn::CappedTag<std::uint64_t, streams> words;
constexpr Size lanes = hn::MaxLanes(reals);
using Word = hn::Vec<decltype(words)>;
using Real = hn::Vec<decltype(reals)>;

HWY_INLINE Word next_bits(std::uint64_t* state) {
  const Word s0 = hn::Load(words, state);
  const Word s1 = hn::Load(words, state + streams);
  const Word old3 = hn::Load(words, state + 3 * streams);
  const Word s2 = hn::Xor(hn::Load(words, state + 2 * streams), s0);
  const Word s3 = hn::Xor(old3, s1);
  hn::Store(hn::Xor(s0, s3), words, state);
  hn::Store(hn::Xor(s1, s2), words, state + streams);
  hn::Store(hn::Xor(s2, hn::ShiftLeft<17>(s1)), words, state + 2 * streams);
  hn::Store(hn::RotateRight<19>(s3), words, state + 3 * streams);
  return hn::Add(hn::RotateRight<41>(hn::Add(s0, old3)), s0);
}

/// The top 52 bits as a number strictly between 0 and 1.
HWY_INLINE Real to_unit(Word bits) {
  const Word one = hn::BitCast(words, hn::Set(reals, 1.0));
  return hn::Sub(hn::BitCast(reals, hn::Or(hn::ShiftRight<12>(bits), one)), hn::Set(reals, 1 - 0x1p-53));
}

/// The Taylor series of sin(x)/x if First is 1, or of cos(x) if it is 0, given x^2. Exact to rounding for |x| <=
/// pi/4.
template <int First>
HWY_INLINE Real alternating_series(Real square) {
  constexpr int terms = 9;
  constexpr auto coefficients = [] {
    std::array<double, terms> all{1};
    for (int k = 1; k < terms; ++k) all.at(k) = -all.at(k - 1) / ((2 * k + First) * (2 * k + First - 1));
    return all;
  }();
  Real sum = hn::Set(reals, coefficients.back());
#pragma GCC unroll 8
  for (int k = terms - 2; k >= 0; --k) sum = hn::MulAdd(sum, square, hn::Set(reals, coefficients.at(k)));
  return sum;
}

// The angle comes in turns, so one exact step reduces it for both sine and cosine, unlike Highway's.
HWY_INLINE void store_polar(Real radius, Real turns, double* across, double* up) {
  const Real shift =
      hn::Set(reals, 0x1.8p52);  // adding it rounds to an integer, and leaves that in the lowest bits
  const Real shifted = hn::MulAdd(turns, hn::Set(reals, 4), shift);
  const Real rest = hn::MulSub(turns, hn::Set(reals, 4), hn::Sub(shifted, shift));
  const Real angle = hn::Mul(rest, hn::Set(reals, std::numbers::pi / 2));
  const Real square = hn::Mul(angle, angle);
  const Real sine = hn::Mul(angle, alternating_series<1>(square));
  const Real cosine = alternating_series<0>(square);
  const Word quarters = hn::BitCast(words, shifted);
  const auto is_odd = hn::RebindMask(reals, hn::TestBit(quarters, hn::Set(words, 1)));
  const Real length = hn::Xor(radius, hn::BitCast(reals, hn::ShiftLeft<63>(hn::ShiftRight<1>(quarters))));
  hn::StoreU(hn::Mul(length, hn::IfThenElse(is_odd, hn::Neg(sine), cosine)), reals, across);
  hn::StoreU(hn::Mul(length, hn::IfThenElse(is_odd, cosine, sine)), reals, up);
}

HWY_INLINE void draw_block(std::uint64_t* state, double* out) {
  for (Size lane = 0; lane < streams; lane += lanes) {
    const Real radius = hn::Sqrt(hn::Mul(hn::Set(reals, -2.0), hn::Log(reals, to_unit(next_bits(state + lane)))));
    store_polar(radius, to_unit(next_bits(state + lane)), out + lane, out + streams + lane);
  }
}

void run_normal(std::uint64_t seed, double* out, Size count) {
  HWY_ALIGN std::uint64_t state[4 * streams];
  for (std::uint64_t& word : state) word = split_mix(seed);
  double rest[2 * streams];
  for (Size done = 0; done < count; done += 2 * streams) {
    const bool whole = done + 2 * streams <= count;
    draw_block(state, whole ? out + done : rest);
    if (!whole) std::copy_n(rest, count - done, out + done);
  }
}

HWY_INLINE double squared_length(const double* point, Size n) {
  const Size whole = n - n % lanes;
  Real squares = hn::Zero(reals);
  for (Size i = 0; i < whole; i += lanes) {
    const Real part = hn::LoadU(reals, point + i);
    squares = hn::MulAdd(part, part, squares);
  }
  double sum = whole > 0 ? hn::GetLane(hn::SumOfLanes(reals, squares)) : 0;
  for (Size i = whole; i < n; ++i) sum += point[i] * point[i];
  return sum;
}

HWY_INLINE void scale(double* point, Size n, double factor) {
  Size i = 0;
  for (; i + lanes <= n; i += lanes) {
    hn::StoreU(hn::Mul(hn::LoadU(reals, point + i), hn::Set(reals, factor)), reals, point + i);
  }
  for (; i < n; ++i) point[i] *= factor;
}

// Roots and quotients are slow, so those of many points are taken together.
void run_normalize(double* points, Size n, Size count) {
  constexpr Size group = 64;
  HWY_ALIGN double factors[group] = {};
  for (Size first = 0; first < count; first += group) {
    const Size used = std::min(group, count - first);
    double* start = points + first * n;
    for (Size p = 0; p < used; ++p) factors[p] = squared_length(start + p * n, n);
    for (Size p = 0; p < used; p += lanes) {
      hn::Store(hn::Div(hn::Set(reals, 1), hn::Sqrt(hn::Load(reals, factors + p))), reals, factors + p);
    }
    for (Size p = 0; p < used; ++p) scale(start + p * n, n, factors[p]);
  }
}

}  // namespace srank::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace srank::kernels {

HWY_EXPORT(run_normal);
HWY_EXPORT(run_normalize);

void fill_normal(std::uint64_t seed, double* out, Size count) {
  HWY_DYNAMIC_DISPATCH(run_normal)(seed, out, count);
}

void normalize(double* points, Size n, Size count) { HWY_DYNAMIC_DISPATCH(run_normalize)(points, n, count); }

std::uint64_t split_mix(std::uint64_t& state) {
  std::uint64_t mixed = state += 0x9e3779b97f4a7c15;
  mixed = (mixed ^ (mixed >> 30U)) * 0xbf58476d1ce4e5b9;
  mixed = (mixed ^ (mixed >> 27U)) * 0x94d049bb133111eb;
  return mixed ^ (mixed >> 31U);
}

}  // namespace srank::kernels
#endif
