// A bound on L_inf can take longer to find than the check has left. The search has found one already, and checking
// that takes a moment.
#pragma once

#include <deque>
#include <mutex>
#include <srank/norm.hpp>

namespace srank {

/// Stands for the norm during a search, and keeps the certificates of its last measurements within epsilon.
class SearchProofs final : public Norm {
 public:
  /// The norm must outlive this object.
  explicit SearchProofs(const Norm& norm) : norm_(norm) {}

  Measurement measure(const NormRequest& request) const override;
  NormFacts facts(int n, int d) const override { return norm_.facts(n, d); }
  RankFloor rank_floor(const FloorRequest& request) const override { return norm_.rank_floor(request); }

  /// One of them that holds for f less the terms, by the check of `srank verify`; or null.
  std::shared_ptr<const Certificate> checked_for(const Tensor& f, const Decomposition& terms) const;

 private:
  const Norm& norm_;
  mutable std::mutex mutex_;
  /// Newest first, each with the unit of its tensor.
  mutable std::deque<std::pair<std::shared_ptr<const Certificate>, double>> kept_;
};

}  // namespace srank
