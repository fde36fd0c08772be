// A floor in L_inf. The search turns u until one more eigenvalue of f(u, ..., u, ., .) lies outside
// [-epsilon, epsilon]. It is not convex, so it starts afresh a few times.
#include <algorithm>
#include <cmath>
#include <srank/toolkit/linalg.hpp>
#include <srank/toolkit/minimize.hpp>
#include <srank/toolkit/peaks.hpp>
#include <srank/toolkit/work.hpp>

#include "kernel/checks/check.hpp"
#include "toolkit/bounds/floors.hpp"
#include "toolkit/bounds/gram_search.hpp"

namespace srank::proof {
namespace {

/// The search ends after this many starts in a row that gain nothing.
constexpr int max_stalled_starts = 8;
/// It aims this far past epsilon, so that it crosses it after finitely many steps.
constexpr double slice_overshoot = 1.02;
constexpr double slice_patience = 30;
constexpr int max_slice_steps = 200;
/// Derivatives come from differences of gradients, at this distance over d. The check does not use them.
constexpr double difference_step = 1e-3;
/// They are off by less than this share of the tensor's size, so an eigenvalue must pass epsilon by as much.
constexpr double difference_error = 1e-6;

/// The squares of what the `count` largest eigenvalues lack, in units of epsilon.
class SliceObjective final : public toolkit::Objective {
 public:
  explicit SliceObjective(const FloorRequest& request)
      : f_(request.tensor),
        epsilon_(request.epsilon),
        step_(difference_step / f_.d()),
        margin_(std::min(difference_error * f_.magnitude() / epsilon_, (slice_overshoot - 1) / 2)),
        cost_(8.0 * f_.n() * f_.cost() + step_cost_of_block(f_.n(), f_.n())),
        budget_{request.work - 2 * cost_, request.interrupted},
        floor_(request.known) {}

  toolkit::Score evaluate(Matrix& point, Matrix& gradient) override {
    budget_.work -= cost_;
    point.normalize();
    const Vector u = point;
    const double orders = f_.d() * (f_.d() - 1.0) * epsilon_;
    const Matrix axes = Matrix::Identity(f_.n(), f_.n());
    const auto [values, vectors] =
        toolkit::eigenpairs((gradients_at(u, axes) - gradients_at(u, -axes)) / (2 * step_ * orders));
    gradient = Vector::Zero(f_.n());
    if (const Index outside = (values.array().abs() > 1 + margin_).count(); outside > floor_) {
      floor_ = outside;
      best_ = u;
      return {0};
    }

    // The gradient of an eigenvalue with the vector v is the second derivative of f's gradient along v.
    const std::vector<Index> chosen = toolkit::largest(values.cwiseAbs(), floor_ + 1);
    const Vector lacks = (slice_overshoot - values(chosen).array().abs()).max(0);
    const Matrix along = vectors(Eigen::indexing::all, chosen);
    const Matrix slopes =
        (gradients_at(u, along) + gradients_at(u, -along)).colwise() - 2 * f_.evaluate(u).gradients.col(0);
    gradient = slopes * lacks.cwiseProduct(values(chosen).cwiseSign()) * (-2 / (step_ * step_ * orders));
    gradient -= u.dot(gradient.col(0)) * u;
    return {lacks.squaredNorm()};
  }

  bool may_go_on() const { return budget_.allows(cost_); }
  Index floor() const { return floor_; }
  /// Empty until the floor has risen.
  const Vector& best() const { return best_; }

 private:
  Matrix gradients_at(const Vector& u, const Matrix& moves) const {
    return f_.evaluate(Matrix((step_ * moves).colwise() + u)).gradients;
  }

  const Tensor& f_;
  double epsilon_;
  double step_;
  double margin_;
  double cost_;
  Budget budget_;
  Index floor_;
  Vector best_;
};

}  // namespace

RankFloor slice_floor(const FloorRequest& request) {
  const Tensor& f = request.tensor;
  const Index most = std::min<Index>(request.enough, f.n());
  if (request.known >= most || f.d() < 2) return {};
  // A matrix is its only slice. That gives the exact floor, in about the time of a search for terms.
  if (f.d() == 2 && (request.work > 0 || request.want_certificate) && can_slice(f))
    return claim_floor(f, request.epsilon, BySlice{Vector::Unit(f.n(), 0)});
  SliceObjective objective(request);
  if (!objective.may_go_on() && !request.want_certificate) return {.may_rise = can_slice(f)};
  if (!can_slice(f)) return {};

  int stalled_starts = 0;
  const auto is_open = [&] { return objective.floor() < most && stalled_starts < max_stalled_starts; };
  toolkit::completes(request.interrupted, [&] {
    // At a high order a tensor is flat away from its peaks, so every other start is one of those.
    Matrix point;
    while (is_open() && objective.may_go_on()) {
      const Index before = objective.floor();
      if (stalled_starts > 0 || point.size() == 0) {
        point = request.random.sphere(f.n(), 1);
        if (stalled_starts % 2 == 1) point = toolkit::climb(f, point).points;
      }
      const auto is_over = [&] { return objective.floor() > before || !objective.may_go_on(); };
      toolkit::minimize(objective, point, {0, slice_patience, max_slice_steps, is_over});
      stalled_starts = objective.floor() > before ? 0 : stalled_starts + 1;
      if (stalled_starts == 0) point = objective.best();
    }
  });
  RankFloor found =
      objective.best().size() > 0 ? claim_floor(f, request.epsilon, BySlice{objective.best()}) : RankFloor{};
  found.may_rise = is_open();
  return found;
}

}  // namespace srank::proof
