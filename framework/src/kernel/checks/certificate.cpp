#include "kernel/checks/certificate.hpp"

#include "kernel/checks/l2_coefficient.hpp"

namespace srank {

const char* proof::norm_of(const FloorWitness& witness) {
  if (std::holds_alternative<BySlice>(witness)) return "linf";
  const auto* flattening = std::get_if<ByFlattening>(&witness);
  return flattening != nullptr && flattening->matrices.entries.size() == 2 ? "l2" : "hs";
}

double proof::normal_over_witness(const FloorWitness& witness, int k, int d) {
  const double over_l2 = normal_over_l2(k, d) * (1 - 8 * unit_roundoff);
  return norm_of(witness) == std::string_view("hs") ? over_l2 * l2_over_hs(k, d) : over_l2;
}

proof::BlockMatrices proof::BlockMatrices::scaled(double factor) const {
  BlockMatrices result = *this;
  for (Vector& matrix : result.entries) matrix *= factor;
  return result;
}

proof::FloorWitness proof::scaled(FloorWitness witness, double factor) {
  if (auto* flattening = std::get_if<ByFlattening>(&witness))
    flattening->matrices = flattening->matrices.scaled(factor);
  return witness;
}

Certificate Certificate::scaled(double factor) const {
  Certificate result = *this;
  if (result.bound) {
    result.bound->bound *= factor;
    result.bound->terms.weights *= factor;
    result.bound->radial *= factor;
    result.bound->matrices = result.bound->matrices.scaled(factor);
  }
  if (result.floor) {
    result.floor->distance *= factor;
    result.floor->witness = proof::scaled(result.floor->witness, factor);
  }
  return result;
}

}  // namespace srank
