#include <algorithm>
#include <cmath>
#include <srank/plugin.hpp>

#include "orbit_search.hpp"

namespace srank::plugins {

/// Looks for fewer terms among the unions of orbits of random groups that keep the tensor. Its result has a
/// note only if there are none.
class Orbits final : public Decomposer {
 public:
  explicit Orbits(Setup& setup)
      : refine_(setup.decomposer("", "refine", "")),
        limits_{.cap = setup.real("max_weight_sum", infinity, {}, ""),
                .positive = setup.flag("positive", false, "")},
        groups_(setup.integer("groups", 200, {1}, "How many groups to try")) {}

  DecomposeResult decompose(const DecomposeRequest& request) const override {
    const toolkit::Fitter fitter(request, {.cap = limits_.cap / request.unit, .positive = limits_.positive});
    toolkit::Candidate best = fitter.assess(request.start);
    const bool has_bar = best.passes || best.terms.rank() == request.max_rank;
    if (!has_bar || !limits_.allows(request.unit * best.terms.weights))
      best = fitter.assess(refine_->decompose(request).terms);

    const auto symmetries = symmetries_of(request);
    for (Index tried = 0; symmetries && tried < groups_ && !request.interrupted(); ++tried) {
      const Index max_rank = best.passes ? best.terms.rank() - 1 : std::min(request.max_rank, best.terms.rank());
      if (max_rank < std::max<Index>(best.passes ? request.rank_floor : 0, 1)) break;
      const Index least_rank = std::max(request.rank_floor, (max_rank + 1) / 2);
      const bool leaps = best.passes && request.random.uniform() < leaping_share;
      const Index aim = max_rank - (leaps ? random_below(request.random, max_rank - least_rank + 1) : 0);
      toolkit::Candidate found = try_a_group(*symmetries, fitter, request, best, aim);
      if (!found.passes && !found.is_better_than(best)) continue;
      best = std::move(found);
      request.progress(best.terms.rank(), best.error);
    }
    const Stop stop = best.passes ? Stop::converged : request.limit(best.terms.rank()).value_or(Stop::stalled);
    return {.terms = best.terms,
            .stop = request.interrupted() ? Stop::interrupted : stop,
            .note = symmetries
                        ? ""
                        : "no orbits were tried: no symmetry was found, or the tensor is too large to look"};
  }

 private:
  /// The symmetries are read from the packed entries, by a recursion over the variables.
  static constexpr int max_variables = 256;
  static constexpr double max_entries = 1e6;
  /// A draw finds a symmetry, if there is one, at least about every second time.
  static constexpr int draws_for_a_symmetry = 20;
  /// This share of the groups aims at a random rank, down to half the best. A short sum shows best where no terms
  /// are to spare.
  static constexpr double leaping_share = 0.7;
  /// With more orbits than about this, a group saves too few unknowns.
  static constexpr double most_orbits = 24;
  /// A group may be this many times larger than the rank, since its short orbits can do.
  static constexpr Index order_over_rank = 2;
  /// A squared error below this share of |f|^2 is an exact fit that lacks only its last digits.
  static constexpr double nearly_exact = 1e-12;
  /// A fit whose HS error is within this multiple of the best terms' may get there once it is free of the
  /// symmetry.
  static constexpr double near_miss = 1.3;
  static constexpr double free_patience = 100;

  /// Nothing unless some signed permutation, other than a sign for all, keeps the tensor.
  static std::optional<Symmetries> symmetries_of(const DecomposeRequest& request) {
    const Tensor& f = request.tensor;
    if (f.d() < 2 || f.d() > Monomials::max_order || f.n() > max_variables ||
        Monomials::count(f.n(), f.d()) > max_entries)
      return std::nullopt;
    Symmetries symmetries(f);
    for (int draw = 0; draw < draws_for_a_symmetry; ++draw) {
      const auto g = symmetries.draw(request.random);
      if (g && *g != SignedPermutation::scalar(f.n()) && *g != SignedPermutation::scalar(f.n(), true))
        return symmetries;
    }
    return std::nullopt;
  }

  toolkit::Candidate try_a_group(const Symmetries& symmetries, const toolkit::Fitter& fitter,
                                 const DecomposeRequest& request, const toolkit::Candidate& best,
                                 Index max_rank) const {
    const Tensor& f = request.tensor;
    const auto rank = static_cast<double>(max_rank);
    const double least_order = std::max(2.0, rank / most_orbits);
    const double wanted = least_order * std::pow(std::max(rank / least_order, 1.0), request.random.uniform());
    const Group group =
        random_group(symmetries, f.n(), f.d(), std::lround(wanted), order_over_rank * max_rank, request.random);
    if (group.order() == 1) return {};
    const double goal = std::max(fitter.hs_goal(), nearly_exact * fitter.hs().square());
    const OrbitFit found =
        search_orbits(group, {fitter.hs(), limits_.positive, goal, max_rank, request.interrupted}, request.random);
    if (found.orbits.empty()) return {};
    if (found.square > goal && std::sqrt(found.square) > near_miss * (f - best.terms).hs_bounds(1).value)
      return {};
    return fitter.fit(found.terms(), free_patience);
  }

  std::shared_ptr<const Decomposer> refine_;
  /// In the user's units.
  toolkit::WeightRules limits_;
  Index groups_;
};

}  // namespace srank::plugins

SRANK_PLUGIN(srank::plugins::Orbits, "orbits",
             "Searches over orbits of groups of signed permutations that keep the tensor");
