// The Hilbert-Schmidt norm of a sum of parts. Inner products are cheap but lose half the digits when
// terms cancel; packed entries and double-double arithmetic do not.
#include <algorithm>
#include <cmath>

#include "kernel/tensor/packed.hpp"
#include "kernel/tensor/powers.hpp"
#include "kernel/tensor/sparse.hpp"

namespace srank {
namespace {

/// The multiply-adds that a narrower interval may cost: if it is good to three digits already, and if not.
constexpr double polish_budget = 2e10;
constexpr double rescue_budget = 1e12;
constexpr double rough_width = 1e-3;
/// As measured: inner products need half of the pairs, and their multiply-adds are four times as quick.
constexpr double packing_slowness = 8;

/// From here on, variables that do not occur are worth dropping: the time and the rounding both grow with n.
constexpr int many_variables = 32;

/// From a square that is known to within `square_error`, of a tensor that is known to within `error`.
Interval from_square(double square, double square_error, double error) {
  return {std::sqrt(std::max(square, 0.0)), std::max(0.0, std::sqrt(std::max(square - square_error, 0.0)) - error),
          std::sqrt(std::max(square, 0.0) + square_error) + error};
}

const PowersPart* as_powers(const Summand& summand) { return dynamic_cast<const PowersPart*>(summand.part.get()); }

double radial_square_of(const Tensor& tensor) {
  return std::pow(radial_norm(tensor.storage(), tensor.radial()), 2);
}

// A part's own square can be near the largest double, so each factor is applied as early as it can be.
double inner(const Summand& left, const Summand& right) {
  if (as_powers(right) != nullptr)
    return left.factor.value * as_powers(right)->inner(left.part) * right.factor.value;
  if (as_powers(left) != nullptr) return inner(right, left);
  return std::pow(left.factor.value * dynamic_cast<const SparsePart&>(*left.part).norm(), 2);  // the one list
}

Interval by_inner_products(const Tensor& tensor) {
  const auto& summands = tensor.storage().summands;
  double square = radial_square_of(tensor);
  for (std::size_t i = 0; i < summands.size(); ++i) {
    const auto& [factor, part] = summands[i];
    for (std::size_t j = i; j < summands.size(); ++j) square += (i == j ? 1 : 2) * inner(summands[i], summands[j]);
    if (tensor.radial() == 0) continue;
    square += 2 * tensor.radial() *
              (factor.value * (part->terms() != nullptr ? part->terms()->weights.sum()
                                                        : dynamic_cast<const SparsePart&>(*part).radial_inner()));
  }
  const bool is_one_list = summands.size() == 1 && as_powers(summands[0]) == nullptr && tensor.radial() == 0;
  if (is_one_list) {
    const double additions =
        summands[0].part->cost() * static_cast<double>(std::numeric_limits<long double>::epsilon());
    return from_square(square, (additions + 16 * unit_roundoff) * square, stored_error(tensor));
  }
  // |x|^d alone has no terms to cancel, and its square is a product of d / 2 ratios.
  if (summands.empty())
    return from_square(square, (tensor.d() + 8) * unit_roundoff * square, stored_error(tensor));
  return from_square(square, 2 * tensor.rounding() * tensor.magnitude(), 0);
}

Interval by_entries(const Tensor& tensor) {
  const double norm = packed_norm(tensor.n(), tensor.d(), tensor.entries());
  double error = (2 * tensor.d() + 8) * unit_roundoff * (norm + std::sqrt(radial_square_of(tensor)));
  for (const auto& [factor, part] : tensor.storage().summands) error += factor.size() * part->packing_error();
  error += error_of_factors(tensor.storage());
  return {norm, std::max(0.0, norm - error), norm + error};
}

Interval by_wide_arithmetic(const Tensor& tensor) {
  const auto& summands = tensor.storage().summands;
  Wide square{radial_square_of(tensor)};
  double square_error = 8 * (tensor.d() + 1) * unit_roundoff * square.high;
  double weight_sum = 0;
  for (std::size_t i = 0; i < summands.size(); ++i) {
    const PowersPart& part = *as_powers(summands[i]);
    for (std::size_t j = i; j < summands.size(); ++j) {
      const Wide factor = Wide{(i == j ? 1 : 2) * summands[i].factor.value} * Wide{summands[j].factor.value};
      const WideProduct product = part.wide_inner(*as_powers(summands[j]));
      square = square + factor * product.value;
      square_error += std::abs(factor.high) * product.error;
    }
    square = square + Wide{2 * tensor.radial() * summands[i].factor.value * part.terms()->weights.sum()};
    weight_sum += summands[i].factor.size() * part.magnitude();
  }
  square_error += 8 * std::abs(tensor.radial()) * tensor.rounding() + 4 * unit_roundoff * std::abs(square.high);
  // The weight sum covers the rounding of the vectors when they were scaled to unit length.
  return from_square(square.high, square_error,
                     (4 * tensor.d() + 4) * unit_roundoff * weight_sum + stored_error(tensor));
}

Interval moderate_hs_bounds(const Tensor& tensor, double width) {
  const auto smaller = tensor.n() > many_variables && tensor.storage().summands.size() > 1
                           ? tensor.without_unused_variables()
                           : std::nullopt;
  if (smaller) return moderate_hs_bounds(*smaller, width);
  double terms = 0;
  double packing = can_pack(tensor.n(), tensor.d()) ? 200 * Monomials::count(tensor.n(), tensor.d()) : infinity;
  for (const Summand& summand : tensor.storage().summands) {
    if (dynamic_cast<const PackedPart*>(summand.part.get()) != nullptr) return by_entries(tensor);
    if (as_powers(summand) != nullptr) terms += static_cast<double>(summand.part->terms()->rank());
    packing += summand.part->packing_cost();
  }
  const bool is_quick_wanted = width >= rough_width && packing > long_packing;
  if (packing * (is_quick_wanted ? packing_slowness : 1) < terms * tensor.cost()) return by_entries(tensor);
  const Interval quick = by_inner_products(tensor);
  // No work can take back an error that is already in the stored numbers.
  if (quick.upper - quick.lower <= std::max(width * quick.upper, 4 * stored_error(tensor))) return quick;
  const double wide = tensor.is_sum_of_powers() ? wide_inner_cost(terms, tensor.n()) : infinity;
  const bool is_rough = quick.upper - quick.lower > rough_width * quick.upper;
  if (std::min(packing, wide) > (is_rough ? rescue_budget : polish_budget)) return quick;
  return packing < wide ? by_entries(tensor) : by_wide_arithmetic(tensor);
}

}  // namespace

Interval Tensor::hs_bounds(double width) const {
  const double size = magnitude();
  if (size == 0) return {};
  if (!std::isfinite(size)) throw InputError("the tensor's norm overflows");
  const double scale = std::ldexp(1.0, std::max(std::ilogb(size), -1000));
  return scaled_outward(moderate_hs_bounds(*this * (1 / scale), width), scale);
}

double Tensor::hs_norm() const { return hs_bounds().value; }

}  // namespace srank
