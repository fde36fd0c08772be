#pragma once

#include <algorithm>
#include <mutex>
#include <srank/tensor.hpp>

namespace srank {

/// The best of the terms that a decomposer has offered: the fewest within epsilon, or else the closest, or if no
/// error is known, the most.
class Checkpoints {
 public:
  Checkpoints(double epsilon, Index max_rank, Decomposition start)
      : epsilon_(epsilon), max_rank_(max_rank), best_(std::move(start)), score_(infinity, -best_.rank()) {}

  void offer(const Decomposition& terms, double error) {
    const std::scoped_lock lock(mutex_);
    const std::pair score(std::max(error, epsilon_), error < infinity ? terms.rank() : -terms.rank());
    if (terms.rank() > max_rank_ || !(error >= 0 && score < score_)) return;
    best_ = terms;
    score_ = score;
  }

  const Decomposition& best() const { return best_; }
  /// An upper end of its error.
  double error() const { return score_.first; }

 private:
  double epsilon_;
  Index max_rank_;
  std::mutex mutex_;
  Decomposition best_;
  std::pair<double, Index> score_;
};

}  // namespace srank
