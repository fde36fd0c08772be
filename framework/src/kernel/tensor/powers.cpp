#include "kernel/tensor/powers.hpp"

#include <fmt/format.h>

#include <cmath>

#include "kernel/support/cutoff.hpp"
#include "kernel/support/products.hpp"
#include "kernel/tensor/staircase.hpp"

namespace srank {
namespace {

constexpr Index slice_size = 14 * kernels::term_chunk;

/// A trace multiplies each weight by |v|^2, which is taken for 1. Scaling v to unit length has also moved the term
/// by a few roundings for each order, which the lower order's own bound no longer covers.
double drift_of_one_trace(const Matrix& vectors) {
  long double most = 0;
  for (const auto& vector : vectors.colwise()) {
    most = std::max(most, std::abs(vector.cast<long double>().squaredNorm() - 1));
  }
  return static_cast<double>(most + vectors.rows() * std::numeric_limits<long double>::epsilon()) +
         4 * unit_roundoff;
}

/// Scales the vector to unit length, and returns the length that it had.
long double normalize_term(Eigen::Ref<Vector> vector) {
  const double length = vector.norm();
  // Vectors that are unit up to rounding stay as they are, so that files round-trip exactly.
  if (std::abs(length - 1) <= 8 * unit_roundoff) return 1;
  if (length > 1e-100 && length < 1e100) {
    vector /= length;
    return length;
  }
  const long double wide_length = vector.cast<long double>().stableNorm();
  if (wide_length > 0) {
    vector = (vector.cast<long double>() / wide_length).cast<double>();
  } else {
    vector[0] = 1;
  }
  return wide_length;
}

long double weighted_values(const std::shared_ptr<const Part>& part, const Vector& weights, const Points& points) {
  Vector values = Vector::Zero(weights.size());
  add_values({{1}, part}, points, values, nullptr);
  return values.cast<long double>().dot(weights.cast<long double>());
}

/// Each slice meets itself once and the later terms twice, so half of the Gram matrix is never computed.
double square_of(int d, const Decomposition& terms) {
  long double square = 0;
  for (Index first = 0; first < terms.rank(); first += slice_size) {
    const Index rest = terms.rank() - first;
    const Index size = std::min(slice_size, rest);
    const auto slice = std::make_shared<const Decomposition>(
        Decomposition{terms.weights.segment(first, size), terms.vectors.middleCols(first, size)});
    Vector weights = terms.weights.tail(rest);
    weights.tail(rest - size) *= 2;
    square += weighted_values(std::make_shared<PowersPart>(d, slice), weights, terms.vectors.rightCols(rest));
  }
  return static_cast<double>(square);
}

}  // namespace

PowersPart::PowersPart(int d, std::shared_ptr<const Decomposition> terms, double drift, double drift_per_trace)
    : Part(static_cast<int>(terms->vectors.rows()), d),
      terms_(std::move(terms)),
      weight_sum_(terms_->weight_sum()),
      drift_(drift),
      drift_per_trace_(drift_per_trace) {}

double PowersPart::cost() const { return static_cast<double>(terms_->rank()) * (n() + 2 + std::log2(d() + 1)); }

double PowersPart::rounding() const {
  const Index additions =
      std::min(terms_->rank(), kernels::term_chunk) + slice_size / kernels::term_chunk + slices();
  return error() + (d() * (n() + 4.0) + static_cast<double>(additions) + 8) * unit_roundoff * weight_sum_;
}

std::shared_ptr<const Part> PowersPart::absolute() const {
  const Decomposition sizes{terms_->weights.cwiseAbs(), terms_->vectors.cwiseAbs()};
  return std::make_shared<PowersPart>(d(), std::make_shared<const Decomposition>(sizes));
}

double PowersPart::packing_cost() const {
  return static_cast<double>(terms_->rank()) * Monomials::count(n(), d());
}

double PowersPart::packing_error() const {
  const Index chunk = Split::chunk(n(), d());
  const Index additions = std::min(terms_->rank(), chunk) + terms_->rank() / chunk;
  return error() + (static_cast<double>(additions) + 4 * d() + 8) * unit_roundoff * weight_sum_;
}

Tensor PowersPart::trace() const {
  const auto make = [&] {
    const double step = drift_per_trace_ > 0 ? drift_per_trace_ : drift_of_one_trace(terms_->vectors);
    return tensor_of({1}, std::make_shared<PowersPart>(d() - 2, terms_, drift_ + step * (1 + drift_), step));
  };
  // A kept trace keeps its own, and freeing a very long chain would overflow the stack.
  return d() <= max_packed_order ? trace_.get(make) : make();
}

Tensor PowersPart::substituted(const Matrix& a) const {
  Matrix vectors = detail::inner_products(a, terms_->vectors);
  const Eigen::ArrayXd lengths = vectors.colwise().norm();
  const Eigen::ArrayXd shifts = (n() + 2) * unit_roundoff *
                                detail::inner_products(a.cwiseAbs(), terms_->vectors.cwiseAbs()).colwise().norm();
  const Eigen::ArrayXd errors = (d() * shifts + drift_ * lengths) * (lengths + shifts).pow(std::max(d() - 1, 0));
  return powers_tensor(d(), terms_->weights, std::move(vectors), errors.matrix().dot(terms_->weights.cwiseAbs()));
}

Index PowersPart::slices() const { return (terms_->rank() + slice_size - 1) / slice_size; }

void PowersPart::add_values(const kernels::Batch& batch, Index slice) const {
  const Index first = slice * slice_size;
  kernels::add_powers(
      {d(), std::min(slice_size, terms_->rank() - first), &terms_->weights[first], &terms_->vectors(0, first)},
      batch);
}

void PowersPart::add_entries(double factor, Vector& entries) const {
  const bool is_worth_keeping = packing_cost() > long_packing && entries.size() <= terms_->vectors.size();
  if (!is_worth_keeping) return Split(n(), d()).add_powers(factor * terms_->weights, terms_->vectors, entries);
  // A cutoff loses one stretch at most, so the phases of a run that need the entries share the work.
  constexpr Index chunks_per_stretch = 8;
  const Split split(n(), d());
  const std::scoped_lock lock(kept_.mutex);
  if (kept_.terms == 0) kept_.entries = Vector::Zero(entries.size());
  while (kept_.terms < terms_->rank()) {
    const Index count = std::min(chunks_per_stretch * Split::chunk(n(), d()), terms_->rank() - kept_.terms);
    Vector stretch = Vector::Zero(entries.size());
    split.add_powers(terms_->weights.segment(kept_.terms, count), terms_->vectors.middleCols(kept_.terms, count),
                     stretch);
    kept_.entries += stretch;
    kept_.terms += count;
  }
  entries += factor * kept_.entries;
}

// The chunks are those that packing_error counts.
ChosenEntries PowersPart::entries_at(double factor, const Eigen::MatrixXi& tuples) const {
  Vector entries = Vector::Zero(tuples.cols());
  const Index chunk = Split::chunk(n(), d());
  for (Index first = 0; first < terms_->rank(); first += chunk) {
    detail::Cutoff::poll();
    const Index count = std::min(chunk, terms_->rank() - first);
    entries += entries_of_powers(factor * terms_->weights.segment(first, count),
                                 terms_->vectors.middleCols(first, count), tuples);
  }
  return {std::move(entries), packing_error()};
}

Vector entries_of_powers(const Vector& weights, const Points& vectors,
                         const Eigen::Ref<const Eigen::MatrixXi>& tuples) {
  Vector entries = Vector::Zero(tuples.cols());
  const kernels::Batch terms{vectors.rows(), vectors.cols(), vectors.data(), vectors.outerStride(), 1,
                             nullptr,        nullptr};
  kernels::add_listed(
      {static_cast<int>(tuples.rows()), tuples.cols(), tuples.data(), weights.data(), entries.data()}, terms);
  return entries;
}

Evaluation evaluate_powers(int d, const Vector& weights, const Matrix& vectors, const Points& points,
                           bool with_gradients) {
  Evaluation found{Vector::Zero(points.cols()), Matrix::Zero(points.rows(), with_gradients ? points.cols() : 0)};
  kernels::add_powers({d, weights.size(), weights.data(), vectors.data()},
                      batch_of(1, points, found.values, with_gradients ? &found.gradients : nullptr));
  return found;
}

double PowersPart::inner(const std::shared_ptr<const Part>& other) const {
  if (other.get() == this) return square_.get([&] { return square_of(d(), *terms_); });
  return static_cast<double>(weighted_values(other, terms_->weights, terms_->vectors));
}

WideProduct PowersPart::wide_inner(const PowersPart& other) const {
  const auto compute = [&] { return srank::wide_inner(*terms_, *other.terms_, d()); };
  return &other == this ? wide_square_.get(compute) : compute();
}

std::shared_ptr<const Part> PowersPart::on_variables(const std::vector<int>& numbers) const {
  Decomposition shorter{terms_->weights, terms_->vectors(numbers, Eigen::indexing::all)};
  return std::make_shared<PowersPart>(d(), std::make_shared<const Decomposition>(std::move(shorter)), drift_);
}

Tensor powers_tensor(int d, Vector weights, Matrix vectors, double error) {
  const auto n = static_cast<int>(vectors.rows());
  require_shape(n, d);
  if (weights.size() != vectors.cols()) {
    throw InputError(fmt::format("there are {} weights but {} vectors", weights.size(), vectors.cols()));
  }
  if (!weights.allFinite() || !vectors.allFinite()) throw InputError("a weight or a vector is NaN or infinite");
  for (Index i = 0; i < weights.size(); ++i) {
    const long double length = normalize_term(vectors.col(i));
    if (length == 1 || weights[i] == 0) continue;
    weights[i] = static_cast<double>(weights[i] * std::pow(length, d));
    if (!std::isfinite(weights[i])) throw InputError(fmt::format("term {} overflows", i + 1));
    if (std::abs(weights[i]) < least_normal && length > 0) error += least_double;
  }
  const double scale = extract_scale(weights);
  if (weights.size() == 0 || (scale == 0 && error == 0)) return Tensor::zero(n, d);
  // The error stands as a multiple of the weights, so it needs some even where all have underflowed.
  if (scale == 0) weights.setOnes();
  const Rounded factor{scale, error > 0 ? error / weights.lpNorm<1>() + least_double : 0};
  auto terms = std::make_shared<const Decomposition>(Decomposition{std::move(weights), std::move(vectors)});
  return tensor_of(factor, std::make_shared<PowersPart>(d, std::move(terms)));
}

Tensor Tensor::from_powers(int d, Vector weights, Matrix vectors, double radial) {
  Tensor powers = powers_tensor(d, std::move(weights), std::move(vectors), 0);
  if (radial == 0) return powers;
  if (!std::isfinite(radial)) throw InputError("a weight or a vector is NaN or infinite");
  if (d % 2 == 1) throw InputError(fmt::format("a radial part needs an even order, not {}", d));
  return powers + Tensor({powers.n(), d, {}, {radial}});
}

}  // namespace srank
