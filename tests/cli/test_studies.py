"""Studies that outlive a build: outdated runs, redrawing, and several folders in one report."""
import json
import os
import pty
import shutil
import subprocess
import unittest

import numpy as np

from reports import ReportCase
from support import DATA, SRANK, fixture, gaussian, records_in

RELEASED = json.loads((DATA / "format-1/sweep/sweep.json").read_text())
SMALL = "n: 3\nd: 3\nrelative: true\nalgorithm: energy-increment\n"


class Studies(ReportCase):
    def released_folder(self, name="out"):
        shutil.copytree(DATA / "format-1/sweep", self.dir / name)
        return records_in(self.dir / name)

    def states(self, text, *words):
        listed = self.srank("run", self.write("sweep.yaml", text), "--out", "out", "--dry-run", "--json", *words)
        return [json.loads(line) for line in listed.stdout.splitlines()]

    def test_a_released_folder_resumes_without_repeating_a_run(self):
        old = self.released_folder()
        text = RELEASED["text"].replace("[0.5, 0.2]", "[0.5, 0.2, 0.1]")
        states = self.states(text)
        self.assertEqual([run["state"] for run in states], ["outdated"] * 4 + ["to do"] * 2)
        self.assertIn("1.0.0 5154d301", states[0]["reason"])
        self.assertEqual(records_in(self.dir / "out"), old)
        for _ in range(2):
            records = self.sweep(text, "--keep-outdated")
            self.assertEqual((records[:4], len(records)), (old, 6))
            rows = self.csv()
            self.assertEqual([row["outdated"] for row in rows], ["true"] * 4 + ["false"] * 2)
            self.assertEqual({row["build"] for row in rows[:4]}, {"1.0.0 5154d301"})
        self.assertIn("§ kept from an earlier build", self.shown("01-rank-epsilon"))
        self.assertIn("4 by 1.0.0 5154d301 (outdated)", self.text("out/report.html"))
        notes = self.srank("run", "sweep.yaml", "--out", "out").stderr
        self.assertIn("4 stored runs are to be repeated: srank has changed", notes)
        self.assertEqual([run["state"] for run in self.states(text, "--keep-outdated")], ["done"] * 6)
        self.assertNotIn("outdated", self.csv()[0])

    def test_only_the_same_settings_are_kept(self):
        self.released_folder()
        for change in ("seed: 1", "m: 11", "norm: l2", "relative: true", "sampler.count: 7", "prove: true"):
            states = self.states(RELEASED["text"] + change, "--keep-outdated")
            self.assertEqual({run["state"] for run in states}, {"to do"}, change)
        shutil.rmtree(self.dir / "out")
        self.sweep(SMALL + "epsilon: 0.5\nnorm: l2")
        self.assertEqual(self.states(SMALL + "epsilon: 0.5\nnorm: l4", "--keep-outdated")[0]["state"], "to do")

    def test_a_rebuilt_plugin_is_named_and_changed_data_is_never_kept(self):
        shutil.copytree(fixture("deflation"), self.dir / "mine")
        text = "tensor: {file: f.npy}\nepsilon: 0.5\nplugin_dirs: mine\nalgorithm: [deflation, energy-increment]"
        self.write("f.npy", gaussian(3, 3, 1))
        first = self.sweep(text)
        with open(self.dir / "mine/deflation.so", "ab") as library:
            library.write(b"another build")
        listed = self.srank("run", "sweep.yaml", "--out", "out", "--dry-run")
        self.assertRegex(listed.stdout, "# outdated: the algorithm deflation was rebuilt\n.*# done\n")
        self.assertIn("1 done, 0 to do, 1 outdated", listed.stderr)
        self.assertEqual(self.sweep(text, "--keep-outdated"), first)
        self.assertIn("with deflation", self.csv()[0]["build"])
        self.write("f.npy", gaussian(3, 3, 2))
        self.assertIn("an input file has changed", self.states(text, "--keep-outdated")[0]["reason"])
        self.assertEqual(len(self.sweep(text, "--keep-outdated")), 4)

    def test_folders_of_other_settings_merge(self):
        old = self.released_folder("old")
        self.srank("report", "old")
        before = self.text("old/results.csv")
        new = self.sweep(RELEASED["text"], "epsilon=[0.3, 0.1]", out="new")
        self.assertIn("The folders are merged", self.srank("report", "old", "new/").stdout)
        rows = self.csv("results/old+new")
        self.assertEqual([row["folder"] for row in rows], ["old"] * 4 + ["new"] * 4)
        self.assertCountEqual([row["id"] for row in rows], [record["id"] for record in old + new])
        medians = [
            [epsilon, np.median([record["rank"] for record in old + new if record["epsilon"] == epsilon])]
            for epsilon in (0.1, 0.2, 0.3, 0.5)
        ]
        self.assertEqual(self.lines("01-rank-epsilon", "results/old+new")[""][:, :2].tolist(), medians)
        self.assertEqual(self.text("old/results.csv"), before)

    def test_folders_of_the_same_settings_are_compared(self):
        self.released_folder("old")
        self.sweep(RELEASED["text"], out="new")
        self.srank("report", "old", "new", "--out", "out")
        self.assertEqual(list(self.lines("01-rank-epsilon")), ["old", "new"])
        self.assertEqual({cells[2] for cells in self.table()[1:]}, {"2/2"})

    def test_a_run_in_two_folders_counts_once_unless_they_are_compared(self):
        self.sweep(SMALL + "epsilon: [0.5, 0.3]", out="a/out")
        self.sweep(SMALL + "epsilon: [0.3, 0.2]\nseed: [0, 1]", out="b/out")
        self.srank("report", "a/out", "b/out", "--out", "out")
        self.assertEqual([cells[:2] for cells in self.table()[1:]], [["0.5", "1/1"], ["0.3", "2/2"], ["0.2", "2/2"]])
        self.write("both.yaml", "plots: {x: epsilon, by: folder}")
        self.srank("report", "a/out", "b/out", "--out", "out", "--experiment", "both.yaml")
        lengths = {name: len(line) for name, line in self.lines("01-rank-epsilon").items()}
        self.assertEqual(lengths, {"a/out": 2, "b/out": 2})
        self.refused(["report", "a/out", "b/out", "--out", "a/out"], "holds a sweep")
        self.refused(["report", "a/out", "./a/out/"], "given twice")
        self.refused(["report", "a/out", "nowhere", "--out", "joint"], "nowhere: no such folder")
        self.assertFalse((self.dir / "joint").exists())

    def test_redrawing_needs_no_input_and_changes_no_record(self):
        self.write("f.npy", gaussian(3, 3))
        text = "tensor: {files: '*.npy'}\nepsilon: [0.5, 0.2]\n"
        self.srank("run", self.write("s.yaml", text))
        stored = [self.text(f"results/s/{name}") for name in ("records.jsonl", "sweep.json")]
        (self.dir / "f.npy").unlink()
        self.write("s.yaml", text + "name: Again\nplots: {x: epsilon, y: seconds}")
        self.srank("report", "--experiment", "s.yaml")
        self.assertEqual(self.figures("results/s"), ["01-seconds-epsilon"])
        self.assertIn("<h1>Again</h1>", self.text("results/s/report.html"))
        self.assertEqual([self.text(f"results/s/{name}") for name in ("records.jsonl", "sweep.json")], stored)
        for request, cause in [("plot: {x: n}", 'did you mean "plots"'), ("plots: {x: norm.r}", "no run has the key")]:
            self.write("s.yaml", text + request)
            self.refused(["report", "--experiment", "s.yaml"], "s.yaml:3", cause)
        self.assertEqual(self.figures("results/s"), ["01-seconds-epsilon"])

    def test_on_a_terminal_the_first_runs_are_a_fair_sample(self):
        self.write("sweep.yaml", SMALL.replace("n: 3", "n: [2, 3, 4, 5]") + "epsilon: 2\nrepeats: 25")
        screen, terminal = pty.openpty()
        self.addCleanup(os.close, screen)
        self.addCleanup(os.close, terminal)
        command = [SRANK, "run", "sweep.yaml", "--jobs", "1", "--out", "out", "--no-report"]
        subprocess.run(command, cwd=self.dir, stdout=subprocess.DEVNULL, stderr=terminal, check=True)
        sizes = [record["n"] for record in records_in(self.dir / "out")]
        self.assertEqual(np.bincount(sizes)[2:].tolist(), [25] * 4)
        self.assertLessEqual(np.abs(np.bincount(sizes[:20])[2:] - 5).max(), 1)


if __name__ == "__main__":
    unittest.main()
