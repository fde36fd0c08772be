"""--keep-trying and --exact."""
from __future__ import annotations

import itertools
import math
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np

from arrays import gaussian_array, planted_array, saved
from harness import Row, Rows, srank

POSITIVE = ["--epsilon", 1e-8, "--set", "algorithm.positive=true"]
PERMANENT = "a*e*i + a*f*h + b*d*i + b*f*g + c*d*h + c*e*g"
DETERMINANT = "a*e*i - a*f*h - b*d*i + b*f*g + c*d*h - c*e*g"
# (n, d, rank), each below the generic rank and not among the exceptions, so that a generic such sum is unique.
UNIQUE_SHAPES = [(2, 7, 3), (3, 4, 4), (3, 6, 8), (4, 3, 4), (4, 4, 7), (4, 5, 10), (5, 4, 10), (6, 3, 8), (8, 3, 10),
                 (10, 4, 10)]


def radial(n: int, d: int) -> str:
    return f"({' + '.join(f'x{i}^2' for i in range(1, n + 1))})^{d // 2}"


def symmetric_records(folder: Path) -> Rows:
    for n, target, seeds, needed in [(16, 144, 5, 3), (23, 276, 3, 1)]:
        words = ["approx", "--poly", radial(n, 4), *POSITIVE, "--keep-trying", "--time-limit", 120, "--json"]
        runs = [srank(*words, "--seed", seed, statuses=(0, 1)).json for seed in range(11, 11 + seeds)]
        ranks = [run["rank"] if run["status"] == "ok" else math.inf for run in runs]
        work = f"\\|x\\|⁴ with positive weights, n = {n}: seeds of {seeds} with {target} terms in two minutes"
        yield Row(work, sum(rank <= target for rank in ranks), ">=", needed, f"ranks {ranks}")


def hard_tensors(folder: Path) -> dict[str, list[object]]:
    """Tune on others than these."""

    def relative(name: str, array: Any, epsilon: float) -> list[object]:
        return [saved(folder, name, array), "--epsilon", epsilon, "--relative"]

    pairs = itertools.product(range(3), repeat=3)
    trace_of_cube = " + ".join(f"x{i}{j}*x{j}{k}*x{k}{i}" for i, j, k in pairs)
    return {
        "Gaussian (9, 4)": relative("a", gaussian_array(9, 4, 501), 0.25),
        "Gaussian (16, 3)": relative("b", gaussian_array(16, 3, 502), 0.3),
        "Gaussian (7, 5)": relative("c", gaussian_array(7, 5, 503), 0.3),
        "Gaussian (5, 6)": relative("d", gaussian_array(5, 6, 504), 0.15),
        "Gaussian (11, 4) in L₂": [*relative("e", gaussian_array(11, 4, 505), 0.35), "--norm", "l2"],
        "planted (7, 3, 11)": relative("f", planted_array(7, 3, 11, 506), 1e-8),
        "planted (8, 4, 60)": relative("g", planted_array(8, 4, 60, 507), 0.03),
        "tr X³, 3 × 3": ["--poly", trace_of_cube, "--epsilon", 0.01, "--relative"],
        "\\|x\\|⁸, n = 3": ["--poly", radial(3, 8), *POSITIVE],
        "\\|x\\|⁶, n = 6": ["--poly", radial(6, 6), "--epsilon", 0.1, "--relative", *POSITIVE[2:]],
    }


def against_seeds(folder: Path) -> Rows:
    ranks = {}
    for name, words in hard_tensors(folder).items():
        runs = [srank("approx", *words, "--seed", seed, "--json") for seed in range(30)]
        seconds = sum(done.seconds for done in runs)
        kept = srank("approx", *words, "--keep-trying", "--time-limit", seconds, "--json")
        ranks[name] = kept.json["rank"], min(done.json["rank"] for done in runs)
    long, best = np.sum(list(ranks.values()), axis=0)
    detail = "; ".join(f"{name}: {one} and {other}" for name, (one, other) in ranks.items())
    yield Row("Ten hard tensors: terms saved on the best of 30 seeds, in their time", best - long, ">=", 1, detail)
    yield Row("The same: tensors with more terms", sum(one > other for one, other in ranks.values()), "<=", 0)


def planted_terms(n: int, d: int, rank: int, seed: int) -> dict[tuple[int, ...], int]:
    """Weights by their vectors, which have no common factor, and start with a positive entry."""
    rng = np.random.default_rng(seed)
    terms: dict[tuple[int, ...], int] = {}
    while len(terms) < rank:
        vector = tuple(map(int, rng.integers(-4, 5, n)))
        if math.gcd(*vector) == 1 and vector > (0,) * n:
            terms[vector] = int(rng.choice([-3, -2, -1, 1, 2, 3]))
    return terms


def expanded(terms: dict[tuple[int, ...], int], n: int, d: int) -> str:
    monomials = []
    for indices in itertools.combinations_with_replacement(range(n), d):
        orders = math.factorial(d) // math.prod(math.factorial(indices.count(i)) for i in set(indices))
        entry = sum(weight * math.prod(vector[i] for i in indices) for vector, weight in terms.items())
        monomials.append(f"({orders * entry})*{'*'.join(f'x{i + 1}' for i in indices)}")
    return " + ".join(monomials)


def exact_terms(folder: Path) -> Rows:
    known = [("xyz", "x*y*z", 4), ("x₁⋯x₅", "x1*x2*x3*x4*x5", 16), ("the 3 × 3 permanent", PERMANENT, 16),
             ("the 3 × 3 determinant", DETERMINANT, 20)]
    for name, form, rank in known:
        runs = [srank("approx", "--poly", form, "--exact", "--seed", seed, "--json") for seed in range(11, 21)]
        found = sum("exact" in done.json and done.json["rank"] <= rank for done in runs)
        detail = f"{np.mean([done.seconds for done in runs]):.2g} s each"
        needed = 5 if form == DETERMINANT else 10
        yield Row(f"Seeds of ten with {rank} rational terms for {name}", found, ">=", needed, detail)
    recovered = 0
    for seed, (n, d, rank) in enumerate(UNIQUE_SHAPES * 10, 600):
        terms = planted_terms(n, d, rank, seed)
        (folder / "form.txt").write_text(expanded(terms, n, d))
        exact = srank("approx", folder / "form.txt", "--exact", "--json", statuses=(0, 1)).json.get("exact")
        pairs = zip(exact["vectors"], exact["weights"]) if exact else []
        recovered += {tuple(map(int, vector)): Fraction(weight) for vector, weight in pairs} == terms
    yield Row("Expanded sums of up to ten powers: draws of 100 with the planted terms", recovered, ">=", 95)
