#include "report/curves.hpp"

#include <algorithm>

namespace srank {
namespace {

/// More steps than a printer resolves.
constexpr std::size_t max_profile_steps = 500;

Rows with_least_tolerance(const Results& results, Rows rows) {
  const auto epsilon = results.find("epsilon");
  const Rows ok = ok_rows(rows);
  if (!epsilon || ok.empty()) return rows;
  const auto tolerance = [&](const ResultRow* row) -> const Json& { return results.value(*row, *epsilon); };
  const ResultRow* least =
      *std::min_element(ok.begin(), ok.end(), [&](auto a, auto b) { return tolerance(a) < tolerance(b); });
  std::erase_if(rows, [&](const ResultRow* row) { return tolerance(row) != tolerance(least); });
  return rows;
}

/// From the first rank at which every run has an error.
std::set<std::size_t> ranks_to_read(const Rows& runs) {
  std::size_t first = 0;
  std::size_t last = 0;
  for (const ResultRow* run : runs) {
    first = std::max(first, run->trace.front().rank);
    last = std::max(last, run->trace.back().rank);
  }
  std::set<std::size_t> ranks;
  for (const ResultRow* run : runs) {
    for (const TracePoint& point : run->trace)
      ranks.insert(std::min(next_trace_rank(std::max(point.rank, first)), last));
  }
  return ranks;
}

double error_at(const ResultRow& run, std::size_t rank) {
  const auto beyond = std::partition_point(run.trace.begin(), run.trace.end(),
                                           [&](const TracePoint& point) { return point.rank <= rank; });
  return std::prev(beyond)->error;
}

std::vector<FigurePoint> profile_steps(std::vector<double> ratios, std::size_t problems, double last_ratio) {
  std::sort(ratios.begin(), ratios.end());
  const std::size_t stride = ratios.size() / max_profile_steps + 1;
  std::vector<FigurePoint> steps;
  const auto add = [&](double ratio) {
    const auto solved = std::upper_bound(ratios.begin(), ratios.end(), ratio) - ratios.begin();
    const double share = static_cast<double>(solved) / static_cast<double>(problems);
    if (steps.empty() || ratio > steps.back().x) steps.push_back({ratio, {share, share, share}});
  };
  add(1);
  for (std::size_t i = 0; i < ratios.size(); i += stride) add(ratios[i]);
  if (!ratios.empty()) add(ratios.back());
  add(last_ratio);
  return steps;
}

}  // namespace

std::vector<FigurePoint> trace_points(const Results& results, const Rows& rows, bool is_relative) {
  const Rows repeats = with_least_tolerance(results, rows);
  Rows runs = ok_rows(repeats);
  std::erase_if(
      runs, [&](const ResultRow* run) { return run->trace.empty() || (is_relative && !(run->tensor_norm > 0)); });
  const Marks marks = marks_of(repeats);
  std::vector<FigurePoint> points;
  for (const std::size_t rank : ranks_to_read(runs)) {
    const Spread errors = spread_of(
        runs, [&](const ResultRow& run) { return error_at(run, rank) / (is_relative ? run.tensor_norm : 1); });
    points.push_back({.x = static_cast<double>(rank), .y = errors, .marks = marks});
  }
  return points;
}

Profiles performance_profiles(const Results& results, const std::vector<Rows>& solvers, const Axes& problem,
                              const Quantity& cost) {
  Rows all;
  for (const Rows& runs : solvers) all.insert(all.end(), runs.begin(), runs.end());
  const GroupIndex problems(results, all, problem);
  // By problem and solver: infinite if it failed, NaN if it has no record.
  std::vector<std::vector<double>> costs(problems.size(), std::vector<double>(solvers.size(), NAN));
  for (std::size_t solver = 0; solver < solvers.size(); ++solver) {
    for (const ResultRow* run : solvers[solver])
      costs[problems.of(*run)][solver] = run->is_ok() && cost.of(*run) >= 0 ? cost.of(*run) : infinity;
  }
  Profiles profiles;
  profiles.left_out = std::erase_if(costs, [](const std::vector<double>& tries) {
    return std::any_of(tries.begin(), tries.end(), [](double value) { return std::isnan(value); });
  });
  profiles.problems = costs.size();
  std::vector<std::vector<double>> ratios(solvers.size());
  double last_ratio = 2;
  for (const std::vector<double>& tries : costs) {
    const double least = *std::min_element(tries.begin(), tries.end());
    for (std::size_t solver = 0; solver < solvers.size(); ++solver) {
      // No multiple of a cost of 0 reaches another.
      const double ratio = tries[solver] == 0 ? 1 : tries[solver] / least;
      if (std::isfinite(ratio)) last_ratio = std::max(last_ratio, ratios[solver].emplace_back(ratio));
    }
  }
  for (const std::vector<double>& own : ratios)
    profiles.curves.push_back(costs.empty() ? std::vector<FigurePoint>{}
                                            : profile_steps(own, costs.size(), last_ratio));
  return profiles;
}

}  // namespace srank
