#include "early_fit.hpp"

#include <algorithm>
#include <cmath>
#include <srank/toolkit/draw.hpp>
#include <srank/toolkit/fit.hpp>
#include <srank/toolkit/linalg.hpp>

#include "orthogonal_start.hpp"
#include "term_moves.hpp"

namespace srank::plugins {
namespace {

/// The norm of a sum of powers takes its values at all its own vectors. That is dear from this many multiply-adds,
/// a few tenths of a second, and from this many vectors for each term of the fit.
constexpr double dear_work = 1e10;
constexpr Index dear_terms = 20;

/// Each round doubles the rank, plus this, and takes this many steps. The search that follows does the rest.
constexpr Index first_terms = 4;
constexpr int steps_per_round = 15;
/// The stand-in for |f|^2 is this multiple of what the terms take of it, which leaves a round room to gain.
constexpr double square_over_gain = 2;

bool is_norm_dear(const DecomposeRequest& request) {
  const Tensor& f = request.tensor;
  // There are fewer terms than multiply-adds for a value, so this spares a small tensor the copy below.
  if (f.cost() * f.cost() < dear_work) return false;
  const Index terms = f.terms().rank();
  const bool is_packed = f.cost() < static_cast<double>(terms * f.n());
  return !is_packed && request.max_rank <= terms / dear_terms &&
         static_cast<double>(terms) * f.cost() >= dear_work;
}

/// |f|^2 - |f - h|^2 = 2 <f, h> - |h|^2.
double gain_of(const Tensor& f, const Decomposition& h) {
  const Tensor sum = Tensor::from_powers(f.d(), h.weights, h.vectors);
  return h.weights.dot(2 * f.values(h.vectors) - sum.values(h.vectors));
}

/// The tensor's magnitude bounds its norm. Returns the gain.
double offer(const DecomposeRequest& request, const Decomposition& terms) {
  const Tensor& f = request.tensor;
  const double gain = gain_of(f, terms);
  const double hs_error = std::sqrt(std::max(f.magnitude() * f.magnitude() - gain, 0.0));
  request.checkpoint(terms, request.norm.facts(f.n(), f.d()).hs_upper * hs_error);
  return gain;
}

}  // namespace

Decomposition early_fit(const DecomposeRequest& request, const toolkit::WeightRules& limits) {
  if (request.start.rank() > 0 || !is_norm_dear(request)) return {};
  const Tensor& f = request.tensor;
  toolkit::WeightRules rules = limits;
  rules.ridge = twin_ridge;
  // The tensor's heaviest terms need no search, so even a short time leaves something.
  Decomposition terms = f.terms();
  terms = terms.subset(toolkit::largest(terms.weights.cwiseAbs(), std::min(first_terms, request.max_rank)));
  offer(request, {toolkit::best_weights(f, terms, rules), terms.vectors});

  const PeakDraw on_residual = [&](const Decomposition& fit, Index keep, toolkit::Side side) {
    return toolkit::draw_best(request, f - fit, keep, fit.vectors, side);
  };
  terms = orthogonal_start(request);
  for (Index reached = 0; reached < request.max_rank && !request.interrupted();) {
    reached = std::min(std::max(2 * reached + first_terms, terms.rank()), request.max_rank);
    if (terms.rank() < reached)
      terms = with_peaks(request, on_residual, terms, reached - terms.rank(), limits.positive);
    terms.weights = toolkit::best_weights(f, terms, rules);
    const double gain = offer(request, terms);
    if (!(gain > 0)) return {};
    const toolkit::HsFitter fitter(f, square_over_gain * gain);
    terms = fitter.fit(terms, rules, {.max_steps = steps_per_round, .interrupted = request.interrupted}).terms;
    offer(request, terms);
  }
  return terms;
}

}  // namespace srank::plugins
