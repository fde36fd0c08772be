#include <algorithm>
#include <cmath>
#include <srank/plugin.hpp>
#include <srank/toolkit/linalg.hpp>
#include <srank/toolkit/peaks.hpp>
#include <srank/toolkit/proofs.hpp>
#include <srank/toolkit/sphere.hpp>
#include <srank/toolkit/subspace.hpp>
#include <srank/toolkit/work.hpp>
#include "bracket.hpp"

namespace srank::plugins {

/// The largest |f| on the unit sphere. A point attains the lower end; the upper end is the best of several proofs,
/// tried from the cheapest until the request is answered.
class Linf final : public Norm {
 public:
  explicit Linf(Setup& setup)
      : proofs_{setup.choice("method", {"auto", "flattening", "sos", "net", "barvinok"},
                             "The proof of the upper end; auto tries each"),
                setup.real("accuracy", 5e-7, {0, 1}, "The relative width at which to stop"),
                setup.real("effort", 1, {1e-6, 1e6}, "A multiple of the work that each proof may take")},
        starts_(setup.integer("starts", 64, {1, 1e6}, "Climbs for the lower end")) {}

  Measurement measure(const NormRequest& request) const override {
    if (auto found = toolkit::in_fewer_variables(request, *this)) return *found;
    const Tensor& g = request.tensor;
    const auto restriction = lossless_restriction(request);
    const Tensor& small = restriction ? restriction->tensor : g;
    const double loss = restriction ? restriction->loss : 0;
    SupBracket found = prove_upper_end(small, loss, highest_point(small, request), proofs_, request);
    if (restriction) {
      found.best.points = toolkit::product(restriction->basis, found.best.points).normalized();
      found.certificate = nullptr;
    }
    if (request.want_certificate) found = with_certificate(std::move(found), proofs_, request);
    Measurement result =
        toolkit::attained_at(g, found.best.points.col(0), toolkit::Side::magnitude, found.upper, found.method);
    result.certificate = std::move(found.certificate);
    return result;
  }

  RankFloor rank_floor(const FloorRequest& request) const override { return toolkit::sup_floor(request); }

  // Each even L_r norm is within Barvinok's factor of this one, and has the type-2 constant sqrt(r - 1).
  NormFacts facts(int n, int d) const override {
    double type2 = infinity;
    for (double r = 2; r < 1e6; r = 2 * std::ceil(0.6 * r))
      type2 = std::min(type2, std::sqrt(r - 1) * toolkit::barvinok_factor(n, d, r));
    const double by_entries = std::pow(n, (1 - d) / 2.0);
    return {type2, std::max(toolkit::l2_over_hs(n, d), std::isnormal(by_entries) ? by_entries : 0), 1, infinity};
  }

 private:
  /// The multiply-adds of one step of all climbs.
  static constexpr double quick_climb_work = 1e6;
  /// At a high order only a start at the right term finds its peak.
  static constexpr Index max_term_starts = 8;
  /// Up to this n a matrix's eigenvectors take about a second.
  static constexpr int max_matrix_size = 2000;
  /// Directions that carry this share of the gradients are rounding, and leaving them out may cost the second.
  static constexpr double negligible_share = 1e-13;
  static constexpr double max_relative_loss = 1e-11;
  /// With very many variables, a value's own rounding is more than that. The loss may be this many times as much.
  static constexpr double max_roundings_lost = 8;
  /// A restriction costs the certificate, with which the kernel confirms a search that time has cut short.
  static constexpr double most_kept_in_search = 0.75;
  /// Each climb is the best of this many random points. All climb briefly, and then the few best to the end.
  static constexpr Index points_per_start = 32;
  static constexpr Index finalists = 4;

  /// The tensor on just the directions that it depends on, if those are not all.
  static std::optional<toolkit::Restriction> lossless_restriction(const NormRequest& request) {
    const Tensor& g = request.tensor;
    if (g.n() <= 2) return std::nullopt;
    std::optional<toolkit::Restriction> found;
    toolkit::completes(request.interrupted,
                       [&] { found = toolkit::restrict_to_leading(g, negligible_share, request.random); });
    if (found && request.is_search() && found->tensor.n() > most_kept_in_search * g.n()) return std::nullopt;
    const double allowed = std::max(max_relative_loss * g.magnitude(), max_roundings_lost * g.rounding());
    return found && found->loss <= allowed ? found : std::nullopt;
  }

  toolkit::Peaks highest_point(const Tensor& g, const NormRequest& request) const {
    if (g.d() != 2 || g.n() > max_matrix_size) return by_climbing(g, request);
    const auto pairs =
        toolkit::unless_interrupted(request.interrupted, [&] { return toolkit::eigenpairs(g.flattening(1)); });
    if (!pairs) return by_climbing(g, request);
    const Matrix ends = toolkit::side_by_side(pairs->vectors.leftCols(1), pairs->vectors.rightCols(1));
    return toolkit::best_of({ends, g.values(ends)}, 1);
  }

  toolkit::Peaks by_climbing(const Tensor& g, const NormRequest& request) const {
    // Quick climbs always run to their end, so that even a late measurement has a good point.
    const auto is_late = [&] {
      return g.cost() * static_cast<double>(starts_) > quick_climb_work && request.interrupted();
    };
    const toolkit::Climb briefly{.steps = 60, .tolerance = 1e-9, .interrupted = is_late};
    const toolkit::Climb to_the_end{.steps = 500, .tolerance = 1e-16, .interrupted = is_late};
    toolkit::Peaks rough = toolkit::find_peaks(g, request.random, points_per_start * starts_, starts_, briefly);
    const toolkit::Leads starts(g);
    if (const Index count = std::min(max_term_starts, starts.heights().size()); count > 0) {
      rough = toolkit::joined(rough, toolkit::climb(g, starts.points(0, count), briefly));
    }
    return toolkit::best_of(toolkit::climb(g, toolkit::best_of(rough, finalists).points, to_the_end), 1);
  }

  ProofSettings proofs_;
  Index starts_;
};

}  // namespace srank::plugins

SRANK_PLUGIN(srank::plugins::Linf, "linf", "Largest absolute value on the unit sphere, with both ends proved");
