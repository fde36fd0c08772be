#pragma once

#include <optional>
#include <srank/monomials.hpp>
#include <srank/random.hpp>

#include "flattening_span.hpp"

namespace srank::plugins {

/// A few random forms of degree k that vanish wherever x^k lies in a span. Newton's method on them doubles a
/// point's digits at each step, for about the cost of two steps of a climb.
class SpanEquations {
 public:
  SpanEquations(int n, int k, const FlatteningSpan& span, Random& random);

  /// Takes each unit vector to within about the angle `precision` of a root close by. One with none stays as it
  /// is.
  Matrix nearest_roots(const Matrix& starts, double precision) const;

 private:
  /// Along the sphere. Row e of `slopes` is the gradient of form e at the point, over k.
  Vector newton_step(Matrix slopes, const Vector& point) const;

  int k_;
  Index count_;
  Monomials lower_monomials_;
  /// Takes the monomials of degree k - 1 at a point to its `slopes`, column after column.
  Matrix to_slopes_;
};

}  // namespace srank::plugins
