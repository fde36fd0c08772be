"""Running programs with a clock, and printing rows against their targets."""
from __future__ import annotations

import json
import operator
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Callable, Iterator

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("SRANK_BUILD", ROOT / "build"))
SRANK = BUILD / "bin" / "srank"
CASES = ROOT / "tests" / "data" / "cases"
BASELINES = [sys.executable, Path(__file__).with_name("baselines.py")]


@dataclass
class Row:
    work: str
    figure: float
    relation: str
    target: float
    detail: str = ""

    def is_met(self) -> bool:
        return bool({">=": operator.ge, "<=": operator.le}[self.relation](self.figure, self.target))

    def __str__(self) -> str:
        target = f"{'≥' if self.relation == '>=' else '≤'} {self.target:g}"
        figure = f"{self.figure:.0f}" if self.figure >= 100 else f"{self.figure:.3g}"
        return f"| {self.work} | {figure}{'' if self.is_met() else ' (missed)'} | {target} | {self.detail} |"


Rows = Iterator[Row]


@dataclass
class Run:
    output: str
    seconds: float
    megabytes: float

    @property
    def json(self) -> Any:
        return json.loads(self.output)


def run(*words: object, statuses: tuple[int, ...] = (0,)) -> Run:
    """Wall time and peak memory of a whole process. GNU time is the parent, since a child inherits its peak."""
    with tempfile.NamedTemporaryFile("r") as usage:
        start = time.perf_counter()
        done = subprocess.run(["time", "-qo", usage.name, "-f", "%M", *map(str, words)], capture_output=True, text=True)
        seconds = time.perf_counter() - start
        if done.returncode not in statuses:
            raise RuntimeError(f"{words} failed:\n{done.stdout[:2000]}\n{done.stderr}")
        return Run(done.stdout, seconds, int(usage.read()) / 1000)


def srank(*words: object, statuses: tuple[int, ...] = (0,)) -> Run:
    return run(SRANK, *words, statuses=statuses)


def sweep(experiment: Path, out: Path, *words: object) -> list[Any]:
    """The records, whatever their status."""
    srank("run", experiment, "--out", out, *words, statuses=(0, 1))
    return [json.loads(line) for file in out.glob("*.jsonl") for line in file.read_text().splitlines()]


def baseline(*words: object) -> Any:
    return run(*BASELINES, *words).json


def fastest(attempt: Callable[[], Run], times: int = 3) -> Run:
    return min((attempt() for _ in range(times)), key=lambda done: done.seconds)


def best_time(work: Callable[[], object], times: int = 3) -> float:
    def once() -> float:
        start = time.perf_counter()
        work()
        return time.perf_counter() - start

    return min(once() for _ in range(times))


def growth(work: str, small: Run, large: Run) -> Row:
    """For an input ten times as large."""
    time_ratio, memory_ratio = large.seconds / small.seconds, large.megabytes / small.megabytes
    return Row(
        f"Ten times the {work}: time and memory",
        max(time_ratio, memory_ratio),
        "<=",
        12,
        f"{large.seconds:.2g} s (×{time_ratio:.1f}), {large.megabytes:.0f} MB (×{memory_ratio:.1f})",
    )
