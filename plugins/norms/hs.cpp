#include <srank/plugin.hpp>
#include <srank/toolkit/work.hpp>

/// The Hilbert-Schmidt norm, also called Frobenius or Bombieri-Weyl.
class HilbertSchmidt final : public srank::Norm {
 public:
  srank::Measurement measure(const srank::NormRequest& request) const override {
    return srank::Measurement::up_to_rounding(interval(request), "closed-form");
  }

  srank::NormFacts facts(int /*n*/, int /*d*/) const override {
    return {.type2 = 1, .hs_lower = 1, .hs_upper = 1};
  }

 private:
  static constexpr double quick_width = 0.2;
  /// In a sum of powers with this many multiply-adds to a value, the last digits can take seconds.
  static constexpr double long_sum_cost = 1e5;

  static srank::Interval interval(const srank::NormRequest& request) {
    const srank::Tensor& g = request.tensor;
    const bool is_long_sum = g.is_sum_of_powers() && g.cost() > long_sum_cost;
    if (!request.threshold && !is_long_sum) return g.hs_bounds();
    const srank::Interval quick = g.hs_bounds(quick_width);
    if (request.threshold && request.is_answered(quick.lower, quick.upper, 0)) return quick;
    if (!is_long_sum) return g.hs_bounds();
    return srank::toolkit::unless_interrupted(request.interrupted, [&] { return g.hs_bounds(); }).value_or(quick);
  }
};

SRANK_PLUGIN(HilbertSchmidt, "hs", "Root of the sum of squared entries");
