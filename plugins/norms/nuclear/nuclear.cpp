#include <algorithm>
#include <cmath>
#include <srank/plugin.hpp>
#include <srank/toolkit/proofs.hpp>
#include <srank/toolkit/subspace.hpp>
#include <srank/toolkit/work.hpp>
#include "few_terms.hpp"
#include "narrowing.hpp"
#include "overcomplete.hpp"

namespace srank::plugins {

/// The least weight sum of any decomposition. Terms show the upper end; a dual tensor, whose L_inf norm
/// is proved, shows the lower. Both only improve from step to step.
class Nuclear final : public Norm {
 public:
  explicit Nuclear(Setup& setup)
      : search_{setup.real("accuracy", 5e-4, {0, 1}, "The relative width at which to stop"),
                setup.integer("steps", 60, {0}, "The most steps of the search"), nullptr},
        max_entries_(
            setup.real("max_entries", 10000, {0}, "Larger tensors get only the bounds that need no search")) {
    search_.dual_norm = setup.norm("dual", "linf", "Proves the L_inf norm of the dual tensor");
    if (search_.dual_norm->facts(2, 2).exponent != infinity) setup.refuse("dual", "must be an L_inf norm");
  }

  Measurement measure(const NormRequest& request) const override {
    if (auto found = toolkit::in_fewer_variables(request, *this)) return *found;
    const Tensor& g = request.tensor;
    if (g.d() == 1 || (g.d() == 2 && g.n() <= max_matrix_size)) {
      const auto is_due = [&] { return g.n() > quick_matrix_size && request.interrupted(); };
      if (auto found = toolkit::unless_interrupted(is_due, [&] { return by_eigenvalues(g); })) return *found;
    }
    NuclearBracket found{g.hs_bounds().lower, own_cover(g)};
    toolkit::completes(request.interrupted, [&] {
      if (!found.answers(request, search_.accuracy)) found.raise(trace_norm(g), "flattening");
      if (!found.answers(request, search_.accuracy)) search(request, found);
    });
    const double upper = std::max(found.cover.upper(), found.lower);
    Measurement result =
        Measurement::bounds({upper < infinity ? upper : found.lower, found.lower, upper}, found.method);
    if (upper < infinity && found.cover.remainder <= negligible * upper) result.decomposition = found.cover.terms;
    return result;
  }

  RankFloor rank_floor(const FloorRequest& request) const override { return toolkit::nuclear_floor(request); }

  NormFacts facts(int n, int d) const override {
    const double over_hs = nuclear_over_hs(n, d);
    return {.type2 = std::min(over_hs, std::sqrt(Monomials::count(n, d))),
            .hs_lower = 1,
            .hs_upper = over_hs,
            .nuclear = true};
  }

 private:
  /// Eigenvalues of a matrix up to this size are worth having even once time is up.
  static constexpr int quick_matrix_size = 500;
  /// Beyond this size they take many seconds.
  static constexpr int max_matrix_size = 4000;
  /// A share of the norm that is too small to show: what the terms may leave over, or a restriction may lose.
  static constexpr double negligible = 1e-6;
  /// Directions that carry this share of the gradients are rounding.
  static constexpr double negligible_share = 1e-13;

  /// The search that solves for its weights gives the closest ends and the fewest terms. It takes milliseconds up
  /// to the first size, and minutes at the second. Between them it follows the other only where a user asks to
  /// prove.
  static constexpr double max_tiny_entries = 40;
  static constexpr double max_factorized_entries = 2000;
  /// Up to this size it takes under a second, which a norm that is itself the result is worth.
  static constexpr double max_tiny_entries_of_result = 100;
  /// More steps than this multiple gain nothing.
  static constexpr double max_cover_effort = 3;
  /// Up to this many entries, even those take only a tenth of a second.
  static constexpr double max_quickly_covered = 200;
  /// Covers from other random starts differ by this share, and the check must confirm what a search was told.
  static constexpr double room_for_check = 1e-3;
  static constexpr double aimed_share_of_width = 0.45;
  /// The multiply-adds for a dual tensor with its sums of squares: a few seconds, and a minute or two.
  static constexpr double dual_work = 1e11;
  static constexpr double proving_dual_work = 2e12;
  static constexpr double quick_dual_effort = 0.02;

  static Measurement by_eigenvalues(const Tensor& g) {
    Decomposition terms{Vector(0), Matrix(g.n(), 0)};
    if (g.d() == 2) {
      auto [values, vectors] = toolkit::eigenpairs(g.flattening(1));
      terms = Decomposition{values, vectors}.nonzero();
    } else if (const Vector vector = g.entries(); !vector.isZero(0)) {
      terms.append(vector.norm(), vector.normalized());
    }
    const double value = terms.weight_sum();
    const double error =
        std::sqrt(g.n()) * (g.rounding() + 8 * (g.n() + 1.0) * unit_roundoff * terms.weights.norm());
    Measurement result = Measurement::bounds({value, std::max(0.0, value - error), value + error}, "eigenvalues");
    result.decomposition = terms;
    return result;
  }

  static Cover own_cover(const Tensor& g) {
    Cover crude{{Vector(0), Matrix(g.n(), 0)}, crude_nuclear_bound(g)};
    if (!g.is_sum_of_powers() || g.radial() != 0) return crude;
    Cover own{g.terms(), nuclear_rounding_of_terms(g)};
    return own.upper() <= crude.upper() * (1 + 1e-9) ? own : crude;
  }

  /// The sum of a flattening's singular values. Its dual tensor has L_inf norm at most 1.
  static double trace_norm(const Tensor& g) {
    const auto spectrum = g.spectrum();
    if (!spectrum) return 0;
    const auto count = static_cast<double>(spectrum->values.size());
    return spectrum->values.sum() * (1 - count * unit_roundoff) - std::sqrt(count) * spectrum->error;
  }

  /// The tensor on just the directions that it depends on, where that loses next to nothing of its norm.
  static StandIn smallest_stand_in(const NormRequest& request, double norm) {
    const Tensor& g = request.tensor;
    const auto restriction = toolkit::restrict_to_leading(g, negligible_share, request.random);
    const double over_hs = nuclear_over_hs(g.n(), g.d());
    if (!restriction) return {g, over_hs * g.rounding()};
    const Tensor& small = restriction->tensor;
    const bool has_few_terms = g.is_sum_of_powers() && g.terms().rank() < g.n();
    const double slack = has_few_terms ? restriction->loss_of_few_terms() + nuclear_rounding_of_terms(g) +
                                             nuclear_over_hs(small.n(), g.d()) * small.rounding()
                                       : over_hs * (restriction->loss + g.rounding() + small.rounding());
    if (slack > negligible * norm) return {g, over_hs * g.rounding()};
    return {small, slack, restriction->basis};
  }

  void search(const NormRequest& request, NuclearBracket& found) const {
    const StandIn stand_in = smallest_stand_in(request, found.lower);
    const Tensor& f = stand_in.tensor;
    const double entries = Monomials::count(f.n(), f.d());
    const bool may_search = entries <= max_entries_ && f.d() <= Monomials::max_order && search_.steps > 0;
    const auto is_open = [&] { return found.lower > 0 && !found.answers(request, search_.accuracy); };
    const bool is_large = !may_search || entries > max_factorized_entries;
    if (is_large && request.is_search()) return;
    const bool is_result = !request.is_search() && !request.accuracy && !request.threshold;
    const bool is_tiny = may_search && entries <= (is_result ? max_tiny_entries_of_result : max_tiny_entries);
    if (is_tiny && is_open()) narrow_by_search(stand_in, search_, request, found);
    if (!is_tiny && !request.is_search() && is_open()) found.take(cover_by_few_terms(f, request), stand_in);
    if (may_search && !is_tiny && is_open()) lower_upper_end(stand_in, request, found);
    if (request.is_search()) return;
    if (may_search && is_open()) raise_lower_end(stand_in, request, found);
    if (!is_tiny && is_open()) found.raise(by_itself_as_dual(request, found.lower), "dual");
    if (request.prove && !is_tiny && !is_large && is_open()) narrow_by_search(stand_in, search_, request, found);
  }

  void lower_upper_end(const StandIn& stand_in, const NormRequest& request, NuclearBracket& found) const {
    const double entries = Monomials::count(stand_in.tensor.n(), stand_in.tensor.d());
    const bool is_thorough = request.prove || (!request.is_search() && entries <= max_quickly_covered);
    const OvercompleteWork work{
        .most_stages = search_.steps,
        .effort = is_thorough ? max_cover_effort : std::clamp(request.effort, 1.0, max_cover_effort),
        .hopeless_above = request.is_search() ? request.threshold.value_or(infinity) : infinity};
    cover_overcomplete(stand_in.tensor, work, request.random, [&](Cover cover) {
      if (request.is_search()) cover.remainder += room_for_check * cover.upper();
      found.take(std::move(cover), stand_in);
      return found.answers(request, search_.accuracy);
    });
  }

  void raise_lower_end(const StandIn& stand_in, const NormRequest& request, NuclearBracket& found) const {
    const double width =
        std::min(request.accuracy.value_or(search_.accuracy), request.threshold ? search_.accuracy : 1);
    const double work = (request.prove ? proving_dual_work : dual_work) * std::min(request.effort, 1.0);
    const double enough = found.cover.upper() * (1 - aimed_share_of_width * width);
    found.raise(toolkit::nuclear_lower_bound(stand_in.tensor, enough, work, request.interrupted) - stand_in.slack,
                "sos");
  }

  /// |g|_HS^2 / |g|_inf, which is the norm itself for a tensor as symmetric as a product of coordinates.
  double by_itself_as_dual(const NormRequest& request, double to_beat) const {
    const double hs = request.tensor.hs_bounds().lower;
    const auto measured = [&](bool is_proof) {
      return search_.dual_norm->measure({.tensor = request.tensor,
                                         .random = request.random,
                                         .accuracy = is_proof ? search_.accuracy / 2 : 1,
                                         .effort = quick_dual_effort,
                                         .interrupted = request.interrupted});
    };
    if (hs * hs <= to_beat * measured(false).lower) return 0;
    const Measurement size = measured(true);
    if (size.evidence == Evidence::statistical || !(size.upper > 0)) return 0;
    return hs * (hs / size.sure_upper()) * (1 - 4 * unit_roundoff);
  }

  NarrowingSettings search_;
  double max_entries_;
};

}  // namespace srank::plugins

SRANK_PLUGIN(srank::plugins::Nuclear, "nuclear", "Least weight sum of any decomposition, with both ends proved");
