#include "toolkit/bounds/floor_search.hpp"

#include <algorithm>
#include <cmath>

namespace srank::proof {
namespace {

/// Laying out the blocks and checking the result cost about this many steps.
constexpr double floor_overhead_steps = 2;

// Set on Gaussian tensors, moments and noisy sums of powers, with 6 to 210 rows.
namespace floor_stages {
/// As shares of the last square that counts.
constexpr double first_smoothing = 0.1;
constexpr double last_smoothing = 1e-4;
constexpr double fall = 0.25;
constexpr double settled_share = 0.02;
constexpr double patience = 30;
/// A rank that falls sooner than this many points may take several more along, so the stage goes on.
constexpr int least_points = 5;
}  // namespace floor_stages

}  // namespace

FloorSearch::FloorSearch(const FloorRequest& request, Blocks blocks, const Family& family, double tolerance,
                         Vector start, Index rank_of_a_term)
    : request_(request),
      blocks_(std::move(blocks)),
      family_(family),
      rank_of_a_term_(rank_of_a_term),
      budget_{request.work - floor_overhead_steps * blocks_.step_cost, request.interrupted},
      goal_(-tolerance * tolerance * (1 + least_visible_share)),
      best_(std::move(start)) {}

void FloorSearch::run(const Vector& spectrum) {
  Vector point = best_;
  Vector squares = spectrum.cwiseAbs2();
  std::sort(squares.begin(), squares.end(), std::greater<>());
  // No proof of this kind passes the rank of the first matrix.
  const Index most =
      std::min(request_.enough, terms_for((squares.array() > std::pow(least_visible_share, 2)).count()));
  floor_ = floor_at({squares, family_.penalty(point)});
  for (double share = floor_stages::first_smoothing; share > floor_stages::last_smoothing;) {
    const Index rank = std::max({floor_, request_.known, Index{1}});
    if (rank >= most) break;
    if (!budget_.allows(blocks_.step_cost)) return;
    int points = 0;
    const auto note = [&](const Vector& at, const SpectralSum& here) {
      if (const Index floor = floor_at(here); floor > floor_) std::tie(floor_, best_) = std::tuple(floor, at);
      return floor_ >= most || (++points >= floor_stages::least_points && floor_ > rank);
    };
    const Index count = rank * rank_of_a_term_;
    const Stage stage{Scores::squared_singular_values, count, share * squares[count - 1],
                      floor_stages::settled_share,     goal_, floor_stages::patience};
    const SpectralSum last = descend(blocks_, family_, stage, point, note, budget_);
    squares = last.scores.cwiseMax(std::pow(least_visible_share, 2));
    if (floor_ > rank) continue;
    if (!budget_.allows(blocks_.step_cost)) return;
    if (last.estimate > goal_) break;
    share *= floor_stages::fall;
  }
  has_ended_ = true;
}

Index FloorSearch::floor_at(const SpectralSum& here) const {
  Index rank = 0;
  for (double sum = here.penalty; rank < here.scores.size() && sum < goal_; ++rank) sum += here.scores[rank];
  return terms_for(rank);
}

}  // namespace srank::proof
