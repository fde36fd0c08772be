// A proof can take longer to find than the check has left. The search has found one already: if it has a
// certificate, checking that takes a moment, and if not, its time shows what the check will need.
#pragma once

#include <deque>
#include <mutex>
#include <srank/norm.hpp>

#include "kernel/support/deadline.hpp"

namespace srank {

/// Stands for the norm during a search, and keeps the certificates of its last measurements within epsilon.
class SRANK_API SearchProofs final : public Norm {
 public:
  /// All three must outlive this object.
  SearchProofs(const Norm& norm, const Tensor& f, Deadline& deadline) : norm_(norm), f_(f), deadline_(deadline) {}

  Measurement measure(const NormRequest& request) const override;
  NormFacts facts(int n, int d) const override { return norm_.facts(n, d); }
  RankFloor rank_floor(const FloorRequest& request) const override { return norm_.rank_floor(request); }

  /// One of them that holds for f less the terms, by the check of `srank verify`; or null.
  std::shared_ptr<const Certificate> checked_for(const Decomposition& terms) const;

 private:
  const Norm& norm_;
  const Tensor& f_;
  Deadline& deadline_;
  mutable std::mutex mutex_;
  /// Newest first, each with the unit of its tensor.
  mutable std::deque<std::pair<std::shared_ptr<const Certificate>, double>> kept_;
};

}  // namespace srank
