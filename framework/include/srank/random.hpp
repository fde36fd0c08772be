#pragma once

#include <array>
#include <cstdint>
#include <srank/core.hpp>
#include <string_view>

namespace srank {

/// A seeded stream of random numbers (xoshiro256++), the same with every standard library.
/// It is a UniformRandomBitGenerator. One stream serves one thread: fork it for others.
class SRANK_API Random {
 public:
  using result_type = std::uint64_t;

  /// Streams that differ in seed or label are independent.
  explicit Random(std::uint64_t seed, std::string_view label = {});

  /// A new, independent stream. Advances this one.
  Random fork();

  /// 64 random bits.
  result_type operator()();
  static constexpr result_type min() { return 0; }
  static constexpr result_type max() { return ~result_type{0}; }

  /// Uniform on [0, 1).
  double uniform();
  /// Independent standard normal entries.
  Matrix normal(Index rows, Index columns);
  /// `count` independent uniform points of the unit sphere in R^n, one per column.
  Matrix sphere(Index n, Index count);

 private:
  std::array<std::uint64_t, 4> state_{};
};

}  // namespace srank
