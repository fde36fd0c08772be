// Narrows the upper end of an L_inf norm, by one proof after another, until the request is answered.
#pragma once

#include <srank/norm.hpp>
#include <srank/toolkit/peaks.hpp>

namespace srank::plugins {

struct ProofSettings {
  /// The one proof to use, or "auto".
  std::string method;
  double accuracy;
  double effort;
};

struct SupBracket {
  /// The one point where |g| is highest.
  toolkit::Peaks best;
  double upper;
  std::string method;
  /// Of the best sums of squares that were found.
  std::shared_ptr<const Certificate> certificate{};
};

/// `g` is within `loss` of the tensor that is asked for, and the upper end covers that. Throws Declined if the one
/// proof that was chosen is too costly.
SupBracket prove_upper_end(const Tensor& g, double loss, toolkit::Peaks best, const ProofSettings& settings,
                           const NormRequest& request);

/// Only sums of squares have a certificate. This seeks one that comes as close as another proof has, and takes its
/// bound if that is lower still. `found` is about the request's own tensor.
SupBracket with_certificate(SupBracket found, const ProofSettings& settings, const NormRequest& request);

}  // namespace srank::plugins
