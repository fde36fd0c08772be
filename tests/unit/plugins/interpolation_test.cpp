#include "norms/lr/interpolation.hpp"

#include <doctest/doctest.h>

#include <cmath>
#include <srank/toolkit/sphere.hpp>

TEST_CASE("the ends from even norms hold the norm of a power, and settle thresholds that lie well clear of it") {
  const auto norm = [](double r) {
    return static_cast<double>(std::exp(srank::toolkit::log_sphere_moment(6, 3 * r) / r));
  };
  for (const double highest : {2.0, 4.0, 12.0}) {
    const srank::plugins::EvenNorms up_to_highest = [&](double r) {
      return r <= highest ? std::optional(srank::Measurement::exact(norm(r))) : std::nullopt;
    };
    for (const double r : {1.0, 1.5, 2.5, 3.0, 5.0, 8.0, 9.5, 31.0}) {
      const auto settled = [&](double factor) {
        return srank::plugins::settle_by_interpolation(r, factor * norm(r), up_to_highest, [] { return 1.0; });
      };
      for (const double factor : {0.01, 0.5, 0.9, 0.99, 1.01, 1.1, 2.0, 100.0}) {
        const srank::Interval ends = settled(factor).value_or(srank::Interval{0, 0, srank::infinity});
        CHECK(ends.lower <= norm(r));
        CHECK(ends.upper >= norm(r));
      }
      CHECK(settled(100));
      CHECK(!settled(1));
      if (r > 4 && r < highest - 2) CHECK((settled(0.9) && settled(1.1)));
    }
  }
}
