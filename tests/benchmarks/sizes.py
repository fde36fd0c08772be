"""Large inputs: memory, and time that grows no faster than the input."""
from __future__ import annotations

import json
from pathlib import Path
from typing import Any, Callable

import numpy as np
import scipy.io
import scipy.sparse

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

    def sparse_matrix(size: int) -> Any:
        half = scipy.sparse.coo_matrix((RNG.standard_normal(size), RNG.integers(size, size=(2, size))), (size, size))
        return half + half.T

    def octave(file: Path, size: int) -> None:
        array = matrix(size // 2)
        np.savetxt(file, array, header=f"name: A\ntype: matrix\nrows: {len(array)}\ncolumns: {len(array)}")

    def comoment(file: Path, size: int) -> None:
        vector = RNG.standard_normal(round((5 * size) ** (1 / 3)))
        np.savetxt(file, np.outer(vector, np.outer(vector, vector)), delimiter=",")

    def unmarked_list(file: Path, size: int) -> None:
        np.savetxt(file, np.c_[triples(size), RNG.random(size)], "%d %d %d %.6f")

    def short_form(file: Path, size: int) -> None:
        file.write_text("+".join(f"3x{i}y{j}z{40 - i - j}" for i, j in RNG.integers(2, 19, (size // 10, 2))))

    def labelled_table(file: Path, size: int) -> None:
        names = ",".join(["", *map(str, range(20))])
        rows = np.c_[np.arange(size // 2), RNG.standard_normal((size // 2, 20))]
        np.savetxt(file, rows, "%.8g", ",", header=names, footer="Total" + ",0" * 20, comments="")

    def told(name: str) -> list[object]:
        return ["--format", name]

    sparse: list[object] = ["--fill-permutations"]
    formats: list[tuple[str, Callable[[Path, int], object], list[object]]] = [
        ("a.npy", lambda file, size: np.save(file, matrix(size)), []),
        ("a.npz", lambda file, size: np.savez_compressed(file, matrix(size)), []),
        ("a.mat", lambda file, size: scipy.io.savemat(file, {"A": matrix(size)}), []),
        ("a.json", lambda file, size: write_powers(file, size // 4), []),
        ("tensor.tns", dense_text, []),
        ("sptensor.tns", lambda file, size: write_triples(file, size, "sptensor\n3\n10000 10000 10000\n{}"), sparse),
        ("frostt.tns", write_triples, sparse),
        ("list.txt", unmarked_list, sparse),
        ("sparse.npz", lambda file, size: scipy.sparse.save_npz(file, sparse_matrix(size)), []),
        ("coordinate.mtx", lambda file, size: scipy.io.mmwrite(file, sparse_matrix(size), symmetry="symmetric"), []),
        ("array.mtx", lambda file, size: scipy.io.mmwrite(file, matrix(size // 2), symmetry="general"), []),
        ("octave.txt", octave, []),
        ("matrix.txt", lambda file, size: np.savetxt(file, matrix(size // 2)), told("matrix")),
        ("comoment.csv", comoment, told("comoment")),
        (
            "packed.txt",
            lambda file, size: np.savetxt(file, (array := matrix(size // 2))[np.triu_indices_from(array)]),
            [*told("packed"), "--order", 2],
        ),
        ("edges.txt", lambda file, size: np.savetxt(file, triples(size), "%d"), told("edges")),
        ("named-edges.txt", lambda file, size: np.savetxt(file, triples(size), "v%d"), told("edges")),
        ("polynomial.txt", polynomial, []),
        ("singular.txt", short_form, told("singular")),
        ("labelled.csv", labelled_table, ["--moment", 2, "--footer", 1]),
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
