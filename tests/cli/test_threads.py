"""Two threads give the right numbers, however many OpenMP grants. scripts/portability repeats this with each
build of OpenBLAS."""
import os
import signal
import subprocess
import sys
import unittest
from pathlib import Path

import numpy as np

from support import BUILD, HAS_PYTHON, PATIENCE, SRANK, Case, array_of, catches_sigterm, planted, wait_for

GRANTS = [
    {},
    {"OMP_THREAD_LIMIT": "1"},
    {"OMP_THREAD_LIMIT": "2"},
    {"OMP_DYNAMIC": "true"},
    {"OMP_MAX_ACTIVE_LEVELS": "0"},
    {"OMP_MAX_ACTIVE_LEVELS": "2"},
]
# The caller has set OpenBLAS's threads, as threadpoolctl does, and another thread is always inside a product.
BESIDE_OTHER_THREADS = """
import ctypes, threading, numpy as np, srank
ctypes.CDLL("libopenblas.so.0").openblas_set_num_threads(2)
rng = np.random.default_rng(0)
vectors = rng.standard_normal((20, 600))
moment = srank.Tensor.from_powers(4, np.ones(600), vectors)
for threads in 1, 2:
    print(abs(srank.norm(moment, threads=threads).value / np.linalg.norm((vectors.T @ vectors) ** 2) - 1) < 1e-9)

forks = []
ctypes.CDLL(None).__register_atfork(on_fork := ctypes.CFUNCTYPE(None)(lambda: forks.append(1)), None, None, None)
done = threading.Event()
def multiply():
    while not done.is_set():
        vectors.T @ vectors
thread = threading.Thread(target=multiply)
thread.start()
direction = np.ones(1400) / 1400**0.5
value = srank.norm(np.eye(1400) + 2 * np.outer(direction, direction), "linf").value
done.set()
thread.join()
print(abs(value - 3) < 1e-9, forks)
"""


def environment(**variables):
    others = {name: value for name, value in os.environ.items() if not name.startswith("OMP_")}
    return {**others, **variables}


class Threads(Case):
    def test_a_fit_and_a_moment_with_any_number_granted(self):
        array = planted(14, 4, 40)
        # There are enough columns for OpenBLAS to share out the products inside a parallel loop.
        samples = np.random.default_rng(0).standard_normal((4000, 34))
        words = ["approx", self.write("f.npy", array), "--epsilon", 1e-6, "--relative"]
        expected = np.linalg.norm((samples @ samples.T) ** 2) / len(samples)
        for variables in GRANTS:
            for threads in (2, 3) if "OMP_THREAD_LIMIT" in variables or "OMP_DYNAMIC" in variables else (2,):
                with self.subTest(variables, threads=threads):
                    options = {"env": environment(**variables), "timeout": PATIENCE}
                    record = self.json(*words, "--threads", threads, **options)
                    self.assertEqual(record["rank"], 40)
                    self.assertLessEqual(np.linalg.norm(array - array_of(record)), 1e-6 * np.linalg.norm(array))
                    moment = ["norm", self.write("x.npy", samples), "--moment", 4, "--threads", threads]
                    done = self.srank(*moment, **options)
                    self.assertAlmostEqual(float(done.stdout.split()[1]) / expected, 1, 9)
                    self.assertEqual(done.stderr, "")

    def test_a_sweep_with_one_thread_granted(self):
        text = "tensor: {name: planted, m: 40, noise: 0}\nn: 14\nd: 4\nepsilon: 1e-6\nthreads: 2\nrepeats: 2"
        for name, variables in ("limited", {"OMP_THREAD_LIMIT": "1"}), ("free", {}):
            records = self.sweep(text, "--no-report", out=name, env=environment(**variables), timeout=PATIENCE)
            self.assertEqual([record["rank"] for record in records], [40, 40])

    def test_a_large_diagonalisation_runs_in_a_new_program_that_ends_with_the_run(self):
        matrix = np.random.default_rng(0).standard_normal((2000, 2000))
        words = [SRANK, "norm", self.write("f.npy", matrix + matrix.T), "--norm", "linf", "--threads", "2"]
        with subprocess.Popen(words, stdout=subprocess.PIPE, text=True, env=environment()) as process:
            self.addCleanup(process.kill)
            children = Path(f"/proc/{process.pid}/task/{process.pid}/children")
            wait_for(lambda: catches_sigterm(process) and children.read_text())
            child = int(children.read_text())
            wait_for(lambda: Path(f"/proc/{child}/exe").resolve() == (BUILD / "lib/srank/lapack").resolve())
            os.kill(child, signal.SIGSTOP)  # so it never ends by itself
            process.terminate()
            self.assertIn("interrupted", process.communicate(timeout=PATIENCE)[0])
        self.assertFalse(Path(f"/proc/{child}").exists())

    @unittest.skipIf(not HAS_PYTHON, "no Python package")
    def test_python_beside_its_callers_settings_and_threads(self):
        variables = environment(PYTHONPATH=str(BUILD / "python"))
        done = self.call(sys.executable, "-B", "-c", BESIDE_OTHER_THREADS, env=variables, timeout=PATIENCE)
        self.assertEqual(done.stdout, "True\nTrue\nTrue []\n")


if __name__ == "__main__":
    unittest.main()
