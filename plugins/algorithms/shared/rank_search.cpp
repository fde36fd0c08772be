#include "algorithms/shared/rank_search.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "algorithms/shared/search.hpp"
#include "algorithms/shared/term_fitter.hpp"
#include "common/linalg.hpp"
#include "common/subspace.hpp"

namespace srank::plugins {
namespace {

// How long a fit may creep toward the tolerance (see Stopping): briefly while the terms are still changing,
// longer when it decides the rank, and longest when the rank is given.
constexpr double cursory = 0.3;
constexpr double hasty = 3;
constexpr double patient = 20;
constexpr double thorough = 300;

constexpr double max_swaps = 64;
/// The multiply-adds of one step of a fit, times the swaps that it gets.
constexpr double swap_work = 2e7;
constexpr int max_idle_rounds = 3;

class RankSearch {
 public:
  RankSearch(const DecomposeRequest& request, const RefineSettings& settings)
      : request_(request),
        settings_(settings),
        fitter_(request, {.cap = settings.max_weight_sum / request.unit, .positive = settings.positive}) {}

  DecomposeResult run(const Decomposition& start) {
    const Candidate empty = report(fitter_.assess(Decomposition{Vector(0), Matrix(request_.tensor.n(), 0)}));
    empty_error_ = empty.error;
    Candidate best = grow(start.rank() > 0 && !empty.passes ? fit(start, patient) : empty);
    best = best.passes ? prune(std::move(best)) : swap_terms(fit(best.terms, 10 * thorough), thorough);
    best = fitter_.polish(std::move(best));
    request_.progress(best.terms.rank(), best.error);
    const Stop stop =
        request_.interrupted()
            ? Stop::interrupted
            : (best.passes ? Stop::converged : request_.limit(best.terms.rank()).value_or(Stop::stalled));
    return {best.terms, stop, std::nullopt,
            request_.want_curve ? curve(best.terms) : std::vector<Decomposition>{}};
  }

 private:
  Candidate grow(Candidate best) {
    for (int idle = 0; !best.passes && idle < max_idle_rounds && !request_.limit(best.terms.rank());) {
      const Index rank = best.terms.rank();
      const Index short_of_floor = request_.rank_floor - rank;
      const Index step = short_of_floor > 0 ? std::min(short_of_floor, 4 + rank) : 1 + rank / 6;
      const Decomposition more =
          with_peaks(fitter_.untangle(best.terms), std::min(step, request_.max_rank - rank));
      Candidate next = fit(more, more.rank() == request_.rank_floor || idle > 0 ? patient : hasty);
      idle = next.error < best.error * (1 - 1e-4) ? 0 : idle + 1;
      // Outside HS one more term need not help at once, so it stays anyway.
      if (next.is_better_than(best) || next.terms.rank() > rank) best = std::move(next);
    }
    return best;
  }

  Candidate prune(Candidate best) {
    const Index least = std::max<Index>(request_.rank_floor, 1);
    for (Index step = 1; best.terms.rank() > least && !request_.interrupted();) {
      step = std::min(step, best.terms.rank() - least);
      Candidate fewer = fit(without_weakest(best.terms, step), step == 1 ? patient : hasty);
      if (!fewer.passes && step == 1) fewer = swap_terms(std::move(fewer), patient);
      if (!fewer.passes && step == 1) break;
      step = fewer.passes ? std::min(2 * step, 1 + best.terms.rank() / 32) : 1;
      if (fewer.passes) best = std::move(fewer);
    }
    return best;
  }

  /// Trades weak terms for peaks of the residual, both picked with some chance, to get out of a local minimum.
  /// The walk goes on from any result that is nearly the best.
  Candidate swap_terms(Candidate best, double patience) {
    const Index rank = best.terms.rank();
    const double swaps = settings_.effort * std::clamp(swap_work / fitter_.step_cost(rank), 2.0, max_swaps);
    // A tiny epsilon is no measure of a miss, but an average term is.
    const double yardstick =
        std::max(request_.epsilon, empty_error_ / static_cast<double>(std::max<Index>(rank, 1)));
    Decomposition walk = best.terms;
    for (int swap = 0; swap < swaps && rank > 0 && !best.passes && !request_.interrupted(); ++swap) {
      // The nearer the miss, the more swaps it gets. Few terms miss by more, since each counts for more.
      const double miss = patience == patient ? (best.error - request_.epsilon) / yardstick : 0;
      if (swap * std::min(miss, rank > 8 ? infinity : 0.05) > 0.6 * settings_.effort) break;
      const Index count = std::min<Index>(walk.rank(), 1 + swap % 4);
      const Decomposition fewer = fitter_.loosen(without_weakest(fitter_.untangle(walk), count, 2), cursory);
      Candidate next = fit(with_peaks(fewer, rank - fewer.rank(), 0.5), patience);
      if (next.error < 1.01 * best.error && next.terms.rank() > 0) walk = next.terms;
      if (next.is_better_than(best)) best = std::move(next);
    }
    return best;
  }

  std::vector<Decomposition> curve(const Decomposition& terms) {
    std::vector<Decomposition> fits{terms};
    while (fits.back().rank() > 1 && !request_.interrupted()) {
      fits.push_back(fitter_.fit(without_weakest(fits.back(), 1), thorough).terms);
    }
    std::reverse(fits.begin(), fits.end());
    return fits;
  }

  /// With up to `count` more vectors, at peaks of the residual that lie apart.
  /// `jitter` makes the choice random among the high.
  Decomposition with_peaks(const Decomposition& terms, Index count, double jitter = 0) const {
    const Tensor residual = request_.tensor - terms;
    const bool sign_matters = settings_.positive && residual.d() % 2 == 0;
    Peaks peaks =
        search(request_, residual, terms.vectors, 32 + 4 * count, sign_matters ? Side::positive : Side::magnitude);
    peaks = distinct(peaks, std::pow(0.5, 1.0 / residual.d()));
    peaks.values.array() *= (jitter * request_.random.normal(peaks.size(), 1)).array().exp();
    peaks = best_of(peaks, count, sign_matters ? Side::positive : Side::magnitude);
    Matrix vectors = peaks.points;
    if (residual.d() % 2 == 1)
      vectors *= peaks.values.head(vectors.cols())
                     .unaryExpr([](double value) { return value < 0 ? -1.0 : 1.0; })
                     .asDiagonal();
    return extended(terms, vectors);
  }

  /// Drops, one at a time, the term that the others can best stand in for; so near twins merge.
  /// `jitter` makes the choice random among the weak.
  Decomposition without_weakest(const Decomposition& terms, Index count, double jitter = 0) const {
    Matrix gram = entrywise_power(terms.vectors.transpose() * terms.vectors, request_.tensor.d());
    gram.diagonal().array() += 1e-12;
    Matrix inverse = Cholesky(gram).solve(Matrix::Identity(gram.rows(), gram.cols()));
    Decomposition rest = terms;
    Vector factors = (jitter * request_.random.normal(terms.rank(), 1)).array().exp();
    std::vector<Index> kept(terms.rank());
    std::iota(kept.begin(), kept.end(), 0);
    for (Index dropped = 0; dropped < count; ++dropped) {
      const auto cost = [&](Index i) { return factors[i] * rest.weights[i] * rest.weights[i] / inverse(i, i); };
      const Index weakest =
          *std::min_element(kept.begin(), kept.end(), [&](Index a, Index b) { return cost(a) < cost(b); });
      const Vector column = inverse.col(weakest);
      rest.weights -= rest.weights[weakest] / column[weakest] * column;
      inverse -= column * (column.transpose() / column[weakest]);
      std::erase(kept, weakest);
    }
    return subset(rest, kept);
  }

  Candidate fit(const Decomposition& start, double patience) {
    // A nearly exact fit crosses long flat stretches on its way.
    const bool is_nearly_exact = request_.epsilon < 0.003 * empty_error_;
    return report(fitter_.fit(start, is_nearly_exact && patience == patient ? 5 * patient : patience));
  }

  Candidate report(Candidate candidate) {
    double& least = least_errors_.try_emplace(candidate.terms.rank(), infinity).first->second;
    if (candidate.error < least) request_.progress(candidate.terms.rank(), least = candidate.error);
    return candidate;
  }

  const DecomposeRequest& request_;
  const RefineSettings& settings_;
  TermFitter fitter_;
  std::map<Index, double> least_errors_;
  /// The norm of the tensor itself.
  double empty_error_ = 0;
};

/// Terms found in the few directions that matter, if there are such. Only in HS do the two errors add as squares.
std::optional<DecomposeResult> refine_compressed(const DecomposeRequest& request, const RefineSettings& settings) {
  const Tensor& f = request.tensor;
  const NormFacts facts = request.norm.facts(f.n(), f.d());
  if (facts.hs_lower != 1 || facts.hs_upper != 1 || f.n() < 8) return std::nullopt;
  const double share = std::clamp(0.05 * request.epsilon / f.hs_norm(), 1e-13, 0.01);
  const auto restriction = restrict_to_leading(f, share, request.random);
  if (!restriction || 4 * restriction->basis.cols() > 3 * f.n() || restriction->loss > 0.3 * request.epsilon)
    return std::nullopt;
  const double loss = restriction->loss;
  const DecomposeRequest inner{
      .tensor = restriction->tensor,
      .epsilon = std::sqrt((request.epsilon - loss) * (request.epsilon + loss)),
      .norm = request.norm,
      .sampler = request.sampler,
      .random = request.random,
      .max_rank = request.max_rank,
      .rank_floor = request.rank_floor,
      .unit = request.unit,
      .interrupted = request.interrupted,
      .progress = [&](Index rank, double error) { request.progress(rank, std::hypot(error, loss)); }};
  DecomposeResult result = RankSearch(inner, settings).run({});
  result.terms.vectors = restriction->basis * result.terms.vectors;
  return result;
}

}  // namespace

RefineSettings::RefineSettings(Setup& setup)
    : effort(setup.real("effort", 1, {0, 1e6},
                        "Trades time for rank: how long to search before giving up on one term fewer")),
      max_weight_sum(setup.real("max_weight_sum", infinity, {1e-300}, "A cap on the sum of the absolute weights")),
      positive(setup.flag("positive", false, "Allow positive weights only")) {}

DecomposeResult refine(const DecomposeRequest& request, const RefineSettings& settings,
                       const Decomposition& start) {
  const auto compressed = start.rank() == 0 ? refine_compressed(request, settings) : std::nullopt;
  return RankSearch(request, settings).run(compressed ? compressed->terms : start);
}

}  // namespace srank::plugins
