#include <srank/plugin.hpp>

/// The Hilbert-Schmidt norm, also called Frobenius or Bombieri-Weyl.
class HilbertSchmidt final : public srank::Norm {
 public:
  srank::Measurement measure(const srank::NormRequest& request) const override {
    if (request.threshold) {
      const srank::Interval quick = request.tensor.hs_bounds(0.2);
      if (request.is_answered(quick.lower, quick.upper, 0))
        return srank::Measurement::up_to_rounding(quick, "closed-form");
    }
    return srank::Measurement::up_to_rounding(request.tensor.hs_bounds(), "closed-form");
  }

  srank::NormFacts facts(int /*n*/, int /*d*/) const override {
    return {.type2 = 1, .hs_lower = 1, .hs_upper = 1};
  }
};

SRANK_PLUGIN(HilbertSchmidt, "hs", "Root of the sum of squared entries");
