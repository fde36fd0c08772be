"""Small problems on which a plain search ends with too many terms, or stalls."""
from __future__ import annotations

from pathlib import Path

import numpy as np

from arrays import planted_array, saved
from harness import Row, Rows, srank

# Tune on other seeds than these.
SEEDS = range(301, 311)


def hard_ranks(folder: Path) -> Rows:
    for n, d, target in [(6, 4, 22), (5, 6, 41), (4, 8, 43)]:
        form = f"({' + '.join(f'x{i}^2' for i in range(1, n + 1))})^{d // 2}"
        done = srank("approx", "--poly", form, "--epsilon", 1e-8, "--set", "algorithm.positive=true", "--json")
        work = f"Rank of \\|x\\|^{d} with positive weights at 1e-8, n = {n}"
        yield Row(work, done.json["rank"], "<=", target, f"{done.seconds:.2g} s")
    for n, d, rank in [(10, 4, 56), (8, 4, 38), (6, 5, 40)]:
        files = (saved(folder, "planted", planted_array(n, d, rank, seed)) for seed in SEEDS)
        runs = [srank("approx", file, "--epsilon", 1e-8, "--relative", "--json") for file in files]
        recovered = sum(done.json["rank"] <= rank for done in runs)
        detail = f"{np.mean([done.seconds for done in runs]):.2g} s each"
        yield Row(f"Planted ({n}, {d}, {rank}) at 1e-8: draws recovered, of ten", recovered, ">=", 5, detail)
    steps = np.arange(1, 11)
    file = saved(folder, "hilbert", 1 / (steps[:, None, None] + steps[:, None] + steps))
    done = srank("approx", file, "--rank", 6, "--json")
    error = done.json["error"]["upper"]
    yield Row("Error of entries 1/(i+j+k), n = 10, at rank 6", error, "<=", 3.4e-7, f"{done.seconds:.2g} s")
