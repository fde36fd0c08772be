#include <cmath>
#include <srank/plugin.hpp>
#include <srank/toolkit/fit.hpp>

#include "sparsifier.hpp"

namespace srank::plugins {

/// Algorithm 2 of the paper: replace a decomposition by the mean of terms drawn from it.
class Maurey final : public Decomposer {
 public:
  explicit Maurey(Setup& setup)
      : rule_(setup.choice(
            "count", {"smallest", "hilbert", "type-2", "linf"},
            "How many terms to draw: the fewest that pass, or S^2/epsilon^2 times 4, 4 T^2 or 8 d^2")),
        tries_(setup.integer("tries", 16, {1}, "Draws at the theorem's count before giving up")),
        source_(setup.decomposer("source", "frank-wolfe", "Decomposes a tensor that has no terms")) {}

  DecomposeResult decompose(const DecomposeRequest& request) const override {
    return toolkit::no_worse_than_start(request, sparsify(request));
  }

 private:
  static constexpr double max_count = 1e15;
  /// Given terms are drawn from if their own error leaves the draw a fifth of epsilon.
  static constexpr double max_remainder = 0.8;

  DecomposeResult sparsify(const DecomposeRequest& request) const {
    if (!theorem_factor(request, {}) && rule_ != "smallest")
      throw Declined("the count " + rule_ + " is not proved for this norm");
    if (request.accepts(request.error({}))) return {{}, Stop::converged, 0};
    auto [terms, remainder] = decomposition_of(request);
    const Sparsifier sparsifier(std::move(terms));
    const Decomposition& all = sparsifier.terms();
    if (all.rank() == 0) return {{}, request.limit(0).value_or(Stop::stalled)};

    std::optional<double> promised;
    const auto factor = theorem_factor(request, all.vectors);
    if (factor && remainder < request.epsilon) {
      promised = std::ceil(*factor * std::pow(all.weight_sum() / (request.epsilon - remainder), 2));
    }
    const double most = std::min(promised.value_or(max_count), max_count);
    Attempt best =
        rule_ == "smallest" ? smallest(request, sparsifier, most) : attempt(request, sparsifier, most, tries_);
    if (best.passes) return {best.terms, Stop::converged, promised};
    if (all.rank() <= request.max_rank && request.accepts(request.error(all)))
      return {all, Stop::converged, promised};
    if (best.terms.rank() <= request.max_rank) return {best.terms, request.limit(0).value_or(Stop::stalled)};
    return {sparsifier.draw(static_cast<double>(request.max_rank), request.random), Stop::rank_limit};
  }

  struct Attempt {
    Decomposition terms{};
    bool passes = false;
  };

  /// The c in the theorem's count c S^2 / epsilon^2, if the rule is proved for this norm. The terms to draw
  /// from have these vectors.
  std::optional<double> theorem_factor(const DecomposeRequest& request, const Matrix& vectors) const {
    const NormFacts facts = request.norm.facts(request.tensor.n(), request.tensor.d());
    if (rule_ == "linf") return facts.exponent ? std::optional(8 * std::pow(request.tensor.d(), 2)) : std::nullopt;
    const double by_hilbert = 4 * facts.hs_upper * facts.hs_upper;
    double by_type = infinity;
    if (facts.type2) {
      // The theorem wants each power to have norm at most 1.
      const double size = facts.hs_upper <= 1 ? 1 : largest_power(request, vectors);
      by_type = 4 * std::pow(*facts.type2 * size, 2);
    }
    const double factor =
        rule_ == "type-2" ? by_type : (rule_ == "hilbert" ? by_hilbert : std::min(by_hilbert, by_type));
    return std::isfinite(factor) ? std::optional(factor) : std::nullopt;
  }

  /// Only a norm that rotations keep gives all powers one size.
  static double largest_power(const DecomposeRequest& request, const Matrix& vectors) {
    Random random(0);
    double largest = 0;
    for (Index i = 0; i < vectors.cols(); ++i) {
      const Tensor power = Tensor::from_powers(request.tensor.d(), Vector::Ones(1), vectors.col(i));
      largest = std::max(largest, request.norm.measure({power, random}).upper);
    }
    return largest;
  }

  /// Terms to draw from, and a bound on their distance from the tensor.
  std::pair<Decomposition, double> decomposition_of(const DecomposeRequest& request) const {
    const Tensor& f = request.tensor;
    const auto distance = [&](const Decomposition& terms) {
      return request.norm
          .measure({.tensor = f - terms,
                    .random = request.random,
                    .accuracy = 0.05,
                    .interrupted = request.interrupted})
          .upper;
    };
    const bool has_start = request.start.rank() > 0;
    Decomposition own = has_start ? request.start : f.terms();
    if (!has_start && f.is_sum_of_powers() && f.radial() == 0) return {std::move(own), 0};
    if (const double remainder = own.rank() > 0 ? distance(own) : infinity;
        remainder <= max_remainder * request.epsilon) {
      return {std::move(own), remainder};
    }
    DecomposeRequest closer = request.about(f);
    closer.epsilon /= 2;
    closer.start = request.start;
    closer.checkpoint = request.checkpoint;
    const Decomposition found = source_->decompose(closer).terms;
    return {found, distance(found)};
  }

  static Attempt attempt(const DecomposeRequest& request, const Sparsifier& sparsifier, double count,
                         Index tries) {
    Attempt last;
    for (Index i = 0; i < tries && !last.passes && (i == 0 || !request.interrupted()); ++i) {
      last.terms = sparsifier.draw(count, request.random);
      if (last.terms.rank() > request.max_rank) continue;
      const Measurement error = request.error(last.terms);
      request.progress(last.terms.rank(), error.value);
      last.passes = request.accepts(error);
    }
    return last;
  }

  /// Doubles the count until a draw passes, then bisects to within 1%.
  Attempt smallest(const DecomposeRequest& request, const Sparsifier& sparsifier, double most) const {
    constexpr Index quick_tries = 2;
    double failing = 0;
    double count = 1;
    Attempt best;
    for (;; count = std::min(2 * count, most)) {
      best = attempt(request, sparsifier, count, count < most ? quick_tries : tries_);
      if (best.passes) break;
      const bool is_full = best.terms.rank() == sparsifier.terms().rank() || best.terms.rank() > request.max_rank;
      if (count >= most || is_full || request.interrupted()) return best;
      failing = count;
    }
    while (count - failing > std::max(1.0, 0.01 * count) && !request.interrupted()) {
      const double middle = std::floor((count + failing) / 2);
      Attempt next = attempt(request, sparsifier, middle, quick_tries);
      (next.passes ? count : failing) = middle;
      if (next.passes && next.terms.rank() <= best.terms.rank()) best = std::move(next);
    }
    return best;
  }

  std::string rule_;
  Index tries_;
  std::shared_ptr<const Decomposer> source_;
};

}  // namespace srank::plugins

SRANK_PLUGIN(srank::plugins::Maurey, "maurey", "Sparsification by sampling terms: the paper's Algorithm 2");
