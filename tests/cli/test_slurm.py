import json
import re
import sys
import unittest
from pathlib import Path

from support import HAS_PYTHON, ROOT, SRANK, Case, fixture, records_in, timeless

NASTY = 'it\'s $(touch hit) `touch hit` %j "<script>" \\'
SUBMIT_AND_WAIT = """
"$@" || exit 1
for _ in $(seq 2000); do [ -z "$(squeue --noheader)" ] && break; sleep 0.3; done
scontrol show job
"""
SUBMIT_AND_CANCEL = """
"$@" || exit 1
for _ in $(seq 6000); do [ -e out/records-0-of-4.jsonl ] && break; sleep 0.1; done
scancel --user root
for _ in $(seq 6000); do [ -z "$(squeue --noheader)" ] && break; sleep 0.1; done
"""


class Slurm(Case):
    def in_cluster(self, script, *words):
        cluster = ["bash", Path(__file__).with_name("with-slurm.sh"), self.dir / "cluster"]
        done = self.call(*cluster, "sh", "-c", script, "sh", *words, status=None)
        if done.returncode == 77:
            self.skipTest(done.stderr)
        self.assertEqual(done.returncode, 0, done.stderr)
        return done.stdout

    def dry_run(self, slurm, site="exit 1", runs=1, **options):
        file = self.write("sweep.yaml", f"n: 2\nd: 2\nepsilon: 1\nrepeats: {runs}\nslurm: {json.dumps(slurm)}")
        return self.srank("run", file, "--slurm", "--dry-run", env=self.mock("scontrol", site), **options)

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
                    "slurm": {"partition": "sweeps", "time": "2:07:00", "memory": "1.5G", "tasks": 3},
                }
            ),
        )
        words = ["run", file, "algorithm=energy-increment", "name=" + json.dumps(NASTY)]
        if HAS_PYTHON:
            words += ["sampler=singular", "--plugin-dir", ROOT / "examples/python"]
        out = self.dir / f"{NASTY} out"
        printed = self.in_cluster(SUBMIT_AND_WAIT, SRANK, *words, "--slurm", "--out", out)
        for text in ("JobState=COMPLETED", "Partition=sweeps"):
            self.assertEqual(printed.count(text), 4, printed)
        self.assertCountEqual(re.findall(r"TimeLimit=(\S+)", printed), ["02:07:00"] * 3 + ["00:15:00"])
        self.assertCountEqual(re.findall(r"MinMemoryNode=(\S+)", printed), ["1.50G"] * 3 + ["500M"])
        self.srank(*words, "--out", "plain")
        self.assertEqual(timeless(records_in(out)), timeless(records_in(self.dir / "plain")))
        self.assertIn("12 runs: 12 ok", (out / "report.html").read_text())
        self.assertEqual(list(self.dir.rglob("hit")), [])

    def test_an_array_fits_the_site_and_slurms_own_messages_reach_its_log(self):
        endless = "n: 3\nd: 3\nepsilon: 0.1\nalgorithm: {name: faulty, fault: loop}"
        self.write("sweep.yaml", endless + "\nrepeats: 9\nslurm: {partition: sweeps}")
        words = [SRANK, "run", "sweep.yaml", "--plugin-dir", fixture("faulty"), "--slurm", "--out", "out"]
        self.in_cluster(SUBMIT_AND_CANCEL, *words)
        self.assertIn("--array=0-3\n", (self.dir / "out/slurm/array.sh").read_text())
        self.assertRegex((self.dir / "out/slurm/task-0.log").read_text(), r"slurmstepd.*CANCELLED")

    def test_an_array_shrinks_to_the_limit_with_a_note(self):
        for site, size in [
            ("echo 'MaxArraySize            = 101'", 101),
            ("echo 'MaxArraySize = 9000'; echo 'SchedulerParameters = bf_continue,max_array_tasks=50,x=1'", 50),
            ("exit 1", 1001),
            ("echo 'MaxArraySize = 9000'", 1500),
        ]:
            done = self.dry_run({"tasks": 1500}, site, runs=2000)
            self.assertIn(f"--array=0-{size - 1}\n", done.stdout)
            self.assertIn(f'$SLURM_ARRAY_TASK_ID/{size}"', done.stdout)
            self.assertEqual(f"allows {size} tasks" in done.stderr, size < 1500)
        self.assertIn("no job arrays", self.dry_run({}, "echo 'MaxArraySize = 0'", status=2).stderr)

    def test_memory_and_time_are_what_sbatch_takes(self):
        for given, sent in [("1.5G", "1536M"), ("4GB", "4G"), ("0.5t", "524288M"), ("700", "700"), ("0", "0")]:
            self.assertIn(f"--mem={sent}\n", self.dry_run({"memory": given}).stdout)
        for given in ("90", "8:00:00", "2-12", "1-00:30:00", "UNLIMITED"):
            self.assertIn(f"--time={given}\n", self.dry_run({"time": given}).stdout)
        wrong = [("memory", text) for text in ("1,5G", "G", "-1G", "4GG", "infG", "1e99")]
        for key, text in wrong + [("time", text) for text in ("8h", "1.5", "1:2:3:4", "1:00-2", "5:")]:
            self.assertRegex(self.dry_run({key: text}, status=2).stderr, f"sweep.yaml:5.*{key} is")

    def test_a_directive_cannot_carry_a_command(self):
        self.write("sweep.yaml", 'n: 3\nd: 3\nepsilon: 1\nslurm: {partition: "a\\ntouch hit"}')
        self.refused(["run", "sweep.yaml", "--slurm", "--dry-run"], "sweep.yaml:4", "partition")


if __name__ == "__main__":
    result = unittest.main(exit=False).result
    sys.exit(1 if not result.wasSuccessful() else 77 if result.skipped else 0)
