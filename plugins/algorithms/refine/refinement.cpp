#include "refinement.hpp"

#include <algorithm>
#include <cmath>
#include <srank/setup.hpp>
#include <srank/toolkit/formula.hpp>
#include <srank/toolkit/linalg.hpp>
#include <srank/toolkit/subspace.hpp>

#include "early_fit.hpp"
#include "measuring_norm.hpp"
#include "orthogonal_start.hpp"

namespace srank::plugins {
namespace {

/// Fits with a term to spare converge slowly, so a tight tolerance makes them look as if they lacked one.
/// The rank is therefore settled first at this share of the tensor's norm.
constexpr double coarse_share = 1e-4;
/// That stage pays only if epsilon is this many times smaller still.
constexpr double least_coarse_ratio = 10;

/// A search in few directions pays from this n on, if it needs at most this share of them.
constexpr int least_n_to_compress = 8;
constexpr double max_kept_directions = 0.75;
/// The directions left out carry this share of epsilon, between rounding and 1% of the tensor's norm.
constexpr double wanted_loss = 0.05;
constexpr Range relative_loss{1e-13, 0.01};
/// A proved loss above this share of epsilon would leave the search too little of it.
constexpr double max_loss = 0.3;

/// Nothing if the tolerance is not far below that, or if the start meets it already.
std::optional<double> coarse_tolerance(const DecomposeRequest& request, const Decomposition& start) {
  const double tight = least_coarse_ratio * request.epsilon / coarse_share;
  if (request.tensor.magnitude() <= tight) return std::nullopt;
  if (start.rank() > 0 && request.accepts(request.error(start))) return std::nullopt;
  const double size = request.error({}).value;
  return size > tight ? std::optional(coarse_share * size) : std::nullopt;
}

DecomposeResult search_in_stages(const DecomposeRequest& request, const RefineSettings& settings,
                                 const Decomposition& start) {
  RankSearch search(request, settings);
  const auto coarse = coarse_tolerance(request, start);
  const auto finish = [&](toolkit::Candidate best) {
    DecomposeResult found = search.finish(std::move(best));
    return search.only_tests() ? refined_by_differences(request, settings, std::move(found)) : found;
  };
  if (!coarse) return finish(search.thin(search.run(start)));
  DecomposeRequest stage = request;
  stage.epsilon = *coarse;
  const toolkit::Candidate rough = RankSearch(stage, settings).run(start);
  if (!rough.passes) return finish(rough);
  stage.epsilon = request.epsilon;
  stage.rank_floor = std::max(request.rank_floor, rough.terms.rank());
  return finish(search.thin(RankSearch(stage, settings).run(rough.terms)));
}

/// Terms found in the few directions that matter, if there are such. Only in HS do the two errors add as squares.
std::optional<DecomposeResult> refine_compressed(const DecomposeRequest& request, const RefineSettings& settings) {
  const Tensor& f = request.tensor;
  const NormFacts facts = request.norm.facts(f.n(), f.d());
  if (facts.hs_lower != 1 || facts.hs_upper != 1 || f.n() < least_n_to_compress) return std::nullopt;
  const double share =
      std::clamp(wanted_loss * request.epsilon / f.hs_norm(), relative_loss.min, relative_loss.max);
  const auto restriction = toolkit::restrict_to_leading(f, share, request.random);
  if (!restriction || restriction->loss > max_loss * request.epsilon) return std::nullopt;
  if (static_cast<double>(restriction->basis.cols()) > max_kept_directions * f.n()) return std::nullopt;
  const double loss = restriction->loss;
  DecomposeRequest inner = request.about(restriction->tensor);
  inner.epsilon = std::sqrt((request.epsilon - loss) * (request.epsilon + loss));
  inner.rank_floor = request.rank_floor;
  inner.progress = [&](Index rank, double error) { request.progress(rank, std::hypot(error, loss)); };
  inner.checkpoint = [&](const Decomposition& terms, double error) {
    if (terms.rank() == 0) return;
    request.checkpoint({terms.weights, toolkit::product(restriction->basis, terms.vectors)},
                       std::hypot(error, loss));
  };
  DecomposeResult result = search_in_stages(inner, settings, {});
  result.terms.vectors = toolkit::product(restriction->basis, result.terms.vectors);
  return result;
}

}  // namespace

DecomposeResult refine(const DecomposeRequest& request, const RefineSettings& settings) {
  const auto search = [&](const DecomposeRequest& other) { return refine(other, settings); };
  if (auto found = toolkit::in_fewer_variables(request, search)) return std::move(*found);
  // A cap is on the weights in the user's variables.
  if (settings.max_weight_sum == infinity) {
    if (auto found = toolkit::in_whitened_variables(request, search)) return std::move(*found);
  }
  // The starts below come from HS, which would see what a seminorm does not.
  const bool is_seminorm = request.norm.facts(request.tensor.n(), request.tensor.d()).seminorm;
  const Decomposition early = is_seminorm ? Decomposition() : early_fit(request, settings.limits(request));
  // Its true error goes first, or the empty fit would look better than its rough one.
  if (early.rank() > 0) request.error(early);
  const auto compressed = request.start.rank() == 0 ? refine_compressed(request, settings) : std::nullopt;
  DecomposeRequest started = request;
  if (early.rank() > 0) started.start = early;
  Decomposition start = compressed ? compressed->terms : started.start;
  if (start.rank() == 0 && !is_seminorm) start = orthogonal_start(request);
  DecomposeResult found = search_in_stages(request, settings, start);
  if (!settings.limits(request).allows(started.start.weights)) return found;
  return toolkit::no_worse_than_start(started, std::move(found));
}

}  // namespace srank::plugins
