// The one search behind the bound on L_inf, the nuclear norm's dual and the floors. Each needs a matrix from an
// affine family whose few largest eigenvalues, or squared singular values, have a low sum. That sum is convex. It
// is smoothed and handed to L-BFGS, in stages with less and less smoothing.
#pragma once

#include <functional>

#include "kernel/checks/block_flattening.hpp"

namespace srank::proof {

/// What is left for a search, in multiply-adds and in time.
struct Budget {
  double work;
  std::function<bool()> interrupted;

  bool allows(double cost) const { return cost <= work && !interrupted(); }
};

/// How a vector of `size` entries holds a block matrix.
struct Blocks {
  Index size;
  Index count;
  bool are_symmetric;
  double step_cost;
  std::function<Matrix(const Eigen::Ref<const Vector>& entries, Index number)> block;
  std::function<void(Eigen::Ref<Vector> entries, Index number, const Matrix& block)> set_block;
};

/// The layout must outlive them.
Blocks blocks_of(const BlockFlattening& layout);
/// One square matrix, column by column.
Blocks square_block(Index side);

/// The matrices that a search may visit. A point should be about as long as a unit vector.
class Family {
 public:
  virtual ~Family() = default;

  /// The entries of one block matrix, or of several in a row.
  virtual Vector entries(const Vector& point) const { return point; }
  /// What is minimised together with the sum.
  virtual double penalty(const Vector& /*point*/) const { return 0; }
  /// The gradient of both within the family, from the sum's gradient by the entries.
  virtual Vector gradient(const Vector& point, const Vector& slope) const = 0;
};

enum class Scores { eigenvalues, squared_singular_values };

struct Stage {
  Scores scores;
  /// How many of the largest are summed; fewer than there are.
  Index count;
  /// Scores this close to the last one that counts share its place.
  double smoothing;
  /// The stage ends once three steps gain less than this share of what the smoothing hides.
  double settled_share;
  /// Or once this sum is more than `patience` times as far away as they have come.
  double goal;
  double patience;
};

/// What is known at one point.
struct SpectralSum {
  /// All of them, largest first.
  Vector scores{};
  double penalty = 0;
  /// With the penalty.
  double sum = infinity;
  /// The sum under the smooth weights. Where a stage has settled, no point of the family has a lower sum.
  double estimate = -infinity;
  /// The smooth sum's gradient by the entries.
  Vector slope{};
};

/// Is shown each point that is tried, and returns true to end the stage there.
using Watcher = std::function<bool(const Vector& point, const SpectralSum& here)>;

/// Moves `point` through one stage, and returns what is known at its end.
SpectralSum descend(const Blocks& layout, const Family& family, const Stage& stage, Vector& point,
                    const Watcher& is_enough, Budget& budget);

}  // namespace srank::proof
