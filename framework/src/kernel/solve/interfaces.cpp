// The helper functions of the public request and result types.
#include <cmath>
#include <srank/srank.hpp>

#include "kernel/checks/certificate.hpp"
#include "kernel/solve/measure.hpp"
#include "kernel/tensor/rounded.hpp"

namespace srank {
namespace {

bool agree_as_exact(Interval interval) { return interval.upper - interval.lower <= exact_width * interval.lower; }

}  // namespace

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
  return agree_as_exact(interval) ? exact(interval.value, std::move(method)) : bounds(interval, std::move(method));
}

Measurement Measurement::scaled(double factor) const {
  Measurement result = *this;
  const Interval ends = scaled_outward({value, lower, upper}, factor);
  std::tie(result.value, result.lower, result.upper) = std::tuple(ends.value, ends.lower, ends.upper);
  if (evidence == Evidence::exact && lower == upper && ends.lower != ends.upper) {
    result.evidence = agree_as_exact(ends) ? Evidence::exact : Evidence::bounds;
    if (result.evidence == Evidence::exact) result.lower = result.upper = result.value;
  }
  if (result.decomposition) result.decomposition->weights *= factor;
  if (certificate && factor != 1)
    result.certificate = std::make_shared<const Certificate>(certificate->scaled(factor));
  return result;
}

double Measurement::sure_upper() const { return upper * (evidence == Evidence::exact ? 1 + exact_width : 1); }

Measurement Measurement::resting_on(const Measurement& source) const {
  Measurement result = *this;
  if (source.evidence != Evidence::statistical) return result;
  result.confidence =
      evidence == Evidence::statistical ? std::max(0.0, confidence + source.confidence - 1) : source.confidence;
  result.evidence = Evidence::statistical;
  return result;
}

bool NormRequest::is_answered(double lower, double upper, double default_accuracy) const {
  const bool settled = !threshold || upper <= *threshold || lower > *threshold;
  const double width = accuracy.value_or(default_accuracy);
  return settled && (width >= 1 || (std::isfinite(upper) && upper - lower <= width * upper));
}

NormRequest NormRequest::about(const Tensor& other, double factor) const {
  const auto scaled_threshold = threshold ? std::optional(*threshold / factor) : std::nullopt;
  return {other,       random,        accuracy, scaled_threshold, effort,
          interrupted, unit * factor, prove,    want_certificate, search};
}

DecomposeRequest DecomposeRequest::about(const Tensor& other) const {
  return {.tensor = other,
          .epsilon = epsilon,
          .norm = norm,
          .sampler = sampler,
          .random = random,
          .max_rank = max_rank,
          .accept_estimate = accept_estimate,
          .unit = unit,
          .interrupted = interrupted,
          .has_default_sampler = has_default_sampler};
}

Measurement DecomposeRequest::error(const Decomposition& terms) const {
  Measurement found = measure_scaled(norm, {.tensor = tensor - terms,
                                            .random = random,
                                            .accuracy = 1,
                                            .threshold = epsilon,
                                            .interrupted = interrupted,
                                            .unit = unit,
                                            .search = true});
  checkpoint(terms, found.upper);
  return found;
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
