#include "proof/certificate.hpp"

namespace srank {

const char* proof::norm_of(const FloorWitness& witness) {
  if (std::holds_alternative<BySlice>(witness)) return "linf";
  const auto* flattening = std::get_if<ByFlattening>(&witness);
  return flattening != nullptr && flattening->matrices.entries.size() == 2 ? "l2" : "hs";
}

Certificate Certificate::scaled(double factor) const {
  Certificate result = *this;
  if (result.bound) {
    result.bound->bound *= factor;
    result.bound->terms.weights *= factor;
    result.bound->radial *= factor;
    for (Vector& entries : result.bound->matrices.entries) entries *= factor;
  }
  if (result.floor) {
    result.floor->distance *= factor;
    if (auto* flattening = std::get_if<proof::ByFlattening>(&result.floor->witness)) {
      for (Vector& entries : flattening->matrices.entries) entries *= factor;
    }
  }
  return result;
}

}  // namespace srank
