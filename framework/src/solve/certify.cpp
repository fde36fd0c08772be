#include "solve/certify.hpp"

#include <fmt/format.h>

#include "proof/check.hpp"
#include "solve/measure.hpp"

namespace srank {
namespace {

using proof::Purpose;

std::optional<std::string> fault_of_bound(const proof::BoundProof& claim, const Tensor& f, double unit) {
  const Tensor g = f * claim.sign - claim.terms + Tensor::from_radial(f.n(), f.d(), claim.radial);
  const double proved = proof::proved_bound(proof::even_form(g, claim.level), claim.matrices, Purpose::check);
  if (proved <= claim.bound) return std::nullopt;
  if (!(proved < infinity)) return "the matrices of the bound do not belong to this tensor";
  return fmt::format("it states the bound {}, and proves only {}", unit * claim.bound, unit * proved);
}

std::optional<std::string> fault_of_floor(const proof::FloorProof& claim, const Tensor& f, double unit) {
  const Vector distances = proof::proved_distances(f, claim.witness, Purpose::check);
  if (distances.size() == 0) return "the arrays of the floor do not belong to this tensor";
  const double proved = claim.rank <= distances.size() ? std::max(distances[claim.rank - 1], 0.0) : 0;
  if (claim.distance <= proved) return std::nullopt;
  return fmt::format("it states that fewer than {} terms stay {} away, and proves only {}", claim.rank,
                     unit * claim.distance, unit * proved);
}

}  // namespace

std::optional<std::string> fault_of(const Certificate& certificate, const Tensor& tensor) {
  const double unit = unit_of(tensor);
  const Tensor f = tensor.prepared() * (1 / unit);
  const Certificate moderate = certificate.scaled(1 / unit);
  auto fault = moderate.bound ? fault_of_bound(*moderate.bound, f, unit) : std::nullopt;
  return fault || !moderate.floor ? fault : fault_of_floor(*moderate.floor, f, unit);
}

}  // namespace srank
