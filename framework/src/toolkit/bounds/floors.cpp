#include "toolkit/bounds/floors.hpp"

#include <algorithm>
#include <cmath>
#include <srank/toolkit/linalg.hpp>
#include <srank/toolkit/proofs.hpp>
#include <srank/toolkit/sphere.hpp>
#include <srank/toolkit/subspace.hpp>
#include <utility>

#include "kernel/checks/check.hpp"
#include "kernel/checks/l2_coefficient.hpp"
#include "kernel/solve/measure.hpp"

namespace srank::proof {
namespace {

/// Fewer cost a floor little, and it keeps its certificate.
constexpr int least_dropped_variables = 8;

/// Directions that carry this share of the gradients are rounding. Finding the others, and the tensor on them,
/// takes up to the second number of values for each pair of variables.
constexpr double negligible_gradients = 1e-12;
constexpr double restriction_work = 2;
/// A few milliseconds. A search in L_inf takes longer, even where it counts next to no multiply-adds.
constexpr double least_sup_work = 1e8;

/// One way to a floor, for a norm that is at least `factor` times the way's own.
struct Way {
  std::function<RankFloor(const FloorRequest&)> find;
  double factor;
  /// Of the request's work.
  double share;
  /// Whether its norm can be above HS.
  bool passes_hs = false;
};

/// The first that is highest.
RankFloor highest_floor(const FloorRequest& request, const std::vector<Way>& ways) {
  RankFloor best;
  bool may_rise = false;
  for (const auto& [find, factor, share, passes_hs] : ways) {
    // A plugin gives the factor, and only a positive one carries a floor over.
    if (!(factor > 0 && factor < infinity)) continue;
    FloorRequest own = request;
    own.known = std::max(request.known, best.rank);
    own.epsilon /= factor;
    own.work *= share;
    if (own.known >= request.enough || !(passes_hs || own.epsilon < request.tensor.magnitude())) continue;
    RankFloor found = find(own);
    may_rise = may_rise || found.may_rise;
    if (found.rank > best.rank) best = std::move(found);
  }
  best.may_rise = may_rise && best.rank < request.enough;
  return best;
}

RankFloor gram_hs_floor(const FloorRequest& request) { return gram_floor(request, Quadratic::hs); }
RankFloor gram_l2_floor(const FloorRequest& request) { return gram_floor(request, Quadratic::l2); }

FloorRequest request_about(const Tensor& other, double epsilon, const FloorRequest& request) {
  return {other,          epsilon,      request.random,           request.known,
          request.enough, request.work, request.want_certificate, request.interrupted,
          request.unit};
}

/// In HS, L_inf and the nuclear norm, terms come no farther from a tensor when they lose the variables that it
/// lacks.
template <class Floor>
std::optional<RankFloor> in_used_variables(const FloorRequest& request, const Floor& floor, double factor) {
  const auto smaller = request.want_certificate ? std::nullopt : request.tensor.without_unused_variables();
  if (!smaller || request.tensor.n() - smaller->n() < least_dropped_variables) return std::nullopt;
  RankFloor found = floor(request_about(*smaller, request.epsilon, request), factor);
  found.certificate = nullptr;
  return found;
}

/// A search in L_inf on just the directions that the tensor depends on. Its points are then taken back.
std::function<RankFloor(const FloorRequest&)> on_leading_directions(RankFloor (*find)(const FloorRequest&)) {
  return [find](const FloorRequest& request) {
    const Tensor& f = request.tensor;
    const bool has_few_terms = f.is_sum_of_powers() && f.terms().rank() < f.n();
    if (has_few_terms && request.work == 0) return RankFloor{.may_rise = true};
    const bool is_affordable = has_few_terms || request.work > restriction_work * std::pow(f.n(), 2) * f.cost();
    const auto restriction = is_affordable && request.known < f.n()
                                 ? toolkit::restrict_to_leading(f, negligible_gradients, request.random)
                                 : std::nullopt;
    if (!restriction) return find(request);
    RankFloor found = find(request_about(restriction->tensor, request.epsilon + restriction->loss, request));
    const auto small = std::exchange(found.certificate, nullptr);
    if (!request.want_certificate || !small || !small->floor) return found;
    FloorWitness witness = small->floor->witness;
    if (auto* by = std::get_if<ByGradients>(&witness))
      by->points = toolkit::product(restriction->basis, by->points);
    if (auto* by = std::get_if<BySlice>(&witness)) {
      if (!can_slice(f)) return found;
      by->point = toolkit::product(restriction->basis, by->point);
    }
    found.certificate = claim_floor(f, request.epsilon, std::move(witness)).certificate;
    return found;
  };
}

/// A witness that takes no search.
Way way_without_search(const FloorWitness& witness, double factor) {
  return {[witness](const FloorRequest& request) { return claim_floor(request.tensor, request.epsilon, witness); },
          factor, 0, true};
}

/// For a norm that is at least `over_hs` times HS and `over_sup` times L_inf, and has `own` for its Gram search.
std::vector<Way> quadratic_ways(const Tensor& f, Way own, double over_hs, double over_sup) {
  constexpr double koszul_share = 0.5;
  if (f.d() % 2 == 1) own.share -= koszul_share;
  return {own,
          {sign_change_floor, over_sup, 1},
          {shifted_koszul_floor, over_hs, koszul_share},
          {koszul_floor, over_hs, koszul_share}};
}

/// A claim leaves room for a checker that substitutes in the full array, one index after another.
double rounding_of_full_substitution(const Tensor& f, const Matrix& substitution) {
  const Matrix sizes = substitution.cwiseAbs();
  const double growth = std::pow(sizes.colwise().sum().maxCoeff() * sizes.rowwise().sum().maxCoeff(), f.d() / 2.0);
  const double roundings = f.d() * (f.n() + 2.0) + std::pow(f.d() + 2, 2);
  return rounding_for(Purpose::claim, roundings * unit_roundoff * growth * f.magnitude());
}

bool is_small_matrix(const Tensor& f) { return f.d() == 2 && f.n() <= max_eigenvalue_rows; }

}  // namespace
}  // namespace srank::proof

namespace srank::toolkit {

RankFloor hs_floor(const FloorRequest& request, double factor) {
  if (auto found = proof::in_used_variables(request, hs_floor, factor)) return *found;
  return proof::highest_floor(
      request, proof::quadratic_ways(request.tensor, {proof::gram_hs_floor, factor, 1}, factor, factor));
}

RankFloor l2_floor(const FloorRequest& request, double factor) {
  const Tensor& f = request.tensor;
  if (proof::is_small_matrix(f)) {
    // It is exact, and takes about as long as a search for terms, which may make it needless.
    if (request.work == 0) return {.may_rise = true};
    return proof::highest_floor(request, {proof::way_without_search(proof::ByEigenvalues{}, factor)});
  }
  const double over_hs = factor * l2_over_hs(f.n(), f.d());
  const double over_sup = factor * proof::l2_over_sup(f.n(), f.d());
  return proof::highest_floor(request,
                              proof::quadratic_ways(f, {proof::gram_l2_floor, factor, 1}, over_hs, over_sup));
}

RankFloor lr_floor(const FloorRequest& request, double r, double factor) {
  const auto by_pairing = [r](const FloorRequest& own) { return proof::pairing_floor(own, r); };
  const auto from_l2 = [](const FloorRequest& own) { return l2_floor(own); };
  const double over_l2 = lr_over_l2(request.tensor.n(), request.tensor.d(), r);
  return proof::highest_floor(request, {{by_pairing, factor, 1}, {from_l2, factor * over_l2, 1}});
}

RankFloor nuclear_floor(const FloorRequest& request, double factor) {
  if (auto found = proof::in_used_variables(request, nuclear_floor, factor)) return *found;
  const auto from_hs = [](const FloorRequest& own) { return hs_floor(own); };
  std::vector<proof::Way> ways{{proof::dual_floor, factor, 1, true}, {from_hs, factor, 0.5}};
  // After the search, the floor that is known already has this one in it.
  if (request.work == 0 || request.known == 0)
    ways.insert(ways.begin(), proof::way_without_search(proof::ByTraceNorm{}, factor));
  return proof::highest_floor(request, ways);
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
    const double over_witness = proof::normal_over_witness(floor->witness, g.n(), g.d());
    const double proved = floor->distance * over_witness * (1 - 8 * unit_roundoff);
    const double room = over_witness * proof::rounding_of_full_substitution(request.tensor, substitution);
    floor->distance = std::max(proved - room, std::min(proved, request.epsilon / factor * (1 + exact_width)));
  }
  found.certificate = std::make_shared<const Certificate>(std::move(certificate));
  return found;
}

// Some slice of order 1 holds a share n^(1-d) of the squared HS norm.
RankFloor sup_floor(const FloorRequest& request, double factor) {
  if (auto found = proof::in_used_variables(request, sup_floor, factor)) return *found;
  const int n = request.tensor.n();
  const int d = request.tensor.d();
  const proof::Way by_slices{proof::on_leading_directions(proof::slice_floor), factor, 0.3};
  if (proof::is_small_matrix(request.tensor)) return proof::highest_floor(request, {by_slices});
  const double by_entries = std::pow(n, (1 - d) / 2.0);
  const double over_hs = factor * std::max(l2_over_hs(n, d), std::isnormal(by_entries) ? by_entries : 0);
  FloorRequest own = request;
  if (request.work > 0) own.work = std::max(request.work, proof::least_sup_work);
  return proof::highest_floor(own, {by_slices,
                                    {proof::on_leading_directions(proof::gradient_floor), factor, 0.5},
                                    {proof::gram_l2_floor, factor, 0.2},
                                    {proof::gram_hs_floor, over_hs, 0.2},
                                    {proof::sign_change_floor, factor, 1},
                                    {proof::shifted_koszul_floor, over_hs, 0.2},
                                    {proof::koszul_floor, over_hs, 0.2}});
}

}  // namespace srank::toolkit

// The default is a search for a proof, and so it is no part of the kernel.
srank::RankFloor srank::Norm::rank_floor(const FloorRequest& request) const {
  return toolkit::hs_floor(request, facts(request.tensor.n(), request.tensor.d()).hs_lower);
}
