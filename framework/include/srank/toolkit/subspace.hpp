// Tensors that depend on fewer directions than they have variables.
#pragma once

#include <srank/decomposer.hpp>

namespace srank::toolkit {

/// Orthonormal directions that carry all but a `share` of the gradients of g less its radial part.
/// Nothing if that takes every direction, or if n is too large to tell.
SRANK_API std::optional<Matrix> leading_directions(const Tensor& g, double share, Random& random);

/// g(x) is close to tensor(basis' x).
struct SRANK_API Restriction {
  Matrix basis;
  Tensor tensor;
  /// A proved bound on the HS norm of the difference.
  double loss;

  /// If g is fewer powers than it has variables: a bound on the difference in any norm that rotations keep, in
  /// units of a power's norm. It holds for a `share` of at most 1e-9.
  double loss_of_few_terms() const;
};

/// g on its leading directions. Nothing if it has a radial part, or needs every direction.
SRANK_API std::optional<Restriction> restrict_to_leading(const Tensor& g, double share, Random& random);

/// The L_r norm in n variables of a form that has only m of them, over its norm in those m.
SRANK_API double lr_share_of_subspace(int n, int m, int d, double r);

/// Has `search` solve the request in the variables or directions that its tensor depends on, and takes the terms
/// back. Nothing if those are not few, if there is a start, or if the norm is not HS, L_r, L_inf or nuclear.
SRANK_API std::optional<DecomposeResult> in_fewer_variables(
    const DecomposeRequest& request, const std::function<DecomposeResult(const DecomposeRequest&)>& search);

/// For a norm that does not see unused variables: its measurement without them. Nothing if there are none, or if a
/// certificate is wanted.
SRANK_API std::optional<Measurement> in_fewer_variables(const NormRequest& request, const Norm& norm);

}  // namespace srank::toolkit
