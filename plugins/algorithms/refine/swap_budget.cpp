// The numbers hold at an effort of 1, and were set by trial. Raising them
// costs time and can lower a rank.
#include "swap_budget.hpp"

#include <algorithm>

namespace srank::plugins {
namespace {

constexpr double least_swaps = 2;
constexpr double max_swaps = 64;
/// swaps * the multiply-adds of one step of a fit <= fit_work.
constexpr double fit_work = 6e7;
/// swaps * the multiply-adds of one point of a draw <= draw_work. This decides where terms are few and n is large.
constexpr double draw_work = 3e6;
constexpr double work_per_coordinate = 20;
/// Where one step of a fit costs more, a swap takes seconds, and there is none.
constexpr double costliest_step = 1e9;

/// attempts * miss <= miss_allowance: a miss of 3% gets 40 swaps, and one of 30% gets five.
constexpr double miss_allowance = 1.2;
/// Up to this rank one term holds much of the error, so even a far miss may be one swap from passing.
/// It then counts as this miss at most, which gives a dozen swaps.
constexpr Index few_terms = 8;
constexpr double largest_miss_of_few_terms = 0.1;
/// The same for Kind::few, which gives eight swaps.
constexpr double largest_uncertain_miss = 0.16;

double largest_miss(SwapBudget::Kind kind, Index rank) {
  if (kind == SwapBudget::Kind::whole) return 0;
  if (rank <= few_terms) return largest_miss_of_few_terms;
  return kind == SwapBudget::Kind::few ? largest_uncertain_miss : infinity;
}

double affordable_swaps(const Tensor& f, const toolkit::Fitter& fitter, Index rank) {
  const double point_cost = f.cost() + work_per_coordinate * f.n();
  return std::clamp(std::min(fit_work / fitter.step_cost(rank), draw_work / point_cost), least_swaps, max_swaps);
}

}  // namespace

SwapBudget::SwapBudget(const DecomposeRequest& request, const toolkit::Fitter& fitter, Index rank,
                       double tensor_norm, double effort, Kind kind)
    : epsilon_(request.epsilon),
      effort_(effort),
      most_swaps_(rank > 0 && fitter.step_cost(rank) < effort * costliest_step
                      ? effort * affordable_swaps(request.tensor, fitter, rank)
                      : 0),
      // A tiny epsilon is no measure of a miss, but an average term is.
      yardstick_(std::max(request.epsilon, tensor_norm / static_cast<double>(std::max<Index>(rank, 1)))),
      largest_miss_(largest_miss(kind, rank)) {}

bool SwapBudget::allows_another_swap(int attempts, double error) const {
  const double miss = std::min((error - epsilon_) / yardstick_, largest_miss_);
  return attempts < most_swaps_ && attempts * miss <= miss_allowance * effort_;
}

}  // namespace srank::plugins
