#include "kernel/support/deadline.hpp"

#include <algorithm>

namespace srank {
namespace {

/// The search ends at this share of a timeout, which leaves time to check what it has.
constexpr double search_share_of_timeout = 0.8;
/// Of a long time limit it leaves this share to the check, less the overtime.
constexpr double check_share_of_limit = 0.1;
/// A long search has its result in hand, and leaves at most these seconds of a timeout to hand it over.
constexpr double longest_farewell = 5;
/// It is due after this share of the time, but not before these seconds: the check that comes between can be slow.
constexpr double usual_search_share = 0.1;
constexpr double least_usual_search = 5;

/// The shares of the search's time by which the phases before it should end.
constexpr double packing_share = 0.25;
constexpr double sizing_share = 0.4;
constexpr double floor_share = 0.5;

// In seconds. They add up to about the overtime.
/// What a phase gets however late it begins, so that small problems come out whole.
constexpr double least_early_phase = 0.1;
constexpr double least_check = 0.25;
constexpr double check_after_end = 0.4;
/// From the request to return until the cutoff.
constexpr double grace = 0.3;

}  // namespace

Deadline::Deadline(double time_limit, double timeout, Interrupted signalled)
    : time_limit_(time_limit), timeout_(timeout), signalled_(std::move(signalled)) {}

void Deadline::begin(Phase phase) {
  std::optional<double>& beginning = beginnings_.at(static_cast<std::size_t>(phase));
  if (!beginning) beginning = elapsed();
}

void Deadline::reserve_for_check(double seconds) {
  latest_search_end_ = std::max(elapsed(), std::min(time_limit_, timeout_) + check_after_end - seconds);
}

bool Deadline::is_long_search_due() const {
  return elapsed() >= std::max(least_usual_search, usual_search_share * std::min(time_limit_, timeout_));
}

Deadline::PhaseLimits Deadline::limits_of(Phase phase) {
  if (signal_time_ == infinity && signalled_ && signalled_()) signal_time_ = elapsed();
  const double signal = signal_time_;
  const double began = beginnings_.at(static_cast<std::size_t>(phase)).value_or(0);
  const double polite_end = std::min(time_limit_, search_share_of_timeout * timeout_);
  const double planned = std::min(polite_end, (1 - check_share_of_limit) * time_limit_ + overtime);
  const double search_end = std::min({planned, signal, latest_search_end_.load()});
  const auto early = [&](double share) {
    return std::max(std::min(share * planned, signal), began + least_early_phase);
  };
  switch (phase) {
    case Phase::packing:
      return {early(packing_share), early(packing_share)};
    case Phase::sizing:
      // Without the norm there is no tolerance, and so nothing to save the time for.
      return {early(sizing_share), std::max(search_end, began) + grace};
    case Phase::floor:
      return {early(floor_share), early(floor_share)};
    case Phase::search:
      return {search_end, std::max(search_end, began) + grace};
    case Phase::long_search: {
      const double before_timeout = std::max(search_share_of_timeout * timeout_, timeout_ - longest_farewell);
      const double end = (1 - reserved_share_) * std::min(time_limit_, before_timeout);
      const double soft = std::min({end, signal, latest_search_end_.load()});
      return {soft, std::max(soft, began) + grace};
    }
    case Phase::check: {
      const double soft =
          std::max(std::min({time_limit_, timeout_, signal}) + check_after_end, began + least_check);
      return {soft, soft + grace};
    }
    case Phase::measuring:
      break;
  }
  const double soft = std::min(polite_end, signal);
  return {soft, std::max(soft, began) + 2 * grace};
}

bool Deadline::has_passed(double moment) {
  if (moment == infinity || elapsed() < moment) return false;
  has_cut_short_ = true;
  return true;
}

}  // namespace srank
