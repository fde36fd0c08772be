#include "toolkit/bounds/floors.hpp"

#include <algorithm>
#include <cmath>
#include <srank/toolkit/proofs.hpp>
#include <srank/toolkit/sphere.hpp>

#include "kernel/checks/check.hpp"
#include "kernel/checks/l2_coefficient.hpp"
#include "kernel/solve/measure.hpp"

namespace srank::proof {
namespace {

/// Fewer cost a floor little, and it keeps its certificate.
constexpr int least_dropped_variables = 8;

/// One way to a floor, for a norm that is at least `factor` times the way's own.
struct Way {
  std::function<RankFloor(const FloorRequest&)> find;
  double factor;
  /// Of the request's work.
  double share;
};

/// The first that is highest.
RankFloor highest_floor(const FloorRequest& request, const std::vector<Way>& ways) {
  RankFloor best;
  bool may_rise = false;
  for (const auto& [find, factor, share] : ways) {
    // A plugin gives the factor, and only a positive one carries a floor over.
    if (!(factor > 0 && factor < infinity)) continue;
    FloorRequest own = request;
    own.known = std::max(request.known, best.rank);
    own.epsilon /= factor;
    own.work *= share;
    if (own.known >= request.enough || !(own.epsilon < request.tensor.magnitude())) continue;
    RankFloor found = find(own);
    may_rise = may_rise || found.may_rise;
    if (found.rank > best.rank) best = std::move(found);
  }
  best.may_rise = may_rise && best.rank < request.enough;
  return best;
}

RankFloor gram_hs_floor(const FloorRequest& request) { return gram_floor(request, Quadratic::hs); }
RankFloor gram_l2_floor(const FloorRequest& request) { return gram_floor(request, Quadratic::l2); }

/// In HS and L_inf, terms come no farther from a tensor when they lose the variables that it lacks.
template <class Floor>
std::optional<RankFloor> in_used_variables(const FloorRequest& request, const Floor& floor, double factor) {
  const auto smaller = request.want_certificate ? std::nullopt : request.tensor.without_unused_variables();
  if (!smaller || request.tensor.n() - smaller->n() < least_dropped_variables) return std::nullopt;
  RankFloor found = floor({*smaller, request.epsilon, request.random, request.known, request.enough, request.work,
                           false, request.interrupted, request.unit},
                          factor);
  found.certificate = nullptr;
  return found;
}

/// The share of the work that goes to Koszul flattenings.
double koszul_share(const Tensor& f) { return f.d() % 2 == 1 ? 0.5 : 0; }

}  // namespace
}  // namespace srank::proof

namespace srank::toolkit {

RankFloor hs_floor(const FloorRequest& request, double factor) {
  if (auto found = proof::in_used_variables(request, hs_floor, factor)) return *found;
  const double share = proof::koszul_share(request.tensor);
  return proof::highest_floor(request,
                              {{proof::gram_hs_floor, factor, 1 - share}, {proof::koszul_floor, factor, share}});
}

RankFloor l2_floor(const FloorRequest& request, double factor) {
  const double share = proof::koszul_share(request.tensor);
  const double over_hs = factor * l2_over_hs(request.tensor.n(), request.tensor.d());
  return proof::highest_floor(request,
                              {{proof::gram_l2_floor, factor, 1 - share}, {proof::koszul_floor, over_hs, share}});
}

RankFloor normal_floor(const FloorRequest& request, const Matrix& substitution, double factor) {
  if (!(factor > 0)) return {};
  const Tensor substituted = request.tensor.substituted(substitution).prepared();
  const double unit = unit_of(substituted);
  const Tensor g = substituted * (1 / unit);
  const double epsilon = request.epsilon / (factor * unit * proof::normal_over_l2(g.n(), g.d()));
  // As the kernel does for L_2, the plain flattening comes first.
  const Index plain =
      request.work > 0 ? 0 : proof::flattening_floor(g, epsilon, l2_over_hs(g.n(), g.d())).value_or(0);
  RankFloor found = l2_floor({g, epsilon, request.random, std::max(request.known, plain), request.enough,
                              request.work, request.want_certificate, request.interrupted, request.unit * unit});
  if (found.rank <= plain) return {plain, "flattening", found.may_rise};
  if (!found.certificate) return found;
  Certificate certificate = found.certificate->scaled(unit);
  if (auto& floor = certificate.floor) {
    floor->factor = substitution;
    floor->distance *= proof::normal_over_witness(floor->witness, g.n(), g.d()) * (1 - 8 * unit_roundoff);
  }
  found.certificate = std::make_shared<const Certificate>(std::move(certificate));
  return found;
}

// Some slice of order 1 holds a share n^(1-d) of the squared HS norm.
RankFloor sup_floor(const FloorRequest& request, double factor) {
  if (auto found = proof::in_used_variables(request, sup_floor, factor)) return *found;
  const int n = request.tensor.n();
  const int d = request.tensor.d();
  const double by_entries = std::pow(n, (1 - d) / 2.0);
  const double over_hs = factor * std::max(l2_over_hs(n, d), std::isnormal(by_entries) ? by_entries : 0);
  return proof::highest_floor(request, {{proof::slice_floor, factor, 0.4},
                                        {proof::gram_l2_floor, factor, 0.2},
                                        {proof::gram_hs_floor, over_hs, 0.2},
                                        {proof::koszul_floor, over_hs, 0.2}});
}

}  // namespace srank::toolkit

// The default is a search for a proof, and so it is no part of the kernel.
srank::RankFloor srank::Norm::rank_floor(const FloorRequest& request) const {
  return toolkit::hs_floor(request, facts(request.tensor.n(), request.tensor.d()).hs_lower);
}
