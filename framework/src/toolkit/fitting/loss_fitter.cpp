#include "toolkit/fitting/loss_fitter.hpp"

#include <cmath>

#include "toolkit/fitting/loss_objective.hpp"
#include "toolkit/fitting/ridge_fit.hpp"

namespace srank::toolkit {
namespace {

/// The random powers whose mean square is the unit.
constexpr Index unit_samples = 8;
/// A new term starts with this share of the weight that would be best for it alone, were the norm quadratic. Terms
/// that come together overlap, and a light one turns more freely.
constexpr double first_weight_share = 0.5;
/// No term counts as smaller than this share of a usual one, so that none hides in the holes at a huge weight.
constexpr double least_size_share = 0.3;

namespace fading {
/// A fit is redone with a smaller ridge while its squared error falls to this share.
constexpr double fall = 0.25;
constexpr int most_rounds = 16;
}  // namespace fading

/// These steps take over where a fit that decides the rank stalls below this share of the tensor's square.
namespace gauss_newton {
constexpr double least_patience = 10;
constexpr double small_square = 1e-3;
/// With this patience they do so at any error.
constexpr double long_patience = 200;
/// The matrix has one row per unknown, and may cost this many steps.
constexpr Index most_unknowns = 2500;
constexpr double most_steps = 1000;
}  // namespace gauss_newton

double mean_power_square(const Loss& loss, int n) {
  Random random(0);
  const double mean = loss.sizes(random.sphere(n, unit_samples)).squaredNorm() / unit_samples;
  return std::isnormal(mean) ? mean : 1;
}

}  // namespace

LossFitter::LossFitter(const Tensor& f, std::shared_ptr<const Loss> loss)
    : n_(f.n()),
      d_(f.d()),
      loss_(std::move(loss)),
      size_(loss_->at({Vector(0), Matrix(n_, 0)}, 0).error),
      unit_(mean_power_square(*loss_, n_)) {}

double LossFitter::square_of(const Decomposition& terms) const {
  return std::pow(loss_->at(terms, 0).error, 2) / unit_;
}

Matrix LossFitter::gram(const Matrix& vectors) const {
  const Matrix products = loss_->gram(vectors);
  return products.trace() > 0 ? Matrix(products * (static_cast<double>(products.rows()) / products.trace()))
                              : products;
}

Decomposition LossFitter::weighted(Decomposition terms, const WeightRules& rules) const {
  const bool keeps_sign = rules.positive && d_ % 2 == 0;
  if (keeps_sign) terms.weights = terms.weights.cwiseMax(0);
  std::vector<Index> fresh;
  for (Index i = 0; i < terms.rank(); ++i) {
    if (terms.weights[i] == 0) fresh.push_back(i);
  }
  if (!fresh.empty()) {
    const Slope slope = loss_->at(terms, 0);
    const Vector sizes = loss_->sizes(terms.subset(fresh).vectors).cwiseMax(least_size_share * std::sqrt(unit_));
    terms.weights(fresh) =
        first_weight_share * slope.error * Vector(slope.q.values(fresh)).cwiseQuotient(sizes.cwiseAbs2());
  }
  if (keeps_sign) terms.weights = terms.weights.cwiseMax(0);
  if (rules.positive) {
    terms.vectors *= terms.weights.cwiseSign().asDiagonal();
    terms.weights = terms.weights.cwiseAbs();
  }
  return terms.nonzero();
}

HsFit LossFitter::fit(const Decomposition& start, const WeightRules& rules, const Stopping& stopping,
                      Steps steps) const {
  const Decomposition terms = weighted(start, rules);
  if (terms.rank() == 0) return {{Vector(0), Matrix(n_, 0)}, square()};
  LossObjective objective(*loss_, d_, unit_, size_, rules, terms.weights);
  if (steps == Steps::gauss_newton && has_gauss_newton(terms)) objective.use_gauss_newton();
  Matrix point = terms.vectors;
  HsFit best{terms};
  for (int stage = 0; stage < loss_->stages() && best.square > stopping.goal; ++stage) {
    objective.set_stage(stage);
    const Score score = minimize(objective, point, stopping);
    if (score.error < best.square) best = {objective.terms_at(point), score.error, score.noise};
  }
  return best;
}

HsFit LossFitter::fit_with_fading_ridge(const Decomposition& start, WeightRules rules,
                                        const Stopping& stopping) const {
  HsFit found{weighted(start, rules)};
  if (found.terms.rank() == 0) return {{Vector(0), Matrix(n_, 0)}, square()};
  found.square = std::min(square_of(found.terms), square());
  Steps steps = Steps::cheap;
  for (int round = 0; round < fading::most_rounds; ++round) {
    const double before = found.square;
    rules.ridge =
        ridge_share * std::max(before, stopping.goal) / std::max(found.terms.weights.squaredNorm(), square());
    found = fit(found.terms, rules, stopping, steps);
    if (found.square <= stopping.goal || found.square < found.noise || stopping.interrupted()) break;
    if (found.square < fading::fall * before) continue;
    const bool is_small = found.square < gauss_newton::small_square * square();
    const bool may_gain = steps == Steps::cheap && stopping.patience >= (is_small ? gauss_newton::least_patience
                                                                                  : gauss_newton::long_patience);
    if (!may_gain || !has_gauss_newton(found.terms)) break;
    steps = Steps::gauss_newton;
  }
  return found;
}

bool LossFitter::has_gauss_newton(const Decomposition& terms) const {
  return terms.vectors.size() <= gauss_newton::most_unknowns &&
         steps_per_gauss_newton(*loss_, terms) <= gauss_newton::most_steps;
}

double LossFitter::step_cost(Index rank) const {
  const auto terms = static_cast<double>(rank);
  return loss_->step_cost(rank) + fixed_step_work + 4 * n_ * terms * terms;
}

}  // namespace srank::toolkit
