// The operations that every storage shares: each is the sum of its parts' answers.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "tensor/packed.hpp"
#include "tensor/sparse.hpp"

namespace srank {
namespace {

bool is_sparse(const Summand& summand) { return dynamic_cast<const SparsePart*>(summand.part.get()) != nullptr; }

template <class Property>
double weighted_total(const Tensor::Storage& storage, Property property) {
  double total = 0;
  for (const auto& [factor, part] : storage.summands) total += std::abs(factor) * ((*part).*property)();
  return total;
}

double radial_norm(const Tensor::Storage& storage) {
  return storage.radial == 0 ? 0 : std::abs(storage.radial) * std::sqrt(radial_square(storage.n, storage.d));
}

Vector sum_values(const Tensor::Storage& storage, const Points& points, Matrix* gradients) {
  if (points.rows() != storage.n && points.cols() > 0) {
    throw InputError(fmt::format("points have {} coordinates, but n is {}", points.rows(), storage.n));
  }
  Vector values = Vector::Zero(points.cols());
  for (const Summand& summand : storage.summands) add_values(summand, points, values, gradients);
  if (storage.radial != 0) add_radial_values(storage.radial, storage.d, points, values, gradients);
  return values;
}

}  // namespace

Tensor::Tensor(Storage storage) : storage_(std::make_shared<const Storage>(std::move(storage))) {}

Tensor Tensor::zero(int n, int d) {
  require_shape(n, d);
  return Tensor({n, d});
}

int Tensor::n() const { return storage_->n; }
int Tensor::d() const { return storage_->d; }
double Tensor::radial() const { return storage_->radial; }

Vector Tensor::values(const Points& points) const { return sum_values(*storage_, points, nullptr); }

Evaluation Tensor::evaluate(const Points& points) const {
  Evaluation result{{}, Matrix::Zero(n(), points.cols())};
  result.values = sum_values(*storage_, points, &result.gradients);
  return result;
}

double Tensor::cost() const {
  double total = n();
  for (const Summand& summand : storage_->summands) total += summand.part->cost();
  return total;
}

double Tensor::magnitude() const { return weighted_total(*storage_, &Part::magnitude) + radial_norm(*storage_); }

double Tensor::rounding() const {
  return weighted_total(*storage_, &Part::rounding) + d() * (n() + 4.0) * unit_roundoff * radial_norm(*storage_);
}

Vector Tensor::entries() const {
  const Monomials monomials(n(), d());
  Vector result = Vector::Zero(monomials.size());
  for (const auto& [factor, part] : storage_->summands) part->add_entries(factor, result);
  if (radial() == 0) return result;
  std::vector<int> tuple(d());
  for (double& entry : result) {
    entry += radial() * radial_entry(tuple);
    monomials.next(tuple);
  }
  return result;
}

Decomposition Tensor::terms() const {
  Decomposition all{Vector(0), Matrix(n(), 0)};
  for (const auto& [factor, part] : storage_->summands) {
    const Decomposition* own = part->terms();
    if (own == nullptr) continue;
    all.weights.conservativeResize(all.rank() + own->rank());
    all.vectors.conservativeResize(n(), all.rank());
    all.weights.tail(own->rank()) = factor * own->weights;
    all.vectors.rightCols(own->rank()) = own->vectors;
  }
  return all;
}

bool Tensor::is_sum_of_powers() const {
  return std::all_of(storage_->summands.begin(), storage_->summands.end(),
                     [](const Summand& summand) { return summand.part->terms() != nullptr; });
}

Tensor Tensor::trace() const {
  if (d() < 2) throw InputError(fmt::format("a trace needs order 2 or more, not {}", d()));
  Tensor result({n(), d() - 2, {}, radial() * (n() + d() - 2.0) / (d() - 1)});
  for (const auto& [factor, part] : storage_->summands) result = result + part->trace() * factor;
  return result;
}

Tensor Tensor::substituted(const Matrix& a) const {
  if (a.rows() != n()) throw InputError(fmt::format("the matrix has {} rows, but n is {}", a.rows(), n()));
  Tensor result = zero(static_cast<int>(a.cols()), d());
  if (radial() != 0) {
    const bool keeps_lengths = (a.transpose() * a).isIdentity(1e-14);
    result = keeps_lengths ? Tensor({result.n(), d(), {}, radial()})
                           : from_entries(n(), d(), Tensor({n(), d(), {}, radial()}).entries()).substituted(a);
  }
  for (const auto& [factor, part] : storage_->summands) result = result + part->substituted(a) * factor;
  return result;
}

Tensor Tensor::prepared() const {
  if (!can_pack(n(), d())) return *this;
  const double size = Monomials::count(n(), d());
  Storage storage = *storage_;
  for (auto& [factor, part] : storage.summands) {
    if (part->cost() < 2 * size + 200 || part->packing_cost() > 1e12) continue;
    Vector entries = Vector::Zero(static_cast<Index>(size));
    part->add_entries(1, entries);
    part = std::make_shared<PackedPart>(n(), d(), std::move(entries), part->packing_error(), part);
  }
  return Tensor(std::move(storage));
}

Tensor Tensor::operator+(const Tensor& other) const {
  if (n() != other.n() || d() != other.d()) {
    throw InputError(fmt::format("cannot add a tensor with n = {}, d = {} to one with n = {}, d = {}", other.n(),
                                 other.d(), n(), d()));
  }
  Storage sum = *storage_;
  sum.radial += other.radial();
  for (const Summand& added : other.storage_->summands) {
    const auto twin = std::find_if(sum.summands.begin(), sum.summands.end(), [&](const Summand& own) {
      return own.part == added.part || (is_sparse(own) && is_sparse(added));
    });
    if (twin == sum.summands.end()) {
      sum.summands.push_back(added);
    } else if (twin->part == added.part) {
      twin->factor += added.factor;
    } else {
      const auto merged = merge_sparse(*twin, added).storage().summands;
      *twin = merged.empty() ? Summand{0, added.part} : merged[0];
    }
  }
  std::erase_if(sum.summands, [](const Summand& summand) { return summand.factor == 0; });
  return Tensor(std::move(sum));
}

Tensor Tensor::operator-(const Tensor& other) const { return *this + other * -1; }

Tensor Tensor::operator-(const Decomposition& terms) const {
  return terms.rank() == 0 ? *this : *this + from_powers(d(), -terms.weights, terms.vectors);
}

Tensor Tensor::operator*(double factor) const {
  if (!std::isfinite(factor)) throw InputError("cannot scale a tensor by NaN or infinity");
  if (factor == 0) return zero(n(), d());
  Storage scaled = *storage_;
  scaled.radial *= factor;
  for (Summand& summand : scaled.summands) summand.factor *= factor;
  return Tensor(std::move(scaled));
}

}  // namespace srank
