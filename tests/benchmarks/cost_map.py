"""What each default call costs, in every built-in norm, against the search in HS on the same tensor."""
from __future__ import annotations

import itertools
import statistics
from collections import defaultdict
from pathlib import Path
from typing import Any, Iterator

import numpy as np

from arrays import gaussian_array, planted_array, powers_array, saved
from harness import CASES, Row, Rows, Run, fastest, srank

# Tune on other seeds than this.
SEED = 601
SHAPES = [(3, 6), (7, 3), (6, 5), (12, 4), (30, 3), (20, 4)]
NORMS = ["hs", "l1", "l2", "l3", "l4", "l8", "linf", "nuclear", "entries", "normal", "points"]
TOLERANCE = ["--epsilon", 0.3, "--relative"]


def moment_array(n: int, d: int, seed: int) -> Any:
    """Of 200 standardised samples, whose columns are skewed and depend on each other."""
    random = np.random.default_rng(seed)
    table = random.exponential(size=(200, n)) @ (random.standard_normal((n, n)) / np.arange(1, n + 1)[:, None] ** 0.5)
    return powers_array(np.full(200, 1 / 200), (table - table.mean(axis=0)) / table.std(axis=0), d)


def sparse_array(n: int, d: int, seed: int) -> Any:
    """With n monomials."""
    random = np.random.default_rng(seed)
    array = np.zeros((n,) * d)
    for indices, entry in zip(random.integers(n, size=(n, d)), random.standard_normal(n)):
        for order in itertools.permutations(indices):
            array[order] = entry
    return array


def few_powers_array(n: int, d: int, seed: int) -> Any:
    return planted_array(n, d, 4, seed)


KINDS = {"Gaussian": gaussian_array, "moment": moment_array, "sparse": sparse_array, "few powers": few_powers_array}


def calls(folder: Path, n: int, seed: int) -> Iterator[tuple[str, str, list[object]]]:
    """The task, the norm, and the words that follow the input."""
    points = saved(folder, f"points-{n}", np.random.default_rng(seed).standard_normal((1000, n)))
    for norm in NORMS:
        words: list[object] = ["--norm", norm, *(["--set", f"norm.points={points}"] if norm == "points" else [])]
        yield "approx", norm, [*words, *TOLERANCE]
        yield "norm", norm, words
    yield "maximize", "linf", []


def call(task: str, file: Path, words: list[object]) -> Run:
    return srank(task, file, *words, "--threads", 1, "--json", statuses=(0, 1))


def cost_map(folder: Path) -> Rows:
    """The yardstick is the search in HS on the tensor, or on `wine-4` at 0.1 if that takes longer."""
    least = fastest(lambda: call("approx", CASES / "wine-4.npy", ["--epsilon", 0.1, "--relative"])).seconds
    seconds = defaultdict(list)
    ratios = defaultdict(list)
    for (kind, make), (n, d) in itertools.product(KINDS.items(), SHAPES):
        file = saved(folder, "tensor", make(n, d, SEED))
        yardstick = max(least, fastest(lambda: call("approx", file, TOLERANCE)).seconds)
        for task, norm, words in calls(folder, n, SEED):
            taken = call(task, file, words).seconds
            seconds[task, norm].append(taken)
            ratios[task, norm].append((taken / yardstick, f"{kind} ({n}, {d})"))
    for (task, norm), times in seconds.items():
        ratio, where = max(ratios[task, norm])
        target = 30 if task == "approx" and norm == "linf" else 10
        within = sum(each <= target for each, _ in ratios[task, norm])
        detail = f"on {where}; {within} of {len(times)} within; median {statistics.median(times):.2g} s"
        detail += f", most {max(times):.2g} s"
        yield Row(f"`{task}` in `{norm}`: most time over HS's", ratio, "<=", target, detail)


def unused_variables(folder: Path) -> Rows:
    """The same few entries or powers, in their own variables and spread over a million."""
    random = np.random.default_rng(SEED)
    own, many = 6, 1_000_000
    places = {own: np.arange(own), many: np.linspace(0, many - 1, own).astype(int)}
    edges = random.permutation(list(itertools.combinations(range(own), 3)))[:8]
    factors = random.standard_normal((own, 3))
    for n, used in places.items():
        np.savetxt(folder / f"edges-{n}.txt", used[edges] + 1, fmt="%d")
        spread = np.zeros((n, 3))
        spread[used] = factors
        np.savez(folder / f"powers-{n}.npz", weights=[3.0, -2.0, 1.0], factors=spread, order=4)
    inputs: list[tuple[str, str, list[str]]] = [
        ("Eight edges", "edges-{}.txt", ["--format", "edges"]),
        ("Three powers", "powers-{}.npz", []),
    ]
    for name, file, reading in inputs:
        for norm in ("hs", "l4", "linf", "nuclear"):
            words = [*reading, "--norm", norm, "--epsilon", 0.1, "--relative"]
            small, large = (fastest(lambda: srank("approx", folder / file.format(n), *words)) for n in places)
            detail = f"{large.seconds:.2g} s against {small.seconds:.2g} s; {large.megabytes:.0f} MB"
            work = f"{name} in `{norm}`, n = 1,000,000: time over n = {own}"
            yield Row(work, large.seconds / small.seconds, "<=", 2, detail)
