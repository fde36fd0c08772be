#include "few_terms.hpp"

#include <srank/toolkit/fit.hpp>

namespace srank::plugins {
namespace {

namespace few_terms {
/// Peaks of one height are nearly all found by this many climbs for each variable.
constexpr Index climbs_per_variable = 3;
constexpr Index points_per_climb = 4;
constexpr int climb_steps = 20;
/// A peak gets a term if it has this share of the highest, and its power has at most this cosine with a higher
/// one's.
constexpr double least_height = 0.3;
constexpr double max_overlap = 0.2;
/// A round must leave at most this share of the squared error. One on a tensor like noise leaves more.
constexpr double most_left = 0.6;
constexpr int fit_steps = 100;
/// The multiply-adds of a value at each climbing point or term. With more, a round takes many seconds.
constexpr double max_batch_work = 1e9;
}  // namespace few_terms

Matrix high_peaks(const Tensor& g, Random& random) {
  using namespace few_terms;
  const Index climbs = climbs_per_variable * g.n();
  const toolkit::Peaks peaks = toolkit::distinct(
      toolkit::find_peaks(g, random, points_per_climb * climbs, climbs, {.steps = climb_steps, .tolerance = 1e-6}),
      std::pow(max_overlap, 1.0 / g.d()));
  return peaks.points.leftCols((peaks.values.array().abs() >= least_height * std::abs(peaks.values[0])).count());
}

}  // namespace

Cover cover_by_few_terms(const Tensor& f, const NormRequest& request) {
  using namespace few_terms;
  const auto is_affordable = [&](Index terms) {
    const auto points = static_cast<double>(std::max(terms, climbs_per_variable * f.n()));
    return points * (f.cost() + points * f.n()) <= max_batch_work;
  };
  if (!is_affordable(0)) return {};
  const toolkit::HsFitter fitter(f);
  toolkit::HsFit best{{Vector(0), Matrix(f.n(), 0)}, fitter.square()};
  while (best.square > best.noise && is_affordable(best.terms.rank())) {
    const Decomposition start = best.terms.extended(high_peaks(f - best.terms, request.random));
    toolkit::HsFit fit = fitter.fit(start, {}, {.max_steps = fit_steps, .interrupted = request.interrupted});
    if (!(fit.square <= most_left * best.square)) break;
    best = std::move(fit);
  }
  return best.terms.rank() > 0 ? cover_of(f, best.terms) : Cover{};
}

}  // namespace srank::plugins
