#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <srank/plugin.hpp>
#include <srank/toolkit/mixture.hpp>
#include <srank/toolkit/proofs.hpp>
#include <srank/toolkit/sphere.hpp>
#include <srank/toolkit/subspace.hpp>
#include <srank/toolkit/work.hpp>
#include "binary_norm.hpp"
#include "interpolation.hpp"
#include "sampled_lr.hpp"

namespace srank::plugins {

/// The L_r norm of the polynomial on the unit sphere, with its probability measure.
class Lr final : public Norm {
 public:
  explicit Lr(Setup& setup)
      : r_(setup.real("r", 2, {1}, "The exponent; inf hands over to linf, whose parameters are then under `sup`")),
        method_(setup.choice(
            "method", {"auto", "closed-form", "quadrature", "sampling"},
            "auto takes an exact way for even r if one is cheap, then proved ends, and else sampling")),
        sampling_{setup.real("confidence", 0.999, {0.5, 1 - 1e-12}, "The chance that a sampled interval holds"),
                  setup.real("accuracy", 0.005, {0, 1}, "The relative width at which sampling stops"),
                  static_cast<double>(setup.integer("samples", 1'000'000, {2048}, "The usual limit on samples"))} {
    if (method_ == "closed-form" && r_ != 2) setup.refuse("method", "closed-form needs r = 2");
    if (method_ == "quadrature" && std::fmod(r_, 2) != 0) setup.refuse("method", "quadrature needs an even r");
    if (method_ == "sampling" && std::isinf(r_)) setup.refuse("method", "sampling needs a finite r");
    if (std::isinf(r_)) sup_ = setup.norm("sup", "linf", "The norm that stands for r = inf");
  }

  Measurement measure(const NormRequest& request) const override {
    if (sup_) return sup_->measure(request);
    const auto smaller = is_closed_form() ? std::nullopt : request.tensor.without_unused_variables();
    const auto found = smaller ? measure_on_subspace(request, *smaller) : std::nullopt;
    return found ? *found : measure_as_stored(request);
  }

  NormFacts facts(int n, int d) const override {
    if (sup_) return sup_->facts(n, d);
    if (r_ >= 2) return {std::sqrt(r_ - 1), toolkit::l2_over_hs(n, d), 1, r_};
    const double hs_lower = toolkit::l2_over_hs(n, d) * toolkit::lr_over_l2(n, d, r_);
    return {std::nullopt, std::isnormal(hs_lower) ? hs_lower : 0, 1, r_};
  }

  RankFloor rank_floor(const FloorRequest& request) const override {
    if (sup_) return sup_->rank_floor(request);
    return r_ == 2 ? toolkit::l2_floor(request) : toolkit::lr_floor(request, r_);
  }

 private:
  /// In multiply-adds. A search gets an exact way only where that is as quick as a sample. A check or a reported
  /// number may take a second or so, and a proof a minute.
  static constexpr double search_exact_work = 5e6;
  static constexpr double quick_exact_work = 1e8;
  static constexpr double usual_exact_work = 3e10;
  static constexpr double max_exact_effort = 4;
  static constexpr double proving_exact_work = 2e12;
  /// For each of `samples`, beside the tensor's own cost: what a search spends on a norm near its threshold.
  static constexpr double close_call_work = 4000;
  /// For the bound on L_inf that stands in for a high even norm: up to about 450 rows, and to within this factor.
  static constexpr double quick_flattening_effort = 0.01;
  static constexpr double close_sup = 1.02;
  /// Directions that carry this share of the gradients are left out, if that costs at most the second share of
  /// the norm, and leaves at most the third of the directions.
  static constexpr double negligible_share = 1e-10;
  static constexpr double negligible_loss = 1e-5;
  static constexpr double most_kept_directions = 0.75;
  /// Above this the logarithms of the moments have too few digits left.
  static constexpr double max_reduced_power = 1e12;

  /// A bound on the rounding of log_sphere_moment, which subtracts logarithms of gamma functions.
  static double log_moment_error(int n, double p) {
    return 4 * static_cast<double>(std::numeric_limits<long double>::epsilon()) * (n + p) * std::log(n + p + 2);
  }

  static Measurement with_relative_error(Measurement found, double error) {
    const Interval wider{found.value, found.lower * (1 - error - 0x1p-51), found.upper * (1 + error + 0x1p-51)};
    if (found.evidence == Evidence::exact) return Measurement::up_to_rounding(wider, found.method);
    found.lower = wider.lower;
    found.upper = wider.upper;
    return found;
  }

  bool is_closed_form() const { return r_ == 2 && (method_ == "auto" || method_ == "closed-form"); }

  /// `smaller` is the request's tensor in some of its variables or directions.
  std::optional<Measurement> measure_on_subspace(const NormRequest& request, const Tensor& smaller) const {
    const int n = request.tensor.n();
    const double p = r_ * smaller.d();
    const double share = toolkit::lr_share_of_subspace(n, smaller.n(), smaller.d(), r_);
    // One variable leaves nothing to sample.
    if (!std::isnormal(share) || p > max_reduced_power || (smaller.n() == 1 && method_ == "sampling"))
      return std::nullopt;
    return with_relative_error(measure_as_stored(request.about(smaller, share)), log_moment_error(n, p) / r_)
        .scaled(share);
  }

  /// Nothing unless the tensor depends on few directions, and the others take next to nothing of its norm.
  std::optional<Measurement> by_leading_directions(const NormRequest& request) const {
    const Tensor& g = request.tensor;
    Random random = request.random;
    std::optional<toolkit::Restriction> restriction;
    toolkit::completes(request.interrupted,
                       [&] { restriction = toolkit::restrict_to_leading(g, negligible_share, random); });
    if (!restriction || restriction->tensor.n() > most_kept_directions * g.n()) return std::nullopt;
    double loss = restriction->loss;
    if (g.is_sum_of_powers() && g.terms().rank() < g.n()) {
      const double power = toolkit::lr_share_of_subspace(g.n(), 1, g.d(), r_);
      loss = std::min(loss, power * restriction->loss_of_few_terms() + toolkit::lr_bounds(g, r_).rounding);
    }
    auto found = measure_on_subspace(request, restriction->tensor);
    if (!found || !(loss < negligible_loss * found->lower)) return std::nullopt;
    return with_relative_error(*found, loss / found->lower);
  }

  Measurement measure_as_stored(const NormRequest& request) const {
    const Tensor& g = request.tensor;
    if (g.n() == 1 || g.magnitude() == 0) return Measurement::up_to_rounding(g.hs_bounds(), "closed-form");
    if (is_closed_form()) return Measurement::up_to_rounding(toolkit::l2_norm(g), "closed-form");
    if (method_ == "sampling") return sampled_norm(request, r_, sampling_);
    if (method_ == "quadrature") return by_quadrature(request);

    const auto exact = even_norm(request, r_, exact_work(request));
    if (exact && is_good(*exact, request)) return *exact;
    if (const auto ends = g.n() == 2 ? binary_norm(request, r_, sampling_.accuracy) : std::nullopt) return *ends;
    if (const auto found = request.is_search() ? std::nullopt : by_leading_directions(request)) return *found;
    if (const auto ends = request.threshold && !request.is_search() ? by_interpolation(request) : std::nullopt)
      return *ends;
    const bool may_break_tie = !exact && request.is_search() && std::fmod(r_, 2) == 0;
    const TieBreaker tie_breaker = [&] { return exact_for_close_call(request); };
    const Measurement sampled = sampled_norm(request, r_, sampling_, may_break_tie ? tie_breaker : TieBreaker());
    return exact && exact->upper - exact->lower <= sampled.upper - sampled.lower ? *exact : sampled;
  }

  /// Terms that cancel can leave an exact way with a wide interval.
  bool is_good(const Measurement& exact, const NormRequest& request) const {
    if (exact.method == "quadrature") return true;
    return request.threshold ? exact.upper <= *request.threshold || exact.lower > *request.threshold
                             : request.is_answered(exact.lower, exact.upper, sampling_.accuracy);
  }

  /// With the work that sampling would spend, but no more than the check has: that must be able to confirm it.
  std::optional<Measurement> exact_for_close_call(const NormRequest& request) const {
    const double work = sampling_.max_samples * (close_call_work + request.tensor.cost());
    const auto exact = even_norm(request, r_, request.effort * std::min(work, usual_exact_work));
    return exact && is_good(*exact, request) ? exact : std::nullopt;
  }

  Measurement by_quadrature(const NormRequest& request) const {
    const double cost = toolkit::quadrature_cost(request.tensor, r_);
    if (cost > 1e15) {
      throw Declined(fmt::format("quadrature would take {:.1e} operations; use method auto or sampling", cost));
    }
    const auto is_due = [&] { return cost > quick_exact_work && request.interrupted(); };
    const auto exact =
        toolkit::unless_interrupted(is_due, [&] { return toolkit::quadrature_norm(request.tensor, r_); });
    return exact ? Measurement::up_to_rounding(*exact, "quadrature") : sampled_norm(request, r_, sampling_);
  }

  static std::optional<Measurement> even_norm(const NormRequest& request, double r, double work) {
    // Once time is up the quickest ways still beat a first sample.
    if (auto quick = toolkit::even_norm(request.tensor, r, std::min(work, quick_exact_work));
        work <= quick_exact_work || (quick && (quick->evidence == Evidence::exact || quick->method != "terms"))) {
      return quick;
    }
    std::optional<Measurement> found;
    toolkit::completes(request.interrupted, [&] { found = toolkit::even_norm(request.tensor, r, work); });
    return found;
  }

  static double exact_work(const NormRequest& request) {
    if (request.is_search()) return search_exact_work * request.effort;
    return request.prove ? proving_exact_work : usual_exact_work * std::min(request.effort, max_exact_effort);
  }

  std::optional<Measurement> by_interpolation(const NormRequest& request) const {
    std::optional<Interval> ends;
    toolkit::completes(request.interrupted, [&] {
      ends = settle_by_interpolation(
          r_, request.threshold.value_or(0), [&](double r) { return even_norm(request, r, exact_work(request)); },
          [&] { return sup_bound(request); });
    });
    if (!ends) return std::nullopt;
    // The ends can be far apart, so a sample tells the value between them.
    NormRequest estimate = request.about(request.tensor);
    std::tie(estimate.threshold, estimate.effort) = std::tuple(std::nullopt, 1);
    ends->value = std::clamp(sampled_norm(estimate, r_, sampling_).value, ends->lower, ends->upper);
    return Measurement::bounds(*ends, "interpolation");
  }

  static double sup_bound(const NormRequest& request) {
    const Tensor& g = request.tensor;
    const double quick = std::min(g.hs_bounds(1).upper, toolkit::flattening_bound(g, quick_flattening_effort));
    if (!request.prove) return quick;
    const toolkit::SquaresSearch search{.enough = [](double value) { return close_sup * value; },
                                        .work = proving_exact_work,
                                        .interrupted = request.interrupted};
    const toolkit::Peaks start = toolkit::first_centres(g, request.random);
    return std::min(quick, toolkit::squares_bound(g, start, search, request.random).upper);
  }

  double r_;
  std::string method_;
  Sampling sampling_;
  std::shared_ptr<const Norm> sup_;
};

}  // namespace srank::plugins

SRANK_PLUGIN(srank::plugins::Lr, "lr", "L_r norm on the unit sphere, for any real r >= 1");
