#include "measuring_norm.hpp"

#include <srank/monomials.hpp>

namespace srank::plugins {
namespace {

// At an effort of 1. A new term takes a measurement for each packed entry, and a step one for each unknown. A call
// of a small norm in Python takes about a tenth of a millisecond, so the search gets ten seconds or so.
constexpr double most_entries = 500;
constexpr double most_unknowns = 250;
constexpr double most_calls = 1e5;
/// A difference means nothing if the norm's interval is wider than this share of the tensor's norm.
constexpr double widest_interval = 1e-9;

/// Counts the calls, and watches that they stay exact.
class WatchedNorm final : public Norm {
 public:
  WatchedNorm(const Norm& norm, double allowed_width) : norm_(norm), allowed_width_(allowed_width) {}

  Measurement measure(const NormRequest& request) const override {
    Measurement found = norm_.measure(request);
    ++calls_;
    is_exact_ = is_exact_ && found.upper - found.lower <= allowed_width_ + widest_interval * found.value;
    return found;
  }
  NormFacts facts(int n, int d) const override { return norm_.facts(n, d); }

  double calls() const { return calls_; }
  bool is_exact() const { return is_exact_; }

 private:
  const Norm& norm_;
  double allowed_width_;
  mutable double calls_ = 0;
  mutable bool is_exact_ = true;
};

DecomposeResult with_note(DecomposeResult result, const std::string& reason) {
  result.note = "the fit was in HS, and this norm only tested it. It gives no gradient, and " + reason;
  return result;
}

}  // namespace

DecomposeResult refined_by_differences(const DecomposeRequest& request, RefineSettings settings,
                                       DecomposeResult in_hs) {
  const char* too_costly = "differences would cost too much. Let it give its gradient, or raise the effort";
  const char* inexact = "is not exact enough for differences. With Measurement.gradient it would be fitted itself";
  const Tensor& f = request.tensor;
  const bool passes = in_hs.stop == Stop::converged;
  if (passes && in_hs.terms.rank() <= std::max<Index>(request.rank_floor, 1)) return in_hs;
  if (request.norm.facts(f.n(), f.d()).nuclear) {
    in_hs.note =
        "the fit was in HS, and the nuclear norm only tested it. Its own fit needs order 3 or more, at most 2,000 "
        "entries and no max_weight_sum";
    return in_hs;
  }
  if (request.interrupted())
    return with_note(std::move(in_hs), "time ran out before differences were tried. Let it give its gradient");
  const Measurement size = request.norm.measure({.tensor = f,
                                                 .random = request.random,
                                                 .accuracy = 1,
                                                 .interrupted = request.interrupted,
                                                 .unit = request.unit,
                                                 .search = true});
  if (size.evidence != Evidence::exact) return with_note(std::move(in_hs), inexact);
  const double affordable_rank = settings.effort * most_unknowns / f.n();
  const bool can_start = static_cast<double>(in_hs.terms.rank()) <= affordable_rank;
  if (Monomials::count(f.n(), f.d()) > settings.effort * most_entries || affordable_rank < 1 ||
      !(passes || can_start))
    return with_note(std::move(in_hs), too_costly);

  const WatchedNorm norm(request.norm, widest_interval * size.value);
  const auto is_spent = [&] { return norm.calls() > settings.effort * most_calls || !norm.is_exact(); };
  const DecomposeRequest watched{
      .tensor = f,
      .epsilon = request.epsilon,
      .norm = norm,
      .sampler = request.sampler,
      .random = request.random,
      .max_rank =
          passes ? std::min(in_hs.terms.rank() - 1, static_cast<Index>(affordable_rank)) : request.max_rank,
      .rank_floor = request.rank_floor,
      .accept_estimate = request.accept_estimate,
      .want_curve = request.want_curve,
      .unit = request.unit,
      .interrupted = [&] { return is_spent() || request.interrupted(); },
      .progress = request.progress,
      .checkpoint = request.checkpoint};
  settings.by_differences = true;
  RankSearch search(watched, settings);
  // Terms that pass in HS are spent on what the norm may not see, so the search grows its own.
  DecomposeResult found = search.finish(search.run(passes ? Decomposition() : in_hs.terms));
  const Measurement error = request.error(found.terms);
  if (found.curve.size() < in_hs.curve.size() && is_spent()) found.curve = in_hs.curve;
  if (request.accepts(error)) {
    found.stop = request.interrupted() ? Stop::interrupted : Stop::converged;
    return found;
  }
  if (!passes && error.value < request.error(in_hs.terms).value) {
    found.stop = request.limit(found.terms.rank()).value_or(Stop::stalled);
    return found;
  }
  if (!norm.is_exact()) return with_note(std::move(in_hs), inexact);
  return is_spent() || watched.max_rank + 1 < in_hs.terms.rank() ? with_note(std::move(in_hs), too_costly) : in_hs;
}

}  // namespace srank::plugins
