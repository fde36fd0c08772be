#include "kernel/solve/choose_start.hpp"

#include <algorithm>

namespace srank {

Decomposition choose_start(const Problem& problem, const Method& method, double epsilon, Deadline& deadline) {
  std::vector<const Decomposition*> fits;
  if (problem.start.rank() > 0) fits.push_back(&problem.start);
  for (const Decomposition& fit : problem.stored_fits) {
    if (method.limits.allows(fit.weights)) fits.push_back(&fit);
  }
  std::stable_sort(fits.begin(), fits.end(), [](const auto* a, const auto* b) { return a->rank() < b->rank(); });

  Random random = problem.seed.stream("start");
  const auto error_of = [&](const Decomposition& terms) {
    const NormRequest request{
        .tensor = problem.tensor - terms, .random = random, .accuracy = 1, .threshold = epsilon, .search = true};
    return measure_in_time(*method.norm, request, deadline, Deadline::Phase::search);
  };
  Decomposition closest = problem.start;
  double least_error = error_of({}).value_or(Measurement{}).value;
  for (const Decomposition* fit : fits) {
    Decomposition terms = heaviest(*fit, method.limits.max_rank);
    const auto error = error_of(terms);
    if (!error) break;
    if (error->upper <= epsilon) return terms;
    if (error->value >= least_error) continue;
    least_error = error->value;
    closest = std::move(terms);
  }
  return closest;
}

}  // namespace srank
