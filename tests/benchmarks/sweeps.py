"""The cost of a sweep beyond its runs."""
from __future__ import annotations

import shutil
from pathlib import Path

from harness import Row, Rows, Run, fastest, growth, srank

SIZES = (10_000, 100_000)
TINY = "n: 2\nd: 2\nalgorithm: energy-increment\nepsilon: [100, 200]\n"
STUDY = """
tensor: {name: planted, m: 2, noise: 0}
algorithm: [energy-increment, maurey]
relative: true
sweep: {n: [2, 3, 4, 5, 6], d: [2, 3], norm: [hs, l2], epsilon: [0.9, 0.8, 0.7, 0.6, 0.5]}
"""
REAL = "n: 6\nd: 4\ntensor: gaussian\nrelative: true\nepsilon: [0.5, 0.4]\nrepeats: 150\n"


def sweeps(folder: Path) -> Rows:
    def sweep(text: str, *words: object) -> Run:
        shutil.rmtree(folder / "out", ignore_errors=True)
        (folder / "sweep.yaml").write_text(text)
        return srank("run", folder / "sweep.yaml", "--out", folder / "out", *words)

    small, large = (fastest(lambda: sweep(TINY, f"repeats={runs // 2}", "--jobs", 1), 2) for runs in SIZES)
    yield Row("10,000 tiny runs on one job, report included: ms each", small.seconds / 10, "<=", 1)
    yield growth("tiny runs, to 100,000", small, large)
    yield Row("The same: MB in the largest process", large.megabytes, "<=", 300)

    def report(*words: object) -> Run:
        sweep(STUDY, *words, "--no-report")
        return fastest(lambda: srank("report", folder / "out"))

    # 200 settings, and then 40 for each tolerance.
    yield growth("repeats in a report, to 100,000 runs", *(report(f"repeats={runs // 200}") for runs in SIZES))
    tolerances = (f"epsilon={{from: 0.9, to: 0.5, count: {runs // 40}}}" for runs in SIZES)
    yield growth("settings in a report, to 100,000 runs", *map(report, tolerances))
    one, two = (fastest(lambda: sweep(REAL, "--jobs", jobs), 2).seconds for jobs in (1, 2))
    yield Row("Two jobs over one, 300 runs, report included", one / two, ">=", 1.7, f"{one:.2g} s on one")
