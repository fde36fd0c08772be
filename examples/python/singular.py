import numpy as np
import srank


class Singular(srank.Sampler):
    """Starts from the flattening's singular vectors."""

    def __init__(self, setup: srank.Setup) -> None:
        self.count = setup.integer("count", 500, "Points per draw", min=1)

    def sample(self, request: srank.SampleRequest) -> srank.Samples:
        flat = request.tensor.flattening(1)
        squares, vectors = np.linalg.eigh(flat @ flat.T)
        count = min(self.count, request.count)
        # Random mixtures that favour the leading vectors, and first those vectors themselves.
        points = (vectors * np.sqrt(np.maximum(squares, 1e-200))) @ request.random.normal(len(flat), count)
        leading = min(count, len(flat))
        points[:, :leading] = vectors[:, -leading:]
        return srank.Samples(points / np.linalg.norm(points, axis=0))
