import csv
import json
import unittest

import numpy as np

from support import KOFIDIS, Case, gaussian

BASE = "n: 3\nd: 4\nepsilon: 0.5\n"


class ExperimentFile(Case):
    def plan(self, text, *words):
        lines = self.srank("run", self.write("sweep.yaml", text), *words, "--dry-run", "--json").stdout.splitlines()
        return [json.loads(line)["params"] for line in lines]

    def column(self, key, text, *words):
        return [params.get(key) for params in self.plan(text, *words)]

    def test_the_whole_syntax(self):
        plan = self.plan(
            """
            seed: 1
            repeats: 2
            tensor: {name: planted, m: 10}
            norm: lr
            sampler: uniform
            algorithm: [energy-increment, {name: refine, max_rank: 50}]
            sweep:
              n: [4, 6, 8]
              d: {from: 4, to: 8, step: 2}
              r: [2, 4, inf]
              epsilon: {from: 0.3, to: 0.03, count: 3, scale: log}
              sampler.count: [1000, 100000]
        """
        )
        self.assertEqual(len(plan), 2 * 2 * 3 * 3 * 3 * 3 * 2)
        self.assertEqual({params["d"] for params in plan}, {4, 6, 8})
        self.assertEqual({params["norm.r"] for params in plan}, {2, 4, "inf"})
        self.assert_close(sorted({params["epsilon"] for params in plan}), [0.03, 0.3 / 10**0.5, 0.3], 1e-11)
        self.assertEqual(
            {(params["algorithm"], params["algorithm.max_rank"]) for params in plan},
            {("energy-increment", 0), ("refine", 50)},
        )
        self.assertFalse((self.dir / "results").exists())

    def test_cases_are_crossed_with_the_sweep_and_exclusions_drop_runs(self):
        plan = self.plan(
            "cases: [{n: 2, d: 3}, {n: 4, d: 5}]\nnorm: [hs, l4]\nsweep: {epsilon: [0.1, 0.2]}\n"
            "exclude: [{n: 4, epsilon: 2e-1}, {r: 4, d: 3}]"
        )
        self.assertEqual(
            {(params["n"], params["d"], params["norm"], params["epsilon"]) for params in plan},
            {(2, 3, "hs", 0.1), (2, 3, "hs", 0.2), (4, 5, "hs", 0.1), (4, 5, "lr", 0.1)},
        )

    def test_a_swept_parameter_goes_to_the_plugins_that_have_it(self):
        self.assertEqual(self.column("norm.r", BASE + "norm: [hs, lr]\nsweep: {r: [2, 3]}"), [None, 2, 3])

    def test_overrides(self):
        text = "n: 3\nd: 4\nalgorithm: {name: refine, effort: 2}\nsweep: {epsilon: [0.1, 0.2]}"
        self.assertEqual(self.column("epsilon", text, "epsilon=0.7"), [0.7])
        self.assertEqual(self.column("n", text, "n=[5, 6]", "sweep.epsilon=1"), [5, 6])
        self.assertEqual(self.column("algorithm.effort", text, "algorithm.effort=3"), [3, 3])
        self.assertEqual(self.column("algorithm", text, "algorithm=maurey", "repeats=2"), ["maurey"] * 4)
        self.refused(["run", "sweep.yaml", "epsilom=1"], 'did you mean "epsilon"')

    def test_numbers_and_merges(self):
        plan = self.plan(
            "x-base: &base {n: 010, d: 3, epsilon: 1e-3}\nnorm: lr\nr: .inf\ncases:\n"
            "  - *base\n  - {<<: *base, d: 4}\nsweep: {algorithm.effort: {from: 0.1, to: 0.3, step: 0.1}}"
        )
        self.assertEqual(
            [
                (params["n"], params["d"], params["epsilon"], params["norm.r"], params["algorithm.effort"])
                for params in plan
            ],
            [(10, d, 0.001, "inf", effort) for d in (3, 4) for effort in (0.1, 0.2, 0.3)],
        )

    def test_encodings(self):
        expected = self.plan(BASE)
        windows = ("# größe\n" + BASE).replace("\n", "\r\n")
        for encoding in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252"):
            self.assertEqual(self.plan(windows.encode(encoding)), expected)

    def test_bad_files_are_refused_with_their_place(self):
        self.write("lopsided.npy", np.arange(8.0).reshape(2, 2, 2))
        for text, *expected in [
            (
                BASE + "sweep:\n  epsilom: [1]",
                'sweep.yaml:5:3: unknown key "epsilom" in sweep; did you mean "epsilon"?',
            ),
            (BASE + "n: 5", "sweep.yaml:4:1", 'duplicate key "n"'),
            ("n: three\nd: 4\nepsilon: 1", "sweep.yaml:1:4", "whole number"),
            ("n: 3\nd: 4\nsweep:\n  epsilon: [1, 0]", "sweep.yaml:4:16", "positive"),
            (BASE + "algorithm: energy-incremnt", "sweep.yaml:4:12", 'did you mean "energy-increment"'),
            (BASE + "algorithm: {name: refine, efort: 2}", "sweep.yaml:4:27", 'did you mean "effort"'),
            (BASE + "sampler.cont: 5", "sweep.yaml:4", 'did you mean "count"'),
            (BASE + "algorithm: {max_rank: 2}", "sweep.yaml:4", "name"),
            (BASE + "r: 4", "sweep.yaml:4", 'unknown key "r" for norm "hs"'),
            (BASE + "repeats: 0", "sweep.yaml:4:10", "at least 1"),
            (BASE + "relative: maybe", "sweep.yaml:4", "true or false"),
            (BASE + "timeout:", "sweep.yaml:4", "empty"),
            (BASE + "exclude: [{sampler.cont: 5}]", "sweep.yaml:4", "sampler.count"),
            (BASE + "sweep:\n\tseed: [1]", "sweep.yaml:5:1", "tab"),
            (BASE + "norm: [hs", "sweep.yaml:4", "not valid YAML"),
            (BASE + "---\nn: 4", "sweep.yaml:4", "second document"),
            (",", "sweep.yaml:1:1", "stray"),
            (BASE + "x-a: &a [*a]", "sweep.yaml:4", "nested deeper"),
            (BASE + "sweep: {seed: {from: 1, to: 5, step: -1}}", "sweep.yaml:4", "step"),
            (BASE + "sweep: {seed: {from: 1, to: 1e15}}", "sweep.yaml:4", "limit"),
            (BASE + "repeats: 100000\nsweep: {seed: {from: 1, to: 100000}}", "10000000000 runs", "limit"),
            ("tensor: gaussian\nn: 500\nd: 8\nepsilon: 1", "sweep.yaml:2", "memory"),
            ("n: 3\nd: 4", "sweep.yaml", "epsilon is missing"),
            ("tensor: {file: absent.npy}\nepsilon: 1", "sweep.yaml:1", "absent.npy"),
            ("tensor: {file: lopsided.npy}\nepsilon: 1", "sweep.yaml:1", "not symmetric"),
            (f"tensor: {{file: '{KOFIDIS}'}}\nd: 3\nepsilon: 1", "sweep.yaml:2", "has d = 4"),
            ("", "sweep.yaml", "empty"),
        ]:
            with self.subTest(text=text):
                self.write("sweep.yaml", text)
                self.refused(["run", "sweep.yaml", "--out", "out"], *expected)
                self.assertFalse((self.dir / "out").exists())

    def test_paths_are_relative_to_the_file_and_the_table_matches_the_records(self):
        self.write("inner/data/f.npy", gaussian(3, 3))
        file = self.write("inner/e.yaml", "tensor: {file: data/f.npy}\nepsilon: [1, 0.5]\nrepeats: 2")
        records = [json.loads(line) for line in self.srank("run", file, "--json").stdout.splitlines()]
        with open(self.dir / "results/e/results.csv", newline="") as table:
            rows = [
                (row["id"], int(row["rank"]), float(row["error.upper"]), row["algorithm"])
                for row in csv.DictReader(table)
            ]
        self.assertCountEqual(
            rows, [(record["id"], record["rank"], record["error"]["upper"], "auto") for record in records]
        )
        self.assertEqual(len(rows), 4)

    def saved_input(self, record):
        self.srank("rerun", "out", record["id"], "--save-input", "input.npy")
        return np.load(self.dir / "input.npy")

    def test_every_algorithm_norm_and_tolerance_meets_the_same_draw(self):
        records = self.sweep(
            "tensor: gaussian\nn: 3\nd: 3\nrepeats: 2\nepsilon: [1, 2]\nnorm: [hs, l2]\n"
            "algorithm: [energy-increment, frank-wolfe]",
            "--no-report",
        )
        draws = {(record["params"]["repeat"], self.saved_input(record).tobytes()) for record in records}
        self.assertEqual(len(draws), 2)
        self.assertEqual(len({draw for _, draw in draws}), 2)

    def test_the_noise_of_planted_tensors_is_half_the_tolerance(self):
        for record in self.sweep(
            "task: norm\ntensor: {name: planted, m: 0}\nn: 4\nepsilon: 0.3\n"
            "cases: [{d: 6, norm: l4}, {d: 5, norm: hs}]",
            "--no-report",
        ):
            self.assertAlmostEqual(record["value"], 0.15, delta=1e-12)

    def test_gaussian_tensors_are_isotropic(self):
        # The squared HS norm is chi-squared with one degree per monomial, and the value at a unit vector is normal.
        records = self.sweep("task: norm\ntensor: gaussian\nn: 3\nd: 4\nrepeats: 1000\nnorm: [hs, l2]", "--no-report")
        for norm, mean in [("hs", 15), ("lr", 1)]:
            squares = [record["value"] ** 2 for record in records if record["params"]["norm"] == norm]
            self.assertAlmostEqual(np.mean(squares), mean, delta=0.07 * mean)


if __name__ == "__main__":
    unittest.main()
