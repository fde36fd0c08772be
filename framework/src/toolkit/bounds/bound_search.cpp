// The bound on L_inf: for the even form and for its negative, a matrix with a low top eigenvalue.
// The constants were set on Gaussian tensors with 36 to 820 rows.
#include <algorithm>
#include <cmath>
#include <srank/monomials.hpp>
#include <srank/toolkit/linalg.hpp>
#include <srank/toolkit/proofs.hpp>
#include <srank/toolkit/work.hpp>

#include "kernel/checks/check.hpp"
#include "toolkit/bounds/fixed_eigenvector.hpp"
#include "toolkit/bounds/sign_symmetry.hpp"

namespace srank::proof {
namespace {

/// Fewer steps hardly better the plain flattening.
constexpr double least_bound_steps = 30;

namespace bound_stages {
/// The smoothing starts at this share of the way from the top eigenvalue to the peak, and falls to this share at
/// each stage, until it is the last share of the top eigenvalue.
constexpr double first_smoothing = 0.1;
constexpr double fall = 0.3;
constexpr double last_smoothing = 1e-7;
constexpr double patience = 3000;
/// Hasty stages reach most tight bounds in half the time, but leave the others a few percent too high. So a side
/// that seems out of reach starts over with thorough ones.
constexpr double hasty_share = 0.04;
constexpr double thorough_share = 0.007;
/// The bound is that of the worse side, and a stage gains most in its first steps. So one stage may take only this
/// share of the work that is left, or this many steps.
constexpr double work_share = 0.2;
constexpr double granted_steps = 20;
}  // namespace bound_stages

namespace multistart {
/// A tight bound needs the highest peak, so climbs get the work of this many steps, within these limits.
constexpr double steps = 4;
constexpr double least_climbs = 16;
constexpr double most_climbs = 2000;
constexpr double values_per_climb = 150;
constexpr Index points_per_climb = 8;
constexpr Index finalists = 4;
/// The steps of the power method on the search's gradient, whose top eigenvector points to a peak that was missed.
constexpr int power_steps = 12;
/// A peak is new if it is higher by this share.
constexpr double least_rise = 1e-9;
}  // namespace multistart

class NullDirections final : public Family {
 public:
  explicit NullDirections(const BlockFlattening& layout) : layout_(layout) {}
  Vector gradient(const Vector& /*point*/, const Vector& slope) const override { return layout_.null_part(slope); }

 private:
  const BlockFlattening& layout_;
};

/// The search for a bound on the largest value of g, or of -g.
struct SideSearch {
  Tensor tensor;
  /// The matrix at which the search stands, and the best one so far, with its top eigenvalue.
  Vector point;
  Vector best;
  double top;
  /// The lowest eigenvalue of the plain flattening.
  double bottom;
  toolkit::Peaks peak{};
  std::optional<FixedEigenvector> fixed{};
  double first_smoothing = 0;
  double smoothing = 0;
  bool is_thorough = false;
  bool is_over = false;
};

class BoundSearch {
 public:
  BoundSearch(const Tensor& g, const EvenForm& form, const BlockFlattening& layout,
              const toolkit::SquaresSearch& search, Random& random)
      : g_(g),
        layout_(layout),
        search_(search),
        random_(random),
        budget_{search.work, search.interrupted},
        step_cost_(step_cost(layout.labels())),
        flattening_(layout.flatten(layout.locate(form.tensor).coordinates)),
        size_(flattening_.norm()),
        scale_(form.shrink / size_) {}

  void run(const toolkit::Peaks& known) {
    if (size_ == 0) return;
    const Vector start = flattening_ / size_;
    const Vector spectrum = layout_.spectrum(start);
    sides_.reserve(2);
    sides_.push_back({g_, start, start, spectrum.maxCoeff(), spectrum.minCoeff()});
    if (g_.d() % 2 == 0) sides_.push_back({g_ * -1, -start, -start, -spectrum.minCoeff(), -spectrum.maxCoeff()});
    value_ = known.values.cwiseAbs().maxCoeff();
    for (SideSearch& side : sides_) {
      if (side.top > goal()) begin(side, known);
    }
    while (budget_.allows(step_cost_)) {
      SideSearch& side = *std::ranges::max_element(sides_, {}, &SideSearch::top);
      if (side.top <= goal() || side.is_over || side.peak.size() == 0) return;
      run_stage(side);
    }
  }

  /// The best matrices, with the rounding of the search taken out of their forms.
  std::vector<Vector> matrices() const {
    std::vector<Vector> found{flattening_};
    if (g_.d() % 2 == 0) found.emplace_back(-flattening_);
    for (std::size_t i = 0; i < sides_.size(); ++i) found[i] += size_ * layout_.null_part(sides_[i].best);
    return found;
  }

  toolkit::Peaks highest(toolkit::Peaks known) const {
    for (const SideSearch& side : sides_) {
      if (side.peak.size() > 0) known = toolkit::joined(known, {side.peak.points, g_.values(side.peak.points)});
    }
    return toolkit::best_of(known, 1);
  }

 private:
  /// The top eigenvalue that would do, with room for the check's rounding.
  double goal() const { return scale_ * search_.enough(value_) - 4 * layout_.relative_rounding(); }

  void begin(SideSearch& side, const toolkit::Peaks& known) {
    const auto climbs =
        static_cast<Index>(std::clamp(multistart::steps * step_cost_ / (multistart::values_per_climb * g_.cost()),
                                      multistart::least_climbs, multistart::most_climbs));
    const Matrix points = random_.sphere(g_.n(), multistart::points_per_climb * climbs);
    const Matrix starts =
        toolkit::best_of({points, side.tensor.values(points)}, climbs, toolkit::Side::positive).points;
    climb_from(side, toolkit::side_by_side(known.points, starts));
    side.smoothing = side.first_smoothing =
        bound_stages::first_smoothing * std::max(side.top - scale_ * side.peak.values[0], 0.0);
    side.is_over = !(side.smoothing > 0);
  }

  /// If these starts reach a new highest peak, fixes its monomials as the side's eigenvector. Returns whether so.
  bool climb_from(SideSearch& side, Matrix starts) {
    if (g_.d() % 2 == 1)
      starts *= g_.values(starts).unaryExpr([](double value) { return value < 0 ? -1.0 : 1.0; }).asDiagonal();
    const toolkit::Peaks rough =
        toolkit::climb(side.tensor, std::move(starts), {.steps = 60, .tolerance = 1e-7, .upward = true});
    const toolkit::Peaks finalists = toolkit::best_of(rough, multistart::finalists, toolkit::Side::positive);
    const toolkit::Peaks peak = toolkit::best_of(
        toolkit::climb(side.tensor, finalists.points, {.steps = 500, .tolerance = 1e-16, .upward = true}), 1,
        toolkit::Side::positive);
    if (side.peak.size() > 0 && peak.values[0] <= side.peak.values[0] + multistart::least_rise * value_)
      return false;
    side.peak = peak;
    value_ = std::max(value_, peak.values[0]);
    Vector point = peak.points.col(0);
    if (g_.d() % 2 == 1) {
      point.conservativeResize(g_.n() + 1);
      point[g_.n()] = 1 / std::sqrt(g_.d());
    }
    side.fixed.emplace(layout_, point.normalized(), scale_ * peak.values[0], side.bottom);
    side.point = side.fixed->nearest(side.point);
    return true;
  }

  void run_stage(SideSearch& side) {
    const NullDirections free_family(layout_);
    const Family& family = side.fixed ? static_cast<const Family&>(*side.fixed) : free_family;
    Vector lowest;
    double top = side.top;
    const auto note = [&](const Vector& point, const SpectralSum& here) {
      if (here.sum < top) std::tie(lowest, top) = std::tuple(point, here.sum);
      return here.sum <= goal();
    };
    SpectralSum last;
    const double granted = std::min(
        budget_.work, std::max(bound_stages::work_share * budget_.work, bound_stages::granted_steps * step_cost_));
    Budget own{granted, budget_.interrupted};
    const bool is_whole = toolkit::completes(budget_.interrupted, [&] {
      const double share = side.is_thorough ? bound_stages::thorough_share : bound_stages::hasty_share;
      last = descend(blocks_of(layout_), family,
                     {Scores::eigenvalues, 1, side.smoothing, share, goal(), bound_stages::patience}, side.point,
                     note, own);
    });
    budget_.work -= granted - own.work;
    // The search does not see the fixed eigenvalue, and rounding may have moved it.
    if (side.fixed && lowest.size() > 0) top = layout_.spectrum(lowest).maxCoeff();
    if (top < side.top) std::tie(side.best, side.top) = std::tuple(std::move(lowest), top);
    if (!is_whole || side.top <= goal() || climb_from(side, starts_from(last.slope))) return;
    plan_next_stage(side, last);
  }

  /// After a stage that has not reached the goal. A side has three things to try before it gives up: less
  /// smoothing, thorough stages, and freeing its eigenvector, which is right only where the bound is tight.
  void plan_next_stage(SideSearch& side, const SpectralSum& last) const {
    // Where a stage has settled, no matrix of its family lies below its estimate.
    const bool is_out_of_reach = last.estimate > goal();
    if (is_out_of_reach && !side.is_thorough) {
      // A hasty stage may not have settled, so go back one step of smoothing.
      side.is_thorough = true;
      side.smoothing = std::min(side.first_smoothing, side.smoothing / bound_stages::fall);
      const bool wants_any_gain = search_.least_gain < 1;
      if (wants_any_gain) return;
    }
    const double possible_gain = side.top - last.estimate;
    const bool has_little_to_gain = is_out_of_reach && possible_gain <= search_.least_gain * (side.top - goal());
    const bool is_smoothing_spent = side.smoothing < bound_stages::last_smoothing * std::abs(side.top);
    if (side.fixed) {
      // If the sum has met the goal and the side has not, the fixed eigenvalue itself is in the way.
      const bool is_in_the_way = last.sum <= goal();
      if (is_out_of_reach || is_smoothing_spent || is_in_the_way) side.fixed.reset();
    } else {
      side.is_over = is_smoothing_spent || has_little_to_gain;
    }
    side.smoothing *= bound_stages::fall;
  }

  /// Near the optimum the gradient is a mixture of the matrices m m' of the highest points.
  Matrix starts_from(const Vector& slope) {
    Vector vector = random_.sphere(layout_.rows(), 1);
    for (int step = 0; step < multistart::power_steps; ++step)
      vector = layout_.product(slope, vector).normalized();
    const int n = layout_.n();
    const int k = layout_.d() / 2;
    const Tensor form =
        Tensor::from_entries(n, k, vector.cwiseQuotient(Monomials(n, k).multiplicities().cwiseSqrt()));
    Matrix starts = toolkit::find_peaks(form, random_, multistart::points_per_climb * multistart::finalists,
                                        multistart::finalists)
                        .points.topRows(g_.n());
    for (auto start : starts.colwise())
      start = start.isZero() ? random_.sphere(g_.n(), 1) : Matrix(start.normalized());
    return starts;
  }

  const Tensor& g_;
  const BlockFlattening& layout_;
  const toolkit::SquaresSearch& search_;
  Random& random_;
  Budget budget_;
  double step_cost_;
  Vector flattening_;
  double size_;
  /// From values of g to eigenvalues of the search.
  double scale_;
  double value_ = 0;
  std::vector<SideSearch> sides_;
};

std::optional<BlockLabels> one_block(int n, int d) {
  const std::vector<int> labels(std::lround(Monomials::count(n, d / 2)));
  return BlockLabels{labels, labels};
}

/// Nothing if the solver fails.
std::vector<Vector> solved_matrices(const Tensor& g, const EvenForm& form, const BlockFlattening& layout,
                                    const toolkit::SquaresSearch& search) {
  const Vector flattening = layout.flatten(layout.locate(form.tensor).coordinates);
  std::vector<Vector> found;
  for (int sign = 1; sign >= (g.d() % 2 == 0 ? -1 : 1); sign -= 2) {
    const auto matrix = search.solver(form.tensor * sign);
    if (!matrix || matrix->rows() != layout.rows() || matrix->cols() != layout.rows()) return {};
    Vector entries(layout.size());
    layout.set_block(entries, 0, *matrix);
    found.emplace_back(sign * flattening + layout.null_part(entries));
  }
  return found;
}

}  // namespace
}  // namespace srank::proof

namespace srank::toolkit {

SquaresBound squares_bound(const Tensor& g, const Peaks& known, const SquaresSearch& search, Random& random) {
  using namespace proof;
  if (known.size() == 0 || search.level < 0 || g.d() < 1)
    throw std::invalid_argument("squares_bound needs a point, and a level of at least 0");
  SquaresBound result{.best = best_of(known, 1)};
  const int n = g.n() + g.d() % 2;
  const int d = g.d() + g.d() % 2 + 2 * search.level;
  const double max_cost = search.work / least_bound_steps;
  if (!may_have_blocks(g, n, d, max_cost)) return result;
  const auto labels = search.solver ? one_block(n, d) : blocks_within(even_form(g, 0).tensor, d, max_cost);
  if (!labels) return result;

  const EvenForm form = even_form(g, search.level);
  BlockMatrices matrices{std::make_shared<const BlockFlattening>(n, d, *labels), {}};
  if (search.solver) {
    matrices.entries = solved_matrices(g, form, *matrices.layout, search);
    if (matrices.entries.empty()) return result;
  } else {
    BoundSearch bound_search(g, form, *matrices.layout, search, random);
    if (n > 1) bound_search.run(known);
    matrices.entries = bound_search.matrices();
    result.best = bound_search.highest(known);
  }
  result.upper = proved_bound(form, matrices, Purpose::claim);
  if (result.upper < infinity) {
    result.certificate = std::make_shared<const Certificate>(
        Certificate{.bound = BoundProof{result.upper, search.level, std::move(matrices)}});
  }
  return result;
}

}  // namespace srank::toolkit
