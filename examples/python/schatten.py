import numpy as np
import srank


class Schatten(srank.Norm):
    """Schatten norm of the flattening."""

    def __init__(self, setup: srank.Setup) -> None:
        self.p = setup.real("p", 3, "The exponent", min=1, max=10)

    def measure(self, request: srank.NormRequest) -> srank.Measurement:
        spectrum = request.tensor.spectrum()
        if spectrum is None:
            raise srank.Declined("the flattening is too large")
        singular_values, rounding = spectrum
        value = float(np.sum(singular_values**self.p) ** (1 / self.p))
        error = rounding * np.sqrt(len(singular_values))
        return srank.Measurement.up_to_rounding(value, max(0, value - error), value + error, "svd")
