// The numbers here were set by trial, and trade the time spent on one group for the number of groups.
#include "orbit_search.hpp"

#include <algorithm>
#include <cmath>
#include <srank/toolkit/linalg.hpp>

namespace srank::plugins {
namespace {

/// A new orbit is the best of this many, after these steps up the residual.
constexpr Index candidates = 8;
constexpr int climbing_steps = 6;
/// While orbits are added, a fit takes only these steps. One part in this many is added at a time.
constexpr int brief_steps = 20;
constexpr Index growth_parts = 4;
constexpr double patience = 100;
constexpr int most_steps = 400;
/// The search ends after this many swaps in a row that bring the error no lower than this share.
constexpr int most_idle_swaps = 1;
constexpr double notable_fall = 0.98;
constexpr Index most_swapped = 3;
/// An orbit that carries less than this share of |f| is fading away.
constexpr double least_weight = 1e-4;
/// A gain or a square below this share is rounding.
constexpr double negligible = 1e-7;

class OrbitSearch {
 public:
  OrbitSearch(const Group& group, const OrbitGoal& goal, Random& random)
      : group_(group), goal_(goal), random_(random), max_rank_(goal.max_rank), thrift_(random.uniform()) {}

  OrbitFit run() {
    OrbitFit fewest;
    OrbitFit closest;
    for (int idle = 0; idle <= most_idle_swaps && max_rank_ > 0 && !goal_.interrupted(); ++idle) {
      OrbitFit next = settled(grown(thinned(closest.orbits.empty() ? fewest : closest)));
      if (next.square <= goal_.square) {
        max_rank_ = next.rank() - 1;
        fewest = std::move(next);
        closest = {};
        idle = 0;
      } else if (next.square < closest.square) {
        if (next.square < notable_fall * closest.square) idle = 0;
        closest = std::move(next);
      }
    }
    return fewest.orbits.empty() ? closest : fewest;
  }

 private:
  OrbitFit fit(std::vector<Orbit> orbits, int steps) const {
    return fit_orbits(goal_.target, std::move(orbits), goal_.positive,
                      {goal_.square, patience, steps, goal_.interrupted});
  }

  /// Without a few orbits, light ones more often than heavy ones.
  OrbitFit thinned(OrbitFit now) const {
    for (Index count = 1 + random_below(random_, most_swapped); count > 0 && !now.orbits.empty(); --count) {
      const auto draw = [&] { return now.orbits.begin() + random_below(random_, std::ssize(now.orbits)); };
      const auto term_weight = [](const Orbit& orbit) {
        return std::abs(orbit.weight) / static_cast<double>(orbit.size());
      };
      const auto one = draw();
      const auto other = draw();
      now.orbits.erase(term_weight(*one) < term_weight(*other) ? one : other);
    }
    return fit(std::move(now.orbits), 0);
  }

  /// Adds orbits at peaks of the residual, until the goal is met or no more fit in.
  OrbitFit grown(OrbitFit now) const {
    while (now.square > goal_.square && now.rank() < max_rank_ && !goal_.interrupted()) {
      const std::size_t before = now.orbits.size();
      OrbitFit more = now;
      for (Orbit& orbit : promising_orbits(now)) {
        const bool is_new = std::none_of(more.orbits.begin(), more.orbits.end(),
                                         [&](const Orbit& other) { return are_twins(orbit, other); });
        if (is_new && more.rank() + orbit.size() <= max_rank_) more.orbits.push_back(std::move(orbit));
        if (more.orbits.size() > before + before / growth_parts) break;
      }
      if (more.orbits.size() == before) break;
      more = fit(std::move(more.orbits), brief_steps);
      if (!(more.square < now.square * (1 - negligible))) break;
      now = std::move(more);
    }
    return now;
  }

  /// By falling gain, which is weighed against the orbit's size.
  std::vector<Orbit> promising_orbits(const OrbitFit& now) const {
    const Tensor residual = goal_.target.tensor() - now.terms();
    const auto room = static_cast<double>(max_rank_ - now.rank());
    std::vector<Orbit> orbits;
    Matrix starts(residual.n(), candidates + std::ssize(now.orbits) / growth_parts);
    for (auto start : starts.colwise()) {
      const double longest = std::min(room, static_cast<double>(group_.order()));
      const double wanted = std::min(longest, std::pow(longest, 2 * random_.uniform()));
      start = orbits.emplace_back(random_orbit(group_, std::lround(wanted), random_)).vector;
    }
    const bool upward = goal_.positive && residual.d() % 2 == 0;
    const toolkit::Peaks peaks = toolkit::climb(residual, starts, {.steps = climbing_steps, .upward = upward});
    Vector scores(peaks.size());
    for (Index i = 0; i < peaks.size(); ++i) {
      // For an odd order, -v has the opposite weight.
      const double sign = residual.d() % 2 == 1 && peaks.values[i] < 0 ? -1 : 1;
      const Orbit& orbit = orbits[i] = orbit_of(group_, sign * peaks.points.col(i));
      const double square =
          toolkit::entrywise_power(toolkit::inner_products(orbit.images(), orbit.vector), residual.d()).mean();
      const bool is_of_use = square > negligible && !(upward && peaks.values[i] <= 0);
      scores[i] = is_of_use ? std::pow(peaks.values[i], 2) / square / std::pow(orbit.size(), 2 * thrift_) : 0;
    }
    std::vector<Orbit> best;
    for (const Index i : toolkit::largest(scores, scores.size())) {
      if (scores[i] > 0) best.push_back(std::move(orbits[i]));
    }
    return best;
  }

  static bool are_twins(const Orbit& one, const Orbit& other) {
    return one.size() == other.size() &&
           toolkit::inner_products(one.images(), other.vector).cwiseAbs().maxCoeff() > twin_cosine;
  }

  /// A long fit. In it, orbits may shrink, merge or fade.
  OrbitFit settled(OrbitFit now) const {
    now = fit(std::move(now.orbits), most_steps);
    OrbitFit tidy;
    for (const Orbit& old : now.orbits) {
      Orbit orbit = orbit_of(group_, old.vector);
      const bool is_new = std::none_of(tidy.orbits.begin(), tidy.orbits.end(),
                                       [&](const Orbit& other) { return are_twins(orbit, other); });
      if (is_new && std::abs(old.weight) > least_weight * std::sqrt(goal_.target.square()))
        tidy.orbits.push_back(std::move(orbit));
    }
    if (tidy.rank() >= now.rank()) return now;
    tidy = fit(std::move(tidy.orbits), most_steps);
    return tidy.square > goal_.square && now.square <= goal_.square ? now : tidy;
  }

  const Group& group_;
  const OrbitGoal& goal_;
  Random& random_;
  Index max_rank_;
  /// From 0 to 1: how much a short orbit is preferred to a long one.
  double thrift_;
};

}  // namespace

OrbitFit search_orbits(const Group& group, const OrbitGoal& goal, Random& random) {
  return OrbitSearch(group, goal, random).run();
}

}  // namespace srank::plugins
