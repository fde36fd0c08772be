// Fitting a union of orbits in HS. Its unknowns are one vector and one weight for each orbit.
#pragma once

#include <srank/toolkit/fit.hpp>

#include "orbit.hpp"

namespace srank::plugins {

struct OrbitFit {
  std::vector<Orbit> orbits{};
  /// The squared error.
  double square = infinity;

  Index rank() const;
  /// Each orbit, spelled out.
  Decomposition terms() const;
};

/// The tensor of `target`, which the group must keep. Orbits whose weight comes out as zero are dropped.
OrbitFit fit_orbits(const toolkit::HsFitter& target, std::vector<Orbit> orbits, bool positive,
                    const toolkit::Stopping& stopping);

}  // namespace srank::plugins
