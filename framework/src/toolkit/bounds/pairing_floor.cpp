// That a tensor needs a term in L_r. At a high order its norm sits on a few narrow peaks, which L_2 hardly sees.
#include <algorithm>
#include <cmath>
#include <set>
#include <srank/monomials.hpp>
#include <srank/toolkit/peaks.hpp>
#include <srank/toolkit/sphere.hpp>

#include "kernel/checks/check.hpp"
#include "toolkit/bounds/floors.hpp"

namespace srank::proof {
namespace {

constexpr Index pairing_pool = 64;
constexpr Index pairing_climbers = 16;
/// A peak joins in if its power has at most this cosine with a higher one's, and it holds this share of the
/// highest's mass.
constexpr double max_peak_overlap = 0.1;
constexpr double least_peak_mass = 1e-3;
/// For one power, Hoelder's inequality is sharp at p = d (r - 1). What lies around a peak makes it wider or
/// narrower, so these shares of that p are tried.
constexpr std::array power_shares{0.85, 0.65, 1.1, 0.4, 0.0};

}  // namespace

RankFloor pairing_floor(const FloorRequest& request, double r) {
  const Tensor& f = request.tensor;
  if (request.known > 0 || f.d() > Monomials::max_order || toolkit::lr_bounds(f, r).norm <= request.epsilon)
    return {};
  const toolkit::Climb climb{.tolerance = 1e-6, .interrupted = request.interrupted};
  const toolkit::Peaks peaks =
      toolkit::distinct(toolkit::find_peaks(f, request.random, pairing_pool, pairing_climbers, climb),
                        std::pow(max_peak_overlap, 1.0 / f.d()));
  if (peaks.values[0] == 0) return {};
  // As in the function that makes the inequality sharp, sign(f) |f|^(r - 1).
  const Eigen::ArrayXd heights = peaks.values / std::abs(peaks.values[0]);
  const Vector weights = heights.sign() * heights.abs().pow(r - 1);
  const Index several = r >= 2 ? (heights.abs().pow(r) >= least_peak_mass).count() : 1;
  for (const Index count : std::set<Index>{1, several}) {
    for (const double share : power_shares) {
      const double power = std::min(share * f.d() * (r - 1), max_pairing_power);
      RankFloor found =
          claim_floor(f, request.epsilon, ByPairing{peaks.points.leftCols(count), weights.head(count), power, r});
      if (found.rank > 0) return found;
    }
  }
  return {};
}

}  // namespace srank::proof
