#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <srank/plugin.hpp>
#include <srank/toolkit/draw.hpp>

namespace srank::plugins {

/// Independent uniform points, as in the paper's experiments.
class Uniform final : public Sampler {
 public:
  explicit Uniform(Setup& setup)
      : count_(setup.integer("count", 100'000, {1}, "Points per draw")),
        max_cosine_(
            setup.real("max_cosine", 0.8, {0, 1},
                       "The angle rule: drop points with this |cosine| or more to a chosen one; 1 for no rule")),
        by_theorem_(setup.choice("size", {"count", "theorem"},
                                 "theorem draws t C(rd+n-1, rd) points, for the r of the norm") == "theorem"),
        t_(setup.real("t", 3, {1e-9, 1e9}, "With size theorem, a draw fails with probability at most exp(-t)")) {}

  Samples sample(const SampleRequest& request) const override {
    const toolkit::BatchRange range(request, by_theorem_ ? theorem_count(request) : count_);
    Samples samples{request.random.sphere(request.tensor.n(), range.count), range.more};
    if (max_cosine_ < 1 && request.chosen.cols() > 0) apply_angle_rule(samples.points, request.chosen);
    return samples;
  }

 private:
  Index theorem_count(const SampleRequest& request) const {
    if (!request.exponent || std::isinf(*request.exponent)) {
      throw Declined("the sampling theorem needs an L_r norm with finite r");
    }
    const double degree = std::ceil(std::max(*request.exponent, 2.0)) * request.tensor.d();
    const double count =
        std::ceil(t_ * Monomials::count(request.tensor.n(), static_cast<int>(std::min(degree, 1e9))));
    if (count > 1e10)
      throw Declined(fmt::format("the sampling theorem asks for {:.2g} points; the limit is 1e10", count));
    return static_cast<Index>(count);
  }

  void apply_angle_rule(Matrix& points, const Matrix& chosen) const {
    // A high power of the largest cosine lies between this sum and its mean, which settles most points.
    constexpr int order = 32;
    const Vector sums = Tensor::from_powers(order, Vector::Ones(chosen.cols()), chosen).values(points);
    const double clear = 0.999 * std::pow(max_cosine_, order);
    const double barred = 1.002 * static_cast<double>(chosen.cols()) * clear;
    const auto is_near = [&](Index p) {
      const auto breaks_rule = [&](const auto& vector) {
        return std::abs(vector.dot(points.col(p))) >= max_cosine_;
      };
      return sums[p] >= clear &&
             (sums[p] > barred || std::any_of(chosen.colwise().begin(), chosen.colwise().end(), breaks_rule));
    };
    // Points are independent, so the last one may take the place of a dropped one.
    Index kept = points.cols();
    for (Index p = points.cols() - 1; p >= 0; --p) {
      if (is_near(p)) points.col(p) = points.col(--kept);
    }
    points.conservativeResize(Eigen::NoChange, kept);
  }

  Index count_;
  double max_cosine_;
  bool by_theorem_;
  double t_;
};

}  // namespace srank::plugins

SRANK_PLUGIN(srank::plugins::Uniform, "uniform", "Uniform points on the sphere, with the paper's angle rule");
