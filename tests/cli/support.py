"""What the tests of the program share: running it, and plain NumPy versions of what it computes."""
import contextlib
import itertools
import json
import math
import os
import pty
import re
import signal
import subprocess
import tempfile
import time
import unittest
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("SRANK_BUILD", ROOT / "build"))
SRANK = BUILD / "bin" / "srank"
DATA = ROOT / "tests" / "data"
CASES = DATA / "cases"
KOFIDIS = CASES / "kofidis-regalia.npy"
WINE = ROOT / "experiments" / "data" / "wine.csv"
SANITIZED = os.environ.get("SRANK_SANITIZED") == "ON"
HAS_PYTHON = (BUILD / "python").exists()
HAS_CSDP = (BUILD / "lib/srank/csdp/solver").exists()
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", ROOT / "CHANGELOG.md", *sorted((ROOT / "docs").glob("*.md"))]
# Above 1, the property tests draw that many times as many cases, and the dearest tests do all of their variants.
ROUNDS = int(os.environ.get("SRANK_ROUNDS", 1))
# For a slow test of the build or the packages, which a change to the methods cannot break.
only_with_more_rounds = unittest.skipUnless(ROUNDS > 1, "it needs SRANK_ROUNDS above 1")
# Seconds after which a command counts as hung. No test waits that long, and a slow machine has room.
PATIENCE = 600


def blocks(page, language):
    return re.findall(f"```{language}\n(.*?)```", page.read_text(), re.DOTALL)


def fixture(name):
    return BUILD / "fixtures" / name


def symmetrized(array):
    orders = list(itertools.permutations(range(array.ndim)))
    return sum(array.transpose(order) for order in orders) / len(orders)


def gaussian(n, d, seed=0):
    return symmetrized(np.random.default_rng(seed).standard_normal((n,) * d))


def powers(weights, vectors, d):
    """The full array of a sum of powers. `vectors` has one per row."""
    vectors = np.asarray(vectors, dtype=float)

    def products(count):
        rows = np.ones((len(vectors), 1))
        for _ in range(count):
            rows = (rows[:, :, None] * vectors[:, None, :]).reshape(len(vectors), rows.shape[1] * vectors.shape[1])
        return rows

    return ((products(d // 2).T * weights) @ products(d - d // 2)).reshape((vectors.shape[1],) * d)


def planted(n, d, rank, signed=False, seed=None):
    rng = np.random.default_rng(seed or rank)
    vectors = rng.standard_normal((rank, n))
    weights = rng.uniform(0.5, 2, rank) * (rng.choice([-1, 1], rank) if signed else 1)
    return powers(weights, vectors / np.linalg.norm(vectors, axis=1, keepdims=True), d)


def distinct_indices(n, d):
    """True where no index repeats."""
    return np.array([len(set(at)) == d for at in np.ndindex((n,) * d)]).reshape((n,) * d)


def known_entries(n, d, share, seed):
    """True at this share of the entries, and at all their permutations."""
    chances = np.random.default_rng(seed).random((n,) * d)
    return chances[tuple(np.sort(np.indices(chances.shape), axis=0))] < share


def moment(samples, d):
    return powers(np.full(len(samples), 1 / len(samples)), samples, d)


def save_ridges(folder, n):
    """12 times the sum of x_i^2 x_(i+1)^2, turned. Its maximum 3 lies on ridges, where only CSDP gets close."""
    axes = np.linalg.qr(np.random.default_rng(n).standard_normal((n, n)))[0]
    vectors = np.vstack([axes[1:] + axes[:-1], axes[1:] - axes[:-1], axes[1:], axes[:-1]])
    np.savez(folder / "ridges.npz", weights=np.repeat([1, 1, -2, -2], n - 1), factors=vectors.T, order=4)
    return "ridges.npz"


def adjacency(n, edges, weights=None):
    """Each weight, or 1, at every order of its edge. Vertices count from 1."""
    array = np.zeros((n,) * len(edges[0]))
    for edge, weight in zip(edges, weights or [1] * len(edges)):
        for order in itertools.permutations(np.subtract(edge, 1)):
            array[order] = weight
    return array


def packed(array):
    return np.array([array[at] for at in itertools.combinations_with_replacement(range(len(array)), array.ndim)])


def lines_of(rows, delimiter=" "):
    return "".join(delimiter.join(map(str, row)) + "\n" for row in rows)


def array_of(record):
    n, d = record["n"], record["d"]
    array = powers(record["weights"], np.reshape(record["vectors"], (-1, n)), d)
    if record.get("radial"):
        pairs = np.ones(())
        for _ in range(d // 2):
            pairs = np.multiply.outer(pairs, np.eye(n))
        array = array + record["radial"] * symmetrized(pairs)
    return array


def values_at(array, points):
    """`points` has one per row."""
    rest = np.tensordot(points, array, 1)
    while rest.ndim > 1:
        rest = np.einsum("pi,pi...->p...", points, rest)
    return rest


def sphere_rule(size):
    """Points and weights on the sphere in R^3, exact for degrees below 2 size."""
    heights, weights = np.polynomial.legendre.leggauss(size)
    height, angle = (grid.ravel() for grid in np.meshgrid(heights, np.arange(2 * size) * math.pi / size))
    radius = np.sqrt(1 - height**2)
    return np.c_[radius * np.cos(angle), radius * np.sin(angle), height], np.tile(weights, 2 * size) / (4 * size)


def normal_norm(array, factor):
    """The root of E g(factor z)^2 for a standard normal z, by a Gauss-Hermite rule that is exact."""
    nodes, weights = np.polynomial.hermite_e.hermegauss(array.ndim + 1)
    grid = np.array(list(itertools.product(range(len(nodes)), repeat=factor.shape[1])))
    return math.sqrt((weights / weights.sum())[grid].prod(axis=1) @ values_at(array, nodes[grid] @ factor.T) ** 2)


def records_in(folder):
    lines = [line for file in sorted(Path(folder).glob("*.jsonl")) for line in file.read_text().splitlines()]
    return [json.loads(line) for line in lines]


def timeless(records):
    """What must not depend on how a sweep was run."""
    return sorted(
        json.dumps({key: value for key, value in record.items() if key not in ("seconds", "host")})
        for record in records
    )


def wait_for(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.002)


def with_enough_time(check):
    """For work that must fit into a time limit before the limit ends the rest. It is tried with longer and longer
    limits, so that the machine's speed does not matter."""
    for seconds in 0.1, 0.5, 2, 8, 32:
        with contextlib.suppress(AssertionError):
            return check(seconds)
    return check(128)


def catches_sigterm(process):
    lines = Path(f"/proc/{process.pid}/status").read_text().splitlines()
    mask = next(int(line.split()[1], 16) for line in lines if line.startswith("SigCgt"))
    return mask >> (signal.SIGTERM - 1) & 1


class Case(unittest.TestCase):
    """Each test runs in a fresh folder."""

    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.dir = Path(folder.name)

    def write(self, name, content):
        path = self.dir / name
        path.parent.mkdir(parents=True, exist_ok=True)
        if isinstance(content, np.ndarray):
            np.save(path, content)
        else:
            path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    def mock(self, name, script):
        """Writes a program into bin/, and returns an environment in which it comes first."""
        self.write(f"bin/{name}", f"#!/bin/sh\n{script}\n").chmod(0o755)
        return {**os.environ, "PATH": f"{self.dir / 'bin'}:{os.environ['PATH']}"}

    def call(self, *words, status=0, **options):
        """Runs any program, and checks its exit status unless that is None."""
        usual = {"cwd": self.dir, "capture_output": True, "text": True, "errors": "replace", "timeout": 3 * PATIENCE}
        done = subprocess.run([str(word) for word in words], **{**usual, **options})
        if status is not None:
            self.assertEqual(done.returncode, status, f"{words}\n{done.stdout[-3000:]}\n{done.stderr[-3000:]}")
        return done

    def on_terminal(self, *words, **options):
        """What a program shows there through its standard error."""
        screen, terminal = pty.openpty()
        with subprocess.Popen(map(str, words), cwd=self.dir, stdout=subprocess.DEVNULL, stderr=terminal, **options):
            os.close(terminal)
            shown = b""
            with contextlib.suppress(OSError), open(screen, "rb", buffering=0) as reader:
                while piece := reader.read(4096):
                    shown += piece
        return shown.decode()

    def srank(self, *words, **options):
        return self.call(SRANK, *words, **options)

    def json(self, *words, **options):
        return json.loads(self.srank(*words, "--json", **options).stdout)

    def signalled(self, number, *words, delay=0.5):
        """The record of a command that gets a signal, some seconds after it is ready for one."""
        with subprocess.Popen([SRANK, *map(str, words), "--json"], cwd=self.dir, stdout=subprocess.PIPE) as process:
            wait_for(lambda: process.poll() is not None or catches_sigterm(process))
            time.sleep(delay)
            process.send_signal(number)
            try:
                record = json.loads(process.communicate(timeout=PATIENCE)[0])
            finally:
                process.kill()
        self.assertEqual(record["stop"], "interrupted")
        return record

    def refused(self, words, *expected, **options):
        done = self.srank(*words, status=2, **options)
        self.assertEqual(done.stdout, "")
        for text in expected:
            self.assertIn(text, done.stderr)

    def read(self, *words):
        """The full array that srank reads from an input."""
        self.srank("convert", *words, "read.npy")
        return np.load(self.dir / "read.npy")

    def assert_close(self, found, expected, tolerance=1e-13):
        self.assertEqual(np.shape(found), np.shape(expected))
        self.assertLessEqual(np.abs(np.subtract(found, expected)).max(), tolerance * np.abs(expected).max())

    def assert_inside(self, interval, value, slack=0.0):
        self.assertLessEqual(interval["lower"] - slack, value, interval)
        self.assertLessEqual(value, interval["upper"] + slack, interval)

    def sweep(self, text, *words, out="out", **options):
        """Runs an experiment and returns the records in its folder."""
        self.srank("run", self.write("sweep.yaml", text), "--out", out, *words, **options)
        return records_in(self.dir / out)
