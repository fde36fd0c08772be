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

/// In HS: a matrix for f. In L_2: a matrix for f + Ru, and the flattening of u.
struct ByFlattening {
  BlockMatrices matrices;
};

/// In HS, for odd d: an odd number of orthonormal columns.
struct ByKoszul {
  Matrix directions;
};

/// In L_inf: a unit vector.
struct BySlice {
  Vector point;
};

using FloorWitness = std::variant<ByFlattening, ByKoszul, BySlice>;

/// Every sum of fewer than `rank` terms is at least `distance` from f, in the witness's norm.
struct FloorProof {
  Index rank;
  double distance;
  FloorWitness witness;
  /// If it has columns, the norm is instead the root of E g(factor z)^2 for a standard normal z. The witness is
  /// then about f(factor z), in HS or L_2.
  Matrix factor{};
};

/// For a proof with a factor of k columns: its norm is at least this times the witness's.
double normal_over_witness(const FloorWitness& witness, int k, int d);

/// The witness for the tensor times a positive factor.
FloorWitness scaled(FloorWitness witness, double factor);

/// "hs", "l2" or "linf".
SRANK_API const char* norm_of(const FloorWitness& witness);

}  // namespace srank::proof

struct srank::Certificate {
  std::optional<proof::BoundProof> bound{};
  std::optional<proof::FloorProof> floor{};

  /// The certificate for the tensor times a positive factor.
  SRANK_API Certificate scaled(double factor) const;
};
