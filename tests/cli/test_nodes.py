"""What a cluster's node sets for a job: Slurm's variables, the binding of threads, and ulimit."""
import os
import resource
import subprocess
import sys
import time
import unittest
from pathlib import Path

from support import BUILD, HAS_PYTHON, PATIENCE, ROOT, SRANK, Case, fixture

ENDLESS = "n: [3, 4]\nd: 3\nepsilon: 0.1\nalgorithm: {name: faulty, fault: loop}"
NORM = ["norm", "--poly", "x^4 + y^4 - x*y*z^2", "--norm", "linf"]
CORES = os.sched_getaffinity(0)
COUNTS_CORES = """
import os, srank
class Cores(srank.Generator):
    def __init__(self, setup):
        self.cores = setup.metric("cores", "How many the worker may use")
    def generate(self, request):
        self.cores.set(len(os.sched_getaffinity(0)))
        return srank.Generated(srank.Tensor("x^2 + y^2"))
"""
RUNS_FROM_PYTHON = """
import os, srank
before = os.sched_getaffinity(0)
rows = srank.run("e.yaml", plugin_dir="plugins")
print(int(rows[0]["metrics.cores"]), os.sched_getaffinity(0) == before)
"""


def limited(kilobytes, kind=resource.RLIMIT_AS):
    """On a node with many cores, where OpenBLAS would map a buffer for each."""
    return {
        "preexec_fn": lambda: resource.setrlimit(kind, (kilobytes * 1024,) * 2),
        "env": {**os.environ, "OMP_NUM_THREADS": "64", "OMP_THREAD_LIMIT": "64", "OPENBLAS_NUM_THREADS": "64"},
        "timeout": PATIENCE,
    }


class Nodes(Case):
    def test_slurms_variables_limit_the_memory(self):
        file = self.write("e.yaml", "task: norm\ntensor: gaussian\nn: 100\nd: 4")
        self.srank("run", file, "--dry-run")
        for variables in [
            {"SLURM_MEM_PER_NODE": "100"},
            {"SLURM_MEM_PER_CPU": "25", "SLURM_CPUS_PER_TASK": "4"},
            {"SLURM_MEM_PER_CPU": "50", "SLURM_CPUS_ON_NODE": "2"},
        ]:
            self.refused(["run", file, "--dry-run"], "105 MB", env={**os.environ, **variables})
        self.srank("run", file, "--dry-run", env={**os.environ, "SLURM_MEM_PER_NODE": "0"})  # the whole node

    def cores_of_two_workers(self, program, variables):
        """A new worker starts with its parent's cores, so this waits for the right answer."""
        words = [*program, "run", self.write("e.yaml", ENDLESS), "--plugin-dir", fixture("faulty"), "--jobs", "2"]
        with subprocess.Popen(words, cwd=self.dir, env={**os.environ, **variables}) as sweep:
            try:
                for _ in range(PATIENCE * 10):
                    time.sleep(0.1)
                    workers = Path(f"/proc/{sweep.pid}/task/{sweep.pid}/children").read_text().split()
                    found = [os.sched_getaffinity(int(worker)) for worker in workers]
                    if found == [CORES, CORES]:
                        break
            finally:
                sweep.terminate()
        return found

    @unittest.skipIf(len(CORES) < 2, "one core")
    def test_workers_are_not_bound_to_one_core(self):
        programs = [[SRANK], *([[sys.executable, "-B", "-m", "srank"]] if HAS_PYTHON else [])]
        for program in programs:
            for variables in {"OMP_PROC_BIND": "true"}, {"OMP_PLACES": "threads", "OMP_PROC_BIND": "close"}:
                with self.subTest(program=program, variables=variables):
                    found = self.cores_of_two_workers(program, {**variables, "PYTHONPATH": str(BUILD / "python")})
                    self.assertEqual(found, [CORES, CORES])

    @unittest.skipIf(len(CORES) < 2 or not HAS_PYTHON, "one core, or no Python package")
    def test_a_bound_python_starts_a_sweep_on_all_cores_and_stays_bound(self):
        self.write("plugins/cores.py", COUNTS_CORES)
        self.write("e.yaml", "task: norm\ntensor: cores\nn: 2\nd: 2")
        variables = {**os.environ, "OMP_PROC_BIND": "true", "PYTHONPATH": str(BUILD / "python")}
        done = self.call(sys.executable, "-B", "-c", RUNS_FROM_PYTHON, env=variables)
        self.assertEqual(done.stdout, f"{len(CORES)} True\n")

    @unittest.skipIf(len(CORES) < 2 or not HAS_PYTHON, "one core, or no Python package")
    def test_a_bound_program_hands_all_cores_to_python(self):
        variables = self.mock("python", "exec env -u OMP_NUM_THREADS -u OMP_THREAD_LIMIT nproc")
        variables.update(OMP_PROC_BIND="true", SRANK_PYTHON=str(self.dir / "bin/python"))
        words = ["approx", "--poly", "x^3", "--epsilon", 0.1, "--algorithm", "lbfgs"]
        done = self.srank(*words, "--plugin-dir", ROOT / "examples/python", env=variables)
        self.assertEqual(done.stdout, f"{len(CORES)}\n")

    def test_a_low_ulimit_still_lets_it_start(self):
        self.assertIn("srank", self.srank("--version", **limited(250_000)).stdout)

    def test_under_every_ulimit_it_answers_or_says_why_not(self):
        expected = self.json(*NORM)["upper"]
        for kind in resource.RLIMIT_AS, resource.RLIMIT_DATA:
            for kilobytes in range(100_000, 400_000, 25_000):
                done = self.srank(*NORM, status=None, **limited(kilobytes, kind))
                self.assertTrue(done.returncode == 0 or "memory" in done.stderr + done.stdout, (kilobytes, done))
            self.assertEqual(self.json(*NORM, **limited(400_000, kind))["upper"], expected)
            self.refused([*NORM, "--threads", 2], "ulimit", "2 threads", **limited(400_000, kind))
            self.assertEqual(self.sweep("n: 4\nd: 4\nepsilon: 0.1", **limited(400_000, kind))[0]["status"], "ok")


if __name__ == "__main__":
    unittest.main()
