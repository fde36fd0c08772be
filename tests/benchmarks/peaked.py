"""Seeded tensors with up to 200 peaks and an exact L_r norm: weighted sums of d-th powers of orthonormal vectors."""
from __future__ import annotations

import decimal
import itertools
import json
import math
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import numpy as np

STORAGES = ["sparse", "powers", "packed", "mixed", "cancelling"]
MAX_PACKED_ENTRIES = 50_000


def exact_norm(n: int, d: int, r: int, weights: list[float]) -> float:
    """Of the sum of w_i x_i^d on the sphere in R^n. Either r is even, or d is even and no weight is negative."""
    with decimal.localcontext(decimal.Context(prec=100, Emin=decimal.MIN_EMIN, Emax=decimal.MAX_EMAX)):
        # The mean of g^(dk) for a normal g, over k!. The series of independent terms multiply.
        moments = [Decimal(0 if d * k % 2 else math.prod(range(d * k - 1, 0, -2))) for k in range(r + 1)]
        series = [Decimal(1)] + [Decimal(0)] * r
        for weight in weights:
            own = [moments[0]] + [Decimal(weight) ** k * moments[k] / math.factorial(k) for k in range(1, r + 1)]
            series = [sum((series[k - j] * own[j] for j in range(k + 1)), Decimal(0)) for k in range(r + 1)]
        mean = series[r] * math.factorial(r) / math.prod(range(n, n + d * r, 2))
        return float(mean ** (Decimal(1) / r))


@dataclass
class Peaked:
    name: str
    r: int
    norm: float
    text: str


def stored(storage: str, d: int, weights: Any, n: int, random: np.random.Generator) -> dict[str, Any]:
    listed = {"sparse": len(weights), "mixed": len(weights) // 2}.get(storage, 0)
    vectors = np.zeros((len(weights) - listed, n))
    vectors[:, listed:] = np.linalg.qr(random.standard_normal((n - listed, n - listed)))[0][: len(vectors)]
    tensor: dict[str, Any] = {"format": 1, "n": n, "d": d}
    if listed > 0:
        tensor.update(indices=[[i] * d for i in range(listed)], values=weights[:listed].tolist())
    weights = weights[listed:]
    if storage == "packed":
        tuples = np.array(list(itertools.combinations_with_replacement(range(n), d)))
        return {**tensor, "entries": sum(w * v[tuples].prod(axis=1) for w, v in zip(weights, vectors)).tolist()}
    if storage == "cancelling":
        # Heavy terms that add up to nothing, ahead of those that count.
        decoys = np.linalg.qr(random.standard_normal((n, n)))[0][random.integers(n, size=40)]
        weights = np.r_[np.full(40, 5.0), np.full(40, -5.0), weights]
        vectors = np.r_[decoys, decoys, vectors]
    return {**tensor, "weights": weights.tolist(), "vectors": vectors.tolist()} if len(weights) > 0 else tensor


def peaked(seed: int) -> Peaked:
    random = np.random.default_rng(seed)
    storage = STORAGES[seed % len(STORAGES)]
    d = int(random.choice([2, 3, 4, 5, 6, 8, 10, 13, 16, 20, 30, 40]))
    n = int(random.choice([2, 3, 5, 8, 12, 16, 24, 40, 60, 100, 150, 200]))
    while storage == "packed" and math.comb(n + d - 1, d) > MAX_PACKED_ENTRIES:
        n -= 1
    r = int(random.choice([1, 2, 3, 4, 5, 6, 8, 12, 16, 25, 32, 50]))
    count = n if random.random() < 0.8 else int(random.integers(1, n + 1))
    weights = [
        np.ones(count),
        random.uniform(0.5, 1.5, count),
        np.exp(random.standard_normal(count)),
        np.r_[np.ones(count - 1), 2.0],
    ][random.integers(4)]
    r += r % 2 * (d % 2)
    if r % 2 == 0 and random.random() < 0.5:
        weights = weights * random.choice([-1, 1], count)
    text = json.dumps(stored(storage, d, weights, n, random))
    return Peaked(f"seed {seed}: {storage}, n = {n}, d = {d}, r = {r}", r, exact_norm(n, d, r, weights.tolist()), text)
