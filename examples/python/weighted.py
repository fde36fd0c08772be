import numpy as np
import srank


class Weighted(srank.Norm):
    """Fourth root of the weighted sum of the entries' fourth powers."""

    def __init__(self, setup: srank.Setup) -> None:
        self.weights = setup.array("weights", "One for each entry; all 1 by default")

    def measure(self, request: srank.NormRequest) -> srank.Measurement:
        g = request.tensor.to_array()
        slopes = g**3 if self.weights is None else self.weights * g**3
        value = float(np.sum(slopes * g)) ** (1 / 4)
        return srank.Measurement.exact(value, gradient=slopes / value**3 if value > 0 else None)

    def facts(self, n: int, d: int) -> srank.NormFacts:
        return srank.NormFacts(seminorm=self.weights is not None)
