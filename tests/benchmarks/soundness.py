"""Floors of tensors that are known to lie within epsilon of k terms."""
from __future__ import annotations

import json
import os
from pathlib import Path
from typing import Any

import numpy as np

from arrays import gaussian_array, powers_array
from harness import Row, Rows, sweep

SEEDS = range(10_000, 12_000)
SHAPES = [(6, 2), (3, 3), (5, 3), (7, 3), (2, 4), (4, 4), (5, 4), (3, 5), (2, 6), (3, 6), (2, 7)]
NORMS = ["hs", "l1", "l2", "l3", "l4", "l8", "linf", "nuclear", "entries", "points", "normal"]
# More than any of the shapes has packed entries, so that `points` has a floor.
POINTS = 200
# Above the rounding of the sum of the terms and the rest.
SLACK = 1 + 1e-9


def terms_and_rest(seed: int) -> tuple[int, Any, Any]:
    """Half have orthogonal terms with a rest on the next direction, where k terms only just suffice."""
    random = np.random.default_rng(seed)
    n, d = SHAPES[seed % len(SHAPES)]
    size = 10 ** random.uniform(-4, -0.3)
    if seed % 2 == 0:
        k = int(random.integers(1, n))
        basis = np.linalg.qr(random.standard_normal((n, n)))[0]
        vectors, rest = basis[:k], powers_array(size, basis[k:k + 1], d)
    else:
        k = int(random.integers(1, 2 * n))
        vectors, rest = random.standard_normal((k, n)) / np.sqrt(n), gaussian_array(n, d, seed)
        rest *= size / np.linalg.norm(rest)
    return k, powers_array(random.choice([-1, 1], k) * random.uniform(0.5, 2, k), vectors, d), rest


def norm_of(name: str, seed: int) -> Any:
    n = SHAPES[seed % len(SHAPES)][0]
    return {"name": name, "points": f"points{n}.npy"} if name == "points" else name


def in_order(folder: Path, name: str, settings: dict[str, Any], cases: list[dict[str, Any]]) -> list[Any]:
    """One record for each case. The seed tells them apart."""
    numbered = [{**case, "seed": number} for number, case in enumerate(cases)]
    file = folder / f"{name}.yaml"
    # Samples and nuclear searches would take most of the time. A rough upper end still serves as epsilon.
    file.write_text(json.dumps({**settings, "norm.steps": 2, "norm.samples": 8192, "cases": numbered}))
    return sorted(sweep(file, folder / name, "--jobs", os.cpu_count()), key=lambda record: record["params"]["seed"])


def sound_floors(folder: Path) -> Rows:
    for n, _ in SHAPES:
        np.save(folder / f"points{n}.npy", np.random.default_rng(n).standard_normal((POINTS, n)))
    ranks = []
    for seed in SEEDS:
        k, terms, rest = terms_and_rest(seed)
        np.save(folder / f"f{seed}.npy", terms + rest)
        np.save(folder / f"rest{seed}.npy", rest)
        ranks += [k] * len(NORMS)
    pairs = [(seed, norm) for seed in SEEDS for norm in NORMS]
    rests = [{"tensor": {"file": f"rest{seed}.npy"}, "norm": norm_of(norm, seed)} for seed, norm in pairs]
    sizes = in_order(folder, "rests", {"task": "norm"}, rests)
    wholes = [
        {"tensor": {"file": f"f{seed}.npy"}, "norm": norm_of(norm, seed), "epsilon": SLACK * size["upper"]}
        for (seed, norm), size in zip(pairs, sizes, strict=True)
    ]
    # A search that fails at once leaves the floor no rank to stop at.
    algorithm = {"name": "energy-increment", "max_rank": 1}
    records = in_order(folder, "wholes", {"prove": True, "algorithm": algorithm}, wholes)
    gaps = np.array([record["rank_lower_bound"] for record in records]) - ranks
    work = f"Floors above k, for {len(SEEDS):,} tensors within ε of k terms, each in {len(NORMS)} norms"
    yield Row(work, int((gaps > 0).sum()), "<=", 0, f"{(gaps == 0).mean():.0%} of the floors are k")
