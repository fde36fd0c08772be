"""What a call from Python costs beyond its work."""
from __future__ import annotations

import subprocess
import sys
from pathlib import Path

import numpy as np

from harness import BUILD, CASES, SRANK, Row, Rows, best_time, run

# The array is built in place, so that the peak before the call is the array's own size.
LARGE_CALL = """
import resource, sys
sys.path.insert(0, {packages!r})
import numpy as np, srank
n, d = {shape}
weights = np.random.default_rng(0).uniform(1, 2, n)
array = np.ones((n,) * d, {dtype!r}, {order!r})
for axis in range(d):
    array *= weights.reshape((n,) + (1,) * axis).astype(array.dtype)
before = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
assert srank.norm(array).status == "ok"
print(1024 * (resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before) / (8 * array.size))
"""


def tiny_calls(folder: Path) -> Rows:
    sys.path.insert(0, str(BUILD / "python"))
    import srank

    def process_seconds(*words: object) -> float:
        command = [str(word) for word in (SRANK, *words)]
        return best_time(lambda: subprocess.run(command, check=True, stdout=subprocess.DEVNULL), 30)

    quartic = np.load(CASES / "kofidis-regalia.npy")
    cubic = np.zeros((2, 2, 2))
    cubic[0, 0, 0], cubic[1, 1, 1] = 1, 2
    np.save(folder / "cubic.npy", cubic)
    for work, call, words in [
        ("`norm` at n = 3, d = 4", lambda: srank.norm(quartic), ["norm", CASES / "kofidis-regalia.npy"]),
        ("`approximate` at n = 2, d = 3", lambda: srank.approximate(cubic, 0.1),
         ["approx", folder / "cubic.npy", "--epsilon", 0.1]),
    ]:
        own, process = best_time(call, 300), process_seconds(*words)
        yield Row(f"Python, {work}: the process's time over the call's", process / own, ">=", 20, f"{1e6 * own:.0f} µs")


def copies() -> Rows:
    """A copy in doubles counts 1. The rest is the packed tensor and its making, so a second copy would pass 2."""
    for layout, shape, dtype, order, most in [
        ("doubles in C's order", (80, 4), "float64", "C", 1),
        ("floats in Fortran's order", (80, 4), "float32", "F", 2),
    ]:
        script = LARGE_CALL.format(packages=str(BUILD / "python"), shape=shape, dtype=dtype, order=order)
        added = float(run(sys.executable, "-c", script).output)
        work = f"Python, {layout}: memory that `norm` adds, in copies of the array as doubles"
        yield Row(work, added, "<=", most, f"n = {shape[0]}, d = {shape[1]}")


def python_calls(folder: Path) -> Rows:
    yield from tiny_calls(folder)
    yield from copies()
