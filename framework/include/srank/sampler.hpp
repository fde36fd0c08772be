#pragma once

#include <optional>
#include <srank/random.hpp>
#include <srank/tensor.hpp>

namespace srank {

/// Asks for one batch of a draw. A draw is the batches 0, 1, ... up to the first without `more`.
struct SampleRequest {
  /// The tensor whose large values are sought.
  const Tensor& tensor;
  Random& random;
  /// The most points that this batch may hold: at least 1, and the same throughout a draw.
  Index count = 1;
  Index batch = 0;
  /// The directions chosen so far, one per column, for a sampler that keeps away from them.
  Matrix chosen{};
  /// r, if the caller works in an L_r norm.
  std::optional<double> exponent{};
};

/// One batch.
struct Samples {
  /// Unit vectors of R^n, one per column.
  Matrix points{};
  /// Whether the draw has another batch.
  bool more = false;
};

/// A source of candidate directions.
class SRANK_API Sampler {
 public:
  virtual ~Sampler() = default;

  /// At most request.count unit vectors. A draw ends, and holds a point unless `chosen` rules all out.
  /// All randomness comes from request.random. May throw Declined.
  virtual Samples sample(const SampleRequest& request) const = 0;
};

}  // namespace srank
