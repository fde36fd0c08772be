"""How close the proofs come and how long they take. Times are those of whole processes, less any search for terms.

SRANK_PROOF_PEER may hold the command of another prover. It is given `floor FILE.npy NORM SHARE` or `sup FILE.npy`, and
prints a JSON object with `value` and `seconds`.
"""
from __future__ import annotations

import os
import shlex
from pathlib import Path
from typing import Any

import numpy as np

from arrays import gaussian_array, planted_array, saved
from harness import CASES, Row, Rows, Run, run, srank, sweep

PEER = shlex.split(os.environ.get("SRANK_PROOF_PEER", ""))
# Tune the proofs on other seeds than these.
SEEDS = [101, 102, 103]
TIGHT = 1e-6

# File, relative tolerance, norm, target floor.
STORED_FLOORS = [
    ("wine-3", 0.1, "hs", 11),
    ("wine-3", 0.1, "l2", 10),
    ("wine-4", 0.1, "hs", 24),
    ("wine-4", 0.1, "l2", 13),
    ("karate-triangles", 0.3, "hs", 15),
    ("gaussian-8-4", 0.3, "hs", 23),
    ("gaussian-8-4", 0.3, "l2", 20),
    ("signed-12-4-40", 0.011, "hs", 40),
    ("signed-12-4-40", 0.011, "l2", 40),
]


def width(interval: Any) -> float:
    return float(interval["upper"] / interval["lower"] - 1)


def fresh_arrays() -> list[tuple[Any, float]]:
    """Each with its relative tolerance."""
    random = np.random.default_rng(SEEDS[0])
    skewed, heavy = random.exponential(size=(200, 12)) - 1, random.standard_t(5, size=(300, 9))
    edges = np.triu(random.random((14, 14)) < 0.4, 1)
    graph = 1.0 * (edges | edges.T)
    shapes = [(10, 3, 0.3), (7, 4, 0.2), (10, 4, 0.5), (5, 5, 0.3), (4, 6, 0.1)]
    return [(gaussian_array(n, d, SEEDS[0]), share) for n, d, share in shapes] + [
        (planted_array(9, 4, 50), 0.1),
        (planted_array(12, 3, 30), 0.2),
        (np.einsum("ri,rj,rk->ijk", *[skewed] * 3), 0.2),
        (np.einsum("ri,rj,rk,rl->ijkl", *[heavy] * 4), 0.1),
        (np.einsum("ij,jk,ki->ijk", *[graph] * 3), 0.3),
    ]


class FloorRace:
    """Sums over several tensors."""

    def __init__(self) -> None:
        self.seconds = self.peer_seconds = 0.0
        self.leads: list[int] = []

    def add(self, file: Path, share: float, norm: str) -> Any:
        done = srank("approx", file, "--norm", norm, "--epsilon", share, "--relative", "--prove", "--json")
        self.seconds += done.seconds - done.json["seconds"]
        if PEER:
            peer = run(*PEER, "floor", file, norm, share).json
            self.peer_seconds += peer["seconds"]
            self.leads.append(done.json["rank_lower_bound"] - peer["value"])
        return done.json


def floors(folder: Path) -> Rows:
    race = FloorRace()
    for name, share, norm, target in STORED_FLOORS:
        record = race.add(CASES / f"{name}.npy", share, norm)
        work = f"Floor of `{name}` at {share:g} in {norm.upper().replace('2', '₂')}"
        yield Row(work, record["rank_lower_bound"], ">=", target, f"rank {record['rank']}")
    if not PEER:
        return
    for array, share in fresh_arrays():
        for norm in "hs", "l2":
            race.add(saved(folder, "fresh", array), share, norm)
    detail = f"of {len(race.leads)}; {sum(lead > 0 for lead in race.leads)} are higher"
    below = sum(lead < 0 for lead in race.leads)
    yield Row("Those and ten fresh tensors in both norms: floors below the peer's", below, "<=", 0, detail)
    detail = f"{race.seconds:.2g} s against {race.peer_seconds:.0f} s"
    yield Row("The same: speed over the peer's", race.peer_seconds / race.seconds, ">=", 5, detail)


def race_where_tight(runs: list[Run], peers: list[Any]) -> Row:
    """Where no bound is tight, each side stops by a rule of its own, and the times are for different bounds."""
    pairs = list(zip(peers, runs))
    tight = [(peer, done) for peer, done in pairs if peer["value"] <= done.json["lower"] * (1 + TIGHT)]
    speeds = [peer["seconds"] / done.seconds if width(done.json) <= TIGHT else 0 for peer, done in tight]
    overall = sum(peer["seconds"] for peer in peers) / sum(done.seconds for done in runs)
    detail = f"that is on {len(tight)} of {len(pairs)} draws; over all, {overall:.2g}"
    return Row("The same: least speed over the peer's, where it is as close", min(speeds, default=0), ">=", 3, detail)


def sup_norms(folder: Path) -> Rows:
    for n, d, target in (30, 3, TIGHT), (10, 6, TIGHT), (32, 4, TIGHT), (40, 4, 0.05):
        files = [saved(folder, str(seed), gaussian_array(n, d, seed)) for seed in SEEDS]
        runs = [srank("norm", file, "--norm", "linf", "--json") for file in files]
        widths, seconds = sorted(width(done.json) for done in runs), sum(done.seconds for done in runs)
        detail = f"{', '.join(f'{each:.2g}' for each in widths)}; {seconds / len(runs):.2g} s each"
        yield Row(f"L_∞ of a Gaussian ({n}, {d}): median relative width", widths[1], "<=", target, detail)
        if PEER and d % 2 == 0 and target == TIGHT:
            yield race_where_tight(runs, [run(*PEER, "sup", file).json for file in files])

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
