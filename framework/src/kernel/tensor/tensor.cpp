// The operations that every storage shares: each is the sum of its parts' answers.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "kernel/support/products.hpp"
#include "kernel/tensor/packed.hpp"
#include "kernel/tensor/sparse.hpp"

namespace srank {
namespace {

bool is_sparse(const Summand& summand) { return dynamic_cast<const SparsePart*>(summand.part.get()) != nullptr; }

/// The sum of a bound of each part, times its factor's size. It stays an upper bound where it underflows.
template <class Property>
double weighted_total(const Tensor::Storage& storage, Property property) {
  double total = 0;
  for (const auto& [factor, part] : storage.summands) total += factor.size() * ((*part).*property)();
  return total < least_normal ? total + least_double * static_cast<double>(storage.summands.size()) : total;
}

/// |Ay|^d.
Tensor substituted_radial(const Matrix& a, int d) {
  const auto n = static_cast<int>(a.rows());
  const Matrix gram = detail::inner_products(a, a);
  if (gram.isIdentity(1e-14)) {
    const double drift = (gram - Matrix::Identity(a.cols(), a.cols())).norm() + n * unit_roundoff;
    return Tensor({static_cast<int>(a.cols()), d, {}, {1, d * drift}});
  }
  const Tensor radial({n, d, {}, {1}});
  return packed_tensor(n, d, radial.entries(), d * unit_roundoff * radial.magnitude()).substituted(a);
}

void require_ordered(const Eigen::MatrixXi& tuples, int n, int d) {
  bool is_ordered =
      tuples.rows() == d && (tuples.size() == 0 || (tuples.minCoeff() >= 0 && tuples.maxCoeff() < n));
  for (Index j = 0; is_ordered && j < tuples.cols(); ++j) {
    is_ordered = std::ranges::is_sorted(tuple_at(tuples, j)) &&
                 (j == 0 || std::ranges::lexicographical_compare(tuple_at(tuples, j - 1), tuple_at(tuples, j)));
  }
  if (!is_ordered)
    throw InputError(
        fmt::format("expected sorted tuples of {} indices below {}, each once and in lexicographic order", d, n));
}

Vector sum_values(const Tensor::Storage& storage, const Points& points, Matrix* gradients) {
  if (points.rows() != storage.n && points.cols() > 0) {
    throw InputError(fmt::format("points have {} coordinates, but n is {}", points.rows(), storage.n));
  }
  Vector values = Vector::Zero(points.cols());
  for (const Summand& summand : storage.summands) add_values(summand, points, values, gradients);
  if (storage.radial.value != 0) add_radial_values(storage.radial.value, storage.d, points, values, gradients);
  return values;
}

}  // namespace

double radial_norm(const Tensor::Storage& storage, double radial) {
  if (radial == 0) return 0;
  return scaled_outward({0, 0, std::abs(radial)}, std::sqrt(radial_square(storage.n, storage.d))).upper;
}

double error_of_factors(const Tensor::Storage& storage) {
  double total = radial_norm(storage, storage.radial.error);
  for (const auto& [factor, part] : storage.summands) {
    if (factor.error > 0) total += factor.error * part->magnitude() + least_double;
  }
  return total;
}

double stored_error(const Tensor& tensor) {
  double total = error_of_factors(tensor.storage());
  for (const auto& [factor, part] : tensor.storage().summands) total += factor.size() * part->error();
  return total;
}

Tensor scaled(const Tensor& tensor, Rounded factor) {
  if (!std::isfinite(factor.size())) throw InputError("cannot scale a tensor by NaN or infinity");
  if (factor.is_zero()) return Tensor::zero(tensor.n(), tensor.d());
  Tensor::Storage storage = tensor.storage();
  storage.radial = storage.radial * factor;
  for (Summand& summand : storage.summands) summand.factor = summand.factor * factor;
  return Tensor(std::move(storage));
}

Tensor::Tensor(Storage storage) : storage_(std::make_shared<const Storage>(std::move(storage))) {}

Tensor Tensor::zero(int n, int d) {
  require_shape(n, d);
  return Tensor({n, d});
}

Tensor Tensor::from_radial(int n, int d, double radial) {
  require_shape(n, d);
  return from_powers(d, Vector(0), Matrix(n, 0), radial);
}

int Tensor::n() const { return storage_->n; }
int Tensor::d() const { return storage_->d; }
double Tensor::radial() const { return storage_->radial.value; }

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

double Tensor::magnitude() const {
  return weighted_total(*storage_, &Part::magnitude) + radial_norm(*storage_, storage_->radial.size());
}

double Tensor::rounding() const {
  const double of_radial = (Rounded{radial()} * Rounded{radial_rounding(n(), d())}).size();
  return weighted_total(*storage_, &Part::rounding) + radial_norm(*storage_, of_radial) +
         error_of_factors(*storage_);
}

Vector Tensor::entries() const {
  const Monomials monomials(n(), d());
  Vector result = Vector::Zero(monomials.size());
  for (const auto& [factor, part] : storage_->summands) part->add_entries(factor.value, result);
  if (radial() == 0) return result;
  std::vector<int> tuple(d());
  for (double& entry : result) {
    entry += radial() * radial_entry(tuple);
    monomials.next(tuple);
  }
  return result;
}

// The other entries have no say in the rounding: they may hold a huge code for a missing value.
ChosenEntries Tensor::entries_at(const Eigen::MatrixXi& tuples) const {
  require_ordered(tuples, n(), d());
  ChosenEntries chosen{Vector::Zero(tuples.cols()), error_of_factors(*storage_) + least_normal * magnitude()};
  const double most_cells = std::tgamma(d() + 1.0) * static_cast<double>(tuples.cols());
  double sizes = radial_norm(*storage_, radial());
  for (const auto& [factor, part] : storage_->summands) {
    const auto [own, error] = part->entries_at(factor.value, tuples);
    chosen.error += factor.size() * error;
    sizes += std::fmin(factor.size() * part->magnitude(), std::sqrt(most_cells) * own.lpNorm<Eigen::Infinity>());
    chosen.values += own;
  }
  for (Index j = 0; j < tuples.cols() && radial() != 0; ++j)
    chosen.values[j] += radial() * radial_entry(tuple_at(tuples, j));
  // Each summand is multiplied and added once, and an entry of |x|^d is a product of about d factors.
  chosen.error += (static_cast<double>(storage_->summands.size()) + 2 * d() + 4) * unit_roundoff * sizes;
  return chosen;
}

Decomposition Tensor::terms() const {
  Decomposition all{Vector(0), Matrix(n(), 0)};
  for (const auto& [factor, part] : storage_->summands) {
    const Decomposition* own = part->terms();
    if (own == nullptr) continue;
    all.weights.conservativeResize(all.rank() + own->rank());
    all.vectors.conservativeResize(n(), all.rank());
    all.weights.tail(own->rank()) = factor.value * own->weights;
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
  Tensor result({n(), d() - 2, {}, storage_->radial * Rounded{n() + d() - 2.0} / Rounded{d() - 1.0}});
  for (const auto& [factor, part] : storage_->summands) result = result + scaled(part->trace(), factor);
  return result;
}

Tensor Tensor::substituted(const Matrix& a) const {
  if (a.rows() != n()) throw InputError(fmt::format("the matrix has {} rows, but n is {}", a.rows(), n()));
  Tensor result = zero(static_cast<int>(a.cols()), d());
  if (!storage_->radial.is_zero()) result = scaled(substituted_radial(a, d()), storage_->radial);
  for (const auto& [factor, part] : storage_->summands) result = result + scaled(part->substituted(a), factor);
  return result;
}

Tensor Tensor::prepared() const {
  if (!can_pack(n(), d())) return *this;
  const double size = Monomials::count(n(), d());
  Storage storage = *storage_;
  storage.exact.function = storage_->exact.function;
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
  sum.radial = sum.radial + other.storage_->radial;
  for (const Summand& added : other.storage_->summands) {
    const auto twin = std::find_if(sum.summands.begin(), sum.summands.end(), [&](const Summand& own) {
      return own.part == added.part || (is_sparse(own) && is_sparse(added));
    });
    if (twin == sum.summands.end()) {
      sum.summands.push_back(added);
    } else if (twin->part == added.part) {
      twin->factor = twin->factor + added.factor;
    } else {
      const auto merged = merge_sparse(*twin, added).storage().summands;
      *twin = merged.empty() ? Summand{{}, added.part} : merged[0];
    }
  }
  std::erase_if(sum.summands, [](const Summand& summand) { return summand.factor.is_zero(); });
  return Tensor(std::move(sum));
}

Tensor Tensor::operator-(const Tensor& other) const { return *this + other * -1; }

Tensor Tensor::operator-(const Decomposition& terms) const {
  return terms.rank() == 0 ? *this : *this + from_powers(d(), -terms.weights, terms.vectors);
}

Tensor Tensor::operator*(double factor) const { return scaled(*this, {factor}); }

}  // namespace srank
