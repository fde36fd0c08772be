"""Many tiny tensors in one call, as for the voxels of a diffusion MRI scan, against a batched fit in NumPy."""
from __future__ import annotations

import itertools
import sys
from pathlib import Path
from typing import Any

import numpy as np

from arrays import gaussian_array, powers_array
from harness import BUILD, Row, Rows, best_time
from kernels import second_thread_row

# Tune on other seeds than this.
SEED = 601
VOXELS = 20_000
NOISE = 0.02
STEPS = 30
TUPLES = np.array(list(itertools.combinations_with_replacement(range(3), 4)))
ROOTS_OF_COUNTS = np.sqrt([len(set(itertools.permutations(indices))) for indices in TUPLES])


def crossing_fibres() -> Any:
    random = np.random.default_rng(SEED)
    fibres = random.standard_normal((VOXELS, 2, 3))
    fibres /= np.linalg.norm(fibres, axis=2, keepdims=True)
    clean = np.array([powers_array(random.uniform(0.4, 1, 2), pair, 4) for pair in fibres])
    return clean + NOISE * np.array([gaussian_array(3, 4, SEED + voxel) for voxel in range(VOXELS)])


def batched_errors(stack: Any) -> Any:
    """Damped Gauss-Newton steps on u^4 + v^4 for all voxels at once, from the plane of each trace's top axes."""
    targets = stack[:, TUPLES[:, 0], TUPLES[:, 1], TUPLES[:, 2], TUPLES[:, 3]] * ROOTS_OF_COUNTS
    sizes, axes = np.linalg.eigh(np.trace(stack, axis1=1, axis2=2))
    plane = (axes * np.sqrt(abs(sizes))[:, None, :])[:, :, :0:-1]
    pair = np.sqrt(0.5) * np.array([[1, 1], [1, -1]]) @ plane.transpose(0, 2, 1)
    pair /= np.linalg.norm(pair, axis=2, keepdims=True) ** 0.5

    def misses_of(vectors: Any) -> Any:
        return ROOTS_OF_COUNTS * np.prod(vectors[..., TUPLES], axis=3).sum(axis=1) - targets

    misses = misses_of(pair)
    damping = np.full((len(stack), 1, 1), 0.1)
    for _ in range(STEPS):
        jacobian = np.zeros((len(stack), 2, 3, len(TUPLES)))
        for place in range(4):
            others = np.prod(pair[..., np.delete(TUPLES, place, axis=1)], axis=3)
            jacobian[:, :, TUPLES[:, place], np.arange(len(TUPLES))] += ROOTS_OF_COUNTS * others
        flat = jacobian.reshape(len(stack), 6, -1)
        step = np.linalg.solve(flat @ flat.transpose(0, 2, 1) + damping * np.eye(6), flat @ misses[:, :, None])
        tried = pair - step.reshape(pair.shape)
        new_misses = misses_of(tried)
        has_gained = np.linalg.norm(new_misses, axis=1) < np.linalg.norm(misses, axis=1)
        pair[has_gained], misses[has_gained] = tried[has_gained], new_misses[has_gained]
        damping *= np.where(has_gained, 0.3, 4)[:, None, None]
    return np.linalg.norm(misses, axis=1)


def stacks(_: Path) -> Rows:
    sys.path.insert(0, str(BUILD / "python"))
    import srank

    stack = crossing_fibres()

    def seconds(threads: int) -> float:
        return best_time(lambda: srank.approximate_many(stack, rank=2, threads=threads), 1)

    own, reference = min(seconds(1) for _ in range(3)), best_time(lambda: batched_errors(stack))
    detail = f"{1e6 * own / VOXELS:.0f} against {1e6 * reference / VOXELS:.0f} µs for each"
    yield Row("`approximate_many` on 20,000 voxels: speed over NumPy's", reference / own, ">=", 2, detail)
    ratios = srank.approximate_many(stack, rank=2).errors / batched_errors(stack)
    detail = f"lower by over 1% on {100 * np.mean(ratios < 0.99):.2g}%"
    yield Row("Percent of its errors that are at most 1% higher", 100 * np.mean(ratios <= 1.01), ">=", 99, detail)
    yield second_thread_row("`approximate_many`", seconds)
