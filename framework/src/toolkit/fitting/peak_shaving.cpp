// Dual ascent on the least error in HS whose residual stays below a level. Each peak x above that level adds a
// multiple of <x, .>^d to the tensor that is fitted, which pulls the terms toward f at x. The numbers were set by
// trial, and trade time for rank; only a measurement lets terms pass.
#include "toolkit/fitting/peak_shaving.hpp"

#include <algorithm>
#include <cmath>
#include <srank/monomials.hpp>
#include <srank/toolkit/linalg.hpp>

#include "toolkit/fitting/ridge_fit.hpp"

namespace srank::toolkit {
namespace {

namespace shaving {
constexpr int rounds = 30;
constexpr int steps_per_round = 5;
/// Each round climbs from the last peaks, and from as many new starts.
constexpr Index peaks = 512;
constexpr Index points_per_start = 8;
const Climb climb{.steps = 15, .tolerance = 1e-4};
/// Terms are measured once their peaks are this far down. With so many equal peaks, a proof needs that room.
constexpr double aim_share = 0.93;
/// The level is this share of the aim, but no less than the second share of the highest peak.
constexpr double level_share = 0.93;
constexpr double least_level_share = 0.75;
/// A pull is meant to take off this share of its peak's excess. Pulls add up, and larger ones overshoot.
constexpr double pull_share = 0.25;
/// A fit follows a pull by about the ratio of its unknowns to the entries. It is taken to be at least this.
constexpr double least_leverage = 0.3;
/// From this round on, round k may hope to lower the best height by this share over k.
constexpr int first_verdict = 4;
constexpr double hoped_fall = 1.5;
/// A fit in HS is tried if this share of its error would pass.
constexpr double hoped_share = 0.55;
}  // namespace shaving

/// Highest first.
Peaks peaks_near(const Tensor& residual, const Peaks& old, Random& random) {
  const Peaks fresh =
      find_peaks(residual, random, shaving::points_per_start * shaving::peaks, shaving::peaks, {.steps = 0});
  const Peaks ends = climb(residual, side_by_side(old.points, fresh.points), shaving::climb);
  return distinct(best_of(ends, shaving::peaks), same_peak_cosine(residual.d()));
}

}  // namespace

Candidate fit_by_shaving(const DecomposeRequest& request, Candidate in_hs, const WeightRules& limits,
                         bool is_error_wanted) {
  Candidate best = std::move(in_hs);
  if (!is_error_wanted && shaving::hoped_share * best.error > request.epsilon) return best;
  const Tensor& f = request.tensor;
  const double aim = shaving::aim_share * request.epsilon;
  Decomposition terms = best.terms;
  const double unknowns_per_entry = static_cast<double>(terms.vectors.size()) / Monomials::count(f.n(), f.d());
  const double leverage = std::clamp(unknowns_per_entry, shaving::least_leverage, 1.0);
  Decomposition pulls{Vector(0), Matrix(f.n(), 0)};
  Peaks peaks;
  double lowest = infinity;
  for (int round = 0; round < shaving::rounds && terms.rank() > 0 && !request.interrupted(); ++round) {
    const Tensor residual = (f - terms).prepared();
    peaks = peaks_near(residual, peaks, request.random);
    if (std::abs(peaks.values[0]) <= aim) {
      const Measurement error = request.error(terms);
      Candidate found{terms, error.value, request.accepts(error)};
      if (found.is_better_than(best)) best = std::move(found);
      if (error.value <= request.epsilon || !error.point) break;
      peaks = joined({*error.point, residual.values(*error.point)}, peaks);
    }
    const double height = std::abs(peaks.values[0]);
    if (height < best.error) best = {terms, height};
    lowest = std::min(lowest, height);
    if (!is_error_wanted && round >= shaving::first_verdict && lowest > aim * (1 + shaving::hoped_fall / round))
      break;

    const double level = std::max(shaving::level_share * aim, shaving::least_level_share * height);
    for (Index i = 0; i < peaks.size(); ++i) {
      const double pull = shaving::pull_share * (std::abs(peaks.values[i]) - level) / leverage;
      if (pull > 0) pulls.append(std::copysign(pull, peaks.values[i]), peaks.points.col(i));
    }
    const HsFitter fitter(f + Tensor::from_powers(f.d(), pulls.weights, pulls.vectors).prepared());
    WeightRules rules = limits;
    rules.ridge = fitter.ridge_for(terms, ridge_share * std::pow(residual.hs_bounds(1).value, 2));
    const Stopping briefly{
        .patience = infinity, .max_steps = shaving::steps_per_round, .interrupted = request.interrupted};
    terms = fitter.fit(terms, rules, briefly).terms;
  }
  return best;
}

}  // namespace srank::toolkit
