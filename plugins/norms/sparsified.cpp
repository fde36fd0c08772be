#include <fmt/format.h>

#include <srank/plugin.hpp>
#include <srank/toolkit/draw.hpp>
#include <srank/toolkit/sphere.hpp>

namespace srank::plugins {

/// The L_inf norm as in the paper's section 6: replace f by few terms q, and bound those.
/// Then |f|_inf <= |q|_inf + |f - q|_inf, and the last is at most the error in HS.
class Sparsified final : public Norm {
 public:
  explicit Sparsified(Setup& setup)
      : method_(setup.choice("method", {"sparsify-span", "sparsify-l2k"},
                             "Sample in the terms' span, or climb and bound them by an L_2k norm")),
        epsilon_(setup.real("epsilon", 0.1, {0}, "The error that sparsifying may add")),
        is_relative_(setup.flag("relative", true, "That error is a share of the tensor's norm")) {
    const bool by_l2k = method_ == "sparsify-l2k";
    if (by_l2k) setup.fix("norm.method", "barvinok");
    linf_ = setup.norm("norm", "linf", "Bounds the few terms on the sphere");
    error_norm_ = setup.norm("error_norm", "hs", "The norm in which the tensor is sparsified; at least L_inf");
    sampler_ = setup.sampler("sampler", by_l2k ? "ascent" : "span", "Finds the point");
    decomposer_ = setup.decomposer("algorithm", "maurey", "Sparsifies the tensor");
    if (linf_->facts(2, 2).exponent != infinity) setup.refuse("norm", "must be an L_inf norm to maximise");
    if (!bounds_sup(2, 2)) setup.refuse("error_norm", "must be at least as large as the L_inf norm");
  }

  Measurement measure(const NormRequest& request) const override {
    // The width is set by epsilon, so a comparison with a threshold is left to the norm itself.
    if (request.threshold) return linf_->measure(request);
    const Tensor& f = request.tensor;
    if (!bounds_sup(f.n(), f.d()))
      throw Declined("at this shape error_norm is not known to be at least as large as the L_inf norm");
    const auto [terms, error] = sparsify(request);
    const Tensor few = (Tensor::zero(f.n(), f.d()) - terms).prepared() * -1;
    const Measurement size =
        linf_->measure({.tensor = few, .random = request.random, .interrupted = request.interrupted});
    const Vector point = best_sample(few, request);
    const double upper = (size.sure_upper() + error.sure_upper()) * (1 + 4 * unit_roundoff);
    const std::string method = fmt::format("{} to {} terms, then {}", method_, terms.rank(), size.method);
    return toolkit::attained_at(f, point, toolkit::Side::magnitude, upper, method)
        .resting_on(size)
        .resting_on(error);
  }

  NormFacts facts(int n, int d) const override { return linf_->facts(n, d); }
  RankFloor rank_floor(const FloorRequest& request) const override { return linf_->rank_floor(request); }

 private:
  /// The relative widths that the tensor's norm and the error need.
  static constexpr double size_accuracy = 0.005;
  static constexpr double error_accuracy = 0.05;
  /// A decomposer's tolerance must be above 0, and its square too.
  static constexpr double least_epsilon = 1e-150;
  /// The size of a batch fixes the points that a seed gives.
  static constexpr int coordinates_per_batch = 65'536;
  static constexpr int least_batch = 32;

  Vector best_sample(const Tensor& few, const NormRequest& request) const {
    const SampleRequest batches{few, request.random, std::max(least_batch, coordinates_per_batch / few.n())};
    const toolkit::Peaks best = toolkit::draw_best(*sampler_, batches, {.interrupted = request.interrupted});
    return best.size() > 0 ? best.points.col(0).normalized() : Vector(Vector::Unit(few.n(), 0));
  }

  bool bounds_sup(int n, int d) const {
    const NormFacts facts = error_norm_->facts(n, d);
    return facts.hs_lower >= 1 || facts.exponent == infinity;
  }

  /// The terms, and their error as measured afresh. The labels fix the terms that a seed gives.
  std::pair<Decomposition, Measurement> sparsify(const NormRequest& request) const {
    const std::uint64_t seed = request.random();
    const auto measured = [&](const Tensor& g, const char* label, double accuracy) {
      Random random(seed, label);
      return error_norm_->measure(
          {.tensor = g, .random = random, .accuracy = accuracy, .interrupted = request.interrupted});
    };
    const Tensor& f = request.tensor;
    const double epsilon =
        is_relative_ ? epsilon_ * measured(f, "size/0", size_accuracy).lower : epsilon_ / request.unit;
    Random random(seed, "decompose/0");
    const Decomposition terms = decomposer_
                                    ->decompose({.tensor = f,
                                                 .epsilon = std::max(epsilon, least_epsilon),
                                                 .norm = *error_norm_,
                                                 .sampler = *sampler_,
                                                 .random = random,
                                                 .unit = request.unit,
                                                 .interrupted = request.interrupted})
                                    .terms.nonzero();
    return {terms, measured(f - terms, "check/0", error_accuracy)};
  }

  std::string method_;
  double epsilon_;
  bool is_relative_;
  std::shared_ptr<const Norm> linf_;
  std::shared_ptr<const Norm> error_norm_;
  std::shared_ptr<const Sampler> sampler_;
  std::shared_ptr<const Decomposer> decomposer_;
};

}  // namespace srank::plugins

SRANK_PLUGIN(srank::plugins::Sparsified, "sparsified",
             "L_inf by way of few terms near the tensor: the paper's section 6");
