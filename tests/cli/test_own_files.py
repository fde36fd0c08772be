"""srank deletes and replaces only the files that it wrote."""
import os
import shutil
import socket
import unittest

from support import Case

SWEEP = "tensor: gaussian\nn: 3\nd: 3\nepsilon: [0.2, 0.4]\n"


class OwnFiles(Case):
    def figures(self):
        return {path.name for path in (self.dir / "out" / "figures").iterdir()}

    def text(self, name):
        return (self.dir / name).read_text()

    def test_the_users_figures_stay_and_old_ones_go(self):
        for has_ledger in (True, False):
            self.sweep(SWEEP)
            old = self.figures() - {"01-for-paper.pdf"}
            self.write("out/figures/01-for-paper.pdf", "mine")
            if not has_ledger:
                (self.dir / "out" / ".srank-files.json").unlink()
            self.assertEqual(self.srank("report", "out").stderr, "")
            self.assertEqual(self.figures(), old | {"01-for-paper.pdf"})
            self.sweep(SWEEP, "--no-report")
            self.assertEqual(self.figures(), {"01-for-paper.pdf"})
            self.assertEqual(self.text("out/figures/01-for-paper.pdf"), "mine")
            self.assertFalse((self.dir / "out" / "report.html").exists())

    def test_an_edited_file_is_the_users(self):
        self.sweep(SWEEP)
        script = next((self.dir / "out" / "figures").glob("01-*.gp"))
        for file in [script, self.dir / "out" / "summary.tex"]:
            file.write_text(file.read_text() + "# mine\n")
        notes = self.srank("report", "out").stderr
        self.assertIn("the current one is summary-2.tex", notes)
        self.assertIn(f"figures/{script.stem}-2.svg", self.text("out/report.html"))
        self.sweep(SWEEP, "--no-report")
        self.assertEqual(self.figures(), {script.name})
        self.assertTrue(self.text("out/summary.tex").endswith("# mine\n"))

    def test_files_that_were_there_before_stay(self):
        names = ["results.csv", "report.html", "summary.tex", f"hosts/{socket.gethostname()}.json"]
        for name in names:
            self.write(f"out/{name}", "mine")
        for words in [["--no-report"], []]:
            self.sweep(SWEEP, *words)
            self.assertEqual([self.text(f"out/{name}") for name in names], ["mine"] * len(names))
        self.assertEqual(len(self.text("out/results-2.csv").splitlines()), 3)
        self.assertIn("report-2.html", self.srank("report", "out").stdout)

    def test_a_name_that_a_sweep_needs_is_not_taken(self):
        for name in ["sweep.json", "records.jsonl"]:
            self.write(f"{name}-out/{name}", '{"mine": 1}\n{"mi')
            self.refused(["run", self.write("e.yaml", SWEEP), "--out", f"{name}-out"], name, "did not write")
            self.assertEqual(os.listdir(self.dir / f"{name}-out"), [name])
            self.assertEqual(self.text(f"{name}-out/{name}"), '{"mine": 1}\n{"mi')

    def test_a_remark_after_the_records_is_not_cut_off(self):
        self.sweep(SWEEP)
        self.write("out/records.jsonl", self.text("out/records.jsonl") + "my remark")
        self.srank("run", "sweep.yaml", "--out", "out", "seed=1")
        self.assertIn("my remark\n", self.text("out/records.jsonl"))

    def test_two_experiments_with_one_name(self):
        first, second = self.write("a/e.yaml", SWEEP), self.write("b/e.yaml", SWEEP + "seed: 1\n")
        self.srank("run", first)
        table = self.text("results/e/results.csv")
        notes = self.srank("run", second).stderr
        (copies,) = (self.dir / "results" / "e" / "replaced").iterdir()
        self.assertIn(f"another experiment file, {first}", notes)
        self.assertIn(copies.name, notes)
        self.assertEqual((copies / "results.csv").read_text(), table)
        self.assertTrue((copies / "report.html").exists())
        self.assertNotEqual(self.text("results/e/results.csv"), table)
        self.assertIn("0 run now", self.srank("run", first).stderr)
        self.assertEqual(self.text("results/e/results.csv"), table)

    def test_an_experiment_may_be_edited_and_copied_with_its_results(self):
        self.write("a/e.yaml", SWEEP)
        self.srank("run", "e.yaml", cwd=self.dir / "a")
        shutil.copytree(self.dir / "a", self.dir / "b")
        for folder in "ab":
            self.write(f"{folder}/e.yaml", SWEEP + "repeats: 2\n")
            notes = self.srank("run", "e.yaml", cwd=self.dir / folder).stderr
            self.assertEqual(notes, "2 run now, 2 kept from before; results are in results/e\n")


if __name__ == "__main__":
    unittest.main()
