// With x = A y, the norm of g is a plainer norm of g(A y), and the term <v, x>^d is <A'v, y>^d.
#include <cmath>
#include <srank/toolkit/formula.hpp>
#include <srank/toolkit/linalg.hpp>
#include <srank/toolkit/sphere.hpp>

#include "kernel/checks/l2_coefficient.hpp"
#include "kernel/tensor/part.hpp"

namespace srank::toolkit {
namespace {

/// Directions in which the points spread less than this share of the most are rounding.
constexpr double least_spread = 1e-12;
/// Points whose spreads lie within this ratio stay as they are: whitening would only stretch their outliers.
constexpr double even_spread = 30;
/// A sparse list is packed to change its variables. Beyond this many entries for each multiply-add of a value, its
/// cost would follow n^d.
constexpr double most_packing = 100;
/// The search leaves this many widths of the norm's interval, and this share, to the rounding on the way back.
constexpr double spare_widths = 2;
constexpr double spare_share = 1e-9;

class SphereL2 final : public Norm {
 public:
  Measurement measure(const NormRequest& request) const override {
    return Measurement::up_to_rounding(l2_norm(request.tensor), "closed-form");
  }
  NormFacts facts(int n, int d) const override { return {1, l2_over_hs(n, d), 1, 2}; }
};

class OnPoints final : public Norm {
 public:
  OnPoints(NormFormula formula, int d)
      : facts_(facts_of(std::make_shared<const NormFormula>(std::move(formula)), d)) {}

  Measurement measure(const NormRequest& request) const override { return measure_by(*facts_.formula, request); }
  NormFacts facts(int /*n*/, int /*d*/) const override { return facts_; }

 private:
  NormFacts facts_;
};

struct Whitening {
  Matrix forth;
  /// Takes a term's vector back: forth' back = I.
  Matrix back;
  std::unique_ptr<const Norm> norm;
  /// The request's norm over this one.
  double scale = 1;
};

// Each variable is first scaled by its own size, so that its unit of measure costs no digits.
std::optional<Whitening> whitening_for(const NormFormula& formula, int d) {
  const bool is_normal = formula.factor.cols() > 0;
  const Matrix columns = is_normal ? formula.factor : formula.points * formula.weights.cwiseSqrt().asDiagonal();
  const Eigen::ArrayXd lengths = columns.rowwise().norm();
  const Vector sizes = (lengths > 0).select(lengths, lengths.maxCoeff());
  const auto [left, spreads, right] = thin_svd(sizes.cwiseInverse().asDiagonal() * columns);
  const Index kept = is_normal ? spreads.size() : (spreads.array() > least_spread * spreads[0]).count();
  const Matrix back =
      sizes.cwiseInverse().asDiagonal() * left.leftCols(kept) * spreads.head(kept).cwiseInverse().asDiagonal();
  if (is_normal) {
    return Whitening{columns, outer_products(back, right), std::make_unique<SphereL2>(),
                     proof::normal_over_l2(static_cast<int>(kept), d)};
  }
  const double unevenness = spreads[0] / spreads[kept - 1] * sizes.maxCoeff() / sizes.minCoeff();
  if (kept == columns.rows() && unevenness < even_spread) return std::nullopt;
  const NormFormula whitened{
      .points = inner_products(back, formula.points), .weights = formula.weights, .r = formula.r};
  return Whitening{sizes.asDiagonal() * left.leftCols(kept) * spreads.head(kept).asDiagonal(), back,
                   std::make_unique<OnPoints>(whitened, d)};
}

/// The bound on a substitution's rounding is in HS, and far too high for variables of different scales. The check
/// is in the user's variables, so the search need not allow for it.
Tensor without_error(const Tensor& g) {
  return g.is_sum_of_powers() || !can_pack(g.n(), g.d()) ? g : Tensor::from_entries(g.n(), g.d(), g.entries());
}

Decomposition with_vectors_times(const Matrix& matrix, const Decomposition& terms, int d, double factor) {
  if (terms.rank() == 0) return {Vector(0), Matrix(matrix.rows(), 0)};
  return Tensor::from_powers(d, factor * terms.weights, product(matrix, terms.vectors)).terms().nonzero();
}

}  // namespace

std::optional<DecomposeResult> in_whitened_variables(
    const DecomposeRequest& request, const std::function<DecomposeResult(const DecomposeRequest&)>& search) {
  const Tensor& f = request.tensor;
  const auto formula = request.norm.facts(f.n(), f.d()).formula;
  if (!formula || formula->tuples.cols() > 0) return std::nullopt;
  const bool is_long_packing = !f.is_sum_of_powers() && Monomials::count(f.n(), f.d()) > most_packing * f.cost();
  if (is_long_packing && formula->points.cols() > 0) return std::nullopt;
  const auto whitening = whitening_for(*formula, f.d());
  if (!whitening) return std::nullopt;

  const Measurement size = request.error({});
  if (request.accepts(size)) return DecomposeResult{{}, Stop::converged};
  // A power of two brings the new tensor to the moderate size that every plugin counts on.
  const Tensor substituted = without_error(f.substituted(whitening->forth).prepared());
  if (substituted.magnitude() == 0) return std::nullopt;
  const double unit = std::ldexp(1.0, std::ilogb(substituted.magnitude()));
  const double scale = whitening->scale * unit;
  const Tensor whitened = substituted * (1 / unit);
  const auto taken_back = [&](const Decomposition& terms) {
    return with_vectors_times(whitening->back, terms, f.d(), unit);
  };
  const double spare = spare_share * request.epsilon + spare_widths * (size.upper - size.lower);
  DecomposeResult result = search({
      .tensor = whitened,
      .epsilon = std::max(request.epsilon - spare, request.epsilon / 2) / scale,
      .norm = *whitening->norm,
      .sampler = request.sampler,
      .random = request.random,
      .max_rank = request.max_rank,
      .rank_floor = request.rank_floor,
      .accept_estimate = request.accept_estimate,
      .want_curve = request.want_curve,
      .unit = request.unit * scale,
      .interrupted = request.interrupted,
      .progress = [&](Index rank, double error) { request.progress(rank, scale * error); },
      .checkpoint = [&](const Decomposition& terms,
                        double error) { request.checkpoint(taken_back(terms), scale * error); },
      .start = with_vectors_times(whitening->forth.transpose(), request.start, f.d(), 1 / unit),
  });
  result.terms = taken_back(result.terms);
  for (Decomposition& fit : result.curve) fit = taken_back(fit);
  return result;
}

}  // namespace srank::toolkit
