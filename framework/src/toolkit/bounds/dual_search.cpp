// The nuclear norm of f is at least <f, q> / |q|_inf for any q. With <f, q> held fixed, the search lowers the top
// eigenvalue of the matrices that bound q, and moves q itself along with their null parts.
#include <algorithm>
#include <cmath>
#include <srank/monomials.hpp>
#include <srank/toolkit/proofs.hpp>
#include <srank/toolkit/work.hpp>

#include "kernel/checks/check.hpp"
#include "toolkit/bounds/floors.hpp"
#include "toolkit/bounds/gram_search.hpp"
#include "toolkit/bounds/sign_symmetry.hpp"

namespace srank::proof {
namespace {

/// Fewer steps hardly better the flattening's trace norm. A second search, after multiplying by |x|^2, must first
/// catch up with the first.
constexpr double least_dual_steps = 100;
constexpr double least_raised_dual_steps = 120;
/// It gets this share of the work, and only if the first bound misses by the second share.
constexpr double raised_work_share = 0.25;
constexpr double least_miss_to_raise = 1e-3;
/// For a floor: about as much as one close measurement takes. It gains nothing from a dual's last digits.
constexpr double least_dual_floor_work = 3e10;
constexpr double max_dual_floor_work = 3e11;

namespace dual_stages {
/// As shares of the top eigenvalue.
constexpr double first_smoothing = 0.05;
constexpr double last_smoothing = 1e-4;
constexpr double fall = 0.4;
constexpr double settled_share = 0.002;
constexpr double patience = 2000;
/// All later stages gain less than the last one did. They are left out once that is this share of what is missing.
constexpr double least_gain = 0.3;
/// With this much work a user waits for the last digits, and every stage runs to its end.
constexpr double thorough_work = 4e11;
}  // namespace dual_stages

/// The linear map from q to its even form. Both are held by coordinates that are orthonormal for HS.
class EvenFormMap {
 public:
  EvenFormMap(const Tensor& f, const BlockFlattening& layout, int level) : size_(std::ssize(layout.monomials())) {
    const Monomials own(f.n(), f.d());
    const Monomials raised(layout.n(), layout.d());
    std::vector<int> places(raised.size(), -1);
    for (int place = 0; place < size_; ++place) places[layout.monomials()[place]] = place;
    std::vector<int> tuple(f.d());
    std::vector<int> product;
    for (Index monomial = 0; monomial < own.size(); ++monomial, own.next(tuple)) {
      // Squares keep a monomial within its block, so all of its products are in the layout, or none.
      for (int squared = 0; squared < (level > 0 ? layout.n() : 1); ++squared) {
        product = tuple;
        if (f.d() % 2 == 1) product.push_back(f.n());
        if (level > 0) product.insert(std::ranges::lower_bound(product, squared), 2, squared);
        const int place = places[raised.index(product)];
        if (place < 0) break;
        if (squared == 0) monomials_.push_back(monomial);
        const double share = std::sqrt(Monomials::multiplicity(tuple) / Monomials::multiplicity(product));
        links_.push_back({static_cast<int>(monomials_.size()) - 1, place, share});
      }
    }
  }

  /// The positions of those that q may have, among all of its degree.
  const std::vector<Index>& monomials() const { return monomials_; }

  Vector apply(const Eigen::Ref<const Vector>& q) const {
    Vector form = Vector::Zero(size_);
    for (const auto& [from, to, share] : links_) form[to] += share * q[from];
    return form;
  }

  Vector adjoint(const Vector& form) const {
    Vector q = Vector::Zero(std::ssize(monomials_));
    for (const auto& [from, to, share] : links_) q[from] += share * form[to];
    return q;
  }

 private:
  struct Link {
    int from;
    int to;
    double share;
  };

  Index size_;
  std::vector<Index> monomials_;
  std::vector<Link> links_;
};

/// A point holds q, then the null part of a matrix for q, and for even d that of one for -q.
class DualFamily final : public Family {
 public:
  /// `direction` is f at unit length.
  DualFamily(const BlockFlattening& layout, const EvenFormMap& map, Vector direction, Index sides)
      : layout_(layout),
        map_(map),
        direction_(std::move(direction)),
        sides_(sides),
        scale_(1 / (std::sqrt(sides) * map.apply(direction_).norm())) {}

  /// At a multiple of q.
  Vector start(const Vector& q) const {
    Vector point = Vector::Zero(q.size() + sides_ * layout_.size());
    point.head(q.size()) = std::sqrt(sides_) / direction_.dot(q) * q;
    return point;
  }

  Vector dual_at(const Vector& point) const { return scale_ * point.head(direction_.size()); }

  Vector entries(const Vector& point) const override {
    const Vector form = map_.apply(dual_at(point));
    Vector all = point.tail(sides_ * layout_.size());
    for (Index side = 0; side < sides_; ++side) {
      // Where the gradient is all rounding, a step may leave the null parts.
      auto own = all.segment(side * layout_.size(), layout_.size());
      own += layout_.flatten((side == 0 ? 1 : -1) * form - layout_.symmetrize(own));
    }
    return all;
  }

  Vector gradient(const Vector& point, const Vector& slope) const override {
    Vector gradient(point.size());
    Vector form = Vector::Zero(std::ssize(layout_.monomials()));
    for (Index side = 0; side < sides_; ++side) {
      const Vector own = slope.segment(side * layout_.size(), layout_.size());
      const Vector symmetric = layout_.symmetrize(own);
      gradient.segment(direction_.size() + side * layout_.size(), layout_.size()) =
          own - layout_.flatten(symmetric);
      form += (side == 0 ? scale_ : -scale_) * symmetric;
    }
    const Vector by_q = map_.adjoint(form);
    gradient.head(by_q.size()) = by_q - direction_.dot(by_q) * direction_;
    return gradient;
  }

 private:
  const BlockFlattening& layout_;
  const EvenFormMap& map_;
  Vector direction_;
  Index sides_;
  /// It makes a step in q move the matrices about as far as one in their null parts.
  double scale_;
};

Vector lowest_point(const BlockFlattening& layout, const DualFamily& family, Vector point, double goal,
                    Budget& budget) {
  const bool is_thorough = budget.work >= dual_stages::thorough_work;
  Vector best = point;
  double top = layout.spectrum(family.entries(point).head(layout.size())).cwiseAbs().maxCoeff();
  const auto note = [&](const Vector& at, const SpectralSum& here) {
    if (here.sum < top) std::tie(best, top) = std::tuple(at, here.sum);
    return top <= goal;
  };
  toolkit::completes(budget.interrupted, [&] {
    for (double share = dual_stages::first_smoothing;
         share > dual_stages::last_smoothing && top > goal && budget.allows(0); share *= dual_stages::fall) {
      const double before = top;
      const double patience = is_thorough ? infinity : dual_stages::patience;
      const SpectralSum last = descend(
          blocks_of(layout), family,
          {Scores::eigenvalues, 1, share * top, dual_stages::settled_share, goal, patience}, point, note, budget);
      const double possible_gain = std::max(before - top, top - last.estimate);
      if (!is_thorough && possible_gain < dual_stages::least_gain * (top - goal)) return;
    }
  });
  return best;
}

struct FoundDual {
  Tensor tensor;
  /// They bound it at the level of the search.
  BlockMatrices matrices;
  /// A lower bound on its inner product with f.
  double pairing;
};

/// Nothing if the work does not allow for a search.
std::optional<FoundDual> dual_at_level(const Tensor& f, int level, double enough, const Tensor& first,
                                       Budget& budget) {
  const int n = f.n() + f.d() % 2;
  const int d = f.d() + f.d() % 2 + 2 * level;
  const Index sides = 2 - f.d() % 2;
  const double max_cost =
      budget.work / (level == 0 ? least_dual_steps : least_raised_dual_steps * static_cast<double>(sides));
  if (!may_have_blocks(f, n, d, max_cost)) return std::nullopt;
  const EvenForm form = even_form(f, 0);
  const auto labels = blocks_within(form.tensor, d, max_cost);
  if (!labels) return std::nullopt;
  BlockMatrices matrices{std::make_shared<const BlockFlattening>(n, d, *labels), {}};
  const BlockFlattening& layout = *matrices.layout;
  const EvenFormMap map(f, layout, level);
  const Vector roots = Vector(Monomials(f.n(), f.d()).multiplicities()(map.monomials())).cwiseSqrt();
  const auto coordinates_of = [&](const Tensor& g) {
    return Vector(roots.cwiseProduct(g.entries()(map.monomials())));
  };
  const Vector coordinates = coordinates_of(f);
  if (coordinates.isZero(0)) return std::nullopt;

  const DualFamily family(layout, map, coordinates.normalized(), sides);
  const Vector start = family.start(coordinates_of(first));
  const double goal = coordinates.dot(family.dual_at(start)) * form.shrink / enough;
  const Vector found = lowest_point(layout, family, start, goal, budget);

  const Vector q = family.dual_at(found);
  const Vector entries = family.entries(found);
  for (Index side = 0; side < sides; ++side)
    matrices.entries.emplace_back(entries.segment(side * layout.size(), layout.size()));
  Vector all = Vector::Zero(Monomials(f.n(), f.d()).size());
  all(map.monomials()) = q.cwiseQuotient(roots);
  const double roundings = static_cast<double>(q.size()) + 64;
  const double pairing =
      coordinates.dot(q) - (f.rounding() + roundings * unit_roundoff * coordinates.norm()) * q.norm();
  return FoundDual{Tensor::from_entries(f.n(), f.d(), std::move(all)), std::move(matrices), pairing};
}

double nuclear_bound_by(const std::optional<FoundDual>& dual, int level) {
  if (!dual) return 0;
  return std::max(0.0,
                  dual->pairing / proved_bound(even_form(dual->tensor, level), dual->matrices, Purpose::claim));
}

}  // namespace

// The dual tensor is the one for the norm itself. Each term then takes about an n-th of the pairing away.
RankFloor dual_floor(const FloorRequest& request) {
  const Tensor& f = request.tensor;
  const int lift = f.d() % 2;
  if (request.known >= f.n() || f.n() < 2 || f.d() < 3 ||
      !may_have_blocks(f, f.n() + lift, f.d() + lift, infinity))
    return {};
  if (request.work == 0) return {.may_rise = true};
  Budget budget{std::clamp(request.work, least_dual_floor_work, max_dual_floor_work), request.interrupted};
  auto dual = dual_at_level(f, 0, infinity, f, budget);
  RankFloor found =
      dual ? claim_floor(f, request.epsilon, ByDual{dual->tensor.entries(), std::move(dual->matrices)})
           : RankFloor{};
  found.may_rise = request.work < max_dual_floor_work && !(dual && budget.allows(0));
  return found;
}

}  // namespace srank::proof

double srank::toolkit::nuclear_lower_bound(const Tensor& f, double enough, double work,
                                           const std::function<bool()>& interrupted) {
  if (f.n() < 2 || f.d() < 1) return 0;
  proof::Budget budget{work, interrupted};
  const auto dual = proof::dual_at_level(f, 0, enough, f, budget);
  const double plain = proof::nuclear_bound_by(dual, 0);
  if (!dual || plain == 0 || plain >= enough * (1 - proof::least_miss_to_raise) || interrupted()) return plain;
  budget.work = std::min(budget.work, proof::raised_work_share * work);
  return std::max(plain, proof::nuclear_bound_by(proof::dual_at_level(f, 1, enough, dual->tensor, budget), 1));
}
