// The helper functions of the public request and result types.
#include <cmath>
#include <srank/srank.hpp>

#include "plugin/solve.hpp"

namespace srank {

const char* to_string(Status status) {
  return std::array{"ok", "uncertified", "unmet", "skipped", "timeout", "failed"}.at(static_cast<int>(status));
}

const char* to_string(Evidence evidence) {
  return std::array{"exact", "bounds", "statistical"}.at(static_cast<int>(evidence));
}

const char* to_string(Stop stop) {
  return std::array{"converged", "rank-limit", "interrupted", "stalled"}.at(static_cast<int>(stop));
}

Measurement Measurement::exact(double value, std::string method) {
  return {value, value, value, Evidence::exact, 1, std::move(method)};
}

Measurement Measurement::bounds(Interval interval, std::string method) {
  return {interval.value, interval.lower, interval.upper, Evidence::bounds, 1, std::move(method)};
}

Measurement Measurement::up_to_rounding(Interval interval, std::string method) {
  const bool agree = interval.upper - interval.lower <= 1e-10 * interval.lower;
  return agree ? exact(interval.value, std::move(method)) : bounds(interval, std::move(method));
}

Measurement Measurement::scaled(double factor) const {
  Measurement result = *this;
  result.value *= factor;
  result.lower *= factor;
  result.upper *= factor;
  if (result.decomposition) result.decomposition->weights *= factor;
  return result;
}

bool NormRequest::is_answered(double lower, double upper, double default_accuracy) const {
  const bool settled = !threshold || upper <= *threshold || lower > *threshold;
  const double width = accuracy.value_or(default_accuracy);
  return settled && (width >= 1 || (std::isfinite(upper) && upper - lower <= width * upper));
}

Measurement DecomposeRequest::error(const Decomposition& terms) const {
  return checked_measure(norm, {.tensor = tensor - terms,
                                .random = random,
                                .accuracy = 1,
                                .threshold = epsilon,
                                .interrupted = interrupted});
}

bool DecomposeRequest::accepts(const Measurement& error) const {
  return (accept_estimate ? error.value : error.upper) <= epsilon;
}

std::optional<Stop> DecomposeRequest::limit(Index rank) const {
  if (rank >= max_rank) return Stop::rank_limit;
  if (interrupted()) return Stop::interrupted;
  return std::nullopt;
}

}  // namespace srank
