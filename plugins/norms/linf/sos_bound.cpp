#include <cmath>
#include <srank/toolkit/work.hpp>

#include "semidefinite.hpp"
#include "sup_bounds.hpp"

namespace srank::plugins {
namespace {

/// CSDP factorises a matrix with one row per monomial: this allows about 1,500 of them.
constexpr double solver_budget = 4e9;
/// It wins only where the search has stalled close to its goal, as it does when many peaks are equally high.
constexpr double solver_reach = 1.002;
/// A ridge of peaks can stall it a few percent higher. Most such gaps are real, so this takes more than the usual
/// effort.
constexpr double far_solver_reach = 1.05;

bool can_solve(const Tensor& g, int level, double effort) {
  const int n = g.n() + g.d() % 2;
  const int k = (g.d() + 1) / 2 + level;
  const double work = std::pow(Monomials::count(n, 2 * k), 3) + 20 * std::pow(Monomials::count(n, k), 4);
  return has_semidefinite_solver && work <= effort * solver_budget;
}

}  // namespace

toolkit::SquaresBound sos_bound(const Tensor& g, const toolkit::Peaks& known, toolkit::SquaresSearch search,
                                double effort, Random& random) {
  toolkit::SquaresBound found = toolkit::squares_bound(g, known, search, random);
  const double enough = search.enough(std::abs(found.best.values[0]));
  const double reach = effort > 1 ? far_solver_reach : solver_reach;
  if (found.upper <= enough || found.upper > reach * enough || !can_solve(g, search.level, effort)) return found;
  search.solver = [](const Tensor& even) { return lowest_gram_matrix({even.n(), even.d() / 2}, even); };
  const auto solved = toolkit::unless_interrupted(
      search.interrupted, [&] { return toolkit::squares_bound(g, found.best, search, random); });
  return solved && solved->upper < found.upper ? *solved : found;
}

}  // namespace srank::plugins
