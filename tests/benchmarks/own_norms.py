"""Fits on entries and points, completion, and fits in L_inf."""
from __future__ import annotations

from pathlib import Path
from typing import Any

import numpy as np

from arrays import planted_array, powers_array, saved
from harness import CASES, ROOT, Row, Rows, baseline, fastest, srank

# Tune on other seeds than these.
SEEDS = range(411, 421)


def known_entries(n: int, d: int, share: float, seed: int) -> Any:
    chances = np.random.default_rng([seed, 1]).random((n,) * d)
    return chances[tuple(np.sort(np.indices(chances.shape), axis=0))] < share


def distinct_indices(n: int, d: int) -> Any:
    return np.array([len(set(at)) == d for at in np.ndindex((n,) * d)]).reshape((n,) * d)


def data_norms(folder: Path) -> Rows:
    wines = np.loadtxt(ROOT / "experiments/data/wine.csv", delimiter=",", skiprows=1)
    wines = (wines - wines.mean(axis=0)) / wines.std(axis=0)
    third, fourth = CASES / "wine-3.npy", CASES / "wine-4.npy"
    known = known_entries(20, 3, 0.3, 1)
    holed = saved(folder, "holed", known * planted_array(20, 3, 10, 1))
    for work, file, array, r, share, most in [
        ("Planted (20, 3, 10), 30% known, at 1e-4", holed, known, 2, 1e-4, 10),
        ("`wine-3`, distinct indices, at 0.1", third, distinct_indices(13, 3), 2, 0.1, 12),
        ("`wine-4`, distinct indices, at 0.1", fourth, distinct_indices(13, 4), 2, 0.1, 19),
        ("`wine-3`, entries with r = 8, at 0.1", third, np.ones((13,) * 3), 8, 0.1, 14),
        ("`wine-4`, on the wines, at 0.01", fourth, wines, 2, 0.01, 10),
    ]:
        name, key = ("points", "points") if array is wines else ("entries", "weights")
        given = saved(folder, key, 1.0 * array)
        words = ["--norm", name, "--set", f"norm.{key}={given}", "--set", f"norm.r={r}", "--epsilon", share]
        own = fastest(lambda: srank("approx", file, *words, "--relative", "--json")).json
        plain = baseline("listed", file, given, r, share)
        yield Row(f"{work}: rank", own["rank"], "<=", min(most, plain["rank"]), f"SciPy: {plain['rank']}")
        least = 3 if name == "points" else 10  # on points, NumPy too spends its time in BLAS
        yield Row("The same: speed", plain["seconds"] / own["seconds"], ">=", least, f"{own['seconds']:.2g} s")


def completes(folder: Path, n: int, d: int, rank: int, share: float, seed: int) -> tuple[bool, float]:
    whole, known = planted_array(n, d, rank, seed), known_entries(n, d, share, seed)
    file = saved(folder, "holed", np.where(known, whole, np.nan))
    fit = srank("approx", file, "--missing", "ignore", "--epsilon", 1e-8, "--relative", "--json").json
    miss = whole - powers_array(np.array(fit["weights"]), np.array(fit["vectors"]), d)
    return bool(np.linalg.norm(miss[~known]) <= 1e-6 * np.linalg.norm(whole[~known])), fit["seconds"]


def long_list(folder: Path, n: int = 2000, rank: int = 5, count: int = 1_000_000, spare: int = 10_000) -> Rows:
    random = np.random.default_rng(SEEDS[0])
    vectors = random.standard_normal((rank, n))
    tuples = random.permutation(np.unique(np.sort(random.integers(n, size=(count + 2 * spare, 3))), axis=0))
    listed, unseen = tuples[:count], tuples[count:]

    def entries(weights: Any, rows: Any, at: Any) -> Any:
        return weights @ rows[:, at].prod(axis=2)

    ones = np.ones(rank)
    np.savez(folder / "list.npz", format=1, n=n, indices=listed, values=entries(ones, vectors, listed))
    words = ["--norm", "entries", "--set", "norm.keep=listed", "--epsilon", 1e-8, "--relative", "--json"]
    done = srank("approx", folder / "list.npz", *words)
    wanted = entries(ones, vectors, unseen)
    miss = entries(np.array(done.json["weights"]), np.array(done.json["vectors"]), unseen) - wanted
    work = f"A million entries of a planted ({n}, 3, {rank})"
    yield Row(f"{work}: MB", done.megabytes, "<=", 1000, f"rank {done.json['rank']}, {done.seconds:.2g} s")
    yield Row("The same: error on other entries", float(np.linalg.norm(miss) / np.linalg.norm(wanted)), "<=", 1e-6)


def completion(folder: Path) -> Rows:
    for n, d, rank, share in (30, 3, 20, 0.2), (15, 4, 30, 0.3):
        successes, seconds = np.sum([completes(folder, n, d, rank, share, seed) for seed in SEEDS], axis=0)
        work = f"Planted ({n}, {d}, {rank}), {share:.0%} known: draws completed to 1e-6, of ten"
        yield Row(work, successes, ">=", 9, f"{seconds / len(SEEDS):.2g} s each")
    yield from long_list(folder)


def minimax(folder: Path) -> Rows:
    for name, share, most in ("gaussian-8-4", 0.3, 21), ("wine-4", 0.05, 14), ("wine-3", 0.055, 11):
        done = srank("approx", CASES / f"{name}.npy", "--norm", "linf", "--epsilon", share, "--relative", "--json")
        yield Row(f"`{name}` at {share} in L_∞: rank", done.json["rank"], "<=", most, f"{done.seconds:.2g} s")
