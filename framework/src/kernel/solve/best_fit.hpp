// The best result of a long search so far. A fit counts only once the kernel has graded it, so the result can be
// saved at any moment, and none of thousands of attempts can spoil it by a lucky measurement of its own.
#pragma once

#include <chrono>
#include <mutex>

#include "kernel/solve/solve.hpp"

namespace srank {

/// Lower is better: the rank of a fit within epsilon, or else infinity and the error.
using FitScore = std::pair<double, double>;

FitScore score_of(const Solution& graded, const Problem& problem);

class BestFit {
 public:
  using Grader = std::function<Solution(const Decomposition&)>;

  /// The problem must outlive this object. Its `improved` hears of each new best.
  BestFit(const Problem& problem, Grader grader) : problem_(problem), grader_(std::move(grader)) {}

  /// Terms that a search claims to lie within `error`, from any thread. They wait if the last grading was recent,
  /// and are then graded with a later offer.
  void offer(const Decomposition& terms, double error, bool claims_to_pass);
  /// Grades what is waiting.
  void catch_up();
  /// Keeps a graded solution, unless the best is better.
  void take(const Solution& graded);

  const std::optional<Solution>& best() const { return best_; }

 private:
  using Clock = std::chrono::steady_clock;

  void grade_waiting();

  const Problem& problem_;
  Grader grader_;
  std::mutex mutex_;
  std::optional<Solution> best_;
  /// What an offer must beat. A search and the check measure differently, so this follows the claims.
  FitScore bar_{infinity, infinity};
  std::optional<std::pair<FitScore, Decomposition>> waiting_;
  Clock::time_point began_ = Clock::now();
  Clock::time_point next_grading_ = began_;
};

}  // namespace srank
