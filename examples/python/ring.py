import numpy as np
import srank


class Ring(srank.Generator):
    """Powers of neighbouring variables around a ring."""

    def __init__(self, setup: srank.Setup) -> None:
        self.link = setup.real("link", 0.5, "The next variable's share", min=0, max=1)

    def generate(self, request: srank.GenerateRequest) -> srank.Generated:
        weights = np.array([1 + request.random.uniform() for _ in range(request.n)])
        vectors = np.eye(request.n) + self.link * np.roll(np.eye(request.n), 1, axis=0)
        tensor = srank.Tensor.from_powers(request.d, weights, vectors)
        return srank.Generated(tensor, truth=srank.Decomposition(weights, vectors))
