#include "kernel/solve/floor.hpp"

#include <fmt/format.h>

#include "kernel/checks/check.hpp"
#include "kernel/solve/rank_bounds.hpp"

namespace srank {
namespace {

constexpr Index no_rank_limit = std::numeric_limits<Index>::max();

/// The floor gets as many multiply-adds as the search had, up to a few tenths of a second's, and a share of the
/// rest. Its first steps gain the most, and it runs mostly on one thread.
double work_for_floor(double search_work) {
  constexpr double matched = 5e9;
  constexpr double share_of_rest = 0.1;
  return std::min(search_work, matched + share_of_rest * (search_work - matched));
}

Index rank_of(const std::shared_ptr<const Certificate>& certificate) {
  return certificate && certificate->floor ? certificate->floor->rank : 0;
}

void require_possible(const RankFloor& floor, const Tensor& tensor) {
  const double highest = highest_rank(tensor);
  if (static_cast<double>(floor.rank) <= highest) return;
  throw std::runtime_error(
      fmt::format("the norm's floor {} by {} is wrong: this tensor is a sum of at most {} terms", floor.rank,
                  floor.method, highest));
}

}  // namespace

FloorKeeper::FloorKeeper(const Problem& problem, const Norm& norm, Deadline& deadline, Solution& solution)
    : problem_(problem),
      norm_(norm),
      deadline_(deadline),
      solution_(solution),
      random_(problem.seed.stream("raise the floor")) {}

void FloorKeeper::begin(double epsilon, Deadline::Phase phase) {
  const Tensor& tensor = problem_.tensor;
  if (epsilon == epsilon_) return;
  if (epsilon > epsilon_) {
    solution_.rank_lower_bound.reset();
    solution_.floor_certificate = nullptr;
  }
  epsilon_ = epsilon;
  // A cutoff can leave at any step, and what the solution has by then stands. The reason is shown only if it has
  // no floor.
  solution_.why_no_floor = "time ran out";
  deadline_.run(phase, [&](const Interrupted& interrupted) {
    const double hs_lower = norm_.facts(tensor.n(), tensor.d()).hs_lower;
    if (const auto plain = proof::flattening_floor(tensor, epsilon, hs_lower);
        plain >= solution_.rank_lower_bound) {
      solution_.rank_lower_bound = plain;
      solution_.rank_lower_bound_method = "flattening";
    }
    solution_.why_no_floor = "the flattening is too large to compute";

    // The norm adds what it knows without any work.
    const RankFloor own = ask_norm({.tensor = tensor,
                                    .epsilon = epsilon,
                                    .random = random_,
                                    .known = solution_.rank_lower_bound.value_or(0),
                                    .work = 0,
                                    .interrupted = interrupted});
    take(own);
    may_rise_ = own.may_rise;
    return true;
  });
}

void FloorKeeper::raise(double search_work) {
  const bool is_ok = solution_.status == Status::ok;
  const Index enough = is_ok ? solution_.terms.rank() : no_rank_limit;
  // The plain floor has no certificate, so the norm must then prove it all.
  const Index certified = rank_of(solution_.floor_certificate);
  const Index known = problem_.want_certificate ? certified : solution_.rank_lower_bound.value_or(0);
  if (known < enough && (may_rise_ || problem_.want_certificate)) {
    deadline_.run(Deadline::Phase::check, [&](const Interrupted& interrupted) {
      const RankFloor own = ask_norm({.tensor = problem_.tensor,
                                      .epsilon = epsilon_.value_or(infinity),
                                      .random = random_,
                                      .known = known,
                                      .enough = enough,
                                      .work = work_for_floor(search_work),
                                      .want_certificate = problem_.want_certificate,
                                      .interrupted = interrupted});
      take(own);
      may_rise_ = own.may_rise;
      if (rank_of(own.certificate) > certified) solution_.floor_certificate = own.certificate;
      return true;
    });
  }
  const Index floor = solution_.rank_lower_bound.value_or(0);
  solution_.rank_lower_bound_may_rise = may_rise_ && floor < enough;
  if (floor > enough && !rests_on_a_sample(solution_)) {
    throw std::runtime_error(fmt::format("the norm's floor {} by {} is wrong: it measures {} terms within epsilon",
                                         floor, solution_.rank_lower_bound_method, enough));
  }
}

void FloorKeeper::take(const RankFloor& floor) {
  if (floor.rank <= solution_.rank_lower_bound.value_or(0)) return;
  solution_.rank_lower_bound = floor.rank;
  solution_.rank_lower_bound_method = floor.method;
}

RankFloor FloorKeeper::ask_norm(const FloorRequest& request) const {
  const double unit = unit_of(request.tensor);
  try {
    RankFloor floor =
        norm_.rank_floor({request.tensor * (1 / unit), request.epsilon / unit, request.random, request.known,
                          request.enough, request.work, request.want_certificate, request.interrupted, unit});
    if (floor.method.empty()) floor.method = "the norm's own";
    if (floor.rank > 0) require_possible(floor, request.tensor);
    if (floor.certificate && unit != 1)
      floor.certificate = std::make_shared<const Certificate>(floor.certificate->scaled(unit));
    return floor;
  } catch (const Declined&) {
    return {};
  }
}

}  // namespace srank
