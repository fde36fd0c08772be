"""Ranks and times against NumPy and SciPy. Times are those that each side reports, without its start-up."""
from __future__ import annotations

import os
import shlex
import statistics
from pathlib import Path
from typing import Any

import numpy as np

from arrays import planted_array
from harness import BASELINES, CASES, Row, Rows, Run, baseline, fastest, run, srank

# File, relative tolerance, target rank.
TABLE = [
    ("wine-3", 0.1, 16),
    ("wine-4", 0.1, 27),
    ("karate-triangles", 0.3, 22),
    ("gaussian-8-4", 0.3, 29),
    ("signed-12-4-40", 0.011, 40),
    ("planted-20-4-120", 1e-6, 120),
]


def five_seeds(*words: object) -> list[Any]:
    return [srank("approx", *words, "--seed", seed, "--json").json for seed in range(5)]


def mean_seconds(records: list[Any]) -> float:
    return float(statistics.mean(record["seconds"] for record in records))


def whole_paper_rows(rows: list[tuple[Path, int]], reference: float) -> Row:
    words = ["--epsilon", 0.2, "--algorithm", "energy-increment"]
    own = sum(fastest(lambda: srank("approx", file, "--norm", f"l{r}", *words)).seconds for file, r in rows)
    detail = f"{own:.2g} s against {reference:.2g} s"
    return Row("The same as whole processes, `ascent`: speed over NumPy's", reference / own, ">=", 40, detail)


def paper_rows(_: Path) -> Rows:
    rows = [(CASES / f"paper-row-{row}.json", r) for row, r in enumerate([4, 4, 4, 8, 8], 1)]
    references = [run(*BASELINES, "energy", file, r, 0.2) for file, r in rows]
    reference = sum(done.json["seconds"] for done in references)
    for sampler, target in [("ascent", 20), ("uniform", 20)]:
        words = ["--epsilon", 0.2, "--algorithm", "energy-increment", "--sampler", sampler]
        own = sum(mean_seconds(five_seeds(file, "--norm", f"l{r}", *words)) for file, r in rows)
        yield Row(
            f"The paper's five rows at ε = 0.2, `{sampler}`: speed over NumPy's",
            reference / own,
            ">=",
            target,
            f"{own:.2g} s against {reference:.2g} s",
        )
    yield whole_paper_rows(rows, sum(done.seconds for done in references))
    ranks = [record["rank"] for record in five_seeds(rows[3][0], "--norm", "l8", "--epsilon", 0.2)]
    yield Row("Rank of the fourth row in L₈ at ε = 0.2", max(ranks), "<=", 6, "the worst of five seeds")


def lowest_rank(_: Path) -> Rows:
    own = reference = 0.0
    for name, share, target in TABLE:
        records = five_seeds(CASES / f"{name}.npy", "--epsilon", share, "--relative")
        ranks = sorted(record["rank"] for record in records)
        detail = f"ranks {' '.join(map(str, ranks))}; floor {records[0]['rank_lower_bound']}"
        if not name.startswith("planted"):
            peer = baseline("lbfgs", CASES / f"{name}.npy", share)
            own, reference = own + mean_seconds(records), reference + peer["seconds"]
            detail += f"; L-BFGS search {peer['rank']}"
        yield Row(f"Rank of `{name}` at {share:g}, on four seeds of five", ranks[3], "<=", target, detail)
    yield Row(
        "Those, the planted one aside: speed over the L-BFGS search",
        reference / own,
        ">=",
        10,
        f"{own:.2g} s against {reference:.2g} s",
    )


def recover(array: Path) -> Run:
    return srank("approx", array, "--epsilon", 1e-9, "--relative", "--json")


def peer_row(peer: list[str], array: Path, rank: int, target: float) -> Row:
    """In turns, so that a slow spell of the machine meets both sides."""
    turns = [(recover(array), float(run(*peer, array, rank).output)) for _ in range(5)]
    ratios = sorted(seconds / own.seconds for own, seconds in turns)
    search = statistics.median(seconds / own.json["seconds"] for own, seconds in turns)
    detail = f"from {ratios[0]:.3g} to {ratios[-1]:.3g}; {search:.3g} for the search alone"
    work = "The same as a whole process: speed over the peer's, the median of five"
    return Row(work, statistics.median(ratios), ">=", target, detail)


def planted(folder: Path) -> Rows:
    """SRANK_PEER may hold a command that, given a .npy file and a rank, prints the seconds of another tool."""
    peer = shlex.split(os.environ.get("SRANK_PEER", ""))
    raced = [(30, 4, 300, 20), (45, 4, 800, 50)]
    for n, d, rank, target in raced + [(12, 6, 200, 0), (30, 3, 30, 0), (12, 5, 60, 0), (20, 3, 40, 0), (6, 5, 30, 0)]:
        np.save(folder / "planted.npy", planted_array(n, d, rank))
        done = fastest(lambda: recover(folder / "planted.npy"))
        own = done.json["seconds"]
        detail = f"{own:.2g} s; {done.seconds:.2g} s for the whole process"
        yield Row(f"Rank of a planted ({n}, {d}, {rank}) at 1e-9", done.json["rank"], "<=", rank, detail)
        if peer and target:
            yield peer_row(peer, folder / "planted.npy", rank, target)
