// For any tensor q, the nuclear norm of f is at least <f, q> / |q|_inf. Each step of the search offers a q, with
// the largest value that a few climbs found. That gives an estimate of the lower end, and a proof of |q|_inf a
// bound.
#include "narrowing.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace srank::plugins {
namespace {

/// The kernel's check may ask for far more effort than further steps could use.
constexpr double max_step_effort = 2;
/// Of the width that is wanted, the search may leave the first share, and the proof of the dual the second.
constexpr double width_for_search = 0.25;
constexpr double width_for_proof = 0.125;
/// A proof costs more than a step. It waits until it could end the search, but no longer than this many steps.
constexpr Index steps_between_proofs = 8;
/// A search proves many duals, so each gets this share of the usual work.
constexpr double proof_effort = 0.1;
/// Where the proof is loose a much closer search would not show, so the wanted width grows, up to this.
constexpr double max_settled_width = 0.02;
/// The upper end falls about geometrically, so all later steps gain less than this many times the last.
constexpr double remaining_gains = 5;

class Narrowing {
 public:
  Narrowing(const StandIn& stand_in, const NarrowingSettings& settings, const NormRequest& request,
            NuclearBracket& found)
      : stand_in_(stand_in),
        settings_(settings),
        request_(request),
        found_(found),
        search_(stand_in.tensor, request.random),
        width_(std::min(request.accuracy.value_or(settings.accuracy), request.threshold ? settings.accuracy : 1)) {
  }

  void run() {
    const auto steps =
        static_cast<Index>(static_cast<double>(settings_.steps) * std::min(request_.effort, max_step_effort));
    for (Index step = 1; step <= steps && !found_.answers(request_, settings_.accuracy); ++step) {
      search_.step(request_.interrupted);
      take_cover();
      take_dual();
      if (is_plainly_above_threshold()) return;
      if (step == steps || step % steps_between_proofs == 0 || could_a_proof_end_it()) prove_dual();
      if (has_closed()) return;
    }
  }

 private:
  struct Dual {
    Tensor tensor;
    double pairing;
  };

  double upper() const { return found_.cover.upper(); }

  void take_cover() {
    Cover cover = search_.cover();
    last_gain_ = std::abs(std::exchange(last_upper_, cover.upper()) - cover.upper());
    found_.take(std::move(cover), stand_in_);
  }

  void take_dual() {
    const double pairing = search_.pairing();
    if (!(search_.dual_peak() > 0 && pairing / search_.dual_peak() > estimate_)) return;
    estimate_ = pairing / search_.dual_peak();
    unproved_ = Dual{search_.dual(), pairing};
  }

  /// A decomposer only asks whether it may stop, and needs no proof that it may not.
  bool is_plainly_above_threshold() const {
    if (!request_.threshold || !request_.is_search()) return false;
    return estimate_ > *request_.threshold || upper() - remaining_gains * last_gain_ > *request_.threshold;
  }

  bool has_closed() const { return upper() - estimate_ <= width_for_search * width_ * upper(); }

  bool could_a_proof_end_it() const {
    const double likely_lower = estimate_ * (1 - width_for_search * width_);
    return has_closed() || request_.is_answered(likely_lower, upper(), settings_.accuracy);
  }

  void prove_dual() {
    if (!unproved_ || estimate_ <= found_.lower) return;
    const Dual dual = std::move(*unproved_);
    unproved_.reset();
    const Measurement size = settings_.dual_norm->measure({.tensor = dual.tensor,
                                                           .random = request_.random,
                                                           .accuracy = width_for_proof * width_,
                                                           .effort = request_.prove ? 1 : proof_effort,
                                                           .interrupted = request_.interrupted});
    if (size.evidence != Evidence::statistical)
      found_.raise(dual.pairing / size.sure_upper() - stand_in_.slack, "dual");
    estimate_ = std::min(estimate_, dual.pairing / size.value);
    if (!request_.threshold) width_ = std::max(width_, std::min(max_settled_width, 1 - size.value / size.upper));
  }

  const StandIn& stand_in_;
  const NarrowingSettings& settings_;
  const NormRequest& request_;
  NuclearBracket& found_;
  NuclearSearch search_;
  /// The relative width that is wanted.
  double width_;
  /// The lower end that the best dual so far would give, if its largest value is the one that was found.
  double estimate_ = 0;
  std::optional<Dual> unproved_;
  double last_upper_ = infinity;
  double last_gain_ = infinity;
};

}  // namespace

void narrow_by_search(const StandIn& stand_in, const NarrowingSettings& settings, const NormRequest& request,
                      NuclearBracket& found) {
  Narrowing(stand_in, settings, request, found).run();
}

}  // namespace srank::plugins
