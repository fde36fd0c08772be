"""How close the proofs come and how long they take. Times are those of whole processes, less any search for terms."""
from __future__ import annotations

import math
from pathlib import Path
from typing import Any

import numpy as np

from arrays import gaussian_array, powers_array, saved
from harness import CASES, Row, Rows, srank, sweep

# Tune the proofs on other seeds than these.
SEEDS = [101, 102, 103]
TIGHT = 1e-6

# File, relative tolerance, norm, target floor.
STORED_FLOORS = [
    ("wine-3", 0.1, "hs", 12),
    ("wine-3", 0.1, "l2", 10),
    ("wine-4", 0.1, "hs", 24),
    ("wine-4", 0.1, "l2", 13),
    ("karate-triangles", 0.3, "hs", 15),
    ("gaussian-8-4", 0.3, "hs", 23),
    ("gaussian-8-4", 0.3, "l2", 20),
    ("signed-12-4-40", 0.011, "hs", 40),
    ("signed-12-4-40", 0.011, "l2", 40),
]
# Norm, relative tolerance, n, d, target floor.
GAUSSIAN_FLOORS = [
    ("nuclear", 0.5, 4, 3, 2),
    ("nuclear", 0.5, 12, 3, 4),
    ("nuclear", 0.5, 20, 3, 7),
    ("l1", 0.05, 60, 2, 30),
    ("linf", 0.5, 14, 4, 4),
    ("linf", 0.3, 16, 3, 10),
]


def width(interval: Any) -> float:
    return float(interval["upper"] / interval["lower"] - 1)


def floors(_: Path) -> Rows:
    for name, share, norm, target in STORED_FLOORS:
        words = ["--norm", norm, "--epsilon", share, "--relative", "--prove", "--json"]
        done = srank("approx", CASES / f"{name}.npy", *words)
        work = f"Floor of `{name}` at {share:g} in {norm.upper().replace('2', '₂')}"
        detail = f"rank {done.json['rank']}; {done.seconds - done.json['seconds']:.2g} s"
        yield Row(work, done.json["rank_lower_bound"], ">=", target, detail)


def floors_by_norm(folder: Path) -> Rows:
    for norm, share, n, d, target in GAUSSIAN_FLOORS:
        words = ["--norm", norm, "--epsilon", share, "--relative", "--json"]
        done = srank("approx", saved(folder, "f", gaussian_array(n, d, SEEDS[0])), *words)
        detail = f"by {done.json['rank_lower_bound_method']}; rank {done.json['rank']}; {done.seconds:.2g} s"
        work = f"Default floor of a Gaussian ({n}, {d}) at {share:g} in `{norm}`"
        yield Row(work, done.json["rank_lower_bound"], ">=", target, detail)

    words = ["--epsilon", 0.3, "--relative", "--prove", "--json"]
    done = srank("approx", saved(folder, "f", gaussian_array(13, 3, SEEDS[0])), *words)
    work = "Floor of a Gaussian (13, 3) at 0.3 with `--prove`, where a flattening has 13 rows"
    yield Row(work, done.json["rank_lower_bound"], ">=", 14, f"rank {done.json['rank']}; {done.seconds:.2g} s")

    widths = []
    for n, d in (24, 4), (40, 3), (12, 6):
        basis = np.linalg.qr(np.random.default_rng(SEEDS[0]).standard_normal((n, n)))[0]
        file = saved(folder, "f", powers_array(np.ones(n), basis, d))
        widths.append(width(srank("norm", file, "--norm", "nuclear", "--json").json))
    yield Row("Nuclear norm of n orthogonal powers, at (24, 4), (40, 3), (12, 6): widest", max(widths), "<=", 1e-3)

    done = srank("approx", CASES / "paper-row-4.json", "--norm", "l8", "--epsilon", 0.3, "--prove", "--json")
    proved_width = width(done.json["error"]) if done.json["error"]["evidence"] != "statistical" else math.inf
    work = "L₈ on the paper's fourth row with `--prove`: width of the proved error"
    yield Row(work, proved_width, "<=", 0.01, f"{done.seconds:.2g} s")


def sup_norms(folder: Path) -> Rows:
    for n, d, target in (30, 3, TIGHT), (10, 6, TIGHT), (32, 4, TIGHT), (40, 4, 0.05):
        files = [saved(folder, str(seed), gaussian_array(n, d, seed)) for seed in SEEDS]
        runs = [srank("norm", file, "--norm", "linf", "--json") for file in files]
        widths, seconds = sorted(width(done.json) for done in runs), sum(done.seconds for done in runs)
        detail = f"{', '.join(f'{each:.2g}' for each in widths)}; {seconds / len(runs):.2g} s each"
        yield Row(f"L_∞ of a Gaussian ({n}, {d}): median relative width", widths[1], "<=", target, detail)

    words = [saved(folder, "f", gaussian_array(20, 4, SEEDS[0])), "--norm", "linf", "--epsilon", 0.7, "--relative"]
    proved = srank("approx", *words, "--json")
    estimated = srank("approx", *words, "--set", "algorithm.accept_estimate=true", "--json", statuses=(0, 1)).json
    work = "A Gaussian (20, 4) at 0.7 in L_∞: proved rank over that with `accept_estimate`"
    detail = f"{proved.json['rank']} against {estimated['rank']}; {proved.seconds:.2g} s"
    yield Row(work, proved.json["rank"] / estimated["rank"], "<=", 1.1, detail)


def other_norms(folder: Path) -> Rows:
    large = saved(folder, "f", gaussian_array(20, 4, SEEDS[0]))
    for name, file, target in ("`gaussian-8-4`", CASES / "gaussian-8-4.npy", 0.04), ("a Gaussian (20, 4)", large, 0.3):
        done = srank("norm", file, "--norm", "nuclear", "--json")
        yield Row(f"Nuclear norm of {name}: relative width", width(done.json), "<=", target, f"{done.seconds:.2g} s")

    cases = [(n, d, r, "gaussian") for n, d, r in [(20, 4, 4), (30, 3, 4), (8, 8, 4), (10, 4, 6)]]
    seconds = []
    for n, d, r, tensor in cases + [(1000, 4, 4, "{name: planted, m: 50, noise: 0}")]:
        (folder / "norm.yaml").write_text(f"task: norm\ntensor: {tensor}\nn: {n}\nd: {d}\nnorm: l{r}\n")
        (record,) = sweep(folder / "norm.yaml", folder / f"{n}-{d}")
        seconds += [record["seconds"]] if record["evidence"] == "exact" else []
    work = "Exact of: L₄ at (20, 4), (30, 3), (8, 8) and for 50 powers (1000, 4); L₆ at (10, 4)"
    yield Row(work, len(seconds), ">=", 5, ", ".join(f"{each:.2g}" for each in seconds) + " s")
