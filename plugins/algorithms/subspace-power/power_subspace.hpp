#pragma once

#include <srank/toolkit/gram_form.hpp>

#include "flattening_span.hpp"

namespace srank::plugins {

/// The span of a low-rank tensor's powers, from which the vectors that have been found can be taken out.
class PowerSubspace {
 public:
  PowerSubspace(const Tensor& f, FlatteningSpan span);

  /// The squared length of the projection of x^k: a form of degree 2k that is 1 at the vectors still to find.
  Tensor closeness() const { return forms_.form(span_.projector); }

  void deflate(const Matrix& vectors);

 private:
  int other_degree_;
  toolkit::GramForms forms_;
  FlatteningSpan span_;
};

}  // namespace srank::plugins
