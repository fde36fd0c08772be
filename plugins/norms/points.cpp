#include <fmt/format.h>

#include <cmath>
#include <srank/plugin.hpp>
#include <srank/toolkit/formula.hpp>
#include <srank/toolkit/gram_form.hpp>
#include <srank/toolkit/linalg.hpp>
#include <srank/toolkit/proofs.hpp>

namespace srank::plugins {

/// The r-th root of the mean of |g(x)|^r over the rows x of a table, as they are.
class OnPoints final : public Norm {
 public:
  explicit OnPoints(Setup& setup) {
    const double r = setup.real("r", 2, {1}, "The exponent; inf gives the largest absolute value");
    const auto table = setup.array("points", "A table with a point in each row");
    const auto input = setup.input();
    if (!table && input) setup.refuse("points", "is missing: give a table with a point in each row");
    if (!table) return;
    try {
      Matrix points = table->matrix().transpose();
      if (points.isZero(0)) throw InputError("it has no point but 0, so nothing is known of the tensor");
      const Vector weights = Vector::Constant(points.cols(), 1 / static_cast<double>(points.cols()));
      formula_ = std::make_shared<const NormFormula>(
          NormFormula{.points = std::move(points), .weights = weights, .r = r});
      if (input) require_fit(input->n, input->d);
    } catch (const std::runtime_error& error) {
      setup.refuse("points", std::string("cannot be used: ") + error.what());
    }
  }

  Measurement measure(const NormRequest& request) const override {
    require_fit(request.tensor.n(), request.tensor.d());
    return toolkit::measure_by(*formula_, request);
  }

  NormFacts facts(int n, int d) const override {
    require_fit(n, d);
    return toolkit::facts_of(formula_, d);
  }

  /// Only points at which no form but 0 vanishes tie this norm to HS.
  RankFloor rank_floor(const FloorRequest& request) const override {
    const Tensor& f = request.tensor;
    require_fit(f.n(), f.d());
    const double entries = Monomials::count(f.n(), f.d());
    const auto count = static_cast<double>(formula_->points.cols());
    if (count < entries || entries > most_floor_entries) return {};
    if (request.work < (count + 2 * entries) * entries * entries - free_floor_work) return {.may_rise = true};
    return toolkit::hs_floor(request, least_ratio_to_hs(f.d()));
  }

 private:
  /// The points' d-th powers must stay far inside the range of a double.
  static constexpr double most_digits = 75;
  /// The floor takes the eigenvalues of a matrix with a row for each entry. This many multiply-adds are always
  /// spent.
  static constexpr double most_floor_entries = 4000;
  static constexpr double free_floor_work = 1e8;
  static constexpr Index points_per_pass = 1024;

  void require_fit(int n, int d) const {
    if (!formula_) throw Declined("it needs the parameter norm.points");
    const Matrix& points = formula_->points;
    if (points.rows() != n) {
      throw Declined(fmt::format("the points have {} coordinates, but the tensor has n = {}; each point is a row",
                                 points.rows(), n));
    }
    if (!(d * std::abs(std::log10(points.cwiseAbs().maxCoeff())) <= most_digits))
      throw Declined(fmt::format("at the order {}, the points' powers overflow or underflow; rescale them", d));
  }

  // The mean square is g' M g, with M the mean of the outer products of the scaled monomials. Below r = 2, a mean
  // of m numbers is at least m^(1/2 - 1/r) times their root mean square.
  double least_ratio_to_hs(int d) const {
    const Matrix& points = formula_->points;
    Matrix sum;
    for (Index first = 0; first < points.cols(); first += points_per_pass) {
      const Matrix monomials =
          toolkit::scaled_monomials(d, points.middleCols(first, std::min(points_per_pass, points.cols() - first)));
      if (first == 0) sum.setZero(monomials.rows(), monomials.rows());
      sum += toolkit::outer_products(monomials, monomials);
    }
    const auto count = static_cast<double>(points.cols());
    const double rounding = 8 * (count + static_cast<double>(sum.rows()) + d) * unit_roundoff * sum.trace();
    const double least = std::max(0.0, toolkit::eigenvalues(sum)[0] - rounding) / count;
    return std::sqrt(least) * std::pow(count, std::min(0.0, 0.5 - 1 / formula_->r));
  }

  std::shared_ptr<const NormFormula> formula_;
};

}  // namespace srank::plugins

SRANK_PLUGIN(srank::plugins::OnPoints, "points", "Mean of the values at the rows of a table, for any r");
