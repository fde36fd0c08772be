#pragma once

#include <srank/norm.hpp>

namespace srank::plugins {

struct Sampling {
  double confidence;
  double accuracy;
  double max_samples;
};

using TieBreaker = std::function<std::optional<Measurement>()>;

/// The L_r norm by importance sampling. The sample doubles until the request is answered or the effort is spent.
/// Where it cannot show that it has found all the mass, the upper end is a proved bound.
/// If the first few samples leave it close to the threshold, `tie_breaker` may answer in their place.
Measurement sampled_norm(const NormRequest& request, double r, const Sampling& sampling,
                         const TieBreaker& tie_breaker = {});

}  // namespace srank::plugins
