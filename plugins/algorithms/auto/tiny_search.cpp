// The numbers here were set by trial, on Gaussian and noisy planted tensors. They trade time for error.
#include "tiny_search.hpp"

#include <algorithm>
#include <cmath>
#include <srank/monomials.hpp>

#include "newton_fit.hpp"

namespace srank::plugins {
namespace {

constexpr int most_tiny_variables = 6;
constexpr int highest_tiny_order = 8;
constexpr double most_tiny_entries = 70;
/// Where its parts cancel to less, the entries of a tensor are noise.
constexpr double least_size_over_rounding = 1e6;

/// A new term is the best of this many random ones.
constexpr Index candidates_per_term = 6;
constexpr Index candidates_per_draw = 16 * candidates_per_term;
/// A fit gets this many starts, times rank (rank + 1) and the root of the error. Noise has the most local minima.
constexpr double starts_per_pair = 12;
constexpr double least_starts = 8;
/// Where the squared error is below this share of what the weakest term takes, no other minimum is as low.
constexpr double clear_share = 0.05;

/// Below this squared error, a fit that has not settled may be on a long way to an exact one.
constexpr double nearly_exact_square = 1e-4;
/// A squared error within this much of the goal may pass.
constexpr double unseen_square = 1e-12;

class TinySearch {
 public:
  TinySearch(const DecomposeRequest& request, NewtonFitter fitter, double scale, double effort)
      : request_(request),
        fitter_(std::move(fitter)),
        unit_(scale * fitter_.size()),
        effort_(effort),
        random_(request.random) {}

  std::optional<DecomposeResult> run(Index rank) {
    std::vector<double> errors;
    TinyFit best;
    for (; best.rank < rank; best = grown(best, infinity)) errors.push_back(error_of(best));
    if (!improve(best)) return std::nullopt;
    const Decomposition terms = fitter_.terms_of(best);
    const double goal = std::pow(request_.epsilon / unit_, 2);
    const bool may_pass = best.square <= goal + unseen_square;
    if (may_pass) {
      // The general search seeks fewer terms, lighter weights and the last digits.
      if (!is_least(rank) || best.cancels()) return std::nullopt;
      const Measurement error = request_.error(terms);
      if (!request_.accepts(error)) return std::nullopt;
      errors.push_back(error.value);
    } else {
      if (rank < request_.max_rank) return std::nullopt;
      errors.push_back(error_of(best));
    }
    for (Index count = 0; count <= rank; ++count) request_.progress(count, errors[count]);
    return DecomposeResult{terms, may_pass ? Stop::converged : Stop::rank_limit};
  }

 private:
  TinyFit grown(TinyFit fit, double to_beat, int count = 1) {
    for (int added = 0; added < count; ++added, used_ += candidates_per_term) {
      if (used_ == candidates_.cols()) {
        candidates_ = random_.sphere(request_.tensor.n(), candidates_per_draw);
        used_ = 0;
      }
      fitter_.add_term(fit, candidates_.middleCols(used_, candidates_per_term));
    }
    fitter_.settle(fit, to_beat);
    return fit;
  }

  /// Takes the best of many starts. Returns false if that leaves open how low the error can go.
  bool improve(TinyFit& best) {
    const double starts = effort_ * std::max(least_starts, starts_per_pair * best.rank * (best.rank + 1) *
                                                               std::pow(best.square, 0.25));
    for (int start = 0; start < starts && !is_clear(best); ++start) {
      if (request_.interrupted()) return false;
      const TinyFit other = grown({}, best.merit(), best.rank);
      if (other.merit() < best.merit()) best = other;
    }
    return fitter_.least_share(best) > 0 && (best.square > nearly_exact_square || is_clear(best));
  }

  /// Whether the flattening shows that no fewer terms pass.
  bool is_least(Index rank) const {
    if (rank == request_.rank_floor) return true;
    const auto spectrum = request_.tensor.spectrum();
    return spectrum && spectrum->values.size() >= rank &&
           spectrum->values[rank - 1] - spectrum->error > request_.epsilon / unit_ * fitter_.size();
  }

  bool is_clear(const TinyFit& fit) const {
    return fit.is_settled && !fit.cancels() && fit.square < clear_share * fitter_.least_share(fit);
  }

  double error_of(const TinyFit& fit) const { return unit_ * std::sqrt(fit.square); }

  const DecomposeRequest& request_;
  NewtonFitter fitter_;
  /// The tensor's norm.
  double unit_;
  double effort_;
  /// A copy, so that the general search draws what it would have drawn without this one.
  Random random_;
  Matrix candidates_;
  Index used_ = 0;
};

}  // namespace

std::optional<DecomposeResult> search_tiny(const DecomposeRequest& request, double effort) {
  const Tensor& f = request.tensor;
  const double entries = Monomials::count(f.n(), f.d());
  if (f.n() < 2 || f.n() > most_tiny_variables || f.d() < 3 || f.d() > highest_tiny_order ||
      entries > most_tiny_entries)
    return std::nullopt;
  const NormFacts facts = request.norm.facts(f.n(), f.d());
  if (facts.hs_lower != facts.hs_upper || !request.has_default_sampler || request.want_curve ||
      request.start.rank() > 0)
    return std::nullopt;
  const Index rank = request.rank_floor > 0 ? std::min(request.rank_floor, request.max_rank) : request.max_rank;
  // The terms must have fewer numbers than the tensor, or their minima are not isolated.
  const auto unknowns = std::min<Index>(max_tiny_unknowns, std::lround(entries) - 1);
  if (rank < 1 || rank > unknowns / f.n()) return std::nullopt;
  NewtonFitter fitter(f);
  if (!(fitter.size() > least_size_over_rounding * f.rounding())) return std::nullopt;
  return TinySearch(request, std::move(fitter), facts.hs_upper, effort).run(rank);
}

}  // namespace srank::plugins
