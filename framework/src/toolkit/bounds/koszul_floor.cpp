// A plain flattening of a cubic has only n rows. Koszul's, on 2p + 1 directions, can show nearly 2n terms.
#include <algorithm>
#include <cmath>
#include <srank/monomials.hpp>
#include <srank/toolkit/linalg.hpp>
#include <srank/toolkit/work.hpp>

#include "kernel/checks/check.hpp"
#include "kernel/checks/koszul_map.hpp"
#include "kernel/support/lapack.hpp"
#include "toolkit/bounds/floor_search.hpp"
#include "toolkit/bounds/floors.hpp"

namespace srank::proof {
namespace {

/// Singular values of a matrix with the first number of rows take a millisecond. A larger one is tried only if the
/// last came within this share of the best floor.
constexpr double quick_koszul_rows = 130;
constexpr double promising_share = 0.85;

/// A search's step finds vectors too, and takes about this many times as long as singular values alone.
constexpr double vectors_over_values = 2;

namespace koszul_shift {
/// A step takes a tenth of a second at this size, and the search needs at least so many.
constexpr double max_rows = 700;
constexpr double least_steps = 10;
/// On Gaussian cubics and on moments, a shift has not quite doubled a distance.
constexpr double most_gain = 2.2;
}  // namespace koszul_shift

/// The directions along which f is largest, which hold the most of its norm.
Matrix leading_first(const Tensor& f) {
  const Matrix unfolded = f.flattening(1);
  return toolkit::eigenpairs(toolkit::outer_products(unfolded, unfolded)).vectors.rowwise().reverse();
}

bool has_koszul_matrices(const Tensor& f) { return f.d() % 2 == 1 && f.d() >= 3 && can_list(f.n(), f.d()); }

/// A point is the shift Z. With R = 1 - KK', its matrix is K(f) + RZ.
class KoszulFamily final : public Family {
 public:
  KoszulFamily(const KoszulMap& map, const Vector& f) : map_(map), plain_(map.apply(f).reshaped()) {}

  Vector entries(const Vector& point) const override { return plain_ + unreached(point); }

  double penalty(const Vector& point) const override {
    const Vector moved = unreached(point);
    return point.dot(moved) - (plain_ + moved).squaredNorm();
  }

  Vector gradient(const Vector& point, const Vector& slope) const override {
    return unreached(slope + 2 * (point - entries(point)));
  }

 private:
  /// R times it.
  Vector unreached(const Vector& cells) const {
    return cells - map_.apply(map_.adjoint(cells.reshaped(map_.side(), map_.side()))).reshaped();
  }

  const KoszulMap& map_;
  Vector plain_;
};

/// The largest p whose matrix can be searched with this work, or 0.
int largest_searchable(const Tensor& f, double work) {
  int p = 0;
  for (; 2 * (p + 1) < f.n(); ++p) {
    const double rows = koszul_rows(f.n(), f.d(), p + 1);
    if (rows > koszul_shift::max_rows || koszul_shift::least_steps * step_cost_of_block(rows, rows) > work) break;
  }
  return p;
}

RankFloor search_for_shift(const FloorRequest& request, int p) {
  const Tensor& f = request.tensor;
  const Matrix directions = leading_first(f).leftCols(2 * p + 1);
  const KoszulMap map(f.n(), f.d(), directions);
  const Vector entries = f.entries();
  const double size = std::sqrt(map.square(entries));
  const double tolerance = request.epsilon / size;
  const Index ruled_out = request.known * map.rank_of_a_term();
  if (!(tolerance > least_visible_share && tolerance < 1) || ruled_out >= map.side()) return {};
  const Vector spectrum = lapack::singular_factors(map.apply(entries / size), lapack::Vectors::skip).values;
  if (koszul_shift::most_gain * spectrum.tail(map.side() - ruled_out).norm() < tolerance) return {};

  const KoszulFamily family(map, entries / size);
  FloorSearch search(request, square_block(map.side()), family, tolerance, Vector::Zero(map.side() * map.side()),
                     map.rank_of_a_term());
  toolkit::completes(request.interrupted, [&] { search.run(spectrum); });
  RankFloor found;
  if (search.floor() > request.known) {
    const Matrix shift = size * search.best().reshaped(map.side(), map.side());
    found = claim_floor(f, request.epsilon, ByKoszul{directions, shift.isZero(0) ? Matrix() : shift});
  }
  found.may_rise = !search.has_ended();
  return found;
}

}  // namespace

RankFloor shifted_koszul_floor(const FloorRequest& request) {
  if (!has_koszul_matrices(request.tensor)) return {};
  const int p = largest_searchable(request.tensor, request.work);
  RankFloor found = p > 0 ? search_for_shift(request, p) : RankFloor{};
  found.may_rise = found.may_rise || p < largest_searchable(request.tensor, infinity);
  return found;
}

RankFloor koszul_floor(const FloorRequest& request) {
  const Tensor& f = request.tensor;
  RankFloor best;
  if (!has_koszul_matrices(f)) return best;
  Budget budget{request.work, request.interrupted};
  Matrix leading;
  Index last = 0;
  for (int p = 1; 2 * p < f.n() && koszul_rows(f.n(), f.d(), p) <= max_koszul_rows; ++p) {
    const double rows = koszul_rows(f.n(), f.d(), p);
    const auto floor = static_cast<double>(std::max(request.known, best.rank));
    if (floor >= static_cast<double>(request.enough)) break;
    if (floor >= rows / Monomials::count(p + 1, p)) continue;
    if (leading.size() > 0 && rows > quick_koszul_rows && static_cast<double>(last) < promising_share * floor)
      break;
    // The leading directions of a structured tensor are special, and can hide rank that random ones show.
    const int tries = 2 * p + 1 < f.n() ? 2 : 1;
    const double cost = tries * step_cost_of_block(rows, rows) / vectors_over_values;
    best.may_rise = !budget.allows(cost) || !toolkit::completes(request.interrupted, [&] {
      if (leading.size() == 0) leading = leading_first(f);
      for (int attempt = 0; attempt < tries; ++attempt) {
        const Matrix directions = attempt == 0 ? Matrix(leading.leftCols(2 * p + 1))
                                               : toolkit::orthonormalized(request.random.normal(f.n(), 2 * p + 1));
        RankFloor found = claim_floor(f, request.epsilon, ByKoszul{directions});
        last = attempt == 0 ? found.rank : std::max(last, found.rank);
        if (found.rank > best.rank) best = std::move(found);
      }
    });
    if (best.may_rise) break;
    budget.work -= cost;
  }
  return best;
}

}  // namespace srank::proof
