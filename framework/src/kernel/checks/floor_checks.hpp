// The check of each witness of a floor, as proved_distances describes it. docs/certificates.md has the proofs.
#pragma once

#include "kernel/checks/check.hpp"

namespace srank::proof {

Vector distances_by(const Tensor& f, const ByFlattening& witness, Purpose purpose);
Vector distances_by(const Tensor& f, const ByKoszul& witness, Purpose purpose);
Vector distances_by(const Tensor& f, const ByEigenvalues& witness, Purpose purpose);
Vector distances_by(const Tensor& f, const BySlice& witness, Purpose purpose);
Vector distances_by(const Tensor& f, const ByGradients& witness, Purpose purpose);
Vector distances_by(const Tensor& f, const BySignChanges& witness, Purpose purpose);
Vector distances_by(const Tensor& f, const ByTraceNorm& witness, Purpose purpose);
Vector distances_by(const Tensor& f, const ByDual& witness, Purpose purpose);
Vector distances_by(const Tensor& f, const ByPairing& witness, Purpose purpose);

/// The absolute values, largest first.
Vector falling_sizes(const Vector& values);
/// Entry k is the length of all but the k largest.
Vector tail_lengths(const Vector& values);

}  // namespace srank::proof
