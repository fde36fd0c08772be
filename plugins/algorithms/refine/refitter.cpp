// The numbers here were set by trial. They change time and weights, and may
// change a rank; none can change a verdict, since every candidate is measured.
#include "refitter.hpp"

#include <array>
#include <cmath>

namespace srank::plugins {

using toolkit::Candidate;

namespace {

namespace gauss_newton {
/// Its model of the curvature holds only below about this relative error.
constexpr double small_residual = 0.03;
/// A step factorises a matrix with one row per unknown.
constexpr Index max_unknowns = 1500;
constexpr double patience = 20;
}  // namespace gauss_newton

namespace spare_terms {
/// The penalty, as a share of the least weight: small enough that a term which is needed stays.
constexpr double penalty_share = 0.05;
/// Keeps near twins from making the weights' matrix singular.
constexpr double ridge = 1e-10;
/// A spare weight drains slowly and the error hardly moves, so only the count of steps ends this fit.
constexpr double patience = 1e6;
constexpr int steps = 100;
}  // namespace spare_terms

/// A fit whose goal is 0 ends once six steps gain less than one part in this many.
constexpr double settling_patience = 1000;

namespace cooling {
constexpr int stages = 6;
constexpr double last_ridge = 0.001;
/// A stage takes all its steps, unless it has all but settled.
constexpr double patience = 1e4;
}  // namespace cooling

namespace cancelling {
/// Ratios for `cancels_by`: from the first, terms are pulled apart in the search, and from the second at its end.
constexpr double heavily = 100;
constexpr double noticeably = 4;
/// Lighter weights take hundreds of steps. Above these multiply-adds each, only heavy cancelling is worth that.
constexpr double cheap_step = 2e6;
/// A ridge of this size acts only on terms whose powers are within about its root of each other.
constexpr double mild_ridge = 1e-4;
constexpr double strong_ridge = 1e-2;
/// For the way back to the tolerance after such a ridge.
constexpr double patience = 100;
/// Gentler ridges cost these shares of the squared tolerance, so that the fit may pass as it is.
constexpr std::array shares_of_goal{1.0, 0.3, 0.1};
/// New weights count as lighter below this share of the old sum.
constexpr double lighter = 0.98;
}  // namespace cancelling

namespace last_digits {
/// Another round follows only if the error fell to this share, as it does on the way to an exact fit.
constexpr double fast_fall = 0.1;
/// A round aims at this share of the squared error, with a ridge that costs the second.
constexpr double aim = 1e-8;
constexpr double ridge_share = 0.001;
constexpr int steps = 30;
/// Many terms that pass already get those steps only while the error falls fast.
constexpr double costly_patience = 20;
/// A squared error below this share of |f|^2 is exact enough.
constexpr double exact = 1e-20;
/// The digits are not worth a weight sum above this multiple of the old one.
constexpr double heavier = 1.05;
}  // namespace last_digits

}  // namespace

Refitter::Refitter(const DecomposeRequest& request, const toolkit::Fitter& fitter,
                   const toolkit::WeightRules& limits)
    : request_(request), fitter_(fitter), first_(fitter.first()), limits_(limits) {}

bool Refitter::has_gauss_newton(Index rank) const {
  const Tensor& f = request_.tensor;
  return !fitter_.is_in_own_norm() && limits_.cap == infinity && f.d() >= 3 && rank > 0 &&
         rank * f.n() <= gauss_newton::max_unknowns;
}

Candidate Refitter::by_gauss_newton(Candidate best) const {
  if (best.passes || !has_gauss_newton(best.terms.rank())) return best;
  if (hs_error(best.terms) > gauss_newton::small_residual * std::sqrt(fitter_.hs().square())) return best;
  Candidate closer =
      fitter_.assess(fitter_.fit_in_hs(best.terms, gauss_newton::patience, toolkit::Steps::gauss_newton));
  return closer.is_better_than(best) ? closer : best;
}

Decomposition Refitter::without_spare_terms(const Decomposition& terms) const {
  toolkit::WeightRules rules = limits_;
  rules.ridge = spare_terms::ridge;
  rules.penalty = spare_terms::penalty_share * terms.weights.cwiseAbs().minCoeff();
  const toolkit::Stopping stopping{
      .patience = spare_terms::patience, .max_steps = spare_terms::steps, .interrupted = request_.interrupted};
  return first_.fit(terms, rules, stopping).terms;
}

Decomposition Refitter::pulled_apart(const Decomposition& terms) const {
  if (!cancels_by(terms, cancelling::heavily)) return terms;
  return fit_with_ridge(terms, cancelling::mild_ridge, {.patience = settling_patience}).terms;
}

Decomposition Refitter::annealed(Decomposition terms, const Annealing& annealing) const {
  const toolkit::Stopping stopping{.patience = cooling::patience,
                                   .max_steps = annealing.steps / cooling::stages,
                                   .interrupted = request_.interrupted};
  toolkit::WeightRules rules = limits_;
  for (int stage = 0; stage < cooling::stages; ++stage) {
    const double share = stage / (cooling::stages - 1.0);
    rules.ridge = annealing.first_ridge * std::pow(cooling::last_ridge / annealing.first_ridge, share);
    terms = first_.fit(terms, rules, stopping).terms;
  }
  return terms;
}

Candidate Refitter::polished(Candidate best) const {
  const bool needs_lighter_weights =
      best.passes && cancels_by(best.terms, is_cheap(best.terms) ? cancelling::noticeably : cancelling::heavily);
  return needs_lighter_weights ? with_lighter_weights(std::move(best)) : with_lower_error(std::move(best));
}

Candidate Refitter::with_lighter_weights(Candidate best) const {
  const auto take_if_lighter = [&](Candidate other) {
    const bool is_lighter =
        other.passes && other.terms.weight_sum() < cancelling::lighter * best.terms.weight_sum();
    if (is_lighter) best = std::move(other);
    return is_lighter;
  };
  const toolkit::Stopping settling{.patience = settling_patience};
  for (const double ridge : {cancelling::strong_ridge, cancelling::mild_ridge}) {
    const Decomposition apart = fit_with_ridge(best.terms, ridge, settling).terms;
    if (take_if_lighter(fitter_.fit(apart, cancelling::patience))) break;
  }
  for (const double share : cancelling::shares_of_goal) {
    const double ridge = first_.ridge_for(best.terms, share * fitter_.first_goal());
    if (take_if_lighter(fitter_.assess(fit_with_ridge(best.terms, ridge, settling)))) break;
  }
  return best;
}

// Each round lowers the ridge with the error, so a tensor of exactly this rank comes out exact.
Candidate Refitter::with_lower_error(Candidate best) const {
  const auto take_if_closer = [&](const toolkit::HsFit& fit) {
    Candidate closer = fitter_.assess(fit);
    const bool stays_light = closer.terms.weight_sum() <= last_digits::heavier * best.terms.weight_sum();
    if (closer.is_better_than(best) && stays_light) best = std::move(closer);
  };
  for (double before = infinity; best.terms.rank() > 0 && best.error < last_digits::fast_fall * before;) {
    before = best.error;
    const double square = first_square(best);
    if (best.passes && square < last_digits::exact * first_.square()) break;
    const double ridge = first_.ridge_for(best.terms, last_digits::ridge_share * square);
    const double patience =
        best.passes && !is_cheap(best.terms) ? last_digits::costly_patience : settling_patience;
    const toolkit::Stopping brief{last_digits::aim * square, patience, last_digits::steps};
    take_if_closer(fit_with_ridge(best.terms, ridge, brief));
  }
  // Where the error is the result, the weights are at last freed of the ridge.
  if (!best.passes && best.terms.rank() > 0) take_if_closer(fit_with_ridge(best.terms, 0, {.max_steps = 0}));
  return best;
}

toolkit::HsFit Refitter::fit_with_ridge(const Decomposition& terms, double ridge,
                                        toolkit::Stopping stopping) const {
  toolkit::WeightRules rules = limits_;
  rules.ridge = ridge;
  stopping.interrupted = request_.interrupted;
  return first_.fit(terms, rules, stopping);
}

bool Refitter::is_cheap(const Decomposition& terms) const {
  return fitter_.step_cost(terms.rank()) < cancelling::cheap_step;
}

bool Refitter::cancels_by(const Decomposition& terms, double ratio) const {
  return terms.weights.squaredNorm() > ratio * first_.square();
}

double Refitter::first_square(const Candidate& candidate) const {
  if (&first_ == &fitter_.hs()) return std::pow(hs_error(candidate.terms), 2);
  return fitter_.first_goal() * std::pow(candidate.error / request_.epsilon, 2);
}

double Refitter::hs_error(const Decomposition& terms) const {
  return (request_.tensor - terms).hs_bounds(1).value;
}

}  // namespace srank::plugins
