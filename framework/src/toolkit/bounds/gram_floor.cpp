// The floor in HS and in L_2, from the flattening with the best null part.
#include <cmath>
#include <srank/toolkit/sphere.hpp>
#include <srank/toolkit/work.hpp>

#include "kernel/checks/check.hpp"
#include "kernel/checks/traces.hpp"
#include "toolkit/bounds/floor_search.hpp"
#include "toolkit/bounds/floors.hpp"
#include "toolkit/bounds/sign_symmetry.hpp"

namespace srank::proof {
namespace {

/// Fewer steps seldom raise a floor.
constexpr double least_floor_steps = 5;
/// Above this order R's eigenvalues span more than a double's digits.
constexpr int max_weighted_order = 32;

/// The matrices of f, at unit length.
class HsFamily : public Family {
 public:
  HsFamily(const BlockFlattening& layout, Vector f) : layout_(layout), f_(std::move(f)) {}

  virtual Vector start() const { return layout_.flatten(f_); }
  /// For ByFlattening.
  virtual std::vector<Vector> witness(const Vector& point) const { return {with_form(point, f_)}; }

  double penalty(const Vector& /*point*/) const override { return -f_.squaredNorm(); }
  Vector gradient(const Vector& /*point*/, const Vector& slope) const override { return layout_.null_part(slope); }

 protected:
  Vector with_form(const Vector& point, const Vector& form) const {
    return layout_.null_part(point.head(layout_.size())) + layout_.flatten(form);
  }

  const BlockFlattening& layout_;
  Vector f_;
};

/// A point also holds a tensor v that stands for u = v / sqrt(R (1 + R)). The penalty and the squares then have a
/// curvature of at most 2 together, whatever R's eigenvalues are.
class L2Family final : public HsFamily {
 public:
  L2Family(const BlockFlattening& layout, Vector f) : HsFamily(layout, std::move(f)), traces_(layout) {}

  Vector start() const override { return joined(HsFamily::start(), Vector::Zero(f_.size())); }

  std::vector<Vector> witness(const Vector& point) const override {
    const Vector u = traces_.apply([](double r) { return r > 0 ? 1 / std::sqrt(r * (1 + r)) : 0; }, v_of(point));
    return {with_form(point, f_ + traces_.image(u).coordinates), layout_.flatten(u)};
  }

  Vector entries(const Vector& point) const override {
    return point.head(layout_.size()) + layout_.flatten(shift(v_of(point)));
  }

  double penalty(const Vector& point) const override {
    const Vector v = v_of(point);
    return v.dot(damped(v)) - f_.dot(f_ + 2 * shift(v));
  }

  Vector gradient(const Vector& point, const Vector& slope) const override {
    const Vector form = layout_.symmetrize(slope);
    return joined(slope - layout_.flatten(form), shift(form - 2 * f_) + 2 * damped(v_of(point)));
  }

 private:
  static Vector joined(const Vector& first, const Vector& second) {
    return (Vector(first.size() + second.size()) << first, second).finished();
  }

  Vector v_of(const Vector& point) const { return point.tail(f_.size()); }
  /// Ru.
  Vector shift(const Vector& v) const {
    return traces_.apply([](double r) { return std::sqrt(r / (1 + r)); }, v);
  }
  /// Its inner product with v is <u, Ru>.
  Vector damped(const Vector& v) const {
    return traces_.apply([](double r) { return 1 / (1 + r); }, v);
  }

  Traces traces_;
};

}  // namespace

RankFloor gram_floor(const FloorRequest& request, Quadratic norm) {
  const Tensor& f = request.tensor;
  const bool is_l2 = norm == Quadratic::l2 && f.d() >= 2 && f.d() <= max_weighted_order;
  const double factor = norm == Quadratic::l2 ? toolkit::l2_over_hs(f.n(), f.d()) : 1;
  if (!may_have_blocks(f, f.n(), f.d(), infinity) || factor == 0) return {};
  const double max_cost = request.want_certificate ? infinity : request.work / least_floor_steps;
  if (!may_have_blocks(f, f.n(), f.d(), max_cost)) return {.may_rise = true};
  const auto labels = blocks_within(f, f.d(), infinity);
  if (!labels) return {};
  if (step_cost(*labels) > max_cost) return {.may_rise = true};

  const auto layout = std::make_shared<const BlockFlattening>(f.n(), f.d(), *labels);
  const Vector coordinates = layout->locate(f).coordinates;
  const double size = coordinates.norm();
  if (size == 0) return {};
  const auto family = is_l2 ? std::make_unique<L2Family>(*layout, coordinates / size)
                            : std::make_unique<HsFamily>(*layout, coordinates / size);
  const double tolerance = request.epsilon / factor / size;
  FloorSearch search(request, blocks_of(*layout), *family, tolerance, family->start());
  const bool is_visible = tolerance > least_visible_share;
  if (is_visible) {
    toolkit::completes(request.interrupted, [&] { search.run(layout->spectrum(family->entries(search.best()))); });
  }

  RankFloor found;
  if (search.floor() > request.known || !is_visible) {
    BlockMatrices matrices{layout, family->witness(search.best())};
    for (Vector& entries : matrices.entries) entries *= size;
    found = claim_floor(f, is_l2 ? request.epsilon : request.epsilon / factor, ByFlattening{std::move(matrices)});
  }
  found.may_rise = is_visible && !search.has_ended();
  return found;
}

}  // namespace srank::proof
