// The augmented Lagrangian method of NuclearSearch, with more terms than are needed from the start, and no solving
// for the weights. A column x stands for the term +-|x|^2 <x / |x|, .>^d, so the weight sum is smooth, and a spare
// term fades away. The numbers were set on Gaussian, moment and sparse tensors of 80 to 9,000 entries.
#include "overcomplete.hpp"

#include <algorithm>
#include <cmath>
#include <srank/monomials.hpp>
#include <srank/toolkit/linalg.hpp>
#include <srank/toolkit/minimize.hpp>
#include <srank/toolkit/peaks.hpp>

namespace srank::plugins {
namespace {

/// The terms have this many times as many numbers as the tensor, and start with this share of its highest peak.
constexpr double spare_factor = 3;
constexpr double first_weight_share = 0.01;
/// For even d a term keeps its sign. Each sign gets its share of the flattening, but at least this.
constexpr double least_sign_share = 0.15;

namespace lagrangian {
/// The penalty starts at this share of the highest peak, and falls to the second at each stage.
constexpr double first_penalty = 0.1;
constexpr double penalty_fall = 0.45;
constexpr Index stages = 10;
/// A first cover is offered after this many.
constexpr Index early_stages = 4;
/// A stage takes this many multiply-adds, within these numbers of steps.
constexpr double stage_work = 1e7;
constexpr double least_steps = 30;
constexpr double most_steps = 100;
/// The norm is hardly ever below this share of a stage's weight sum, from the second stage on.
constexpr double hoped_share = 0.99;
}  // namespace lagrangian

/// A fit without the penalty closes the gap, to this share of the tensor's norm.
namespace closing {
constexpr double gap_share = 1e-9;
constexpr int steps = 300;
/// The terms that are left cannot reach all of the gap, so this share of new ones joins them. Their weights are
/// the second share of an even part of the gap. Old terms below the third share of that have faded.
constexpr double fresh_share = 0.4;
constexpr double fresh_weight = 0.5;
constexpr double faded_share = 0.2;
}  // namespace closing

namespace overcomplete_steps {
/// The damping, as a multiple of the penalty. Without one it is a share of the error, plus the third.
constexpr double penalty_damping = 3;
constexpr double error_damping = 0.1;
constexpr double least_damping = 1e-6;
/// A factor serves this many steps. With more terms, it would cost more than the steps that it saves.
constexpr int factor_life = 20;
constexpr Index most_factorized = 600;
}  // namespace overcomplete_steps

struct SignedColumns {
  Matrix columns;
  Vector signs;

  Decomposition terms() const {
    return {signs.cwiseProduct(columns.colwise().squaredNorm().transpose()), toolkit::unit_columns(columns)};
  }
};

Tensor packed_residual(const Tensor& f, const Decomposition& terms) {
  return Tensor::from_entries(f.n(), f.d(), (f - terms).entries());
}

/// |target - terms|^2 + 2 penalty |weights|_1.
class OvercompleteObjective final : public toolkit::Objective {
 public:
  OvercompleteObjective(Tensor target, double penalty, Vector signs)
      : target_(std::move(target)), penalty_(penalty), signs_(std::move(signs)) {}

  toolkit::Score evaluate(Matrix& point, Matrix& gradient) override {
    terms_ = SignedColumns{point, signs_}.terms();
    ++age_;
    const Tensor residual = packed_residual(target_, terms_);
    const auto [values, gradients] = residual.evaluate(terms_.vectors);
    gradient.resize(point.rows(), point.cols());
    for (Index i = 0; i < point.cols(); ++i) {
      gradient.col(i) = (4 * penalty_ + 2 * signs_[i] * (target_.d() - 2) * values[i]) * point.col(i) -
                        2 * signs_[i] * std::sqrt(std::abs(terms_.weights[i])) * gradients.col(i);
    }
    error_ = residual.magnitude();
    return {error_ * error_ + 2 * penalty_ * terms_.weight_sum(), error_ * error_};
  }

  /// By the Kronecker part of the Gauss-Newton matrix, or by its diagonal.
  Matrix precondition(const Matrix& direction) override {
    using namespace overcomplete_steps;
    const double damping = penalty_ > 0 ? penalty_damping * penalty_ : error_damping * error_ + least_damping;
    const int d = target_.d();
    if (terms_.rank() > most_factorized)
      return direction * (2 * d * (terms_.weights.array().abs() + damping)).inverse().matrix().asDiagonal();
    if (!factor_ || age_ > factor_life) {
      const Vector levers = signs_.cwiseProduct(terms_.weights.cwiseAbs().cwiseSqrt());
      Matrix normal = toolkit::entrywise_power(toolkit::inner_products(terms_.vectors, terms_.vectors), d - 1);
      normal = levers.asDiagonal() * normal * levers.asDiagonal();
      normal.diagonal().array() += damping;
      factor_.emplace(normal);
      age_ = 0;
    }
    return factor_->solve_rows(direction / (2 * d));
  }

 private:
  Tensor target_;
  double penalty_;
  Vector signs_;
  // At the point evaluated last.
  Decomposition terms_;
  double error_ = 0;
  /// From an earlier point, this many evaluations ago.
  std::optional<toolkit::Cholesky> factor_;
  int age_ = 0;
};

SignedColumns random_columns(const Tensor& f, Index count, double weight, double negative_share, Random& random) {
  SignedColumns drawn{std::sqrt(weight) * random.sphere(f.n(), count), Vector::Ones(count)};
  if (f.d() % 2 == 0) drawn.signs.head(std::lround(negative_share * static_cast<double>(count))).setConstant(-1);
  return drawn;
}

double negative_share_of(const Tensor& f) {
  if (f.d() % 2 == 1) return 0;
  const Vector values = toolkit::eigenvalues(f.flattening(f.d() / 2));
  return std::clamp(-values.cwiseMin(0).sum() / values.lpNorm<1>(), least_sign_share, 1 - least_sign_share);
}

Decomposition closed_terms(const Tensor& f, const SignedColumns& open, Random& random) {
  const Decomposition terms = open.terms();
  const double count = std::ceil(closing::fresh_share * static_cast<double>(terms.rank()));
  const double weight = closing::fresh_weight * (f - terms).hs_norm() / std::sqrt(count);
  std::vector<Index> kept;
  for (Index i = 0; i < terms.rank(); ++i) {
    if (std::abs(terms.weights[i]) > closing::faded_share * weight) kept.push_back(i);
  }
  const SignedColumns fresh = random_columns(f, std::lround(count), weight, 0.5, random);
  SignedColumns all{toolkit::side_by_side(open.columns(Eigen::indexing::all, kept), fresh.columns), {}};
  all.signs.resize(all.columns.cols());
  all.signs << open.signs(kept), fresh.signs;
  OvercompleteObjective objective(f, 0, all.signs);
  const double goal = std::pow(closing::gap_share * f.magnitude(), 2);
  toolkit::minimize(objective, all.columns, {.goal = goal, .patience = infinity, .max_steps = closing::steps});
  return all.terms().nonzero();
}

}  // namespace

void cover_overcomplete(const Tensor& given, const OvercompleteWork& work, Random& random,
                        const std::function<bool(const Cover&)>& offer) {
  const double peak = std::abs(toolkit::find_peaks(given, random, 256, 16).values[0]);
  if (!(peak > 0)) return;
  const Tensor f = Tensor::from_entries(given.n(), given.d(), given.entries() / peak);
  const double entries = Monomials::count(f.n(), f.d());
  const double count = std::floor(spare_factor * entries / f.n()) + 2;
  const double steps = work.effort * std::clamp(lagrangian::stage_work / (count * entries),
                                                lagrangian::least_steps, lagrangian::most_steps);
  SignedColumns point = random_columns(f, std::lround(count), first_weight_share, negative_share_of(f), random);
  Tensor dual = Tensor::zero(f.n(), f.d());
  double penalty = lagrangian::first_penalty;
  const Index stages = std::min(work.most_stages, lagrangian::stages);
  for (Index stage = 1; stage <= stages; ++stage, penalty *= lagrangian::penalty_fall) {
    OvercompleteObjective objective(f + dual * penalty, penalty, point.signs);
    toolkit::minimize(objective, point.columns, {.patience = infinity, .max_steps = static_cast<int>(steps)});
    const Decomposition open = point.terms();
    dual = packed_residual(f + dual * penalty, open) * (1 / penalty);
    const bool is_hopeless = stage > 1 && lagrangian::hoped_share * peak * open.weight_sum() > work.hopeless_above;
    if (stage != lagrangian::early_stages && stage != stages && !is_hopeless) continue;

    Decomposition terms = closed_terms(f, point, random);
    terms.weights *= peak;
    if (offer(cover_of(given, std::move(terms))) || is_hopeless) return;
  }
}

}  // namespace srank::plugins
