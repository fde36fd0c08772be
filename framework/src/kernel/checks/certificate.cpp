#include "kernel/checks/certificate.hpp"

#include <fmt/format.h>

#include "kernel/checks/l2_coefficient.hpp"

namespace srank {

namespace {

struct NormOfWitness {
  std::string operator()(const proof::ByFlattening& by) const {
    return by.matrices.entries.size() == 2 ? "l2" : "hs";
  }
  std::string operator()(const proof::ByKoszul& /*by*/) const { return "hs"; }
  std::string operator()(const proof::ByEigenvalues& /*by*/) const { return "l2"; }
  std::string operator()(const proof::BySlice& /*by*/) const { return "linf"; }
  std::string operator()(const proof::ByGradients& /*by*/) const { return "linf"; }
  std::string operator()(const proof::BySignChanges& /*by*/) const { return "linf"; }
  std::string operator()(const proof::ByTraceNorm& /*by*/) const { return "nuclear"; }
  std::string operator()(const proof::ByDual& /*by*/) const { return "nuclear"; }
  std::string operator()(const proof::ByPairing& by) const { return fmt::format("l{}", by.exponent); }
};

}  // namespace

std::string proof::norm_of(const FloorWitness& witness) { return std::visit(NormOfWitness{}, witness); }

double proof::normal_over_witness(const FloorWitness& witness, int k, int d) {
  const double over_l2 = normal_over_l2(k, d) * (1 - 8 * unit_roundoff);
  const std::string norm = norm_of(witness);
  if (norm == "hs") return over_l2 * l2_over_hs(k, d);
  if (norm == "linf") return over_l2 * l2_over_sup(k, d);
  return norm == "l2" ? over_l2 : 0;
}

proof::BlockMatrices proof::BlockMatrices::scaled(double factor) const {
  BlockMatrices result = *this;
  for (Vector& matrix : result.entries) matrix *= factor;
  return result;
}

proof::FloorWitness proof::scaled(FloorWitness witness, double factor) {
  if (auto* flattening = std::get_if<ByFlattening>(&witness))
    flattening->matrices = flattening->matrices.scaled(factor);
  if (auto* koszul = std::get_if<ByKoszul>(&witness)) koszul->shift *= factor;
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
