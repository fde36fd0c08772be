#include "kernel/solve/exact_terms.hpp"

#include <fmt/format.h>

#include "kernel/checks/exact_sum.hpp"

namespace srank {
namespace {

/// For an odd order, turning a vector turns its weight's sign.
std::optional<proof::ExactSum> allowed_sum(const ExactGoal& goal, int d, const Limits& limits,
                                           const Matrix& vectors) {
  auto sum = proof::exact_sum(*goal.form, d, vectors);
  if (sum && limits.positive && d % 2 == 1 && sum->rounded.rank() == vectors.cols())
    sum = proof::exact_sum(*goal.form, d, vectors * sum->rounded.weights.cwiseSign().asDiagonal());
  if (sum && !(sum->rounded.weights.allFinite() && limits.allows(sum->rounded.weights))) return std::nullopt;
  return sum;
}

}  // namespace

void make_exact(Solution& solution, const ExactGoal& goal, const Problem& problem, const Method& method,
                Tolerance& tolerance, Deadline& deadline) {
  const double unit = unit_of(problem.tensor);
  const Decomposition fit{solution.terms.weights / unit, solution.terms.vectors};
  std::optional<proof::ExactSum> sum;
  const auto takes = [&](const Matrix& vectors) {
    sum = allowed_sum(goal, problem.tensor.d(), method.limits, vectors);
    return sum.has_value();
  };
  Random random = problem.seed.search_stream("exact");
  deadline.run(Deadline::Phase::check, [&](const Interrupted& interrupted) {
    if (fit.rank() == 0) return takes(fit.vectors);
    goal.search({problem.tensor * (1 / unit), fit, random, interrupted, method.long_search != nullptr, takes});
    return true;
  });
  if (!sum) {
    add_note(solution, fmt::format("no rational terms were found at rank {}{}, so the numerical result stands",
                                   fit.rank(), deadline.is_over(Deadline::Phase::check) ? " in the time" : ""));
    return;
  }
  solution.terms = sum->rounded;
  solution.exact = std::move(sum->exact);
  const Tensor residual = problem.tensor - solution.terms;
  grade(solution, problem, *method.norm, residual, tolerance, deadline, Rigor::usual);
  if (problem.prove) prove_error(solution, problem, *method.norm, residual, tolerance, deadline);
  end_curve_at_result(solution);
}

}  // namespace srank
