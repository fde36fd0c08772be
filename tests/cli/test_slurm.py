import json
import sys
import unittest
from pathlib import Path

from support import HAS_PYTHON, ROOT, SRANK, Case, records_in, timeless

NASTY = 'it\'s $(touch hit) `touch hit` %j "<script>" \\'
SUBMIT_AND_WAIT = """
"$@" || exit 1
for _ in $(seq 600); do [ -z "$(squeue --noheader)" ] && break; sleep 0.3; done
scontrol show job
"""


class Slurm(Case):
    def test_a_job_array_gives_the_records_of_a_plain_run_and_then_the_report(self):
        file = self.write(
            f"{NASTY}/sweep.yaml",
            json.dumps(
                {
                    "name": NASTY + "\ntouch hit",
                    "n": [3, 4],
                    "d": 4,
                    "epsilon": [0.5, 0.2],
                    "repeats": 3,
                    "slurm": {"partition": "sweeps", "time": "0:07:00", "memory": "500M", "tasks": 3},
                }
            ),
        )
        words = ["run", file, "algorithm=energy-increment", "name=" + json.dumps(NASTY)]
        if HAS_PYTHON:
            words += ["sampler=singular", "--plugin-dir", ROOT / "examples/python"]
        out = self.dir / f"{NASTY} out"
        done = self.call(
            "bash",
            Path(__file__).with_name("with-slurm.sh"),
            self.dir / "cluster",
            "sh",
            "-c",
            SUBMIT_AND_WAIT,
            "sh",
            SRANK,
            *words,
            "--slurm",
            "--out",
            out,
            status=None,
        )
        if done.returncode == 77:
            self.skipTest(done.stderr)
        self.assertEqual(done.returncode, 0, done.stderr)
        for text in ("JobState=COMPLETED", "Partition=sweeps", "TimeLimit=00:07:00", "MinMemoryNode=500M"):
            self.assertEqual(done.stdout.count(text), 4, done.stdout)
        self.srank(*words, "--out", "plain")
        self.assertEqual(timeless(records_in(out)), timeless(records_in(self.dir / "plain")))
        self.assertIn("12 runs: 12 ok", (out / "report.html").read_text())
        self.assertEqual(list(self.dir.rglob("hit")), [])

    def test_a_directive_cannot_carry_a_command(self):
        self.write("sweep.yaml", 'n: 3\nd: 3\nepsilon: 1\nslurm: {partition: "a\\ntouch hit"}')
        self.refused(["run", "sweep.yaml", "--slurm", "--dry-run"], "sweep.yaml:4", "partition")


if __name__ == "__main__":
    result = unittest.main(exit=False).result
    sys.exit(1 if not result.wasSuccessful() else 77 if result.skipped else 0)
