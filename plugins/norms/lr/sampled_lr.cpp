// The r-th power of the norm is the mean of X = |g|^r / density over points of a mixture. A sample bounds that
// mean from below by itself. The upper end also needs a cap on X, which is proved or else comes from a search for
// peaks and Markov chains.
#include "sampled_lr.hpp"

#include <algorithm>
#include <cmath>
#include <srank/toolkit/sphere.hpp>
#include <srank/toolkit/work.hpp>
#include "markov_chains.hpp"
#include "mean_sample.hpp"
#include "narrow_peaks.hpp"

namespace srank::plugins {
namespace {

constexpr double first_sample_size = 2048;
/// A batch has at most this many points, coordinates and multiply-adds.
constexpr double max_batch_points = 1024;
constexpr double max_batch_numbers = 1e6;
constexpr double max_batch_work = 2e9;
constexpr Index batches_at_once = 64;
/// Multiply-adds, for tensors so large that the limit on samples would take minutes.
constexpr double work_limit = 1e11;
constexpr double large_array_cost = 1e5;
/// The effort for a request that wants no width. A search asks for many, and can add a term where one is close.
constexpr double comparison_share = 0.25;
/// For a number that is no result itself, as the norm behind a relative tolerance. The last doubling of a sample
/// takes half the time, and less than a third off the width.
constexpr double ingredient_share = 0.5;
/// A call is close if this many points leave it open, and put the norm above this share of the threshold.
constexpr double glance_size = 8192;
constexpr double close_below = 0.9;
/// The value seldom falls by more than this share of its distance from the lower end.
constexpr double lucky_share = 0.3;
constexpr double peak_search_patience = 2048;
constexpr double peak_search_work_limit = 3 * work_limit;

/// The risk is shared by the lower ends of two mixtures, the upper end under the proved cap, and twice each by the
/// upper ends under caps from chains and by the mass above those.
constexpr double risk_shares = 7;
/// A proved cap of up to this many times the mean costs fewer samples than chains would.
constexpr double affordable_cap = 100;
/// The share of the wanted width that goes to the mass above a cap from chains, and the most mass that is put
/// there.
constexpr double width_for_tail = 0.3;
constexpr double max_tail = 0.15;
/// Covers the rounding of the points' lengths, of their weights and of the logarithms.
constexpr double weight_rounding = 1e-9;

double share_of_effort(const NormRequest& request) {
  if (request.accuracy >= 1) return comparison_share;
  return request.accuracy && !request.threshold && !request.prove ? ingredient_share : 1;
}

/// From the L_2 norm: by Hoelder's inequality, or by hypercontractivity for r > 2.
double bound_from_l2(const Tensor& g, double r, double sup) {
  const double l2 = toolkit::l2_norm(g, 1e-3).upper;
  if (r <= 2) return l2;
  const double by_hoelder = std::pow(l2, 2 / r) * std::pow(sup, 1 - 2 / r);
  return std::min(by_hoelder, std::pow(r - 1, g.d() / 2.0) * l2) * (1 + weight_rounding);
}

class SampledNorm {
 public:
  SampledNorm(const NormRequest& request, double r, const Sampling& sampling)
      : request_(request),
        g_(request.tensor),
        r_(r),
        sampling_(sampling),
        risk_((1 - sampling.confidence) / risk_shares),
        effort_(request.effort * share_of_effort(request)),
        proved_(toolkit::lr_bounds(g_, r)),
        sup_(g_.magnitude() * (1 + weight_rounding)),
        centres_(toolkit::first_centres(g_, request.random)),
        mixture_(centres_, g_.d(), r) {}

  Measurement measure(const TieBreaker& tie_breaker) {
    draw(first_sample_size);
    report();
    if (const auto exact = tie_breaker && is_close_call() ? tie_breaker() : std::nullopt) return *exact;
    // Each step leaves a valid interval behind, so time may run out anywhere.
    toolkit::completes(request_.interrupted, [&] {
      if (!is_answered() && !is_plainly_above_threshold()) narrow();
    });
    return result_;
  }

 private:
  double root(double log_mean) const { return std::exp(log_mean / r_); }
  double accuracy() const { return request_.accuracy.value_or(sampling_.accuracy); }
  bool is_answered() const { return request_.is_answered(result_.lower, result_.upper, sampling_.accuracy); }
  double lucky_value() const { return result_.value - lucky_share * (result_.value - result_.lower); }
  double point_cost() const { return g_.cost() + mixture_.cost(); }
  double most_samples() const { return effort_ * std::min(sampling_.max_samples, work_limit / point_cost()); }
  bool may_draw_more() const { return sample_.size() < most_samples(); }

  void draw(double count) {
    const auto size = static_cast<Index>(std::ceil(
        std::min({max_batch_points, max_batch_numbers / g_.n(), std::max(32.0, max_batch_work / point_cost())})));
    for (auto left = static_cast<Index>(std::ceil(count / static_cast<double>(size))); left > 0;
         left -= batches_at_once) {
      std::vector<MeanSample> parts(std::min(left, batches_at_once));
      const std::uint64_t seed = request_.random();
      toolkit::parallel_for(std::ssize(parts), [&](Index part) {
        Random random(seed + part);
        const Matrix points = mixture_.draw(size, random);
        const auto log_power = [&](double value) { return r_ * std::log(std::abs(value)); };
        parts[part] = MeanSample(g_.values(points).unaryExpr(log_power) + mixture_.log_weights(points));
      });
      for (const MeanSample& part : parts) sample_.add(part);
    }
  }

  void double_sample() {
    draw(sample_.size());
    report();
  }

  /// The share of the mass that may lie above the cap.
  double tail() const { return chains_ > 0 ? std::log(1 / cap_risk_) / static_cast<double>(chains_) : 0; }

  void report() {
    const double lower = root(sample_.log_lower(risk_)) * (1 - weight_rounding) - proved_.rounding;
    sampled_upper_ = log_cap_ ? root(sample_.log_upper(*log_cap_, cap_risk_)) : infinity;
    const double upper = sampled_upper_ * std::pow(1 - tail(), -1 / r_) * (1 + weight_rounding) + proved_.rounding;
    const bool is_sampled = upper < proved_.norm;
    result_.upper = is_sampled ? upper : proved_.norm;
    result_.value = std::min(root(sample_.log_mean()), result_.upper);
    result_.lower = std::clamp(lower, 0.0, result_.value);
    result_.method = is_sampled ? "sampling" : "sampling with a proved upper end";
  }

  bool is_close_call() {
    if (!request_.threshold) return false;
    const auto seems_above = [&](double share) {
      return !is_answered() && result_.value > share * *request_.threshold;
    };
    while (seems_above(1) && sample_.size() < glance_size && !request_.interrupted()) double_sample();
    return seems_above(close_below) && lucky_value() <= *request_.threshold;
  }

  /// Mass that was missed could only raise the norm, so a search that is told "too large" needs no more peaks.
  bool is_plainly_above_threshold() {
    if (!request_.threshold || !request_.is_search()) return false;
    while (result_.value > *request_.threshold && !is_answered() && may_draw_more() && may_settle())
      double_sample();
    return result_.value > *request_.threshold;
  }

  /// Whether the upper end may still fall below the threshold within a search's effort. The error of the value
  /// falls with the root of the sample's size, and the lower end shows how large it is now.
  bool may_settle() const {
    if (!request_.threshold || !request_.is_search() || sample_.size() < glance_size) return true;
    const double last_margin = (result_.value - result_.lower) * std::sqrt(sample_.size() / most_samples());
    return lucky_value() + last_margin <= *request_.threshold;
  }

  void lower_proved_bound() {
    sup_ = std::min(sup_, g_.hs_bounds(1).upper);
    proved_.norm = std::min({proved_.norm, sup_, bound_from_l2(g_, r_, sup_)});
    report();
  }

  void narrow() {
    // For a large array the L_2 norm costs less than the first sample, and the rest may outlast the time.
    if (g_.cost() > large_array_cost && g_.terms().rank() == 0) lower_proved_bound();
    if (find_cap()) {
      while (!is_answered() && sampled_upper_ - result_.lower > 2 * proved_.rounding && may_settle() &&
             improve()) {
      }
      if (!may_settle()) return;
      if (result_.upper < std::min(proved_.norm, 2 * result_.value)) return;
    }
    if (r_ > 2) sup_ = std::min(sup_, toolkit::flattening_bound(g_, std::min(effort_, 1.0)));
    lower_proved_bound();
    const auto is_vague = [&] {
      return result_.value - result_.lower > accuracy() / 2 * result_.value + proved_.rounding;
    };
    while (is_vague() && may_draw_more()) double_sample();
  }

  /// Returns false if the search for peaks could not show that the mixture covers the mass.
  bool find_cap() {
    sup_ = std::min(sup_, g_.hs_bounds(1).upper);
    proved_.norm = std::min(proved_.norm, sup_);
    const double proved_cap = r_ * std::log(sup_ + 2 * g_.rounding()) + mixture_.largest_log_weight();
    if (proved_cap <= sample_.log_mean() + std::log(affordable_cap)) {
      log_cap_ = proved_cap;
      report();
      return true;
    }
    if (result_.value <= proved_.rounding) return false;
    const auto patience = static_cast<Index>(std::min(effort_, 1.0) * peak_search_patience);
    const PeakList peaks =
        find_narrow_peaks({g_, r_, result_.value, centres_, patience,
                           std::max(request_.effort, 1.0) * peak_search_work_limit, request_.random});
    if (peaks.centres) {
      mixture_ = toolkit::PeakMixture(*peaks.centres, g_.d(), r_);
      sample_ = {};
      draw(first_sample_size);
      report();
    }
    if (peaks.is_complete) run_chains(std::min(chains_for(width_for_tail * r_ * accuracy()), max_chains()));
    return peaks.is_complete;
  }

  double chains_for(double tail) const { return std::log(1 / risk_) / std::min(tail, max_tail); }

  double max_chains() const {
    const double affordable = std::min(sampling_.max_samples, work_limit / g_.cost()) / values_per_chain;
    return std::max(chains_for(max_tail), effort_ * affordable);
  }

  void run_chains(double count) {
    const auto more = static_cast<Index>(std::ceil(count));
    const double found = log_cap_by_chains(g_, r_, mixture_, more, request_.random);
    log_cap_ = std::max(log_cap_.value_or(found), found);
    if (chains_ > 0) cap_risk_ /= 2;
    chains_ += more;
    report();
  }

  /// Works on the larger cause of the width. Returns false once the effort is spent.
  bool improve() {
    const auto chains = static_cast<double>(chains_);
    const bool may_run_more = chains_ > 0 && 4 * chains <= max_chains();
    if (may_run_more && tail() / r_ > sampled_upper_ / result_.value - 1) {
      run_chains(3 * chains);
      return true;
    }
    if (!may_draw_more()) return false;
    double_sample();
    return true;
  }

  const NormRequest& request_;
  const Tensor& g_;
  double r_;
  const Sampling& sampling_;
  double risk_;
  double effort_;
  toolkit::LrBounds proved_;
  /// A proved bound on |g|.
  double sup_;
  toolkit::Peaks centres_;
  toolkit::PeakMixture mixture_;
  MeanSample sample_;
  std::optional<double> log_cap_;
  /// Halves with each further batch of chains.
  double cap_risk_ = risk_;
  Index chains_ = 0;
  /// The upper end before the tail and the rounding are added.
  double sampled_upper_ = infinity;
  Measurement result_{.evidence = Evidence::statistical, .confidence = sampling_.confidence};
};

}  // namespace

Measurement sampled_norm(const NormRequest& request, double r, const Sampling& sampling,
                         const TieBreaker& tie_breaker) {
  return SampledNorm(request, r, sampling).measure(tie_breaker);
}

}  // namespace srank::plugins
