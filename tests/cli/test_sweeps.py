import csv
import os
import random
import resource
import shutil
import signal
import subprocess
import time
import unittest
from pathlib import Path

from support import CASES, ROUNDS, SRANK, Case, fixture, gaussian, records_in, timeless, wait_for

REPEATS = 2 * ROUNDS
RUNS = 24 * REPEATS
SWEEP = f"""
seed: 3
repeats: {REPEATS}
algorithm: [energy-increment, frank-wolfe]
sampler: {{name: uniform, count: 20000}}
norm: [hs, l3]
d: 4
sweep: {{n: [3, 4], epsilon: [0.5, 0.2, 0.1]}}
"""
SMALL = "n: 3\nd: 3\nalgorithm: energy-increment\n"
FAULTY = f"n: 3\nd: 3\nepsilon: 0.01\nalgorithm: faulty\nplugin_dirs: ['{fixture('faulty')}']\n"


class Sweeps(Case):
    def start(self, *words, out="out"):
        process = subprocess.Popen(
            [SRANK, "run", "sweep.yaml", "--out", out, "--no-report", *words],
            cwd=self.dir,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        self.addCleanup(process.wait)
        self.addCleanup(process.kill)
        return process

    def processes_here(self):
        def is_here(link):
            try:
                return Path(os.readlink(link)) == self.dir
            except OSError:
                return False

        return [link for link in Path("/proc").glob("[0-9]*/cwd") if is_here(link)]

    def table(self):
        with open(self.dir / "out/results.csv", newline="") as file:
            return list(csv.DictReader(file))

    def test_every_way_of_running_gives_the_same_records(self):
        expected = timeless(self.sweep(SWEEP, "--jobs", 1, "--no-report", out="one"))
        self.assertEqual(len(expected), RUNS)
        self.assertEqual(timeless(self.sweep(SWEEP, "--jobs", 2, "--no-report", out="two")), expected)
        for name, words in [
            ("shards", [["--shard", f"{i}/3"] for i in range(3)]),
            ("rivals", [[], [], ["--shard", "0/2"]]),
        ]:
            self.assertEqual([process.wait() for process in [self.start(*own, out=name) for own in words]], [0] * 3)
            self.assertEqual(timeless(records_in(self.dir / name)), expected)
            self.assertEqual(len((self.dir / name / "results.csv").read_text().splitlines()), RUNS + 1)

        chance = random.Random(1)
        file = self.dir / "killed/records.jsonl"
        for _ in range(20):
            before = file.stat().st_size if file.exists() else 0
            process = self.start(out="killed")
            if chance.random() < 0.8:
                wait_for(lambda: file.exists() and file.stat().st_size > before or process.poll() is not None)
            time.sleep(chance.uniform(0, 0.015))
            process.kill()
            process.wait()
        wait_for(lambda: not self.processes_here())
        self.assertEqual(timeless(self.sweep(SWEEP, "--no-report", out="killed")), expected)

    def test_only_what_is_missing_is_run(self):
        first = self.sweep(SMALL + "sweep: {epsilon: [0.5, 0.2], seed: [1, 2]}")
        self.assertEqual(self.sweep("sweep: {seed: [2, 1], epsilon: [2e-1, 0.5]}\n" + SMALL + "timeout: 99"), first)
        longer = self.sweep(SMALL + "sweep: {epsilon: [0.5, 0.3, 0.2], seed: [1, 2]}")
        self.assertEqual((longer[:4], len(longer)), (first, 6))
        self.assertEqual(self.sweep(SMALL + "epsilon: 0.3\nseed: 2"), longer)
        self.assertEqual([(row["epsilon"], row["seed"]) for row in self.table()], [("0.3", "2")])

    def test_changed_data_or_a_rebuilt_plugin_is_never_served_stale_results(self):
        shutil.copytree(fixture("deflation"), self.dir / "mine")
        text = "tensor: {file: f.npy}\nepsilon: 0.5\nplugin_dirs: mine\nalgorithm: [deflation, energy-increment]"
        self.write("f.npy", gaussian(3, 3, 1))
        self.assertEqual(len(self.sweep(text)), 2)
        self.write("f.npy", gaussian(3, 3, 2))
        self.assertEqual(len(self.sweep(text)), 4)
        with open(self.dir / "mine/deflation.so", "ab") as library:
            library.write(b"another build")
        records = self.sweep(text)
        current = [record for record in records[2:4] if record["params"]["algorithm"] != "deflation"] + records[4:]
        self.assertCountEqual([row["id"] for row in self.table()], [record["id"] for record in current])
        self.assertIn("2 runs: 2 ok", (self.dir / "out/report.html").read_text())

    def test_a_fault_costs_one_run(self):
        expected = {
            "lie": ("unmet", "claimed"),
            "segfault": ("failed", "Segmentation"),
            "nan": ("failed", "NaN"),
            "hog": ("failed", "memory"),
            "throw": ("failed", "my own words"),
            "exit": ("failed", "exited"),
            "decline": ("skipped", "not my kind"),
            "shape": ("failed", "length 4"),
            "print": ("unmet", ""),
        }
        self.write(
            "sweep.yaml",
            FAULTY + "memory: 100M\nalgorithm.label: my own words\n"
            f"algorithm.fault: [{', '.join(expected)}]",
        )
        done = self.srank("run", "sweep.yaml", "algorithm=[faulty, refine]", "--out", "out", status=1)
        self.assertNotIn("chatter", done.stdout)
        records = {record["params"].get("algorithm.fault"): record for record in records_in(self.dir / "out")}
        self.assertEqual(records.pop(None)["status"], "ok")
        self.assertEqual(records.keys(), expected.keys())
        for fault, (status, cause) in expected.items():
            self.assertEqual(records[fault]["status"], status, fault)
            self.assertIn(cause, records[fault]["message"])
        (endless,) = self.sweep(FAULTY + "algorithm.fault: loop\ntimeout: 0.1", out="endless", status=1)
        self.assertEqual((endless["status"], endless["message"]), ("timeout", "killed at the timeout of 0.1 s"))

    def test_a_norm_or_sampler_that_returns_nonsense_fails_the_run(self):
        for kind, fault in [("norm", "nan"), ("norm", "order"), ("sampler", "length"), ("sampler", "rows")]:
            text = SMALL + f"epsilon: 0.1\n{kind}: {{name: wrong-{kind}, fault: {fault}}}"
            records = self.sweep(text, "--plugin-dir", fixture(f"wrong-{kind}"), "--no-report", out=fault, status=1)
            self.assertEqual([record["status"] for record in records], ["failed"])

    def test_failed_runs_are_retried_on_request_or_with_new_limits(self):
        text = FAULTY + "algorithm.fault: throw"
        for words, count in [([], 1), ([], 1), (["--retry-failed"], 2), (["timeout=5000"], 3)]:
            self.assertEqual(len(self.sweep(text, *words, status=1)), count)
            self.assertEqual(len(self.table()), 1)
        self.sweep(FAULTY + "algorithm.fault: decline", out="skipped", status=0)

    def test_a_torn_line_or_a_full_disk_loses_no_record(self):
        text = SMALL + "epsilon: 0.1\nrepeats: 30"
        expected = timeless(self.sweep(text, out="whole"))
        kept = self.sweep(text, status=1, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (20000, 20000)))
        self.assertTrue(0 < len(kept) < 30)
        file = self.dir / "out/records.jsonl"
        file.write_bytes(file.read_bytes() + b'{"format":1,"status":"ok","n":3,')
        records = self.sweep(text)
        self.assertEqual((records[: len(kept)], timeless(records)), (kept, expected))
        file.write_bytes(file.read_bytes()[:-1])
        self.assertEqual(self.sweep(text), records)

    def sweep_with_a_change(self, change):
        """Calls `change` on the records file between two runs, while the sweep stands still."""
        self.write("sweep.yaml", FAULTY + "algorithm.fault: pause\nrepeats: 5")
        words = [SRANK, "run", "sweep.yaml", "--out", "out", "--no-report", "--jobs", "1"]
        file = self.dir / "out/records.jsonl"
        with subprocess.Popen(words, cwd=self.dir, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as sweep:
            self.addCleanup(sweep.kill)
            for done in range(5):
                wait_for(lambda: sweep.poll() is not None or (self.dir / "paused").exists())
                if done == 3:
                    wait_for(lambda: file.read_text().count("\n") == 3)
                    change(file)
                (self.dir / "paused").unlink(missing_ok=True)
            return *sweep.communicate(), sweep.returncode

    def test_a_replaced_records_file_gets_every_record(self):
        def by_copy(lines):
            return lambda file: self.write("copy", "".join(file.read_text().splitlines(True)[:lines])).replace(file)

        for change in by_copy(3), by_copy(1), Path.unlink:
            shutil.rmtree(self.dir / "out", ignore_errors=True)
            text, notes, status = self.sweep_with_a_change(change)
            self.assertEqual((status, notes.count("replaced or removed")), (0, 1), notes)
            self.assertIn("5 runs: 5 ok", text)
            self.assertCountEqual([record["params"]["repeat"] for record in records_in(self.dir / "out")], range(5))

    def test_a_records_file_that_is_overwritten_stops_the_sweep(self):
        _, notes, status = self.sweep_with_a_change(lambda file: file.write_text(file.read_text().splitlines(True)[0]))
        self.assertEqual(status, 1)
        self.assertIn("records.jsonl: another program has changed it", notes)

    def test_ctrl_c_leaves_no_workers_and_no_false_records(self):
        self.write("sweep.yaml", FAULTY + "algorithm.fault: loop\nrepeats: 4")
        process = self.start("--jobs", "2")
        wait_for(lambda: len(self.processes_here()) == 3)
        process.send_signal(signal.SIGINT)
        self.assertEqual(process.wait(), 130)
        self.assertEqual((self.processes_here(), records_in(self.dir / "out")), ([], []))

    def test_progress_shows_on_a_terminal(self):
        self.write("sweep.yaml", FAULTY + "algorithm.fault: loop\nrepeats: 2\ntimeout: 0.5")
        shown = self.on_terminal(SRANK, "run", "sweep.yaml", "--jobs", 1)
        self.assertRegex(shown, r"\[#+ +\] 1/2 done, 1 timeout, \d:\d\d:\d\d left")

    def test_a_long_single_call_shows_progress_on_a_terminal_alone(self):
        endless = ["--algorithm", "heedless", "--plugin-dir", fixture("heedless"), "--time-limit", 1]
        words = ["approx", "--poly", "x*y*z", "--epsilon", 0.1, *endless]
        self.assertRegex(self.on_terminal(SRANK, *words), r"\d s\r")
        self.assertEqual(self.srank(*words, status=1).stderr, "")
        sampled = ["--norm", "l3", "--set", "norm.accuracy=0", "--set", "norm.samples=1e9", "--time-limit", 1]
        self.assertIn("measuring, ", self.on_terminal(SRANK, "norm", CASES / "wine-4.npy", *sampled))
        slow_pipe = '(sleep 1; echo "x*y") | "$0" norm /dev/stdin --format polynomial'
        self.assertIn("reading, ", self.on_terminal("sh", "-c", slow_pipe, SRANK))

    def test_a_run_repeats_from_its_record(self):
        shutil.copytree(fixture("deflation"), self.dir / "mine")
        records = self.sweep(
            "n: 3\nd: 4\nepsilon: 0.3\nrepeats: 2\nnorm: [l3, linf]\nalgorithm: deflation\nplugin_dirs: mine"
        )
        (self.dir / "sweep.yaml").unlink()
        for record in records:
            again = self.json("rerun", "out", record["id"][:10], "--save-input", "input.json")
            self.assertEqual(timeless([again]), timeless([record]))
        self.assertEqual(self.json("norm", "input.json")["n"], 3)
        self.assertIn("processor", (self.dir / "out/sweep.json").read_text())


if __name__ == "__main__":
    unittest.main()
