"""The vectorised kernels, start-up and threads."""
from __future__ import annotations

import subprocess
from pathlib import Path

import numpy as np

from harness import BUILD, CASES, SRANK, Row, Rows, best_time, run, srank


def rates(_: Path) -> Rows:
    report = run(
        BUILD / "bin/kernel_benchmarks",
        "--benchmark_format=json",
        "--benchmark_min_time=0.1",
        "--benchmark_repetitions=5",
        "--benchmark_enable_random_interleaving=true",
    ).json
    rate: dict[str, float] = {}
    for entry in report["benchmarks"]:
        if entry["run_type"] == "iteration":
            rate[entry["name"]] = max(rate.get(entry["name"], 0), entry["items_per_second"])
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
            values / rate["dgemm"],
            ">=",
            target,
            f"{values / 1e9:.0f} against {rate['dgemm'] / 1e9:.0f} GFLOP/s",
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


def threads(folder: Path) -> Rows:
    np.save(folder / "samples.npy", np.random.default_rng(0).standard_normal((3000, 200)) * np.linspace(1, 3, 200))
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
    ]:
        # In turns, so that a slow spell of the machine meets both sides.
        one, two = np.min([[srank(*words, "--threads", count).seconds for count in (1, 2)] for _ in range(4)], axis=0)
        yield Row(f"Two threads over one: {work}", one / two, ">=", 1.7, f"{one:.2g} s on one")
