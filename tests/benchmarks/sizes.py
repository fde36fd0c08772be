"""Large inputs: memory, and time that grows no faster than the input."""
from __future__ import annotations

import json
from pathlib import Path
from typing import Any, Callable

import numpy as np
import scipy.io

from harness import ROOT, Row, Rows, best_time, fastest, growth, srank

RNG = np.random.default_rng(0)


def triples(count: int) -> Any:
    """Sorted triples of 10,000 vertices, from 1. Half lie within ten communities of 200."""
    inside = 200 * RNG.integers(10, size=(count // 2, 1)) + RNG.integers(200, size=(count // 2, 3))
    return np.sort(np.r_[inside, RNG.integers(10_000, size=(count - count // 2, 3))], axis=1) + 1


def write_triples(file: Path, count: int, head: str = "") -> None:
    np.savetxt(file, np.c_[triples(count), np.ones(count)], "%d", header=head.format(count), comments="")


def write_powers(file: Path, count: int, n: int = 20) -> None:
    file.write_text(
        json.dumps(
            {
                "format": 1,
                "n": n,
                "d": 4,
                "weights": (RNG.standard_normal(count) / count).tolist(),
                "vectors": RNG.standard_normal((count, n)).tolist(),
            }
        )
    )


def large_inputs(folder: Path) -> Rows:
    done = srank("run", ROOT / "experiments/paper.yaml", "--out", folder / "paper")
    yield Row("`paper.yaml`: MB in its largest process", done.megabytes, "<=", 200, f"{done.seconds:.2g} s")

    write_powers(folder / "powers.json", 100_000, 50)
    done = srank("maximize", folder / "powers.json", "--json")
    yield Row(
        "Maximising 100,000 powers (50, 4): MB",
        done.megabytes,
        "<=",
        1000,
        f"{done.seconds:.2g} s; proved upper end {done.json['upper'] / done.json['lower']:.2g} times the lower",
    )

    means = RNG.standard_normal((10, 500))
    labels = RNG.integers(10, size=10_000)
    np.savetxt(folder / "mixture.csv", means[labels] + 0.05 * RNG.standard_normal((10_000, 500)), "%.5f", ",")
    (folder / "means.json").write_text(
        json.dumps(
            {
                "format": 1,
                "n": 500,
                "d": 4,
                "vectors": means.tolist(),
                "weights": (np.bincount(labels) / 10_000).tolist(),
            }
        )
    )
    table = [folder / "mixture.csv", "--moment", 4, "--json"]
    noise = srank("verify", *table, folder / "means.json", "--epsilon", 1e99).json["error"]["upper"]
    done = srank("approx", *table, "--epsilon", 1.05 * noise)
    cosine = np.abs(np.array(done.json["vectors"]) @ means.T / np.linalg.norm(means, axis=1)).max(axis=0).min()
    yield Row(
        "Fourth moment of 10,000 × 500, ten Gaussians: rank",
        done.json["rank"],
        "<=",
        10,
        f"least cosine to a mean {cosine:.6f}",
    )
    yield Row("The same: MB", done.megabytes, "<=", 1000, f"{done.seconds:.2g} s")

    runs = []
    for rows in (100_000, 1_000_000):
        np.save(folder / "rows.npy", RNG.standard_normal((rows, 20)))
        runs.append(
            srank("approx", folder / "rows.npy", "--moment", 4, "--epsilon", 0.2, "--relative", "--algorithm", "maurey")
        )
    yield growth("rows, to a million, for `maurey`", *runs)

    runs = []
    for count in (100_000, 1_000_000):
        write_triples(folder / "graph.tns", count)
        runs.append(srank("approx", folder / "graph.tns", "--fill-permutations", "--rank", 10))
    yield growth("triples, to a million, for a fit of rank 10", *runs)


def readers(folder: Path) -> Rows:
    def matrix(size: int) -> Any:
        half = RNG.standard_normal((round((10 * size) ** 0.5),) * 2)
        return half + half.T

    def polynomial(file: Path, size: int) -> None:
        file.write_text(" + ".join(f"1.5*x{i}*x{j}*x{k}" for i, j, k in triples(size)))

    def dense_text(file: Path, size: int) -> None:
        array = matrix(size // 2)
        np.savetxt(file, array.ravel(), header=f"tensor\n2\n{len(array)} {len(array)}", comments="")

    sparse: list[object] = ["--fill-permutations"]
    formats: list[tuple[str, Callable[[Path, int], object], list[object]]] = [
        ("a.npy", lambda file, size: np.save(file, matrix(size)), []),
        ("a.npz", lambda file, size: np.savez_compressed(file, matrix(size)), []),
        ("a.mat", lambda file, size: scipy.io.savemat(file, {"A": matrix(size)}), []),
        ("a.json", lambda file, size: write_powers(file, size // 4), []),
        ("tensor.tns", dense_text, []),
        ("sptensor.tns", lambda file, size: write_triples(file, size, "sptensor\n3\n10000 10000 10000\n{}"), sparse),
        ("frostt.tns", write_triples, sparse),
        ("polynomial.txt", polynomial, []),
        (
            "table.csv",
            lambda file, size: np.savetxt(file, RNG.standard_normal((size // 2, 20)), "%.8g", ","),
            ["--moment", 2],
        ),
    ]
    for name, write, words in formats:
        runs = []
        for size in (50_000, 500_000):
            write(folder / name, size)
            runs.append(fastest(lambda: srank("norm", folder / name, *words)))
        yield growth(f"input, reading `{name}`", *runs)
    reference = best_time(lambda: np.loadtxt(folder / "table.csv", delimiter=","))
    yield Row("That table's whole `srank norm`: speed over `numpy.loadtxt`", reference / runs[1].seconds, ">=", 1)
