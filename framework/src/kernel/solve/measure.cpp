#include "kernel/solve/measure.hpp"

#include <algorithm>
#include <cmath>

#include "kernel/tensor/rounded.hpp"

namespace srank {

double unit_of(const Tensor& tensor) {
  const double size = tensor.magnitude();
  const bool extreme = size > 0 && std::isfinite(size) && std::abs(std::ilogb(size)) > 32;
  return extreme ? std::ldexp(1.0, std::clamp(std::ilogb(size), -1000, 1000)) : 1;
}

Measurement measure_scaled(const Norm& norm, const NormRequest& request) {
  detail::Cutoff::poll();
  const double unit = unit_of(request.tensor);
  const Tensor moderate = unit == 1 ? request.tensor : request.tensor * (1 / unit);
  NormRequest scaled = request.about(moderate, unit);
  scaled.want_gradient = request.want_gradient;
  const Measurement found = norm.measure(scaled);
  if (!std::isfinite(unit * found.value)) throw InputError("the tensor's norm overflows");
  return found.scaled(unit);
}

std::optional<Measurement> measure_in_time(const Norm& norm, const NormRequest& request, Deadline& deadline,
                                           Deadline::Phase phase) {
  return deadline.run(phase, [&](const Interrupted& interrupted) {
    NormRequest timed = request;
    timed.interrupted = interrupted;
    return measure_scaled(norm, timed);
  });
}

bool is_closer_proof(const Measurement& one, const Measurement& other) {
  if (one.evidence == Evidence::statistical) return false;
  return one.upper - one.lower <= other.upper - other.lower;
}

Measurement measure_alone(const Norm& norm, const NormRequest& request, Deadline& deadline) {
  NormRequest usual = request;
  usual.prove = false;
  const auto found = measure_in_time(norm, usual, deadline, Deadline::Phase::measuring);
  if (!found) return crude_measurement(norm, request.tensor);
  if (!request.prove || found->evidence == Evidence::exact) return *found;
  const auto proved = measure_in_time(norm, request, deadline, Deadline::Phase::measuring);
  return proved && is_closer_proof(*proved, *found) ? *proved : *found;
}

Measurement crude_measurement(const Norm& norm, const Tensor& tensor) {
  constexpr double slack = 1 + 1e-6;  // the magnitude is a sum with rounding of its own
  const double size = tensor.magnitude();
  const double upper =
      size == 0 ? 0 : scaled_outward({0, 0, size}, slack * norm.facts(tensor.n(), tensor.d()).hs_upper).upper;
  return Measurement::bounds({std::isfinite(upper) ? upper : 0, 0, upper}, "magnitude");
}

Tensor prepared_in_time(const Tensor& tensor, Deadline& deadline) {
  return deadline.run(Deadline::Phase::packing, [&](const Interrupted&) { return tensor.prepared(); })
      .value_or(tensor);
}

}  // namespace srank
