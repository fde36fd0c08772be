"""Whole searches: in the paper's norms against HS, and at high rank against the first release.

SRANK_RELEASE may hold the path of an `srank` built from commit 3f392f8. The rows that need it are left out otherwise.
"""
from __future__ import annotations

import os
from pathlib import Path
from typing import Any

import numpy as np

from arrays import gaussian_array, saved
from harness import CASES, SRANK, Row, Rows, Run, run

RELEASE = os.environ.get("SRANK_RELEASE")
# Tune on other seeds than this.
SEED = 401


def search(program: object, *words: object, seed: int = 0) -> Run:
    return run(program, "approx", *words, "--seed", seed, "--threads", 1, "--json")


def search_seconds(runs: list[Run]) -> float:
    return float(np.mean([done.json["seconds"] for done in runs]))


def lr_searches(folder: Path) -> Rows:
    for name, file, share in [
        ("a Gaussian (20, 4)", saved(folder, "gaussian", gaussian_array(20, 4, SEED)), 0.3),
        ("`wine-4`", CASES / "wine-4.npy", 0.1),
    ]:
        words = [file, "--epsilon", share, "--relative", "--norm"]
        in_hs = search_seconds([search(SRANK, *words, "hs", seed=seed) for seed in range(3)])
        for norm, label, target in [("l2", "L₂", 2), ("l4", "L₄", 5)]:
            runs = [search(SRANK, *words, norm, seed=seed) for seed in range(3)]
            own = search_seconds(runs)
            detail = f"{own:.2g} s against {in_hs:.2g} s"
            yield Row(f"Search in {label} on {name} at {share}: time over HS's", own / in_hs, "<=", target, detail)
            if RELEASE:
                released = search(RELEASE, *words, norm).json
                rank = max(done.json["rank"] for done in runs)
                detail = f"the worst of three seeds; 3f392f8 took {released['seconds']:.2g} s"
                yield Row("The same: rank against 3f392f8's", rank, "<=", released["rank"], detail)


def mixed_sources(rows: int, n: int) -> Any:
    """Laplace, uniform and exponential sources, mixed at random and whitened."""
    random = np.random.default_rng(SEED)
    kinds: list[Any] = [random.laplace, random.uniform, random.exponential]
    table = np.column_stack([kinds[i % 3](size=rows) for i in range(n)]) @ random.standard_normal((n, n))
    return np.linalg.svd(table - table.mean(axis=0), full_matrices=False)[0] * np.sqrt(rows)


def fastest_in_turns(words: list[object], turns: int) -> tuple[Run, Run]:
    """Our run and the release's. In turns, so that a slow spell of the machine meets both."""
    own, released = zip(*((search(SRANK, *words), search(RELEASE, *words)) for _ in range(turns)))
    return min(own, key=lambda done: done.seconds), min(released, key=lambda done: done.seconds)


def speed_row(work: str, own: Run, released: Run) -> Row:
    seconds, before = search_seconds([own]), search_seconds([released])
    detail = f"{seconds:.2g} s against {before:.3g} s; ×{released.seconds / own.seconds:.1f} as whole processes"
    return Row(f"{work}: speed over 3f392f8's", before / seconds, ">=", 4, detail)


def high_ranks(folder: Path) -> Rows:
    if not RELEASE:
        return
    for n, d in [(30, 4), (60, 3)]:
        words: list[object] = [saved(folder, "gaussian", gaussian_array(n, d, SEED)), "--epsilon", 0.3, "--relative"]
        own, released = fastest_in_turns(words, 3)
        yield speed_row(f"Gaussian ({n}, {d}) at 0.3", own, released)
        yield Row("The same: rank against 3f392f8's", own.json["rank"], "<=", released.json["rank"])
    words = [saved(folder, "sources", mixed_sources(50_000, 200)), "--cumulant", 4, "--whiten", "--rank", 200]
    own, released = fastest_in_turns(words, 1)
    yield speed_row("Fourth cumulant of 50,000 × 200 sources at rank 200", own, released)
    error, before = own.json["error"]["value"], released.json["error"]["value"]
    yield Row("The same: error over 3f392f8's", error / before, "<=", 1, f"{error:.8g} against {before:.8g}")
