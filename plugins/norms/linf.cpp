#include <algorithm>
#include <cmath>
#include <srank/plugin.hpp>

#include "common/linalg.hpp"
#include "common/subspace.hpp"
#include "norms/shared/exact_lr.hpp"
#include "norms/shared/semidefinite.hpp"
#include "norms/shared/sup_bounds.hpp"

namespace srank::plugins {

/// The largest |f| on the unit sphere. A point attains the lower end; the upper end is the best of several proofs,
/// tried from the cheapest until the request is answered.
class Linf final : public Norm {
 public:
  explicit Linf(Setup& setup)
      : method_(setup.choice("method", {"auto", "flattening", "sos", "net", "barvinok"},
                             "The proof of the upper end; auto tries each")),
        accuracy_(setup.real("accuracy", 5e-7, {0, 1}, "The relative width at which to stop")),
        effort_(setup.real("effort", 1, {1e-6, 1e6}, "A multiple of the work that each proof may take")),
        starts_(setup.integer("starts", 64, {1, 1e6}, "Climbs for the lower end")) {
    if (method_ == "sos" && !has_semidefinite_solver) {
      setup.refuse("method", "sos needs CSDP: install it (Debian: libsdp-dev) and build srank again");
    }
  }

  Measurement measure(const NormRequest& request) const override {
    const Tensor& g = request.tensor;
    const auto restriction = g.n() > 2 ? restrict_to_leading(g, 1e-13, request.random) : std::nullopt;
    const bool is_restricted = restriction && restriction->loss <= 1e-11 * g.magnitude();
    const Tensor& small = is_restricted ? restriction->tensor : g;
    const auto [best, upper, method] = bracket(small, is_restricted ? restriction->loss : 0, request);
    const Vector point =
        is_restricted ? (restriction->basis * best.points.col(0)).normalized() : Vector(best.points.col(0));
    const double value = std::abs(g.values(point)[0]);
    Measurement result =
        Measurement::bounds({value, std::max(0.0, value - g.rounding()), std::max(upper, value)}, method);
    result.point = point;
    return result;
  }

  // Each even L_r norm is within Barvinok's factor of this one, and has the type-2 constant sqrt(r - 1).
  NormFacts facts(int n, int d) const override {
    double type2 = infinity;
    for (double r = 2; r < 1e6; r = 2 * std::ceil(0.6 * r))
      type2 = std::min(type2, std::sqrt(r - 1) * barvinok_factor(n, d, r));
    return {type2, std::max(l2_over_hs(n, d), std::pow(n, (1 - d) / 2.0)), 1, infinity};
  }

 private:
  struct Bracket {
    Peaks best;
    double upper;
    std::string method;
  };

  Bracket bracket(const Tensor& g, double loss, const NormRequest& request) const {
    Bracket found{highest_point(g, request.random), g.hs_bounds(1).upper + loss, "hs"};
    if (g.n() == 1 || g.d() == 1 || g.magnitude() == 0) return found;
    // The kernel's check may ask for far more effort, which helps a sample but hardly a proof.
    const double effort = effort_ * std::min(request.effort, 2.0);
    const double rounding = g.rounding() + loss;
    const auto enough = [&](double value) {
      const double width = request.accuracy.value_or(accuracy_);
      const double close = width < 1 ? (value - 2 * rounding) / (1 - width) : infinity;
      const bool may_be_below = request.threshold && value <= *request.threshold;
      return std::max(value + 4 * rounding, may_be_below ? std::min(close, *request.threshold - loss) : close);
    };
    bool is_possible = method_ == "auto";
    const auto prove = [&](const char* name, const auto& bound) {
      const double value = std::abs(found.best.values[0]);
      const bool is_done =
          request.is_answered(value - rounding, found.upper, accuracy_) || found.upper <= value + 8 * rounding;
      if (method_ != "auto" && method_ != name) return;
      const double upper = is_done || request.interrupted() ? found.upper : bound() + loss;
      is_possible = is_possible || std::isfinite(upper);
      if (upper >= found.upper) return;
      found.upper = upper;
      found.method = name;
    };
    prove("second-moment", [&] { return second_moment_bound(g); });
    prove("flattening", [&] { return flattening_bound(g, effort); });
    prove("sos", [&] { return sos_bound(g, 0, request.accuracy ? effort : 4 * effort); });
    prove("net", [&] { return net_bound(g, found.best, enough, effort, request.interrupted); });
    prove("sos", [&] { return sos_bound(g, 1, effort); });
    prove("barvinok", [&] { return barvinok_bound(g, effort, request.interrupted); });
    if (!is_possible)
      throw Declined("the method " + method_ + " is too costly at this size; raise effort, or use auto");
    return found;
  }

  Peaks highest_point(const Tensor& g, Random& random) const {
    if (g.d() == 2 && g.n() <= 2000) {
      const Matrix vectors = eigenpairs(g.flattening(1)).vectors;
      const Matrix ends = side_by_side(vectors.leftCols(1), vectors.rightCols(1));
      return best_of({ends, g.values(ends)}, 1);
    }
    const Peaks rough = find_peaks(g, random, 32 * starts_, starts_, {.steps = 60, .tolerance = 1e-9});
    return best_of(climb(g, best_of(rough, 4).points, {.steps = 500, .tolerance = 1e-16}), 1);
  }

  std::string method_;
  double accuracy_;
  double effort_;
  Index starts_;
};

}  // namespace srank::plugins

SRANK_PLUGIN(srank::plugins::Linf, "linf", "Largest absolute value on the unit sphere, with both ends proved");
