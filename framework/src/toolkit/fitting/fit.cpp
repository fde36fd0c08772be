#include <algorithm>
#include <cmath>
#include <srank/toolkit/draw.hpp>
#include <srank/toolkit/fit.hpp>
#include <srank/toolkit/formula.hpp>

#include "toolkit/fitting/exchange.hpp"
#include "toolkit/fitting/l2_guide.hpp"
#include "toolkit/fitting/loss_fitter.hpp"
#include "toolkit/fitting/lr_fit.hpp"
#include "toolkit/fitting/nuclear_fit.hpp"
#include "toolkit/fitting/peak_shaving.hpp"
#include "toolkit/fitting/ridge_fit.hpp"

namespace srank::toolkit {
namespace {

/// A goal below this share of the tensor's square asks for a nearly exact fit, which HS finds best.
constexpr double nearly_exact_square = 1e-5;
/// As measured: traces and a longer polynomial make a step in L_2 this much dearer.
constexpr double l2_over_hs_step = 1.6;
/// A squared error this close above the goal may still be within epsilon.
constexpr double near_goal = 1 + 1e-6;

/// A fit in L_r goes in rounds, each on a fresh sample around the peaks that the last one left.
namespace lr_rounds {
/// A fit with no more patience than this is only a step of a search, and gets one round.
constexpr double brief_patience = 10;
constexpr int count = 4;
/// One with more than this is wanted for its error, however far the tolerance is.
constexpr double final_patience = 100;
/// High r is reached by doubling from this one, since a few points of a sample carry all its mass.
constexpr double first_exponent = 16;
/// The HS fit is not near its own goal here, and an L_r fit starts slowly, so both get at least this patience.
constexpr double hs_patience = 20;
constexpr double patience = 50;
/// The share of epsilon that is aimed at: a fit looks better on its own sample than it is.
constexpr double aim = 0.97;
/// Rounds end at an error above `far` times epsilon that is still above `stuck` times the best so far.
constexpr double far = 1.1;
constexpr double stuck = 0.97;
/// After a fit in L_2 the first round makes nearly all the gain, so more follow only within this of epsilon.
constexpr double near = 1.03;
}  // namespace lr_rounds

namespace sup {
/// An exchange may leave as little as this share of the highest peak that a fit in HS leaves.
constexpr double hoped_share = 0.4;
/// A small fit that decides the rank gets a second exchange, from a fit in L_2. That one has another local
/// minimum.
constexpr Index few_unknowns = 120;
constexpr int highest_l2_order = 64;
constexpr double l2_patience = 100;
}  // namespace sup

namespace nuclear {
/// A fit is measured if its estimate is at most this multiple of epsilon.
constexpr double estimate_slack = 1.02;
/// The cost of a fit is spread over this many steps, about as many as one in HS takes.
constexpr double steps = 30;
}  // namespace nuclear

}  // namespace

Fitter::Fitter(const DecomposeRequest& request, const WeightRules& limits)
    : request_(request),
      limits_{.cap = limits.cap, .positive = limits.positive},
      facts_(request.norm.facts(request.tensor.n(), request.tensor.d())),
      hs_(request.tensor),
      hs_goal_(std::pow(request.epsilon * (1 - goal_margin) / facts_.hs_upper, 2)),
      guide_(L2Guide::of(request, limits_)),
      starts_in_l2_(guide_ && guide_->goal() > nearly_exact_square * guide_->fitter().square()) {
  if (facts_.exponent || facts_.nuclear || facts_.hs_lower == facts_.hs_upper) return;
  const bool is_on_list = facts_.formula && facts_.formula->weights.size() > 0;
  fit_with(is_on_list ? list_loss(request.tensor, facts_.formula) : gradient_loss(request));
}

Fitter Fitter::by_differences(const DecomposeRequest& request, const WeightRules& limits) {
  Fitter fitter(request, limits);
  fitter.fit_with(difference_loss(request));
  return fitter;
}

void Fitter::fit_with(const std::shared_ptr<const Loss>& loss) {
  if (!loss) return;
  HsFitter own = hs_;
  own.in_norm_ = std::make_shared<const LossFitter>(request_.tensor, loss);
  own_ = std::make_shared<const HsFitter>(std::move(own));
}

Peaks Fitter::peaks(const Decomposition& terms, Index keep, Side side) const {
  if (own_) return own_->in_norm_->loss().peaks(request_, terms, keep, side);
  return draw_best(request_, request_.tensor - terms, keep, terms.vectors, side);
}

// Outside the norm's own fit and the exchange, there are up to three fits in L_r, each dearer than the last and
// closer to the norm: in HS, in L_2, and in L_r itself on a sample. Each starts where the one before ended, and
// the first that passes is returned.
Candidate Fitter::fit(const Decomposition& start, double patience) const {
  if (own_) return assess_own(fit_in_own_norm(start, patience));
  if (has_nuclear_fit()) return continue_in_nuclear(fit_in_hs(start, patience), is_error_wanted(start, patience));
  const bool is_lr = facts_.exponent.has_value();
  if (!is_lr) return assess(fit_in_hs(start, patience));

  if (facts_.exponent == infinity) return fit_in_sup(start, patience);

  Candidate best{start};
  if (!starts_in_l2_) {
    const HsFit in_hs = fit_in_hs(start, std::max(patience, lr_rounds::hs_patience));
    best = assess(in_hs);
    const bool is_exact = in_hs.square < noise_in_verdict * in_hs.noise;  // no norm could then improve on it
    if (best.passes || is_exact) return best;
  }

  if (guide_) {
    best = guide_->measured_fit(best.terms, patience);
    if (best.passes || facts_.exponent == 2) return best;
    // A search that may add terms needs a sample only if that could make this rank pass.
    if (!is_error_wanted(start, patience) && !guide_->is_worth_a_sample(best)) return best;
  }
  return fit_on_samples(std::move(best), start, patience);
}

bool Fitter::is_error_wanted(const Decomposition& start, double patience) const {
  return start.rank() >= request_.max_rank || patience > lr_rounds::final_patience;
}

bool Fitter::only_tests() const {
  return !own_ && !facts_.exponent && facts_.hs_lower != facts_.hs_upper && !has_nuclear_fit();
}

bool Fitter::has_nuclear_fit() const {
  return facts_.nuclear && limits_.cap == infinity && nuclear_fit_cost(request_.tensor) < infinity;
}

// The nuclear norm is at least HS, so terms that miss in HS cannot pass.
Candidate Fitter::continue_in_nuclear(const HsFit& in_hs, bool is_wanted) const {
  const bool is_settled = in_hs.square <= hs_goal_ || in_hs.square < noise_in_verdict * in_hs.noise;
  if (is_settled || in_hs.terms.rank() == 0 || (!is_wanted && std::sqrt(in_hs.square) > request_.epsilon))
    return assess(in_hs);
  Candidate found = fit_in_nuclear(request_, in_hs.terms, is_wanted);
  if (found.error <= nuclear::estimate_slack * request_.epsilon || found.error == infinity)
    return assess(found.terms);
  request_.checkpoint(found.terms, found.error);
  return found;
}

Candidate Fitter::fit_in_sup(const Decomposition& start, double patience) const {
  const HsFit in_hs = fit_in_hs(start, std::max(patience, lr_rounds::hs_patience));
  Candidate best = assess(in_hs);
  if (best.passes || in_hs.square < noise_in_verdict * in_hs.noise || in_hs.terms.rank() == 0) return best;
  if (!is_error_wanted(start, patience) && sup::hoped_share * best.error > request_.epsilon) return best;
  if (!can_exchange(request_.tensor, in_hs.terms.rank()))
    return fit_by_shaving(request_, std::move(best), limits_, is_error_wanted(start, patience));
  const auto take_if_better = [&](const Decomposition& terms) {
    Candidate found = fit_by_exchange(request_, terms, limits_, is_error_wanted(start, patience));
    if (found.is_better_than(best)) best = std::move(found);
  };
  take_if_better(in_hs.terms);
  if (!best.passes && patience > lr_rounds::brief_patience && in_hs.terms.vectors.size() <= sup::few_unknowns &&
      request_.tensor.d() <= sup::highest_l2_order) {
    const Stopping settling{.patience = sup::l2_patience, .interrupted = request_.interrupted};
    const HsFit in_l2 = fit_with_ridge(HsFitter::in_l2(request_.tensor), in_hs.terms, limits_, 0, settling);
    if (in_l2.terms.rank() > 0) take_if_better(in_l2.terms);
  }
  return best;
}

Candidate Fitter::fit_on_samples(Candidate best, const Decomposition& start, double patience) const {
  const Index rank = best.terms.rank();
  const double error_before = best.error;
  // The start may hold what an earlier fit in L_r has gained, which the fits in HS and L_2 have undone.
  const bool is_start_a_fit = (start.weights.array() != 0).all() && limits_.allows(start.weights);
  if (is_start_a_fit) {
    Candidate earlier = assess(start);
    if (earlier.is_better_than(best)) best = std::move(earlier);
  }
  best = continue_in_lr(std::move(best), patience);
  if (guide_ && !best.passes) guide_->record_sampled_miss(rank, error_before);
  return best;
}

const HsFitter& Fitter::first() const {
  if (own_) return *own_;
  return starts_in_l2_ ? guide_->fitter() : hs_;
}

double Fitter::first_goal() const {
  if (own_) return std::pow(request_.epsilon * (1 - goal_margin), 2) / own_->in_norm_->unit();
  return starts_in_l2_ ? guide_->goal() : hs_goal_;
}

HsFit Fitter::first_fit(const Decomposition& start, double patience) const {
  if (own_) return fit_in_own_norm(start, patience);
  return starts_in_l2_ ? guide_->fit(start, patience) : fit_in_hs(start, patience);
}

HsFit Fitter::fit_in_hs(const Decomposition& start, double patience, Steps steps) const {
  const Stopping stopping{.goal = hs_goal_, .patience = patience, .interrupted = request_.interrupted};
  return fit_with_ridge(hs_, start, limits_, std::pow(request_.epsilon, 2), stopping, steps);
}

HsFit Fitter::fit_in_own_norm(const Decomposition& start, double patience) const {
  const Stopping stopping{.goal = first_goal(), .patience = patience, .interrupted = request_.interrupted};
  return own_->in_norm_->fit_with_fading_ridge(start, limits_, stopping);
}

Candidate Fitter::assess_own(const HsFit& fit) const {
  if (fit.square <= first_goal() * near_goal + fit.noise) return assess(fit.terms);
  const double error = std::sqrt(fit.square * own_->in_norm_->unit());
  request_.checkpoint(fit.terms, error);
  return {fit.terms, error, false};
}

Candidate Fitter::continue_in_lr(Candidate best, double patience) const {
  const double r = facts_.exponent.value_or(2);
  const int rounds = patience > lr_rounds::brief_patience ? lr_rounds::count : 1;
  Decomposition terms = best.terms;
  for (int round = 0; round < rounds && !best.passes && !request_.interrupted(); ++round) {
    const double exponent = std::min(r, std::ldexp(lr_rounds::first_exponent, round));
    const Stopping stopping{.goal = exponent < r ? 0 : std::pow(lr_rounds::aim * request_.epsilon, 2),
                            .patience = std::max(patience, lr_rounds::patience),
                            .interrupted = request_.interrupted};
    WeightRules rules = limits_;
    rules.ridge = hs_.ridge_for(terms, ridge_share * best.error * best.error);
    terms = fit_in_lr(request_.tensor, terms, exponent, rules, stopping, request_.random);
    Candidate next = assess(terms);
    const bool is_hopeless =
        next.error > lr_rounds::far * request_.epsilon && next.error > lr_rounds::stuck * best.error;
    if (next.is_better_than(best)) best = std::move(next);
    const bool is_settled = starts_in_l2_ && exponent == r && patience <= lr_rounds::final_patience &&
                            best.error > lr_rounds::near * request_.epsilon;
    if (is_hopeless || is_settled) break;
  }
  return best;
}

Candidate Fitter::assess(Decomposition terms) const {
  const Measurement error = request_.error(terms);
  return {std::move(terms), error.value, request_.accepts(error)};
}

Candidate Fitter::assess(const HsFit& fit) const {
  const bool is_hs = facts_.hs_lower == facts_.hs_upper;
  const bool may_pass = fit.square <= hs_goal_ * near_goal + noise_in_verdict * fit.noise;
  if (!is_hs || may_pass) return assess(fit.terms);
  const double error = facts_.hs_upper * std::sqrt(fit.square);
  request_.checkpoint(fit.terms, error);
  return {fit.terms, error, false};
}

// For each term: f's gradient, its values on an L_r sample, and its share of the Gram matrix and the
// factorisation.
double Fitter::step_cost(Index rank) const {
  const auto terms = static_cast<double>(rank);
  if (own_) return own_->in_norm_->step_cost(rank);
  if (has_nuclear_fit()) return nuclear_fit_cost(request_.tensor) / nuclear::steps;
  const double n = request_.tensor.n();
  const double on_sample = facts_.exponent && facts_.exponent != 2
                               ? 4 * n * static_cast<double>(lr_sample_size(rank * request_.tensor.n()))
                               : 0;
  return terms * (request_.tensor.cost() + on_sample + terms * (4 * n + terms / 2)) *
         (starts_in_l2_ ? l2_over_hs_step : 1);
}

DecomposeResult no_worse_than_start(const DecomposeRequest& request, DecomposeResult found) {
  const Decomposition& start = request.start;
  const bool has_no_more = found.terms.rank() <= start.rank();
  if (start.rank() == 0 || (found.stop == Stop::converged && has_no_more)) return found;
  const Measurement given = request.error(start);
  const Measurement own = request.error(found.terms);
  const bool is_start_better = request.accepts(given) ? !(request.accepts(own) && has_no_more)
                                                      : !request.accepts(own) && given.value < own.value;
  if (!is_start_better) return found;
  request.progress(start.rank(), given.value);
  return {start, request.accepts(given) ? Stop::converged : found.stop, std::nullopt, std::move(found.curve),
          std::move(found.note)};
}

}  // namespace srank::toolkit
