import srank
from srank import toolkit

MAX_STALLED_ROUNDS = 5  # outside HS, one more term need not help at once


class Greedy(srank.Decomposer):
    """Adds one peak at a time, and fits all terms together."""

    def __init__(self, setup: srank.Setup) -> None:
        self.patience = setup.real("patience", 100, "How long a fit may creep toward the tolerance", min=0)
        self.rounds = setup.metric("rounds", "How many peaks were added")

    def decompose(self, request: srank.DecomposeRequest) -> srank.DecomposeResult:
        fitter = toolkit.Fitter(request)
        fit = fitter.fit(request.start, self.patience)
        stalled = 0
        while True:
            request.progress(fit.terms.rank, fit.error)
            if fit.passes:
                return srank.DecomposeResult(fit.terms, "converged")
            if stop := request.limit(fit.terms.rank):
                return srank.DecomposeResult(fit.terms, stop)
            if stalled == MAX_STALLED_ROUNDS:
                return srank.DecomposeResult(fit.terms, "stalled")

            peak = fitter.peaks(fit.terms)
            larger = fitter.fit(fit.terms.extended(peak.points), self.patience)
            stalled = 0 if larger.is_better_than(fit) else stalled + 1
            fit = larger
            self.rounds.add()
