#include <srank/plugin.hpp>
#include <srank/toolkit/fit.hpp>

/// Adds a term at the highest peak of the residual, fits all terms together, and repeats.
class Greedy final : public srank::Decomposer {
 public:
  explicit Greedy(srank::Setup& setup)
      : patience_(setup.real("patience", 100, {0}, "How long a fit may creep toward the tolerance")),
        rounds_(setup.metric("rounds", "How many peaks were added")) {}

  srank::DecomposeResult decompose(const srank::DecomposeRequest& request) const override {
    const srank::toolkit::Fitter fitter(request);
    srank::toolkit::Candidate fit = fitter.fit(request.start, patience_);
    for (int round = 0, stalled = 0;; ++round) {
      rounds_.set(round);
      request.progress(fit.terms.rank(), fit.error);
      if (fit.passes) return {fit.terms, srank::Stop::converged};
      if (const auto stop = request.limit(fit.terms.rank())) return {fit.terms, *stop};
      if (stalled == max_stalled_rounds) return {fit.terms, srank::Stop::stalled};

      const srank::toolkit::Peaks peak = fitter.peaks(fit.terms);
      const srank::toolkit::Candidate next = fitter.fit(fit.terms.extended(peak.points), patience_);
      stalled = next.is_better_than(fit) ? 0 : stalled + 1;
      fit = next;
    }
  }

 private:
  static constexpr int max_stalled_rounds = 5;  // outside HS, one more term need not help at once
  double patience_;
  srank::Metric rounds_;
};

SRANK_PLUGIN(Greedy, "greedy", "Adds one peak at a time, and fits all terms together");
