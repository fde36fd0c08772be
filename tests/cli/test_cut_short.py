"""A run that was cut short says so, claims no more than it has, and loses nothing that it has."""
import csv
import json
import signal
import subprocess
import time
import unittest

import numpy as np

from support import KOFIDIS, PATIENCE, SRANK, Case, catches_sigterm, fixture, wait_for, with_enough_time

TWO_CUBES = ["approx", "--poly", "(x+y)^3+(y+z)^3"]
HEEDLESS = ["--algorithm", "heedless", "--plugin-dir", fixture("heedless")]
FAULTY = ["--algorithm", "faulty", "--plugin-dir", fixture("faulty")]


class CutShort(Case):
    def test_a_search_that_runs_on_leaves_its_best_terms(self):
        def check(seconds):
            record = self.json(*TWO_CUBES, "--epsilon", 0.1, *HEEDLESS, "--time-limit", seconds)
            self.assertEqual((record["status"], record["rank"], record["stop"]), ("ok", 2, "interrupted"))
            text = f"tensor: {{poly: (x+y)^3+(y+z)^3}}\nepsilon: 0.1\nalgorithm: heedless\ntimeout: {seconds}"
            record = self.sweep(text, *HEEDLESS[2:], out=f"within-{seconds}")[0]
            self.assertEqual((record["status"], record["rank"], record["stop"]), ("ok", 2, "interrupted"))

        with_enough_time(check)

    def test_every_output_says_so_and_none_calls_it_optimal(self):
        for problem in ["--epsilon", 0.1], ["--rank", 2]:
            words = [*TWO_CUBES, *problem, *FAULTY, "--set", "algorithm.fault=quit"]
            record = self.json(*words)
            self.assertEqual((record["status"], record["rank"], record["optimal"]), ("ok", 2, False))
            self.assertIn("cut short", self.srank(*words).stdout)
        text = "tensor: {poly: (x+y)^3+(y+z)^3}\nepsilon: 0.1\nalgorithm: [{name: faulty, fault: quit}, auto]"
        done = self.srank("run", self.write("e.yaml", text), "--out", "out", *FAULTY[2:])
        with open(self.dir / "out" / "results.csv") as table:
            rows = [(row["algorithm"], row["status"], row["stop"]) for row in csv.DictReader(table)]
        self.assertEqual(rows, [("faulty", "ok", "interrupted"), ("auto", "ok", "converged")])
        for text in [done.stdout, (self.dir / "out" / "report.html").read_text()]:
            self.assertIn("2 ok (1 of them cut short)", text)
        self.assertIn("1/1 (1 cut short)", (self.dir / "out" / "summary.tex").read_text())

    def test_with_a_rank_no_terms_is_not_ok(self):
        for algorithm in "auto", "refine", "energy-increment", "frank-wolfe":
            words = ["--rank", 3, "--time-limit", 0, "--algorithm", algorithm]
            record = self.json("approx", "--poly", "x*y*z", *words, status=1)
            self.assertEqual((record["status"], record["rank"], record["optimal"]), ("timeout", 0, False))
        positive = ["--rank", 2, "--set", "algorithm.positive=true"]
        record = self.json("approx", "--poly", "0-x^4-y^4", *positive, status=1)
        self.assertEqual((record["status"], record["rank"], record["optimal"]), ("uncertified", 0, False))
        self.assertIn("no terms", record["message"])
        self.assertTrue(self.json("approx", self.write("zero.npy", np.zeros((2, 2, 2))), "--rank", 2)["optimal"])

    def test_a_fit_comes_before_a_norm_that_only_the_output_needs(self):
        """3 x^30 - 2 y^30, split into so many terms that its norm takes a thousand times as long as the fit."""
        copies = 200_000
        weights, vectors = np.repeat([3, -2], copies) / copies, np.repeat(np.eye(10, 2, dtype=np.float32), copies, 1)
        np.savez(self.dir / "f.npz", weights=weights, factors=vectors, order=30)
        few_starts = ["--set", "sampler.count=64", "--set", "sampler.climbers=8"]

        def check(seconds):
            record = self.json("approx", "f.npz", "--rank", 2, "--time-limit", seconds, *few_starts)
            self.assertEqual((record["stop"], record["error"]["method"]), ("interrupted", "magnitude"))
            self.assert_close(record["weights"], [3, -2], 1e-3)
            self.assert_close(np.abs(record["vectors"]), np.eye(2, 10), 1e-2)

        with_enough_time(check)

    def start_endless(self, *words):
        process = subprocess.Popen([SRANK, *map(str, words), "--json"], cwd=self.dir, stdout=subprocess.PIPE)
        self.addCleanup(process.communicate)
        self.addCleanup(process.kill)
        wait_for(lambda: catches_sigterm(process))
        return process

    def test_a_signal_that_arrives_twice_leaves_the_result(self):
        """As from GNU timeout, which signals the process and then its group."""

        def check(_):
            for number in signal.SIGTERM, signal.SIGINT:
                process = self.start_endless(*TWO_CUBES, "--epsilon", 0.1, *HEEDLESS)
                process.send_signal(number)
                time.sleep(0.02)  # or else the system merges the two
                process.send_signal(number)
                output = process.stdout.read()
                self.assertIn(process.wait(), (0, 1))
                self.assertEqual(json.loads(output)["stop"], "interrupted")

        with_enough_time(check)

    def test_a_later_signal_ends_a_plugin_that_cannot_be_stopped(self):
        process = self.start_endless(*TWO_CUBES, "--epsilon", 0.1, *FAULTY, "--set", "algorithm.fault=pause")
        wait_for((self.dir / "paused").exists)
        wait_for(lambda: process.send_signal(signal.SIGINT) or process.poll() is not None)
        self.assertEqual(process.wait(PATIENCE), -signal.SIGINT)

    def test_a_failed_write_to_standard_output_is_an_error(self):
        experiment = self.write("e.yaml", "n: 2\nd: 2\nepsilon: 0.1")
        many_terms = ["approx", KOFIDIS, "--epsilon", 0.1, "--curve", "--json", "--output", "terms.json"]
        commands = [["run", experiment, "--json"], ["run", experiment], ["run", experiment, "--dry-run"], many_terms]
        with open("/dev/full", "w") as full:
            for words in *commands, ["report", "results/e"], ["norm", KOFIDIS], ["plugins"], ["help"], ["--version"]:
                done = self.srank(*words, status=None, capture_output=False, stdout=full, stderr=subprocess.PIPE)
                self.assertEqual(done.returncode, 1, words)
                self.assertIn("cannot write", done.stderr)
        self.assertEqual(json.loads((self.dir / "terms.json").read_text())["status"], "ok")


if __name__ == "__main__":
    unittest.main()
