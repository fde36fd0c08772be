// How fast a number grows with a setting: the exponent of a power law through its medians.
#pragma once

#include "report/marks.hpp"

namespace srank {

/// A median, which is NaN if no run at that place is ok.
struct GrowthPoint {
  double x;
  double median;
  Marks marks;
};

struct Exponent {
  /// The slope of the least-squares line on log axes, and half the width of its 95% confidence interval.
  double value;
  double margin;
  /// The places that it leaves out, rising, and the marks of the others.
  std::vector<double> left_out;
  Marks marks;

  /// "1.52 ± 0.21".
  std::string text() const;
  /// The words, followed by "without n = 12, 16" if it leaves places out.
  std::string with_omission(const std::string& words, const std::string& setting) const;
};

/// A place is left out if a run there is not ok or was cut short, since the others lean toward the easy draws.
/// Nothing unless three places remain, and all are above zero.
std::optional<Exponent> fitted_exponent(const std::vector<GrowthPoint>& points);

inline constexpr const char* exponent_meaning = "exponents with 95% confidence intervals";
inline constexpr const char* omission_meaning = "left out of a fit: sizes with a run that timed out or is not ok";

}  // namespace srank
