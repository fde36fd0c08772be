"""The vectorised kernels, start-up and threads."""
from __future__ import annotations

import subprocess
from pathlib import Path
from typing import Callable, Sequence

import numpy as np

from arrays import gaussian_array, planted_array, saved
from harness import BUILD, CASES, SRANK, Row, Rows, best_time, run, srank


def best_rates(pattern: str, repetitions: int) -> dict[str, float]:
    report = run(
        BUILD / "bin/kernel_benchmarks",
        f"--benchmark_filter={pattern}",
        "--benchmark_format=json",
        "--benchmark_min_time=0.1",
        f"--benchmark_repetitions={repetitions}",
        "--benchmark_enable_random_interleaving=true",
    ).json
    rate: dict[str, float] = {}
    for entry in report["benchmarks"]:
        if entry["run_type"] == "iteration":
            name = entry["name"].removesuffix("/real_time")
            rate[name] = max(rate.get(name, 0), entry["items_per_second"])
    return rate


def rates(_: Path) -> Rows:
    rate = best_rates("dgemm/1|sphere|evaluate", 5)
    for name, shape, target in [
        ("packed (8, 8)", "8/8/0", 0.5),
        ("packed (30, 4)", "30/4/0", 0.5),
        ("packed (12, 10)", "12/10/0", 0.5),
        ("packed (100, 3)", "100/3/0", 0.5),
        ("10,000 powers (64, 4)", "64/4/10000", 0.75),
    ]:
        values = rate[f"evaluate/{shape}/1024/0"]
        yield Row(
            f"Values, {name}: rate over dgemm's",
            values / rate["dgemm/1"],
            ">=",
            target,
            f"{values / 1e9:.0f} against {rate['dgemm/1'] / 1e9:.0f} GFLOP/s",
        )
        yield Row(f"With gradients, {name}: cost over values'", values / rate[f"evaluate/{shape}/1024/1"], "<=", 3)
    for work, small, large in [
        ("terms", "64/4/10000/1024", "64/4/100000/1024"),
        ("points", "30/4/0/1024", "30/4/0/10240"),
        ("coefficients", "30/4/0/1024", "55/4/0/1024"),
    ]:
        yield Row(
            f"Ten times the {work}: time of values",
            10 * rate[f"evaluate/{small}/0"] / rate[f"evaluate/{large}/0"],
            "<=",
            12,
        )

    rng = np.random.default_rng(0)

    def draw() -> None:
        points = rng.standard_normal((100_000, 8))
        points /= np.linalg.norm(points, axis=1, keepdims=True)

    yield Row(
        "Uniform points, n = 8: speed over NumPy's",
        rate["sphere"] * best_time(draw, 10) / 100_000,
        ">=",
        4,
        f"{1e9 / rate['sphere']:.0f} ns a point",
    )


def start_up(_: Path) -> Rows:
    def seconds(*words: object) -> float:
        return best_time(
            lambda: subprocess.run([str(word) for word in words], check=True, stdout=subprocess.DEVNULL), 30
        )

    own = seconds(SRANK, "norm", CASES / "kofidis-regalia.npy")
    yield Row(
        "`srank norm` on a tiny file: time over `cmake --version`",
        own / seconds("cmake", "--version"),
        "<=",
        3,
        f"{1000 * own:.0f} ms",
    )


def dgemm_seconds() -> tuple[float, float]:
    """For one operation, on one thread and on two."""
    rate = best_rates("dgemm", 1)
    return 1 / rate["dgemm/1"], 1 / rate["dgemm/2"]


def work_seconds(words: Sequence[object], threads: int) -> float:
    """Of the search, or else of the whole process."""
    done = srank(*words, "--threads", threads, "--json")
    return float(done.json["seconds"]) if words[0] == "approx" else done.seconds


def second_thread_row(work: str, seconds: Callable[[int], float]) -> Row:
    """In turns, so that a slow spell of the machine meets all sides."""
    one, two, dgemm_one, dgemm_two = np.min([[seconds(1), seconds(2), *dgemm_seconds()] for _ in range(4)], axis=0)
    gain, dgemm_gain = one / two, dgemm_one / dgemm_two
    detail = f"×{gain:.2f} against ×{dgemm_gain:.2f}; {one:.2g} s on one"
    return Row(f"Gain from a second thread over dgemm's: {work}", gain / dgemm_gain, ">=", 0.85, detail)


def threads(folder: Path) -> Rows:
    np.save(folder / "samples.npy", np.random.default_rng(0).standard_normal((3000, 200)) * np.linspace(1, 3, 200))
    quartic = saved(folder, "quartic", gaussian_array(30, 4, 0))
    cubic = saved(folder, "cubic", gaussian_array(60, 3, 0))
    planted = saved(folder, "planted", planted_array(45, 4, 800))
    greedy = ["--algorithm", "energy-increment", "--sampler", "uniform"]
    for work, words in [
        ("quadrature", ["norm", CASES / "paper-row-3.json", "--norm", "l4", "--set", "norm.method=quadrature"]),
        (
            "importance sampling",
            [
                "norm",
                CASES / "paper-row-5.json",
                "--norm",
                "l8",
                "--set",
                "norm.accuracy=0",
                "--set",
                "norm.samples=8e6",
            ],
        ),
        ("Algorithm 1, uniform", ["approx", CASES / "planted-20-4-120.npy", "--epsilon", 0.75, "--relative", *greedy]),
        ("`auto` on a moment", ["approx", folder / "samples.npy", "--moment", 4, "--rank", 32]),
        ("`auto` on a Gaussian (30, 4)", ["approx", quartic, "--epsilon", 0.3, "--relative"]),
        ("`auto` on a Gaussian (60, 3)", ["approx", cubic, "--epsilon", 0.3, "--relative"]),
        ("`auto` on a planted (45, 4, 800)", ["approx", planted, "--epsilon", 1e-9, "--relative"]),
    ]:
        yield second_thread_row(work, lambda count: work_seconds(words, count))
