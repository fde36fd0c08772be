"""--keep-trying, orbits, and searches that go on from a folder. A search here ends at its floor, or is stopped."""
import contextlib
import itertools
import json
import os
import signal
import subprocess
import time
import unittest
from pathlib import Path

import numpy as np

from reports import ReportCase
from support import (CASES, HAS_PYTHON, KOFIDIS, PATIENCE, ROUNDS, SRANK, array_of, gaussian, powers, records_in,
                     wait_for, with_enough_time)

WINE_3 = [CASES / "wine-3.npy", "--epsilon", 0.1, "--relative"]
WINE_SWEEP = f"tensor: {{file: '{CASES / 'wine-3.npy'}'}}\nepsilon: 0.1\nrelative: true\n"
KEEP_TRYING = ["--keep-trying", "--time-limit", PATIENCE]
QUIET = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}

# It gives x^4 + y^4 in 6 terms, fails once, and then needs one fewer at each call, for as long as `attempts` allows.
# The long search has a parameter of that name too.
SLOW_LEARNER = '''
import threading
import numpy as np
import srank

class Learner(srank.Decomposer):
    """One term fewer at each call"""
    calls_so_far = 0

    def __init__(self, setup):
        self.attempts = setup.integer("attempts", 100, "When it throws")

    def decompose(self, request):
        assert threading.current_thread() is threading.main_thread()
        Learner.calls_so_far += 1
        if Learner.calls_so_far == 2 or Learner.calls_so_far > self.attempts:
            raise RuntimeError("out of ideas")
        copies = max(6 - Learner.calls_so_far, 1)
        terms = srank.Decomposition(np.r_[1, np.full(copies, 1 / copies)], np.eye(2)[:, [0] + [1] * copies])
        return srank.DecomposeResult(terms, "converged")
'''


class Searches(ReportCase):
    def write_terms(self, name, weights, vectors, d):
        record = {"format": 1, "n": len(vectors[0]), "d": d, "weights": list(weights)}
        return self.write(name, json.dumps({**record, "vectors": np.array(vectors).tolist()}))

    @contextlib.contextmanager
    def killed_after(self, *words):
        with subprocess.Popen([SRANK, *map(str, words)], cwd=self.dir, **QUIET) as process:
            try:
                yield
                self.assertIsNone(process.poll())
            finally:
                process.kill()


class KeepTrying(Searches):
    def test_it_needs_a_time_limit_and_ends_at_the_floor(self):
        self.refused(["approx", *WINE_3, "--keep-trying"], "--keep-trying", "--time-limit")
        self.refused(["run", self.write("e.yaml", WINE_SWEEP + "keep_trying: true")], "e.yaml:4", "timeout")
        record = self.json("approx", "--poly", "x*y*z", "--epsilon", 1e-8, *KEEP_TRYING)
        self.assertEqual((record["rank"], record["optimal"], record["stop"]), (4, True, "converged"))

    def test_it_goes_on_to_the_floor_on_one_thread_or_two(self):
        start = self.write_terms("start.json", *squares_design(7), 4)
        words = ["approx", "--poly", "(a^2+b^2+c^2+d^2+e^2+f^2+g^2)^2", "--epsilon", 1e-8, "--start", start]
        for threads in (1, 2):
            record = self.json(*words, *KEEP_TRYING, "--effort", 0, "--threads", threads)
            self.assertEqual((record["rank"], record["optimal"]), (28, True))

    def test_its_attempts_leave_local_minima_at_a_tolerance_and_at_a_rank(self):
        for goal, key in [(["--epsilon", 0.2, "--relative"], "rank"), (["--rank", 12], "epsilon")]:
            gains = []
            for seed in range(4):
                words = ["approx", self.write("f.npy", gaussian(10, 3, seed)), *goal, "--effort", 0]
                local = self.json(*words, "--output", "local.json")
                tried = self.json(*words, "--start", "local.json", "--algorithm", "keep-trying")
                gains.append(1 - tried[key] / local[key])
                self.assertLessEqual(np.linalg.norm(gaussian(10, 3, seed) - array_of(tried)), tried["epsilon"] + 1e-12)
            self.assertGreater(min(gains), -1e-9)
            self.assertGreater(max(gains), 0.01)

    def test_a_signal_gives_the_best_so_far_within_the_rules_on_weights(self):
        self.write_terms("start.json", *squares_design(6), 4)  # within epsilon, but with negative weights
        words = ["approx", "--poly", "(a^2+b^2+c^2+d^2+e^2+f^2)^2", "--epsilon", 1e-6, "--start", "start.json"]
        rules = ["--set", "algorithm.positive=true", "--threads", 2, *KEEP_TRYING]

        def check(seconds):
            record = self.signalled(signal.SIGTERM, *words, *rules, delay=seconds)
            self.assertEqual(record["status"], "ok")
            return record

        self.assertGreater(min(with_enough_time(check)["weights"]), 0)

    def test_a_kill_leaves_a_file_that_verify_accepts(self):
        rng = np.random.default_rng(0)
        for i, ending in enumerate(["json", "npz", "txt", "tex"] * ROUNDS):
            file = self.dir / f"{i}.{ending}"
            with self.killed_after("approx", *WINE_3, *KEEP_TRYING, "--threads", 1 + i % 2, "--output", file):
                wait_for(file.exists)
                time.sleep(rng.uniform(0, 0.05))
            self.srank("verify", WINE_3[0], file, *WINE_3[1:])

    @unittest.skipUnless(HAS_PYTHON, "it needs the Python package")
    def test_a_users_algorithm_is_called_again_from_one_thread_and_may_fail(self):
        self.write("plugins/learner.py", SLOW_LEARNER)
        words = ["approx", "--poly", "x^4+y^4", "--epsilon", 1e-9, "--plugin-dir", "plugins", "--algorithm", "learner"]
        self.assertEqual(self.json(*words)["rank"], 6)
        self.assertEqual(self.json(*words, *KEEP_TRYING, "--threads", 2)["rank"], 2)
        record = self.json(*words, *KEEP_TRYING, "--set", "algorithm.attempts=3")
        self.assertEqual((record["status"], record["rank"]), ("ok", 4))
        self.assertIn("out of ideas", record["note"])


def squares_design(n):
    """|x|^4 in n^2 terms: the (x_i + x_j)^4 and (x_i - x_j)^4 over 6, and (4 - n) / 3 of each x_i^4."""
    axes = np.eye(n)
    pairs = [axes[i] + sign * axes[j] for i, j in itertools.combinations(range(n), 2) for sign in (1, -1)]
    return [1 / 6] * len(pairs) + [(4 - n) / 3] * n, [*pairs, *axes]


class Orbits(Searches):
    def test_it_finds_the_28_equiangular_lines(self):
        start = self.write_terms("start.json", *squares_design(7), 4)
        words = ["--epsilon", 1e-8, "--algorithm", "orbits", "--start", start]
        vectors = np.array(self.json("approx", "--poly", "(a^2+b^2+c^2+d^2+e^2+f^2+g^2)^2", *words)["vectors"])
        self.assert_close(np.abs(vectors @ vectors.T), (1 + 2 * np.eye(28)) / 3, 1e-6)

    def test_it_finds_a_hidden_signed_permutation_and_its_orbits(self):
        rng = np.random.default_rng(0)
        for n, d, orbits in [(7, 4, 3), (5, 5, 3)] * ROUNDS:
            shuffle = np.eye(n)[rng.permutation(n)] * rng.choice([-1, 1], n)
            turn = shuffle.T @ np.roll(np.eye(n), 1, axis=0) @ shuffle
            vectors = [np.linalg.matrix_power(turn, k) @ v for v in rng.standard_normal((orbits, n)) for k in range(n)]
            array = powers(np.repeat([1, -1, 1], n), vectors, d)
            # With a start at the full rank, no other search runs.
            start = self.write_terms("s.json", np.ones(len(vectors)), rng.standard_normal(np.shape(vectors)), d)
            words = ["--algorithm", "orbits", "--start", start, "--set", f"algorithm.max_rank={len(vectors)}"]
            record = self.json("approx", self.write("f.npy", array), "--epsilon", 1e-8, "--relative", *words,
                               "--set", "algorithm.groups=30")
            self.assert_close(array_of(record), array, 1e-7)

    def test_it_says_so_if_a_tensor_has_no_symmetry(self):
        record = self.json("approx", KOFIDIS, "--epsilon", 0.1, "--algorithm", "orbits")
        self.assertIn("no symmetry was found", record["note"])


class ManyWorkers(Searches):
    SEARCHES = "tensor: gaussian\nn: 5\nd: 3\nepsilon: 0.3\nrelative: true\nalgorithm: maurey\n"

    def test_search_seed_varies_the_search_and_not_the_tensor(self):
        records = self.sweep(self.SEARCHES + "seed: [1, 2]\nsearch_seed: [1, 2, 3]", "--no-report")
        self.assertEqual(len({(record["params"]["seed"], record["epsilon"]) for record in records}), 2)
        self.assertEqual(len({record["epsilon"] for record in records}), 2)
        self.assertEqual(len({record["error"]["value"] for record in records}), 6)

    def test_plots_and_tables_show_the_best_of_the_repeats(self):
        shown = "tables: [{rows: n, columns: [rank, seconds], best: true}]\nplots: [{x: n, y: rank, best: true}]\n"
        records = self.sweep(self.SEARCHES + "search_seed: {from: 1, to: 7}\n" + shown, "n=[4, 5]")
        ranks = [[record["rank"] for record in records if record["n"] == n] for n in (4, 5)]
        self.assertLess(min(ranks[1]), np.median(ranks[1]))
        least = [min(each) for each in ranks]
        self.assertEqual([int(row[1]) for row in self.table("out/tables/01.tex")[1:]], least)
        self.assertEqual(list(np.loadtxt(self.dir / "out/figures/01-rank-n.dat", usecols=1)), least)
        self.assertEqual(len(self.table()), 3)  # the summary takes the searches for repeats

    def test_a_folder_gives_its_best_fit_for_the_same_tensor(self):
        records = self.sweep(self.SEARCHES + "repeats: 2\nsearch_seed: [1, 2, 3]", "--no-report")
        best = {i: min(one["rank"] for one in records if one["params"]["repeat"] == i) for i in (0, 1)}
        for record in self.sweep(self.SEARCHES + "repeats: 3\nstart: out", "--no-report", out="next"):
            rank = best.get(record["params"]["repeat"])
            self.assertEqual(record["note"], f"began with a stored fit of {rank} terms" if rank else
                             "no stored fit is of this tensor")
        # However the tensor is given.
        self.srank("rerun", "out", records[0]["id"], "--save-input", "f.npy")
        record = self.json("approx", "f.npy", "--epsilon", 0.3, "--relative", "--start", "out")
        self.assertIn(f"of {best[records[0]['params']['repeat']]} terms", record["note"])
        self.assertIn("no stored fit", self.json("approx", KOFIDIS, "--rank", 1, "--start", "out")["note"])
        (self.dir / "empty").mkdir()
        self.refused(["approx", KOFIDIS, "--rank", 1, "--start", "empty"], "--start", "holds no records")

    def test_a_killed_run_goes_on_from_its_best_fit(self):
        file = self.write("e.yaml", WINE_SWEEP + f"keep_trying: true\ntimeout: {PATIENCE}")

        def kept_fits():
            return [json.loads(fit.read_text()) for fit in self.dir.glob("out/fits/*.json")]

        with self.killed_after("run", file, "--out", "out"):
            wait_for(lambda: [fit for fit in kept_fits() if fit["status"] == "ok"])
        (kept,) = kept_fits()
        self.assertGreater(kept["seconds"], 0)
        self.assertEqual(records_in(self.dir / "out"), [])

        def check(seconds):
            record = self.json("run", file, f"timeout={seconds}", "--out", "out", "--no-report")
            self.assertIn("began with a stored fit", record.get("note", ""))
            return record

        self.assertLessEqual(with_enough_time(check)["rank"], kept["rank"])

    def test_a_run_whose_worker_is_killed_is_not_done(self):
        file = self.write("e.yaml", WINE_SWEEP + f"keep_trying: true\ntimeout: {PATIENCE}")
        with subprocess.Popen([SRANK, "run", file, "--out", "out", "--no-report"], cwd=self.dir, **QUIET) as sweep:
            wait_for(lambda: list(self.dir.glob("out/fits/*.json")))
            os.kill(int(Path(f"/proc/{sweep.pid}/task/{sweep.pid}/children").read_text()), signal.SIGKILL)
        self.assertEqual([record["status"] for record in records_in(self.dir / "out")], ["failed"])
        self.assertEqual(self.json("run", file, "--out", "out", "--dry-run")["state"], "to do")

    def test_a_sweep_that_starts_from_its_own_folder_goes_on_each_time(self):
        file = self.write("e.yaml", WINE_SWEEP + "keep_trying: true\nstart: out/\nsearch_seed: [1, 2]")

        def check(seconds):
            words = ["run", file, f"timeout={seconds}", "--out", "out", "--no-report", "--json"]
            for shard in ("0/2", "1/2", "0/2"):
                done = self.srank(*words, "--shard", shard)
            self.assertIn("the search goes on", done.stderr)
            shown = [json.loads(line) for line in done.stdout.splitlines()]
            self.assertEqual(len(shown), 2)
            self.assertTrue(all("began with a stored fit" in record.get("note", "") for record in shown))
            return shown

        shown = with_enough_time(check)
        ranks = [record["rank"] for record in records_in(self.dir / "out") if record["status"] == "ok"]
        self.assertEqual(shown[0]["rank"], min(ranks))


if __name__ == "__main__":
    unittest.main()
