#include <fmt/format.h>

#include <srank/plugin.hpp>

namespace srank::plugins {

/// Standard normal coordinates in a basis that is orthonormal for the HS inner product.
class Gaussian final : public Generator {
 public:
  // The label fixes the tensors that a seed gives, which users have published.
  Generated generate(const GenerateRequest& request) const override {
    const Vector multiplicities = Monomials(request.n, request.d).multiplicities();
    const Vector normal =
        request.stream(fmt::format("gaussian/{}/{}", request.n, request.d)).normal(multiplicities.size(), 1);
    return {Tensor::from_entries(request.n, request.d, normal.cwiseQuotient(multiplicities.cwiseSqrt()))};
  }

  void check(int n, int d, std::optional<double> /*epsilon*/) const override {
    static_cast<void>(Monomials(n, d));  // refuses a shape that cannot be packed
  }
};

}  // namespace srank::plugins

SRANK_PLUGIN(srank::plugins::Gaussian, "gaussian", "The isotropic Gaussian tensor");
