// A row or a column of numbers may be no data. Each sign of that has a rough chance of showing in true data.
#pragma once

#include <algorithm>
#include <cmath>

namespace srank {

/// Below this chance srank stops and asks.
inline constexpr double chance_to_ask = 1e-3;
/// Below this chance it reads on, with a note.
inline constexpr double chance_to_note = 0.05;

/// That so many numbers of true data, two or more, all rise or all fall. The cap keeps the factorial finite.
inline double chance_of_being_in_order(double count) { return 2 / std::tgamma(std::min(count, 100.0) + 1); }

/// The place of the number's last digit: 0.01 for 14.25.
inline double last_digit_unit(double number) {
  double unit = 1;
  const double size = std::abs(number);
  while (unit > 1e-15 * size && std::abs(size / unit - std::round(size / unit)) > 1e-14 * size / unit) unit /= 10;
  return unit;
}

inline constexpr double first_year = 1800;
inline constexpr double last_year = 2100;

inline bool is_year(double number) { return number >= first_year && number < last_year + 1; }

}  // namespace srank
