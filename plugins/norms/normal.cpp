#include <fmt/format.h>

#include <cmath>
#include <srank/plugin.hpp>
#include <srank/toolkit/formula.hpp>
#include <srank/toolkit/linalg.hpp>
#include <srank/toolkit/proofs.hpp>

namespace srank::plugins {
namespace {

/// For each variable: what is left of its variance below this share, once the others are known, is rounding.
constexpr double negligible_variance = 4 * unit_roundoff;
/// A correlation matrix may miss being positive semidefinite by this much, as when a file has rounded it.
constexpr double allowed_misfit = 1e-10;
/// The variances' d-th powers must stay far inside the range of a double.
constexpr double most_digits = 150;

/// covariance = factor factor', up to rounding.
struct Factored {
  Matrix factor;
  /// The true covariance lies between 1 - error and 1 + error times that product.
  double error = 0;
  /// A lower bound on its least eigenvalue.
  double least_variance = 0;
};

// The correlations are factorised, so that the variables' units cost no digits.
Factored factored(const Matrix& covariance) {
  const Index n = covariance.rows();
  Index worst = 0;
  if (covariance.diagonal().minCoeff(&worst) < 0)
    throw InputError(
        fmt::format("it is not positive semidefinite: variable {} has a negative variance", worst + 1));
  if (covariance.isZero(0)) throw InputError("it is zero");
  const Eigen::ArrayXd deviations = covariance.diagonal().cwiseSqrt();
  const Vector units = (deviations > 0).select(deviations, deviations.maxCoeff());
  const Matrix correlations = covariance.cwiseQuotient(toolkit::outer_products(units, units));
  const auto [lower, order] =
      toolkit::pivoted_cholesky(correlations, static_cast<double>(n) * negligible_variance);
  Matrix factor(n, lower.cols());
  for (Index row = 0; row < n; ++row) factor.row(order[row]) = lower.row(row);
  if (!((correlations - toolkit::outer_products(factor, factor)).cwiseAbs().maxCoeff() <= allowed_misfit)) {
    throw InputError(fmt::format("it is not positive semidefinite: its correlations have the eigenvalue {:.3g}",
                                 toolkit::eigenvalues(correlations)[0]));
  }
  const Matrix sizes = factor.cwiseAbs();
  const double rounding = static_cast<double>(n + 8) * unit_roundoff *
                          toolkit::outer_products(sizes, sizes).rowwise().sum().maxCoeff();
  const double least =
      std::max(0.0, toolkit::eigenvalues(toolkit::inner_products(factor, factor))[0] - 2 * rounding);
  return {units.asDiagonal() * factor, rounding / least,
          factor.cols() == n ? least * std::pow(units.minCoeff(), 2) : 0};
}

/// The root of E g(x)^2 for a normal x. With the covariance L L', that is a multiple of the L_2 norm of g(L z).
class Normal final : public Norm {
 public:
  explicit Normal(Setup& setup) {
    const auto given = setup.array("covariance", "A positive semidefinite n by n matrix; the identity by default");
    if (!given) return;
    const auto input = setup.input();
    try {
      if (given->shape().size() != 2 || given->shape()[0] != given->shape()[1])
        throw InputError("it is no square matrix");
      const Matrix covariance = given->tensor().flattening(1);
      covariance_ = factored(covariance);
      if (input) require_fit(input->n, input->d);
    } catch (const std::runtime_error& error) {
      setup.refuse("covariance", std::string("cannot be used: ") + error.what());
    }
  }

  Measurement measure(const NormRequest& request) const override {
    const int n = request.tensor.n();
    const int d = request.tensor.d();
    require_fit(n, d);
    Measurement found = toolkit::measure_by({.factor = factor(n)}, request);
    const double growth = most_growth(d);
    const double upper = found.upper > 0 ? found.sure_upper() * growth : 0;
    if (growth <= 1 + negligible_growth) return found;
    Measurement wider = Measurement::bounds({found.value, found.lower / growth, upper}, found.method);
    wider.gradient = found.gradient;
    return wider;
  }

  // The L_2 norm's least ratio to HS makes d! of the square here.
  NormFacts facts(int n, int d) const override {
    require_fit(n, d);
    NormFacts found = toolkit::facts_of(std::make_shared<const NormFormula>(NormFormula{.factor = factor(n)}), d);
    const double least_variance = covariance_ ? covariance_->least_variance : 1;
    const double hs_lower = std::exp((std::lgamma(d + 1) + d * std::log(least_variance)) / 2);
    found.hs_lower = std::isnormal(hs_lower) ? hs_lower * (1 - negligible_growth) / most_growth(d) : 0;
    found.hs_upper *= most_growth(d);
    found.seminorm = found.formula->factor.cols() < n;
    return found;
  }

  RankFloor rank_floor(const FloorRequest& request) const override {
    require_fit(request.tensor.n(), request.tensor.d());
    return toolkit::normal_floor(request, factor(request.tensor.n()), 1 / most_growth(request.tensor.d()));
  }

 private:
  /// This much fits into what `exact` allows, beside the rounding of a usual value.
  static constexpr double negligible_growth = 2e-11;

  Matrix factor(int n) const { return covariance_ ? covariance_->factor : Matrix(Matrix::Identity(n, n)); }

  /// The most by which the factor's rounding can change the norm, up or down. It follows from the ratio of the two
  /// normal densities, after a scaling that makes one the wider in every direction.
  double most_growth(int d) const {
    if (!covariance_) return 1;
    const double error = covariance_->error;
    const auto k = static_cast<double>(covariance_->factor.cols());
    return error < 1 ? std::pow(1 - error, -(k + d) / 2) : infinity;
  }

  void require_fit(int n, int d) const {
    if (covariance_ && covariance_->factor.rows() != n)
      throw Declined(
          fmt::format("the covariance has {} rows, but the tensor has n = {}", covariance_->factor.rows(), n));
    const double variance = covariance_ ? covariance_->factor.rowwise().squaredNorm().maxCoeff() : 1;
    if (!(d * std::abs(std::log10(variance)) <= most_digits && d * std::log10(n + 2.0 * d) <= 2 * most_digits))
      throw Declined(
          fmt::format("at the order {}, the moments of this normal distribution overflow or underflow", d));
  }

  std::optional<Factored> covariance_;
};

}  // namespace
}  // namespace srank::plugins

SRANK_PLUGIN(srank::plugins::Normal, "normal", "Root mean square of the values at a normal point");
