// The numbers here were set by trial. They share the time among the moves, and say how far those go.
#include "long_search.hpp"

#include <algorithm>
#include <chrono>
#include <cmath>

namespace srank::plugins {
namespace {

using Clock = std::chrono::steady_clock;

/// The largest shares of a fit's terms that are replaced, and that a shake adds.
constexpr double most_replaced = 0.3;
constexpr double most_added = 0.25;
/// A move that has lowered the rank is charged only this share of its time so far.
constexpr double charge_after_success = 0.5;
/// One odd start must not end a night's search. So many errors in a row do.
constexpr int most_failures = 10;

toolkit::Candidate measured(const DecomposeRequest& request, Decomposition terms) {
  const Measurement error = request.error(terms);
  return {std::move(terms), error.value, request.accepts(error)};
}

/// A random share of the count, up to `most`, rounded up.
Index some_of(Index count, double most, Random& random) {
  return std::lround(std::ceil(most * random.uniform() * static_cast<double>(count)));
}

}  // namespace

LongSearch::LongSearch(const DecomposeRequest& request, const Decomposer& algorithm, const Decomposer* orbits,
                       Index attempts)
    : request_(request),
      algorithm_(algorithm),
      orbits_(orbits),
      attempts_(attempts),
      accounts_{{.move = Move::orbits, .share = 1.5, .spent = orbits != nullptr ? 0 : infinity},
                {.move = Move::resume, .share = 1},
                {.move = Move::restart, .share = 2.5},
                {.move = Move::shake, .share = 1},
                {.move = Move::cross, .share = 2},
                {.move = Move::walk, .share = 0.5}},
      best_(measured(request, request.start)) {}

void LongSearch::begin(Random& random) {
  if (best_.terms.rank() > 0 && has_orbits() && !is_over()) attempt(account_of(Move::orbits), random);
  if ((best_.terms.rank() == 0 || !has_orbits()) && !is_over()) attempt(account_of(Move::resume), random);
  if (best_.terms.rank() == 0 && refusal_) std::rethrow_exception(refusal_);
}

void LongSearch::work(Random& random) {
  while (Account* account = next_account()) attempt(*account, random);
}

DecomposeResult LongSearch::result() const {
  if (!is_at_floor() && request_.interrupted()) return {best_.terms, Stop::interrupted};
  return {best_.terms,
          best_.passes ? Stop::converged : request_.limit(best_.terms.rank()).value_or(Stop::stalled)};
}

bool LongSearch::is_at_floor() const {
  return best_.passes && best_.terms.rank() <= std::max<Index>(request_.rank_floor, 1);
}

bool LongSearch::is_over() const {
  return is_at_floor() || (attempts_ > 0 && begun_ >= attempts_) || request_.interrupted();
}

LongSearch::Account* LongSearch::next_account() {
  const std::scoped_lock lock(mutex_);
  // The later moves have nothing to vary until a search has come to its end.
  const auto open = std::span(accounts_).first(account_of(Move::resume).spent < infinity ? 2 : accounts_.size());
  Account& next = *std::ranges::min_element(open, {}, [](const Account& one) { return one.spent / one.share; });
  return is_over() || next.spent == infinity ? nullptr : &next;
}

void LongSearch::attempt(Account& account, Random& random) {
  const auto began = Clock::now();
  const auto seconds = [&] { return std::chrono::duration<double>(Clock::now() - began).count(); };
  std::unique_lock lock(mutex_);
  ++begun_;
  const double turn = attempts_ == 0 && has_orbits() && account.move != Move::orbits ? account.turn : infinity;
  const Index rank = aim();
  DecomposeRequest asked = request_for(account.move, random);
  asked.interrupted = [&] { return request_.interrupted() || seconds() > turn; };
  lock.unlock();
  Findings found;
  try {
    found = search(account.move, std::move(asked), rank);
  } catch (const Declined&) {
    lock.lock();
    account.spent = infinity;
    if (account.move != Move::orbits) refusal_ = std::current_exception();
    return;
  } catch (const std::exception&) {
    lock.lock();
    account.spent += attempts_ > 0 ? 1 : seconds();
    if (++failures_in_a_row_ >= most_failures || best_.terms.rank() == 0) throw;
    return;
  }
  lock.lock();
  failures_in_a_row_ = 0;
  account.spent += attempts_ > 0 ? 1 : seconds();
  if (take(std::move(found))) account.spent *= charge_after_success;
  // So a move of any length gets to its end at last, and has wasted at most as much time by then.
  if (seconds() > turn) {
    account.turn = 2 * turn;
  } else if (account.move == Move::resume) {
    account.spent = infinity;
  }
}

DecomposeRequest LongSearch::request_for(Move move, Random& random) const {
  DecomposeRequest asked{.tensor = request_.tensor,
                         .epsilon = request_.epsilon,
                         .norm = request_.norm,
                         .sampler = request_.sampler,
                         .random = random,
                         .max_rank = request_.max_rank,
                         .rank_floor = request_.rank_floor,
                         .accept_estimate = request_.accept_estimate,
                         .unit = request_.unit,
                         .has_default_sampler = request_.has_default_sampler};
  const Decomposition& best = best_.terms;
  const Index rank = aim();
  if (best.rank() == 0 || move == Move::restart) return asked;
  if (move == Move::resume || move == Move::orbits) {
    asked.start = best;
    if (move == Move::orbits) asked.max_rank = best.rank();
    return asked;
  }
  const Index kept = rank - some_of(rank, most_replaced, random);
  if (move == Move::walk) {
    asked.start = shaken(near_misses_.draw(random, best), kept, rank, random);
    asked.max_rank = rank;
    return asked;
  }
  if (move == Move::shake) {
    asked.start = shaken(near_misses_.draw(random, best), kept, rank + some_of(rank, most_added, random), random);
  } else {
    const auto [first, second] = near_misses_.draw_two(random, best);
    asked.start = crossed(first, second, random);
  }
  // These two come down from more terms. Where the rank is given, the error to beat serves as their tolerance.
  asked.max_rank = 2 * best.rank();
  if (!best_.passes)
    std::tie(asked.epsilon, asked.rank_floor) = std::pair(std::max(best_.error, asked.epsilon), rank);
  return asked;
}

LongSearch::Findings LongSearch::search(Move move, DecomposeRequest asked, Index rank) const {
  Findings found;
  std::mutex offers;
  asked.checkpoint = [&](const Decomposition& terms, double error) {
    const std::scoped_lock lock(offers);
    if (rank > 0 && terms.rank() == rank && error < found.near_miss.error) found.near_miss = {terms, error};
    request_.checkpoint(terms, error);
  };
  const DecomposeResult result = (move == Move::orbits ? *orbits_ : algorithm_).decompose(asked);
  if (move == Move::orbits && !result.note.empty()) throw Declined(result.note);
  Decomposition terms = result.terms;
  if (asked.epsilon > request_.epsilon && terms.rank() <= rank) {
    // It has met the error to beat, and stopped there.
    std::tie(asked.epsilon, asked.max_rank, asked.start) = std::tuple(request_.epsilon, rank, terms.nonzero());
    terms = algorithm_.decompose(asked).terms;
  }
  asked.epsilon = request_.epsilon;
  if (terms.rank() <= request_.max_rank) found.result = measured(asked, terms.nonzero());
  return found;
}

/// Returns whether the rank has fallen.
bool LongSearch::take(Findings found) {
  Candidate& result = found.result;
  const Index aim_before = aim();
  const bool is_lower = result.passes && (!best_.passes || result.terms.rank() < best_.terms.rank());
  const bool is_closer = !best_.passes && result.error < best_.error;
  if (is_lower || is_closer) request_.progress(result.terms.rank(), result.error);
  // Other terms of the same rank lead to other fits below it.
  if (is_lower || is_closer || (result.passes && result.terms.rank() == best_.terms.rank()))
    best_ = std::move(result);
  if (aim() != aim_before) near_misses_.clear();
  if (aim() > 0 && found.near_miss.terms.rank() == aim()) near_misses_.add(std::move(found.near_miss));
  return is_lower;
}

}  // namespace srank::plugins
