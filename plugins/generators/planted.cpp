#include <fmt/format.h>

#include <srank/plugin.hpp>
#include <srank/toolkit/work.hpp>

namespace srank::plugins {

/// The paper's test tensor: m standard normal weights on uniform directions, plus noise |x|^d, whose L_r norm
/// is `noise`. For odd d the noise is a Gaussian tensor with that HS norm.
class Planted final : public Generator {
 public:
  explicit Planted(Setup& setup)
      : m_(setup.integer("m", 10, {0}, "The number of terms")), gaussian_(setup.generator("", "gaussian", "")) {
    const char* help = "The multiple of |x|^d that is added, or for odd d the HS norm of a Gaussian tensor";
    if (setup.text("noise", "epsilon/2", help) != "epsilon/2") noise_ = setup.real("noise", 0, {0, 1e300}, help);
  }

  // The label fixes the tensors that a seed gives, which users have published.
  Generated generate(const GenerateRequest& request) const override {
    Random random = request.stream(fmt::format("planted/{}/{}/{}", request.n, request.d, m_));
    const Decomposition truth{random.normal(m_, 1), random.sphere(request.n, m_)};
    const double noise = noise_for(request.epsilon);
    const Tensor terms =
        Tensor::from_powers(request.d, truth.weights, truth.vectors, request.d % 2 == 0 ? noise : 0);
    if (request.d % 2 == 0 || noise == 0) return {terms, truth};
    const Tensor direction = gaussian_->generate(request).tensor;
    return {terms + direction * (noise / direction.hs_norm()), truth};
  }

  void check(int n, int d, std::optional<double> epsilon) const override {
    // A run holds four copies of the terms, and of a batch of points.
    constexpr double batch = 100;
    toolkit::require_memory(4.0 * sizeof(double) * n * (static_cast<double>(m_) + batch),
                            fmt::format("m = {} terms", m_));
    if (d % 2 == 1 && noise_for(epsilon) > 0) gaussian_->check(n, d, epsilon);
  }

 private:
  double noise_for(std::optional<double> epsilon) const { return noise_.value_or(epsilon.value_or(0) / 2); }

  Index m_;
  std::shared_ptr<const Generator> gaussian_;
  std::optional<double> noise_;
};

}  // namespace srank::plugins

SRANK_PLUGIN(srank::plugins::Planted, "planted", "The paper's random terms, plus noise");
