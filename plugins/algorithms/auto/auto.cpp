#include <functional>
#include <srank/plugin.hpp>
#include <srank/toolkit/fit.hpp>
#include <srank/toolkit/formula.hpp>
#include <srank/toolkit/linalg.hpp>
#include <srank/toolkit/subspace.hpp>

#include "tiny_search.hpp"

namespace srank::plugins {

/// Starts from eigenvalues for matrices, from the subspace power method where the flattening shows a low rank,
/// and from nothing otherwise. The search of `refine` does the rest.
class Auto final : public Decomposer {
 public:
  explicit Auto(Setup& setup)
      : refine_(setup.decomposer("", "refine", "")),
        effort_(setup.real("effort", 1, {}, "")),
        limits_{.cap = setup.real("max_weight_sum", infinity, {}, ""),
                .positive = setup.flag("positive", false, "")},
        limits_weights_(limits_.positive || limits_.cap < infinity),
        subspace_(setup.decomposer("subspace", "subspace-power", "Tried first, for order 3 or more")) {}

  DecomposeResult decompose(const DecomposeRequest& request) const override {
    const Tensor& f = request.tensor;
    // The best of all fits is also the best within the limits, if it keeps them.
    if (auto found = search_tiny(request, effort_); found && limits_.allows(request.unit * found->terms.weights))
      return std::move(*found);
    if (auto found = toolkit::in_fewer_variables(request, std::bind_front(&Auto::decompose, this)))
      return std::move(*found);
    // For a long sum of powers, `refine` has a fit at a given rank before the tensor's norm is known.
    const bool may_fit_first = f.d() > 2 && f.cost() > long_sum_cost && request.max_rank < f.terms().rank();
    if (!may_fit_first && request.accepts(request.error({}))) return {{}, Stop::converged};
    if (request.start.rank() > 0) return refine_->decompose(request);
    if (!limits_weights_) {
      if (auto found = toolkit::in_whitened_variables(request, std::bind_front(&Auto::decompose, this)))
        return std::move(*found);
    }
    if (request.norm.facts(f.n(), f.d()).seminorm) return or_own_terms(request, refine_->decompose(request));
    if (f.d() == 2 && f.n() <= max_matrix_size && !limits_weights_) return by_eigenvalues(request);
    DecomposeResult start = low_rank_start(request);
    if (is_final(request, start)) return start;
    return or_own_terms(request, refined(request, std::move(start.terms)));
  }

 private:
  /// Beyond these, eigenvalues and a step of a fit take many seconds.
  static constexpr int max_matrix_size = 4000;
  static constexpr Index max_own_terms = 2000;
  /// The multiply-adds of one value. Below this, no norm of a sum of powers takes long.
  static constexpr double long_sum_cost = 1e5;
  /// A tolerance below this share of the tensor's size asks for an exact decomposition.
  static constexpr double exact_share = 1e-6;

  DecomposeResult refined(DecomposeRequest request, Decomposition start) const {
    request.start = std::move(start);
    return refine_->decompose(request);
  }

  /// A test: whether the norm stays as it is when the matrix is turned, and its eigenvalues get random signs.
  static bool sees_only_singular_values(const DecomposeRequest& request, const Vector& eigenvalues) {
    constexpr double slack = 1 + 1e-9;
    Random random(0);
    const Index n = eigenvalues.size();
    const Tensor turned = Tensor::from_powers(2, eigenvalues.cwiseProduct(random.normal(n, 1).cwiseSign()),
                                              toolkit::orthonormalized(random.normal(n, n)));
    const auto measured = [&](const Tensor& g) {
      return request.norm.measure({.tensor = g,
                                   .random = random,
                                   .interrupted = request.interrupted,
                                   .unit = request.unit,
                                   .search = true});
    };
    const Measurement own = measured(request.tensor);
    const Measurement other = measured(turned);
    return own.lower <= slack * other.upper && other.lower <= slack * own.upper;
  }

  // In L_2 a matrix's square is a multiple of |g|^2 + (tr g)^2 / 2. The best k terms leave n - k eigenvalues in a
  // row. If those have the sum s, each weight takes s / (k + 2) more than its own eigenvalue.
  static Decomposition best_in_l2(const Decomposition& rising, Index rank) {
    const Index left = rising.rank() - rank;
    const auto spread = [&](Index first) {
      return rising.weights.segment(first, left).sum() / static_cast<double>(rank + 2);
    };
    const auto square = [&](Index first) {
      return rising.weights.segment(first, left).squaredNorm() +
             static_cast<double>(rank + 2) * std::pow(spread(first), 2);
    };
    Index first = 0;
    Vector::NullaryExpr(rank + 1, square).minCoeff(&first);
    std::vector<Index> kept(rank);
    for (Index i = 0; i < rank; ++i) kept[i] = i < first ? i : i + left;
    Decomposition terms = rising.subset(kept);
    terms.weights.array() += spread(first);
    return terms;
  }

  // In a norm of the singular values, such as HS, L_inf or the nuclear norm, no other matrix of that rank is
  // closer (Eckart, Young and Mirsky).
  DecomposeResult by_eigenvalues(const DecomposeRequest& request) const {
    const auto [values, vectors] = toolkit::eigenpairs(request.tensor.flattening(1));
    const NormFacts facts = request.norm.facts(request.tensor.n(), 2);
    const bool is_l2 = facts.exponent == 2;
    const auto leading = [&, all = Decomposition{values, vectors}](Index rank) {
      return is_l2 ? best_in_l2(all, rank) : all.subset(toolkit::largest(all.weights.cwiseAbs(), rank));
    };
    Index failing = 0;
    Index rank = std::min(values.size(), request.max_rank);
    const bool passes = request.accepts(request.error(leading(rank)));
    while (passes && rank - failing > 1) {
      const Index middle = (rank + failing) / 2;
      const Measurement error = request.error(leading(middle));
      request.progress(middle, error.value);
      (request.accepts(error) ? rank : failing) = middle;
    }
    if (!is_l2 && facts.exponent.value_or(infinity) < infinity) return refined(request, leading(rank).nonzero());
    if (!facts.exponent && !facts.nuclear && facts.hs_lower != facts.hs_upper &&
        !sees_only_singular_values(request, values)) {
      // The eigenvectors may be spent on what the norm does not see.
      const bool starts_anew = facts.hs_lower == 0 && toolkit::Fitter(request).is_in_own_norm();
      return refined(request, starts_anew ? Decomposition() : leading(rank).nonzero());
    }
    DecomposeResult result{leading(rank), passes ? Stop::converged : request.limit(rank).value_or(Stop::stalled)};
    for (Index lower = 1; request.want_curve && lower <= rank; ++lower) result.curve.push_back(leading(lower));
    return result;
  }

  /// Whether a start is of the least rank and all but exact, so that refining could only repeat its work.
  bool is_final(const DecomposeRequest& request, const DecomposeResult& start) const {
    return start.stop == Stop::converged && start.terms.rank() == request.rank_floor && !limits_weights_ &&
           !request.want_curve && request.epsilon < exact_share * request.tensor.magnitude();
  }

  DecomposeResult low_rank_start(const DecomposeRequest& request) const {
    // With no floor, either the norm cares little for the flattening, or that is too large for the kernel.
    const Tensor& f = request.tensor;
    const bool is_tied_to_hs = request.norm.facts(f.n(), f.d()).hs_lower >= 1;
    if (request.rank_floor == 0 && (!is_tied_to_hs || f.is_sum_of_powers())) return {};
    try {
      return subspace_->decompose(request);
    } catch (const Declined&) {
      return {};
    }
  }

  /// A tensor's own terms may be fewer than any that the search has found.
  DecomposeResult or_own_terms(const DecomposeRequest& request, DecomposeResult found) const {
    const Decomposition own = request.tensor.terms();
    const bool could_be_better =
        own.rank() < found.terms.rank() || (found.stop == Stop::stalled && own.rank() <= request.max_rank);
    if (own.rank() == 0 || !could_be_better || limits_weights_ || !request.accepts(request.error(own)))
      return found;
    return own.rank() > max_own_terms ? DecomposeResult{own, Stop::converged} : refined(request, own.nonzero());
  }

  std::shared_ptr<const Decomposer> refine_;
  double effort_;
  /// In the user's units.
  toolkit::WeightRules limits_;
  bool limits_weights_;
  std::shared_ptr<const Decomposer> subspace_;
};

}  // namespace srank::plugins

SRANK_PLUGIN(srank::plugins::Auto, "auto", "Picks a start by the tensor's structure, then refines; the default");
