#include <srank/plugin.hpp>

#include "algorithms/shared/rank_search.hpp"
#include "common/hs_fit.hpp"
#include "common/linalg.hpp"

namespace srank::plugins {

/// Starts from eigenvalues for matrices, from the subspace power method where the flattening shows a low rank,
/// and from nothing otherwise. The search of `refine` does the rest.
class Auto final : public Decomposer {
 public:
  explicit Auto(Setup& setup)
      : settings_(setup),
        subspace_(setup.decomposer("subspace", "subspace-power", "Tried first, for order 3 or more")) {}

  DecomposeResult decompose(const DecomposeRequest& request) const override {
    if (request.accepts(request.error({}))) return {{}, Stop::converged};
    const Tensor& f = request.tensor;
    if (f.d() == 2 && f.n() <= max_matrix_size && !settings_.limits_weights()) return by_eigenvalues(request);
    DecomposeResult result = refine(request, settings_, low_rank_start(request));
    // A tensor's own terms may be fewer than any that the search has found.
    const Decomposition own = f.terms();
    const bool could_be_better =
        own.rank() < result.terms.rank() || (result.stop == Stop::stalled && own.rank() <= request.max_rank);
    if (own.rank() == 0 || !could_be_better || settings_.limits_weights() || !request.accepts(request.error(own)))
      return result;
    return own.rank() > max_own_terms ? DecomposeResult{own, Stop::converged} : refine(request, settings_, own);
  }

 private:
  static constexpr int max_matrix_size = 4000;
  static constexpr Index max_own_terms = 2000;

  // In HS, L_inf and the nuclear norm no other matrix of that rank is closer (Eckart, Young and Mirsky).
  DecomposeResult by_eigenvalues(const DecomposeRequest& request) const {
    const auto [values, vectors] = eigenpairs(request.tensor.flattening(1));
    const auto leading = [&, all = Decomposition{values, vectors}](Index rank) {
      return subset(all, largest(all.weights.cwiseAbs(), rank));
    };
    Index failing = 0;
    Index rank = std::min(values.size(), request.max_rank);
    bool passes = request.accepts(request.error(leading(rank)));
    while (passes && rank - failing > 1) {
      const Index middle = (rank + failing) / 2;
      const Measurement error = request.error(leading(middle));
      request.progress(middle, error.value);
      (request.accepts(error) ? rank : failing) = middle;
    }
    const auto exponent = request.norm.facts(request.tensor.n(), 2).exponent;
    if (exponent && *exponent < infinity) return refine(request, settings_, nonzero(leading(rank)));
    DecomposeResult result{leading(rank), passes ? Stop::converged : request.limit(rank).value_or(Stop::stalled)};
    for (Index lower = 1; request.want_curve && lower <= rank; ++lower) result.curve.push_back(leading(lower));
    return result;
  }

  Decomposition low_rank_start(const DecomposeRequest& request) const {
    // With no floor, either the norm cares little for the flattening, or that is too large for the kernel.
    const Tensor& f = request.tensor;
    const bool is_tied_to_hs = request.norm.facts(f.n(), f.d()).hs_lower >= 1;
    if (request.rank_floor == 0 && (!is_tied_to_hs || f.is_sum_of_powers())) return {};
    try {
      return subspace_->decompose(request).terms;
    } catch (const Declined&) {
      return {};
    }
  }

  RefineSettings settings_;
  std::shared_ptr<const Decomposer> subspace_;
};

}  // namespace srank::plugins

SRANK_PLUGIN(srank::plugins::Auto, "auto", "Picks a start by the tensor's structure, then refines; the default");
