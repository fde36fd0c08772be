// One orbit of terms: the images of a unit vector under a group, all with one weight.
#pragma once

#include <optional>

#include "group.hpp"

namespace srank::plugins {

/// It refers to the group's elements.
struct Orbit {
  Vector vector;
  /// The elements that keep the vector. A fit holds it where they do, so that the orbit stays short.
  std::vector<const SignedPermutation*> stabiliser{};
  /// One element for each term.
  std::vector<const SignedPermutation*> cosets{};
  /// Of all its terms together.
  double weight = 0;

  Index size() const { return std::ssize(cosets); }
  /// The nearest vector that the stabiliser keeps.
  Vector projected(const Vector& other) const;
  /// One column for each term.
  Matrix images() const;
};

/// Terms with a cosine above this are taken for one.
inline constexpr double twin_cosine = 1 - 1e-4;

/// The orbit of the vector, after moving it to where its nearly equal images meet.
Orbit orbit_of(const Group& group, Vector vector);

/// The orbit of a random vector with a random stabiliser. It has at most `wanted` terms, if that is soon found.
Orbit random_orbit(const Group& group, Index wanted, Random& random);

}  // namespace srank::plugins
