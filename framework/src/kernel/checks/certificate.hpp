// What proves a bound or a floor. docs/certificates.md has the mathematics.
#pragma once

#include <srank/norm.hpp>
#include <variant>

#include "kernel/checks/block_flattening.hpp"

namespace srank::proof {

/// Block matrices of one layout, by their entries.
struct BlockMatrices {
  std::shared_ptr<const BlockFlattening> layout;
  std::vector<Vector> entries;

  BlockMatrices scaled(double factor) const;
};

/// |g| <= bound on the sphere, for g = sign f - terms + radial |x|^d. The terms have unit vectors.
struct BoundProof {
  double bound;
  int level;
  /// Matrices for the even form of g and for its negative; for odd d the first alone.
  BlockMatrices matrices;
  double sign = 1;
  Decomposition terms{};
  double radial = 0;
};

// The witnesses of a floor. Each names its proof.

/// In HS: a matrix for f. In L_2: a matrix for f + Ru, and the flattening of u.
struct ByFlattening {
  BlockMatrices matrices;

  const char* method() const { return matrices.entries.size() == 2 ? "idle-l2" : "idle-hs"; }
};

/// In HS, for odd d: an odd number of orthonormal columns, and any matrix of the size of their KoszulMap, or none.
struct ByKoszul {
  Matrix directions;
  Matrix shift{};

  static const char* method() { return "koszul"; }
};

/// In L_2, for d = 2.
struct ByEigenvalues {
  static const char* method() { return "eigenvalues"; }
};

/// In L_inf: a unit vector.
struct BySlice {
  Vector point;

  static const char* method() { return "slice"; }
};

/// In L_inf: unit vectors, with weights that are not negative and add up to 1.
struct ByGradients {
  Matrix points;
  Vector weights;

  static const char* method() { return "gradients"; }
};

/// In L_inf: two orthonormal columns, and rising angles in [0, pi).
struct BySignChanges {
  Matrix plane;
  Vector angles;

  static const char* method() { return "sign-changes"; }
};

/// In the nuclear norm.
struct ByTraceNorm {
  static const char* method() { return "trace-norm"; }
};

/// In the nuclear norm: the packed entries of a dual tensor, and the matrices that bound it at level 0. They do
/// not scale with f.
struct ByDual {
  Vector entries;
  BlockMatrices matrices;

  static const char* method() { return "dual"; }
};

/// For the floor 1 in L_r, with r the exponent: f is paired with a weighted sum of powers of <axis, x>.
/// The axes are unit vectors, and the largest weight is 1 or -1.
struct ByPairing {
  Matrix axes;
  Vector weights;
  double power;
  double exponent;

  static const char* method() { return "pairing"; }
};

using FloorWitness = std::variant<ByFlattening, ByKoszul, ByEigenvalues, BySlice, ByGradients, BySignChanges,
                                  ByTraceNorm, ByDual, ByPairing>;

/// Every sum of fewer than `rank` terms is at least `distance` from f, in the witness's norm.
struct FloorProof {
  Index rank;
  double distance;
  FloorWitness witness;
  /// If it has columns, the norm is instead the root of E g(factor z)^2 for a standard normal z. The witness is
  /// then about f(factor z), in HS, L_2 or L_inf.
  Matrix factor{};
};

/// For a proof with a factor of k columns: its norm is at least this times the witness's.
double normal_over_witness(const FloorWitness& witness, int k, int d);

/// The witness for the tensor times a positive factor.
FloorWitness scaled(FloorWitness witness, double factor);

/// The norm in which its proof states a distance: "hs", "linf", "nuclear", or an L_r such as "l2".
SRANK_API std::string norm_of(const FloorWitness& witness);

}  // namespace srank::proof

struct srank::Certificate {
  std::optional<proof::BoundProof> bound{};
  std::optional<proof::FloorProof> floor{};

  /// The certificate for the tensor times a positive factor.
  SRANK_API Certificate scaled(double factor) const;
};
