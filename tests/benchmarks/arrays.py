"""Full symmetric arrays that several benchmarks use."""
from __future__ import annotations

from pathlib import Path
from typing import Any

import numpy as np


def saved(folder: Path, name: str, array: Any) -> Path:
    np.save(folder / f"{name}.npy", array)
    return folder / f"{name}.npy"


def powers_array(weights: Any, vectors: Any, d: int) -> Any:
    """`vectors` has one per row."""
    rank, n = vectors.shape
    products = [np.ones((rank, 1))]
    for _ in range(d - d // 2):
        products.append((products[-1][:, :, None] * vectors[:, None, :]).reshape(rank, -1))
    return ((products[d // 2].T * weights) @ products[-1]).reshape((n,) * d)


def planted_array(n: int, d: int, rank: int, seed: int = 0) -> Any:
    rng = np.random.default_rng(seed)
    vectors = rng.standard_normal((rank, n))
    vectors /= np.linalg.norm(vectors, axis=1, keepdims=True)
    return powers_array(rng.uniform(0.5, 2, rank), vectors, d)


def gaussian_array(n: int, d: int, seed: int) -> Any:
    """Averaged over all orders of its indices, one more index at a time."""
    array: Any = np.random.default_rng(seed).standard_normal((n,) * d)
    for last in range(d):
        array = sum(array.swapaxes(other, last) for other in range(last + 1)) / (last + 1)
    return array
