// A floor in L_inf. The search wants gradients of f that no subspace of dimension k comes close to. It moves
// weight to the points whose gradients lie farthest from the best such subspace, and moves each point to get
// farther.
#include <algorithm>
#include <cmath>
#include <srank/toolkit/linalg.hpp>
#include <srank/toolkit/peaks.hpp>
#include <srank/toolkit/work.hpp>

#include "kernel/checks/check.hpp"
#include "kernel/tensor/rounded.hpp"
#include "toolkit/bounds/floor_search.hpp"
#include "toolkit/bounds/floors.hpp"

namespace srank::proof {
namespace {

// Set on Gaussian tensors, moments and rotated diagonals, with n from 7 to 34.
namespace gradient_steps {
constexpr Index points_per_variable = 6;
/// The first climb costs about as much as the second number of steps.
constexpr int first_climb = 8;
constexpr double first_steps = 4;
/// A point turns by this angle over d, and its weight changes by this power of its squared distance.
constexpr double turn = 1.2;
constexpr double weight_exponent = 0.2;
/// The best subspace jumps where eigenvalues cross. So a direction counts by a step function of its eigenvalue
/// that is this sharp.
constexpr double sharpness = 8;
/// Every point keeps this share of an even weight, so that it can come back.
constexpr double least_weight = 1e-3;
/// Progress is judged after so many steps. The search ends if the goal is more than `patience` times as far.
constexpr int round = 12;
constexpr double patience = 10;
/// Second derivatives come from differences at this distance over d.
constexpr double difference = 1e-5;
/// The squared distance must pass the goal's by this share, to leave room for the check's rounding.
constexpr double overshoot = 1e-6;
/// Eigenvalues below this share of the largest are rounding.
constexpr double least_eigenvalue = 1e-13;
}  // namespace gradient_steps

double gradient_step_cost(const Tensor& f) {
  const double n = f.n();
  return gradient_steps::points_per_variable * n * (4 * f.cost() + 4 * n * n) + step_cost_of_block(n, n);
}

class GradientSearch {
 public:
  explicit GradientSearch(const FloorRequest& request)
      : request_(request),
        f_(request.tensor),
        goal_(std::max(request.epsilon, least_visible_share * f_.magnitude())),
        most_(std::min<Index>(request.enough, f_.n())),
        floor_(request.known) {}

  /// Returns whether it came to its end. The best witness holds at every moment.
  bool run() {
    using namespace gradient_steps;
    const double cost = gradient_step_cost(f_);
    Budget budget{request_.work - first_steps * cost, request_.interrupted};
    begin();
    for (double last_reach = 0; floor_ < most_; last_reach = reach_) {
      const Index before = floor_;
      for (int i = 0; i < round && floor_ < most_; ++i, budget.work -= cost) {
        if (!budget.allows(cost)) return false;
        step();
      }
      if (floor_ == before && patience * (reach_ - last_reach) <= std::abs(1 - reach_)) break;
      renew_lightest();
    }
    return true;
  }

  /// Nothing until the floor has risen.
  const std::optional<ByGradients>& best() const { return best_; }

 private:
  void begin() {
    const Index count = gradient_steps::points_per_variable * f_.n();
    const toolkit::Leads leads(f_);
    const Matrix own = leads.points(0, std::min<Index>(count / 2, leads.heights().size()));
    const Matrix starts = toolkit::side_by_side(own, request_.random.sphere(f_.n(), count - own.cols()));
    now_ = {toolkit::climb(f_, starts, {.steps = gradient_steps::first_climb}).points,
            Vector::Constant(count, 1 / static_cast<double>(count))};
  }

  /// In units of d times the goal.
  Matrix gradients_at(const Matrix& points) const { return f_.evaluate(points).gradients / (f_.d() * goal_); }

  /// Notes what the present points prove. Returns a soft projection on the directions that as many terms as the
  /// floor would leave.
  Matrix weakest_directions(const Matrix& gradients) {
    const auto [values, vectors] =
        toolkit::eigenpairs(toolkit::outer_products(gradients * now_.weights.asDiagonal(), gradients));
    const double noise = gradient_steps::least_eigenvalue * values.maxCoeff() * f_.n();
    while (floor_ < f_.n() && values.head(f_.n() - floor_).sum() > 1 + gradient_steps::overshoot + noise) {
      ++floor_;
      best_ = now_;
      reach_ = 0;
    }
    const Index left = std::max<Index>(f_.n() - floor_, 1);
    reach_ = std::max(reach_, values.head(left).sum() - noise);
    const double level =
        std::abs(values[left - 1] + values[std::min<Index>(left, f_.n() - 1)]) / 2 + noise + least_normal;
    const Vector shares = (1 + (values.array().abs() / level).pow(gradient_steps::sharpness)).inverse();
    return toolkit::outer_products(vectors * shares.asDiagonal(), vectors);
  }

  void step() {
    using namespace gradient_steps;
    const Matrix gradients = gradients_at(now_.points);
    away_ = weakest_directions(gradients);
    if (floor_ >= most_) return;

    Matrix far = toolkit::product(away_, gradients);
    const Eigen::ArrayXd squares = far.cwiseProduct(gradients).colwise().sum().cwiseAbs();
    const Vector weights = now_.weights.array() * (squares + least_eigenvalue).pow(weight_exponent);
    now_.weights = (weights / weights.sum()).cwiseMax(least_weight / static_cast<double>(weights.size()));
    now_.weights /= now_.weights.sum();

    // The squared distance of a gradient grows along the Hessian times its far part.
    for (auto column : far.colwise()) column.normalize();
    Matrix slopes = gradients_at(now_.points + difference / f_.d() * far) - gradients;
    for (auto column : slopes.colwise()) column.normalize();
    now_.points = toolkit::unit_columns(now_.points + turn / f_.d() * slopes);
  }

  /// A point on a high peak cannot leave it, though low ones may be what is missing.
  void renew_lightest() {
    if (floor_ >= most_) return;
    const std::vector<Index> lightest = toolkit::largest(-now_.weights, f_.n());
    now_.points(Eigen::indexing::all, lightest) =
        toolkit::unit_columns(toolkit::product(away_, request_.random.normal(f_.n(), f_.n())));
  }

  const FloorRequest& request_;
  const Tensor& f_;
  /// The distance that is aimed at: epsilon, unless the squares could not show that.
  double goal_;
  Index most_;
  Index floor_;
  ByGradients now_;
  std::optional<ByGradients> best_;
  /// The largest squared distance that was seen for as many terms as the floor, over the goal's.
  double reach_ = 0;
  /// The last projection on the weakest directions.
  Matrix away_;
};

}  // namespace

RankFloor gradient_floor(const FloorRequest& request) {
  const Tensor& f = request.tensor;
  if (request.known >= f.n() || f.d() < 3 || f.n() > max_eigenvalue_rows) return {};
  if (request.work < 2 * gradient_steps::first_steps * gradient_step_cost(f)) return {.may_rise = true};
  GradientSearch search(request);
  const bool has_ended =
      toolkit::unless_interrupted(request.interrupted, [&] { return search.run(); }).value_or(false);
  const std::optional<ByGradients>& best = search.best();
  RankFloor found = best ? claim_floor(f, request.epsilon, *best) : RankFloor{};
  found.may_rise = !has_ended;
  return found;
}

}  // namespace srank::proof
