#include <algorithm>
#include <cmath>
#include <srank/toolkit/formula.hpp>
#include <srank/toolkit/linalg.hpp>
#include <srank/toolkit/sphere.hpp>

#include "kernel/checks/l2_coefficient.hpp"
#include "kernel/tensor/part.hpp"
#include "toolkit/fitting/fit_target.hpp"
#include "toolkit/formula/list_norm.hpp"
#include "toolkit/sphere/power_mean.hpp"

namespace srank::toolkit {
namespace {

/// Covers the rounding of a constant that comes from a few sums and powers.
constexpr double constant_slack = 1 + 1e-9;
/// A sum is taken in pieces of this length, which keeps its chain of roundings short.
constexpr Index piece_length = 1024;

double summed_in_pieces(const Vector& numbers, const Vector& weights, double r) {
  if (r == infinity) return numbers.cwiseAbs().maxCoeff();
  PowerSums sums{r};
  for (Index first = 0; first < numbers.size(); first += piece_length) {
    const Index count = std::min(piece_length, numbers.size() - first);
    sums.add(PowerSums::of(numbers.segment(first, count), weights.segment(first, count), r));
  }
  return sums.root();
}

// With w an entry's weight in each of its cells, the sum is at most max w times the r-th power of HS if r >= 2.
// Below that, Hoelder's inequality leads to r = 2.
double entries_over_hs(const NormFormula& formula) {
  double largest = 0;
  for (Index j = 0; j < formula.weights.size(); ++j)
    largest = std::max(largest, formula.weights[j] / Monomials::multiplicity(tuple_at(formula.tuples, j)));
  const double r = formula.r;
  return r >= 2 ? std::pow(largest, 1 / r) : std::sqrt(largest) * std::pow(formula.weights.sum(), 1 / r - 0.5);
}

// No value is above the HS norm times |x|^d.
double values_over_hs(const NormFormula& formula, int d) {
  return summed_in_pieces(entrywise_power(formula.points.colwise().norm().transpose(), d), formula.weights,
                          formula.r);
}

// On the sphere, the mean of g^2 over |g|_HS^2 is largest for |x|^d, or at an odd order for x_1 |x|^(d-1).
double normal_over_hs(const Matrix& factor, int d) {
  const auto k = static_cast<int>(factor.cols());
  const double largest_variance = eigenvalues(inner_products(factor, factor)).maxCoeff();
  const auto on_sphere = static_cast<double>(std::exp(log_sphere_moment(k, d + d % 2) / 2));
  return proof::normal_over_l2(k, d) * on_sphere * std::pow(largest_variance, d / 2.0);
}

// Where the variables differ in scale, heavy numbers of the tensor may meet only small coordinates. The rounding
// of a value then follows the tensor of absolute numbers at |x|, which is far below its HS norm times |x|^d.
double rounding_on_points(const Tensor& g, const NormFormula& formula, double value) {
  const double over_hs = values_over_hs(formula, g.d());
  const double plain = g.rounding() * over_hs;
  if (plain <= negligible_rounding * value) return plain;
  const Matrix sizes = formula.points.cwiseAbs();
  Vector errors = Vector::Zero(sizes.cols());
  Tensor::Storage radial = g.storage();
  for (const auto& [factor, part] : std::exchange(radial.summands, {})) {
    if (part->magnitude() > 0)
      add_values({{factor.size() * part->rounding() / part->magnitude()}, part->absolute()}, sizes, errors,
                 nullptr);
  }
  const double underflow = least_normal * g.magnitude();
  const double in_hs = Tensor(std::move(radial)).rounding() + stored_error(g) + underflow;
  return std::min(plain, summed_in_pieces(errors, formula.weights, formula.r) + in_hs * over_hs + underflow);
}

Measurement measure_list(const NormFormula& formula, const NormRequest& request) {
  const Tensor& g = request.tensor;
  const bool has_entries = formula.tuples.cols() > 0;
  const ChosenEntries entries = has_entries ? g.entries_at(formula.tuples) : ChosenEntries();
  const Vector numbers = has_entries ? entries.values : g.values(formula.points);
  const double value = summed_in_pieces(numbers, formula.weights, formula.r);
  const Index pieces = numbers.size() / piece_length;
  const auto roundings =
      static_cast<double>(std::min(numbers.size(), piece_length) + 8 * pieces + Index{4} * g.d() + 16);
  const double numbers_error =
      has_entries ? entries.error * entries_over_hs(formula) : rounding_on_points(g, formula, value);
  const double error = constant_slack * numbers_error + roundings * unit_roundoff * value;
  Measurement found =
      Measurement::up_to_rounding({value, std::max(0.0, value - error), value + error}, "closed-form");
  if (request.want_gradient && value > 0)
    found.gradient = list_gradient(formula, g.n(), g.d(), list_norm(numbers, formula.weights, formula.r).pulls);
  return found;
}

/// |x|^2 times the tensor.
Tensor times_square(const Tensor& g) {
  const Monomials higher(g.n(), g.d() + 2);
  const Eigen::MatrixXi products = higher.products(2);
  const Monomials quadratic(g.n(), 2);
  const Vector coefficients = g.entries().cwiseProduct(Monomials(g.n(), g.d()).multiplicities());
  Vector sums = Vector::Zero(higher.size());
  for (int i = 0; i < g.n(); ++i) {
    const Index square = quadratic.index(std::array{i, i});
    for (Index j = 0; j < coefficients.size(); ++j) sums[products(square, j)] += coefficients[j];
  }
  return Tensor::from_entries(g.n(), g.d() + 2, sums.cwiseQuotient(higher.multiplicities()));
}

// The square of L_2 is a sum of a_j |tr^j g|^2, and the adjoint of a trace multiplies by |x|^2.
Tensor l2_gradient_direction(const Tensor& g, const Vector& shares, Index j = 0) {
  const Tensor own = g * shares[j];
  return j + 1 == shares.size() ? own : own + times_square(l2_gradient_direction(g.trace(), shares, j + 1));
}

Measurement measure_normal(const Matrix& factor, const NormRequest& request) {
  const Tensor g = request.tensor.substituted(factor);
  const Interval on_sphere = l2_norm(g);
  const double scale = proof::normal_over_l2(g.n(), g.d());
  const double slack = 4 * (g.d() + 1) * unit_roundoff;
  Measurement found = Measurement::up_to_rounding(
      {scale * on_sphere.value, scale * on_sphere.lower * (1 - slack), scale * on_sphere.upper * (1 + slack)},
      "closed-form");
  if (request.want_gradient && found.value > 0) {
    const auto power_square = static_cast<double>(scale * scale * std::exp(log_sphere_moment(g.n(), 2 * g.d())));
    found.gradient =
        l2_gradient_direction(g, l2_shares(g.d())).substituted(factor.transpose()) * (power_square / found.value);
  }
  return found;
}

// Khintchine's inequality gives sqrt(r - 1) from r = 2 on. On m numbers, the norms for r and for p differ by at
// most m^|1/r - 1/p|.
double list_type2(const NormFormula& formula) {
  const auto count = static_cast<double>(formula.weights.size());
  const double p = std::max(2.0, std::min(formula.r, 2 * std::log(count)));
  return std::sqrt(p - 1) * std::pow(count, std::abs(1 / formula.r - 1 / p));
}

}  // namespace

Measurement measure_by(const NormFormula& formula, const NormRequest& request) {
  if (formula.factor.cols() > 0) return measure_normal(formula.factor, request);
  const Index count = formula.tuples.cols() + formula.points.cols();
  if (count == 0 || count != formula.weights.size())
    throw std::invalid_argument("a formula needs one weight for each tuple or point");
  return measure_list(formula, request);
}

NormFacts facts_of(const std::shared_ptr<const NormFormula>& formula, int d) {
  NormFacts facts{.type2 = 1, .seminorm = true, .formula = formula};
  if (formula->factor.cols() > 0) {
    facts.hs_upper = constant_slack * normal_over_hs(formula->factor, d);
    return facts;
  }
  facts.type2 = list_type2(*formula);
  facts.hs_upper =
      constant_slack * (formula->tuples.cols() > 0 ? entries_over_hs(*formula) : values_over_hs(*formula, d));
  return facts;
}

}  // namespace srank::toolkit
