#include "power_subspace.hpp"

namespace srank::plugins {

PowerSubspace::PowerSubspace(const Tensor& f, FlatteningSpan span)
    : other_degree_(f.d() / 2), forms_(f.n(), f.d() - f.d() / 2), span_(std::move(span)) {}

// The powers of the other vectors span the part of the subspace that is orthogonal to the duals of these.
void PowerSubspace::deflate(const Matrix& vectors) {
  const Matrix duals = span_.duals(toolkit::scaled_monomials(other_degree_, vectors));
  add_outer(span_.projector, -1,
            toolkit::orthonormalized(span_.projector.selfadjointView<Eigen::Lower>() * duals));
}

}  // namespace srank::plugins
