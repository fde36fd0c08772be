#include "kernel/solve/certify.hpp"

#include <fmt/format.h>

#include <cmath>

#include "kernel/checks/check.hpp"
#include "kernel/solve/measure.hpp"
#include "kernel/tensor/kernels.hpp"

namespace srank {
namespace {

using proof::Purpose;

/// g less the terms, and the number of sums that packing it takes beyond those that its `rounding` allows for.
/// That holds for the entries of a short sum of powers only, so the terms go in a few at a time.
std::pair<Tensor, double> less_terms(Tensor g, const Decomposition& terms) {
  double sums = 0;
  for (Index first = 0; first < terms.rank(); first += kernels::term_chunk, ++sums) {
    const Index count = std::min<Index>(kernels::term_chunk, terms.rank() - first);
    g = g - Decomposition{terms.weights.segment(first, count), terms.vectors.middleCols(first, count)};
  }
  return {std::move(g), sums};
}

// The scale is that of g, which the terms can make far larger than f, and the radial part far smaller.
std::optional<std::string> fault_of_bound(const proof::BoundProof& claim, const Tensor& f) {
  if (claim.sign < 0 && claim.terms.rank() > 0) return "a bound with terms must have the sign 1";
  if (!proof::are_unit_columns(claim.terms.vectors)) return "the terms' vectors must have unit length";
  const auto [g, sums] = less_terms(f * claim.sign + Tensor::from_radial(f.n(), f.d(), claim.radial), claim.terms);
  const double unit = unit_of(g);
  const Tensor moderate = g * (1 / unit);
  proof::EvenForm form = proof::even_form(moderate, claim.level);
  form.error += sums * unit_roundoff * moderate.magnitude();
  const double proved = proof::proved_bound(form, claim.matrices.scaled(1 / unit), Purpose::check);
  if (!std::isfinite(proved)) return "the matrices of the bound do not belong to this tensor";
  if (claim.bound >= 0 && proved <= claim.bound / unit) return std::nullopt;
  return fmt::format("it states the bound {}, and proves only {}", claim.bound, unit * proved);
}

// A sum of k terms stays one under a change of variables.
std::optional<std::string> fault_of_floor(const proof::FloorProof& claim, const Tensor& tensor) {
  const bool is_normal = claim.factor.cols() > 0;
  const Tensor f = is_normal ? tensor.substituted(claim.factor).prepared() : tensor;
  const double over_witness = is_normal ? proof::normal_over_witness(claim.witness, f.n(), f.d()) : 1;
  if (!(claim.distance > 0)) return "a distance that is not above 0 shows no floor";
  const double unit = unit_of(f);
  const Vector distances =
      proof::proved_distances(f * (1 / unit), proof::scaled(claim.witness, 1 / unit), Purpose::check);
  if (distances.size() == 0) return "the arrays of the floor do not belong to this tensor";
  const double proved =
      claim.rank <= distances.size() ? over_witness * std::max(distances[claim.rank - 1], 0.0) : 0;
  // The scaled distance may underflow to 0, so a proof of 0 must not do.
  if (proved > 0 && proved < infinity && claim.distance / unit <= proved) return std::nullopt;
  return fmt::format("it states that fewer than {} terms stay {} away, and proves only {}", claim.rank,
                     claim.distance, unit * proved);
}

}  // namespace

CertificateCheck::Bound range_of(const proof::BoundProof& claim) {
  const double shift = claim.sign * claim.radial;
  if (shift == 0) return {-claim.bound, claim.bound, claim.terms.rank()};
  return {std::nextafter(-claim.bound - shift, -infinity), std::nextafter(claim.bound - shift, infinity),
          claim.terms.rank()};
}

std::optional<std::string> fault_of(const Certificate& certificate, const Tensor& tensor) {
  const Tensor f = tensor.prepared();
  auto fault = certificate.bound ? fault_of_bound(*certificate.bound, f) : std::nullopt;
  return fault || !certificate.floor ? fault : fault_of_floor(*certificate.floor, f);
}

}  // namespace srank
