// From a witness to a floor on the rank.
#include <algorithm>
#include <cmath>

#include "kernel/checks/floor_checks.hpp"
#include "kernel/support/products.hpp"

namespace srank::proof {

Vector falling_sizes(const Vector& values) {
  Vector sizes = values.cwiseAbs();
  std::sort(sizes.begin(), sizes.end(), std::greater<>());
  return sizes;
}

Vector tail_lengths(const Vector& values) {
  Vector tails = falling_sizes(values);
  for (Index k = tails.size() - 1; k-- > 0;) tails[k] = std::hypot(tails[k], tails[k + 1]);
  return tails;
}

double skew_of_columns(const Matrix& columns) {
  return (detail::inner_products(columns, columns) - Matrix::Identity(columns.cols(), columns.cols())).norm();
}

bool are_unit_columns(const Matrix& columns) { return columns.colwise().norm().isOnes(max_misfit); }

// A form moves at most d |f|_inf times as fast as its point.
double error_at_a_point(const Tensor& f) {
  return f.rounding() + 8.0 * f.d() * (f.n() + 4.0) * unit_roundoff * f.magnitude();
}

// k terms have a flattening of rank at most k, so their HS error is at least the tail of the spectrum after k.
std::optional<Index> flattening_floor(const Tensor& tensor, double epsilon, double factor) {
  if (!(factor * tensor.magnitude() > epsilon)) return 0;
  if (factor < 1 && factor * tensor.hs_bounds(1).upper <= epsilon) return 0;
  const auto spectrum = tensor.spectrum();
  if (!spectrum) return std::nullopt;
  const double allowed = epsilon / factor * (1 + 2 * exact_width) + spectrum->error;
  Index rank = spectrum->values.size();
  for (double tail = 0; rank > 0; --rank) {
    tail = std::hypot(tail, spectrum->values[rank - 1]);
    if (tail > allowed) break;
  }
  return rank;
}

Vector proved_distances(const Tensor& f, const FloorWitness& witness, Purpose purpose) {
  // The allowance for rounding is a share of f, and must also cover what underflows.
  if (f.magnitude() == 0) return {};
  return std::visit([&](const auto& own) { return distances_by(f, own, purpose); }, witness);
}

RankFloor claim_floor(const Tensor& f, double epsilon, FloorWitness witness) {
  const Vector distances = proved_distances(f, witness, Purpose::claim);
  const Index rank = (distances.array() > epsilon * (1 + 2 * exact_width)).count();
  if (rank == 0) return {};
  const char* method = std::visit([](const auto& own) { return own.method(); }, witness);
  Certificate certificate{.floor = FloorProof{rank, distances[rank - 1], std::move(witness)}};
  return {rank, method, false, std::make_shared<const Certificate>(std::move(certificate))};
}

}  // namespace srank::proof
