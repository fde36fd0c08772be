"""How often the sampled L_r interval misses an exact value, and how wide it is."""
from __future__ import annotations

import os
import statistics
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from harness import Row, Rows, srank
from peaked import peaked

# Tune the sampler on other seeds than these.
SEEDS = range(2000)


def coverage(folder: Path) -> Rows:
    def measure(seed: int) -> tuple[bool, float]:
        case = peaked(seed)
        file = folder / f"{seed}.json"
        file.write_text(case.text)
        words = ["--norm", f"l{case.r}", "--set", "norm.method=sampling", "--seed", seed, "--json"]
        found = srank("norm", file, *words).json
        file.unlink()
        return not found["lower"] <= case.norm <= found["upper"], 1 - found["lower"] / found["upper"]

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        misses, widths = zip(*pool.map(measure, SEEDS))
    yield Row(f"Misses of the sampled L_r interval on {len(SEEDS):,} tensors with many peaks", sum(misses), "<=", 6)
    yield Row(
        "Percent of those intervals that are within 2% wide",
        100 * statistics.mean(width <= 0.02 for width in widths),
        ">=",
        95,
        f"median width {statistics.median(widths):.2%}",
    )
