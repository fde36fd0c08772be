// How the kernel calls a norm.
#pragma once

#include <srank/norm.hpp>

#include "kernel/support/deadline.hpp"

namespace srank {

/// 1, or for a tensor of extreme size the power of two that brings it near 1.
double unit_of(const Tensor& tensor);

/// Brings a tensor of extreme size near 1 before the norm sees it.
SRANK_API Measurement measure_scaled(const Norm& norm, const NormRequest& request);

/// The same within a phase of a run, which sets `request.interrupted`. Nothing if the norm had to be cut off.
SRANK_API std::optional<Measurement> measure_in_time(const Norm& norm, const NormRequest& request,
                                                     Deadline& deadline, Deadline::Phase phase);

/// Whether one interval is proved, and no wider than the other.
bool is_closer_proof(const Measurement& one, const Measurement& other);

/// A norm that is the whole of a run. If it had to be cut off, the interval is the crude one. An attempt to prove
/// comes second, so that the usual interval stands if it fails.
SRANK_API Measurement measure_alone(const Norm& norm, const NormRequest& request, Deadline& deadline);

/// What is known of a norm without any work.
Measurement crude_measurement(const Norm& norm, const Tensor& tensor);

/// The prepared tensor, or the tensor as it is if packing would take too much of the time.
SRANK_API Tensor prepared_in_time(const Tensor& tensor, Deadline& deadline);

}  // namespace srank
