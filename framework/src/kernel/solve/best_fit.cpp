#include "kernel/solve/best_fit.hpp"

#include <utility>

#include "kernel/solve/check.hpp"

namespace srank {
namespace {

/// After grading and saving a fit, the search gets this many times as long to itself.
constexpr int search_over_grading = 4;
/// At first a search only passes through fits that miss, and a check of one may take longer than all of it.
constexpr std::chrono::seconds growing_time(2);
/// An error that falls by a smaller share has only met other rounding.
constexpr double least_fall = 1e-9;

FitScore score_by(const Problem& problem, Index rank, double error, bool passes) {
  if (problem.epsilon && passes) return {static_cast<double>(rank), 0};
  return {infinity, error};
}

}  // namespace

FitScore score_of(const Solution& graded, const Problem& problem) {
  return score_by(problem, graded.terms.rank(), graded.error.upper, graded.status == Status::ok);
}

void BestFit::offer(const Decomposition& terms, double error, bool claims_to_pass) {
  const std::scoped_lock lock(mutex_);
  const FitScore claim = score_by(problem_, terms.rank(), error * (1 + least_fall), claims_to_pass);
  if (terms.rank() > 0 && error >= 0 && claim < bar_ && (!waiting_ || claim < waiting_->first))
    waiting_ = {claim, terms};
  const bool may_pass = waiting_ && waiting_->first.first < infinity;
  if (Clock::now() >= next_grading_ && (may_pass || Clock::now() >= began_ + growing_time)) grade_waiting();
}

void BestFit::catch_up() {
  const std::scoped_lock lock(mutex_);
  grade_waiting();
}

void BestFit::grade_waiting() {
  const auto waiting = std::exchange(waiting_, std::nullopt);
  if (!waiting || !(waiting->first < bar_)) return;
  const auto& [claim, terms] = *waiting;
  const auto began = Clock::now();
  take(grader_(terms));
  // A rank that has failed the check may yet pass with other terms.
  if (claim.first == infinity) bar_ = std::min(bar_, {infinity, claim.second * (1 - least_fall)});
  next_grading_ = Clock::now() + search_over_grading * (Clock::now() - began);
}

void BestFit::take(const Solution& graded) {
  const FitScore score = score_of(graded, problem_);
  // With `prove`, a proof is worth more than a lower rank.
  const auto lacks_proof = [&](const Solution& one) {
    return problem_.prove && problem_.epsilon && !(one.status == Status::ok && is_proved(one));
  };
  if (best_ && std::pair(lacks_proof(*best_), score_of(*best_, problem_)) < std::pair(lacks_proof(graded), score))
    return;
  best_ = graded;
  bar_ = score.first < infinity ? score : std::min(bar_, score);
  problem_.improved(graded);
}

}  // namespace srank
