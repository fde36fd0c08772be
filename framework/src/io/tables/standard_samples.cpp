#include "io/tables/standard_samples.hpp"

#include <cmath>

#include "io/tables/dependent_columns.hpp"
#include "kernel/support/lapack.hpp"
#include "kernel/support/machine.hpp"
#include "kernel/support/products.hpp"
#include "kernel/tensor/packed.hpp"

namespace srank {
namespace {

/// Products are summed in doubles over this many samples, and the sums in long doubles.
constexpr Index samples_per_block = 256;
/// Eigenvectors of the covariance lose the small columns once the scales differ by more than this.
constexpr double max_plain_scale_ratio = 1e3;
/// A covariance this close to a multiple of the identity differs from it by rounding alone.
constexpr double white_up_to = 2e-12;

Matrix covariance_of(const Matrix& centred) {
  require_memory(48 * std::pow(centred.rows(), 2), "the covariance matrix");
  using WideMatrix = Eigen::Matrix<long double, Eigen::Dynamic, Eigen::Dynamic>;
  WideMatrix sum = WideMatrix::Zero(centred.rows(), centred.rows());
  for (Index first = 0; first < centred.cols(); first += samples_per_block) {
    const auto block = centred.middleCols(first, std::min(samples_per_block, centred.cols() - first));
    sum += detail::outer_products(block, block).cast<long double>();
  }
  Matrix covariance = (sum / centred.cols()).cast<double>();
  if (!covariance.allFinite()) throw InputError("the covariance overflows; add --standardize");
  return covariance;
}

/// The covariance of centred samples, as its eigenvectors and the roots of its eigenvalues.
struct PrincipalAxes {
  Matrix axes;
  Vector deviations;

  explicit PrincipalAxes(const Matrix& centred) {
    std::tie(deviations, axes) = lapack::diagonalize(covariance_of(centred), lapack::Vectors::compute);
    deviations = deviations.cwiseMax(0).cwiseSqrt();
  }

  Matrix power(double exponent) const {
    return detail::outer_products(axes * deviations.array().pow(exponent).matrix().asDiagonal(), axes);
  }
};

/// Gives each variable variance 1, and returns the deviations that they had.
Vector standardize(Matrix& values) {
  const Vector largest = values.cwiseAbs().rowwise().maxCoeff();
  values.array().colwise() /= largest.array();
  const Vector deviations = (values.rowwise().squaredNorm() / values.cols()).cwiseSqrt();
  values.array().colwise() /= deviations.array();
  return largest.cwiseProduct(deviations);
}

// The covariance squares the condition number, so a second pass whitens what the first left.
void whiten(SampleTable& table, const Vector& rounding, Matrix& to_data, const Source& source) {
  Matrix& values = table.values;
  for (int pass = 0; pass < 2; ++pass) {
    const PrincipalAxes covariance(values);
    if (pass == 0) require_independent(table, covariance.axes, covariance.deviations, rounding, source);
    values = detail::product(covariance.power(-1), values);
    to_data = detail::product(to_data, covariance.power(1));
  }
}

/// The orthogonal Q that makes `matrix` Q' symmetric and positive. Jacobi's method keeps its digits however the
/// rows are scaled.
Matrix polar_rotation(const Matrix& matrix) {
  const auto factors = lapack::jacobi_factors(matrix.transpose());
  Matrix rotation = factors ? detail::outer_products(factors->right, factors->left) : Matrix();
  if (!factors || !detail::outer_products(rotation, rotation).isIdentity(1e-12)) {
    throw InputError("cannot whiten: the columns' sizes differ too much; add --standardize");
  }
  return rotation;
}

bool has_mixed_scales(const Matrix& centred) {
  const Vector largest = centred.cwiseAbs().rowwise().maxCoeff();
  constexpr double extreme = 1e100;  // squares beyond it come near overflow or underflow
  return largest.maxCoeff() > std::min(extreme, max_plain_scale_ratio * largest.minCoeff()) ||
         largest.minCoeff() < 1 / extreme;
}

/// 3 (x'Cx)^2 as a multiple of |x|^4, if C is one of the identity. `error` is C's own, in the Frobenius norm.
/// Packed entries would force every HS norm to pack the samples too.
std::optional<Tensor> white_gaussian_part(const Matrix& covariance, double error) {
  const auto n = static_cast<int>(covariance.rows());
  const double variance = covariance.trace() / n;
  const double radial = 3 * variance * variance;
  const double off = (covariance - variance * Matrix::Identity(n, n)).norm() + error;
  if (!std::isnormal(radial * radial) || off > white_up_to * covariance.norm()) return std::nullopt;
  // The error counts in multiples of |x|^4, whose norm is at least 1.
  return Tensor({n, 4, {}, {radial, 3 * off * (2 * covariance.norm() + off) + 4 * unit_roundoff * radial}});
}

}  // namespace

std::optional<Matrix> transform_samples(SampleTable& table, const Source& source) {
  const InputOptions& options = source.options;
  Matrix& values = table.values;
  const Vector rounding = options.whiten ? rounding_deviations(table) : Vector();
  if (options.center || options.standardize || options.whiten || options.cumulant > 1) {
    // The second pass removes what rounding left of a large mean.
    for (int pass = 0; pass < 2; ++pass) values.colwise() -= Vector(values.rowwise().mean());
  }
  if (!options.standardize && !options.whiten) return std::nullopt;
  require_memory(8 * std::pow(values.rows(), 2), "the scaling matrix");
  Matrix to_data = Matrix::Identity(values.rows(), values.rows());
  const bool takes_detour = !options.standardize && has_mixed_scales(values);
  if (options.standardize || takes_detour) to_data.diagonal() = standardize(values);
  if (options.whiten) whiten(table, rounding.cwiseQuotient(to_data.diagonal()), to_data, source);
  if (!takes_detour) return to_data;
  // Any two whitenings differ by a rotation. The one by the covariance's symmetric root is wanted.
  const Matrix rotation = polar_rotation(to_data);
  values = detail::product(rotation, values);
  return detail::outer_products(to_data, rotation);
}

// Each entry comes from the covariances of its own columns, so it keeps its digits beside far larger ones.
Tensor gaussian_part(const Matrix& centred, const Source& source) {
  const auto n = static_cast<int>(centred.rows());
  if (source.options.whiten) return Tensor::from_radial(n, 4, 3);
  if (!can_pack(n, 4)) source.refuse("with this many columns the fourth cumulant needs --whiten");
  const Matrix c = covariance_of(centred);
  // Entry (i, j) of C is off by at most `relative` sqrt(C_ii C_jj), so C is off by that times its trace.
  const double relative = static_cast<double>(std::min(samples_per_block, centred.cols()) + 8) * unit_roundoff;
  if (auto white = white_gaussian_part(c, relative * c.trace())) return std::move(*white);
  const Monomials monomials(n, 4);
  Vector entries(monomials.size());
  std::array<int, 4> tuple{};
  for (double& entry : entries) {
    const auto [i, j, k, l] = tuple;
    entry = c(i, j) * c(k, l) + c(i, k) * c(j, l) + c(i, l) * c(j, k);
    monomials.next(tuple);
  }
  if (!entries.allFinite()) source.refuse("the fourth cumulant overflows; add --standardize");
  const double underflow = centred.isZero(0) ? 0 : 4 * std::pow(n, 2) * least_double;
  return packed_tensor(n, 4, std::move(entries), 7 * relative * c.trace() * c.stableNorm() + underflow);
}

}  // namespace srank
