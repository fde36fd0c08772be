#include <srank/plugin.hpp>

/// The HS norm of all entries but the n whose indices are all equal.
class OffDiagonal final : public srank::Norm {
 public:
  srank::Measurement measure(const srank::NormRequest& request) const override {
    const srank::Matrix axes = srank::Matrix::Identity(request.tensor.n(), request.tensor.n());
    const srank::Tensor rest = request.tensor - srank::Decomposition{request.tensor.values(axes), axes};
    srank::Measurement found = srank::Measurement::up_to_rounding(rest.hs_bounds(), "closed-form");
    if (request.want_gradient && found.value > 0) found.gradient = rest * (1 / found.value);
    return found;
  }

  srank::NormFacts facts(int /*n*/, int /*d*/) const override { return {.hs_upper = 1, .seminorm = true}; }
};

SRANK_PLUGIN(OffDiagonal, "off-diagonal", "HS norm without the diagonal entries");
