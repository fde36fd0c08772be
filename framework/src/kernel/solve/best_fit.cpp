#include "kernel/solve/best_fit.hpp"

#include <utility>

#include "kernel/solve/check.hpp"

namespace srank {
namespace {

/// After grading and saving a fit, the search gets this many times as long to itself.
constexpr int search_over_grading = 4;
/// An error that falls by a smaller share has only met other rounding.
constexpr double least_fall = 1e-9;

}  // namespace

BestFit::Score BestFit::score_of(const Decomposition& terms, double error, bool passes) const {
  if (problem_.epsilon && passes) return {static_cast<double>(terms.rank()), 0};
  return {infinity, error};
}

void BestFit::offer(const Decomposition& terms, double error, bool claims_to_pass) {
  const std::scoped_lock lock(mutex_);
  const Score claim = score_of(terms, error * (1 + least_fall), claims_to_pass);
  if (terms.rank() > 0 && error >= 0 && claim < bar_ && (!waiting_ || claim < waiting_->first))
    waiting_ = {claim, terms};
  if (Clock::now() >= next_grading_) grade_waiting();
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
  const Score score = score_of(graded.terms, graded.error.upper, graded.status == Status::ok);
  const bool is_proof_wanted = problem_.prove && best_ && best_->status == Status::ok && is_proved(*best_);
  const bool gains_a_proof =
      problem_.prove && graded.status == Status::ok && is_proved(graded) && !is_proof_wanted;
  if ((best_score_ < score && !gains_a_proof) || (is_proof_wanted && !is_proved(graded))) return;
  best_ = graded;
  best_score_ = score;
  bar_ = score.first < infinity ? score : std::min(bar_, score);
  problem_.improved(graded);
}

}  // namespace srank
