#include "tensor/powers.hpp"

#include <fmt/core.h>

#include <cmath>

#include "tensor/staircase.hpp"

namespace srank {

constexpr Index slice_size = 14 * kernels::term_chunk;

void Decomposition::append(double weight, const Vector& vector) {
  const Index last = rank();
  weights.conservativeResize(last + 1);
  vectors.conservativeResize(vector.size(), last + 1);
  weights[last] = weight;
  vectors.col(last) = vector;
}

PowersPart::PowersPart(int d, std::shared_ptr<const Decomposition> terms)
    : Part(static_cast<int>(terms->vectors.rows()), d),
      terms_(std::move(terms)),
      weight_sum_(terms_->weight_sum()) {}

double PowersPart::cost() const { return static_cast<double>(terms_->rank()) * (n() + 2 + std::log2(d() + 1)); }

double PowersPart::rounding() const {
  const Index additions =
      std::min(terms_->rank(), kernels::term_chunk) + slice_size / kernels::term_chunk + slices();
  return (d() * (n() + 4.0) + static_cast<double>(additions) + 8) * unit_roundoff * weight_sum_;
}

double PowersPart::packing_cost() const {
  return static_cast<double>(terms_->rank()) * Monomials::count(n(), d());
}

double PowersPart::packing_error() const {
  const Index chunk = Split::chunk(n(), d());
  const Index additions = std::min(terms_->rank(), chunk) + terms_->rank() / chunk;
  return (static_cast<double>(additions) + 4 * d() + 8) * unit_roundoff * weight_sum_;
}

Tensor PowersPart::trace() const {
  return trace_.get([&] { return tensor_of(1, std::make_shared<PowersPart>(d() - 2, terms_)); });
}

Tensor PowersPart::substituted(const Matrix& a) const {
  return Tensor::from_powers(d(), terms_->weights, a.transpose() * terms_->vectors);
}

Index PowersPart::slices() const { return (terms_->rank() + slice_size - 1) / slice_size; }

void PowersPart::add_values(const kernels::Batch& batch, Index slice) const {
  const Index first = slice * slice_size;
  kernels::add_powers(
      {d(), std::min(slice_size, terms_->rank() - first), &terms_->weights[first], &terms_->vectors(0, first)},
      batch);
}

void PowersPart::add_entries(double factor, Vector& entries) const {
  Split(n(), d()).add_powers(factor * terms_->weights, terms_->vectors, entries);
}

double PowersPart::inner(const std::shared_ptr<const Part>& other) const {
  const auto compute = [&] {
    Vector values = Vector::Zero(terms_->rank());
    srank::add_values({1, other}, terms_->vectors, values, nullptr);
    return static_cast<double>(values.cast<long double>().dot(terms_->weights.cast<long double>()));
  };
  return other.get() == this ? square_.get(compute) : compute();
}

WideProduct PowersPart::wide_inner(const PowersPart& other) const {
  const auto compute = [&] { return srank::wide_inner(*terms_, *other.terms_, d()); };
  return &other == this ? wide_square_.get(compute) : compute();
}

Tensor Tensor::from_powers(int d, Vector weights, Matrix vectors, double radial) {
  const auto n = static_cast<int>(vectors.rows());
  require_shape(n, d);
  if (weights.size() != vectors.cols()) {
    throw InputError(fmt::format("there are {} weights but {} vectors", weights.size(), vectors.cols()));
  }
  if (!weights.allFinite() || !vectors.allFinite() || !std::isfinite(radial)) {
    throw InputError("a weight or a vector is NaN or infinite");
  }
  if (radial != 0 && d % 2 == 1) throw InputError(fmt::format("a radial part needs an even order, not {}", d));
  for (Index i = 0; i < weights.size(); ++i) {
    double length = vectors.col(i).norm();
    // Vectors that are unit up to rounding stay as they are, so that files round-trip exactly.
    if (std::abs(length - 1) <= 8 * unit_roundoff) continue;
    if (length < 1e-100 || length > 1e100) length = vectors.col(i).stableNorm();
    const long double growth = std::pow(static_cast<long double>(length), d);
    weights[i] = static_cast<double>(weights[i] * growth);
    if (!std::isfinite(weights[i])) throw InputError(fmt::format("term {} overflows", i + 1));
    if (length > 0) {
      vectors.col(i) /= length;
    } else {
      vectors(0, i) = 1;
    }
  }
  Storage storage{n, d, {}, radial};
  if (const double scale = extract_scale(weights); scale > 0) {
    auto terms = std::make_shared<const Decomposition>(Decomposition{std::move(weights), std::move(vectors)});
    storage.summands.push_back({scale, std::make_shared<PowersPart>(d, std::move(terms))});
  }
  return Tensor(std::move(storage));
}

}  // namespace srank
