#include "io/arrays/long_doubles.hpp"

#include <algorithm>
#include <array>
#include <cstdlib>
#include <limits>

namespace srank {
namespace {

constexpr std::size_t wide_size = 16;

/// Where a format lies in the bytes, least significant first. x87 leaves the rest as it finds them.
struct WideFormat {
  std::size_t mantissa_bytes;
  bool stores_leading_bit;
};
constexpr WideFormat x87{8, true};
constexpr WideFormat binary128{14, false};

/// Whether each number is 0 or in the range of doubles, and not all are 0.
bool makes_sense(std::string_view bytes, bool is_big_endian, WideFormat format) {
  constexpr int exponent_bias = 16383;
  constexpr int widest_double_exponent = 1074;
  bool has_nonzero = false;
  std::array<unsigned char, wide_size> number{};
  for (; bytes.size() >= wide_size; bytes.remove_prefix(wide_size)) {
    std::copy_n(bytes.begin(), wide_size, number.begin());
    if (is_big_endian) std::ranges::reverse(number);
    const std::size_t end = format.mantissa_bytes;
    const int exponent = number[end] + 256 * (number[end + 1] % 128);
    if (exponent == 0 && std::all_of(number.begin(), number.begin() + end, [](int byte) { return byte == 0; }))
      continue;
    if (std::abs(exponent - exponent_bias) > widest_double_exponent) return false;
    if (format.stores_leading_bit && number[end - 1] < 128) return false;
    has_nonzero = true;
  }
  return has_nonzero;
}

}  // namespace

bool are_foreign_long_doubles(std::string_view bytes, bool is_big_endian) {
  constexpr bool has_x87 = std::numeric_limits<long double>::digits == 64;
  return !makes_sense(bytes, is_big_endian, has_x87 ? x87 : binary128) &&
         makes_sense(bytes, is_big_endian, has_x87 ? binary128 : x87);
}

}  // namespace srank
