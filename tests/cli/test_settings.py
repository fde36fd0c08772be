"""Settings that stand for many runs or follow others, and the hints for those that are nearly right."""
import json
import shlex
import unittest

import numpy as np

from support import KOFIDIS, ROOT, Case, gaussian, powers

BASE = "n: 3\nd: 3\nepsilon: 0.5\n"


class Settings(Case):
    def plan(self, keys, text, *words):
        lines = self.srank("run", self.write("e.yaml", text), *words, "--dry-run", "--json").stdout.splitlines()
        return [tuple(json.loads(line)["params"][key] for key in keys) for line in lines]

    def test_a_pattern_gives_one_run_for_each_file(self):
        self.dir /= "a [folder]"
        for name, n, d in [("t10", 4, 3), ("t2", 2, 4), ("deep/er/t3", 3, 3), (".hidden", 2, 2)]:
            self.write(f"data/{name}.npy", gaussian(n, d))
        for tensor, shapes in [
            ('tensor: {files: "data/*.npy"}', [(2, 4), (4, 3)]),
            ("tensor: {files: data}", [(2, 4), (4, 3)]),
            ("tensor.files: data/t?.npy", [(2, 4)]),
            ("tensor: {files: data/**/*.npy, symmetrize: true}", [(3, 3), (2, 4), (4, 3)]),
            (f"tensor: {{files: [data/t1*, '{KOFIDIS.parent}/kofidis*.npy']}}", [(4, 3), (3, 4)]),
            ("tensor: {files: data}\nexclude: [{d: 4}]", [(4, 3)]),
        ]:
            self.assertEqual(self.plan("nd", tensor + "\nepsilon: 1"), shapes, tensor)
        self.assertEqual(self.plan(["rank"], "tensor: {files: data}\nrank: n + d - 1"), [(5,), (6,)])
        self.refused(["run", "e.yaml", "tensor={files: data/*.mat}"], 'no file matches "data/*.mat"')
        self.refused(["run", "e.yaml", "tensor={files: data, file: x}"], "only one of")

    def test_a_setting_follows_others(self):
        text = "n: [3, 4]\nd: 5\nepsilon: 0.1\n"
        for formula, expected in [
            ("2n", [6, 8]),
            ("2 * n", [6, 8]),
            ("n(n+1)/2", [6, 10]),
            ("floor(n^2 / d)", [1, 3]),
            ("max(n, 4) + seed", [4, 4]),
            ("1e1*n*epsilon*3", [9, 12]),
            ("[n, 2n]", [3, 6, 4, 8]),
        ]:
            self.assertEqual([m for m, in self.plan(["tensor.m"], text + "m: " + formula)], expected, formula)
        chain = "tensor: {name: planted, m: 2n}\nalgorithm.max_rank: m + 1\n"
        self.assertEqual(self.plan(["algorithm.max_rank"], text + chain), [(7,), (9,)])
        self.assertEqual(self.plan(["tensor.entry"], BASE + "tensor: {name: formula, entry: 2*n}"), [("2*n",)])

    def test_rounding_does_not_move_a_whole_number(self):
        for n, formula, expected in [
            (64, "floor(n^(1/3))", 4),
            (63, "floor(n^(1/3))", 3),
            (50, "ceil(1.1*n)", 55),
            (51, "ceil(1.1*n)", 57),
            (100, "floor(0.29*n)", 29),
            (100, "rint(0.145*n)", 15),
            (50, "1 + ceil(1.1*n - 55)", 1),
            (1000, "floor(ln(n)/ln(10))", 3),
            (1000, "floor(sqrt(n^4 - 1))", 999_999),
            (2, "ceil(n*1e-9)", 1),
        ]:
            text = f"n: {n}\nd: 2\nepsilon: 0.1\nalgorithm.max_rank: {formula}"
            self.assertEqual(self.plan(["algorithm.max_rank"], text), [(expected,)], formula)

    def test_a_formula_gives_the_run_that_its_number_does(self):
        first = self.sweep(BASE + "m: 2n", "--no-report")
        self.assertEqual(self.sweep(BASE + "m: 6", "--no-report"), first)

    def test_what_is_nearly_right_gets_a_hint(self):
        self.write("e.yaml", BASE)
        for words, hint in [
            (["n=4,5"], "[4,5]"),
            (["n=4,5", "m=2n"], "[4,5]"),
            (["n=4-10"], "{from: 4, to: 10}"),
            (["epsilon=0,5"], "decimal mark"),
            (["sweep={n: 4,5}"], "brackets"),
            (["algorithm=auto,refine"], "[auto,refine]"),
            (["norm=L2"], 'did you mean "l2"?'),
            (["norm=L_inf"], 'did you mean "linf"?'),
            (["norm=Frobenius"], 'did you mean "hs"?'),
            (["m=n/2"], "which gives 1.5; it must be a whole number"),
            (["m=2*q"], 'no number called "q"'),
            (["m=n,d"], "several values"),
            (["m=2n", "n=m"], "follows itself"),
        ]:
            self.refused(["run", "e.yaml", *words], hint)
        self.refused(["norm", KOFIDIS, "--norm", "L4"], 'did you mean "l4"?')

    def test_noise_that_follows_epsilon_gets_a_warning(self):
        self.write("e.yaml", BASE)
        for words, warns in [([], False), (["epsilon=[1, 2]"], True), (["epsilon=[1, 2]", "tensor.noise=0"], False)]:
            self.assertEqual("another tensor" in self.srank("run", "e.yaml", "--dry-run", *words).stderr, warns)

    def test_known_directions_are_compared_with_the_terms(self):
        turn = np.array([[np.cos(0.3), np.sin(0.3), 0], [-np.sin(0.3), np.cos(0.3), 0], [0, 0, 1]])
        self.write("f.npy", powers([3, 2, 1], np.eye(3), 4))
        self.write("truth.npy", 5 * turn[:, 1:])
        np.savetxt(self.dir / "truth.csv", 5 * turn[:, 1:], delimiter=",", header="a,b", comments="")
        text = "tensor: {file: f.npy}\nepsilon: 1e-9\ntruth: [truth.npy, truth.csv]"
        for record in self.sweep(text, "--no-report"):
            self.assertEqual(list(record["recovery"]), ["true_rank", "recovered", "mean_cosine", "least_cosine"])
            self.assert_close(list(record["recovery"].values()), [2, 1, (1 + np.cos(0.3)) / 2, np.cos(0.3)], 1e-8)
        self.write("truth.npy", turn)
        self.assertEqual(len(self.sweep(text, "--no-report")), 3)
        for matrix, cause in [(turn[1:], "has 2 rows, but n is 3"), (np.zeros((3, 1)), "column 1 is zero")]:
            self.write("truth.npy", matrix)
            self.refused(["run", "sweep.yaml"], "sweep.yaml:3", cause)

    def test_the_heaviest_term_comes_first(self):
        records = [self.json("norm", KOFIDIS, "--norm", "nuclear")]
        for algorithm in ("auto", "energy-increment", "maurey", "frank-wolfe"):
            records.append(self.json("approx", KOFIDIS, "--epsilon", 0.3, "--algorithm", algorithm))
        records += self.json("approx", KOFIDIS, "--rank", 5, "--curve")["curve"]
        for record in records:
            sizes = [abs(weight) for weight in record["weights"]]
            self.assertEqual(sizes, sorted(sizes, reverse=True))

    def test_help_has_groups_and_an_example_that_runs(self):
        (self.dir / "experiments").symlink_to(ROOT / "experiments")
        for command in ("approx", "verify", "norm", "maximize", "convert", "run", "report"):
            sections = [section.splitlines() for section in self.srank(command, "--help").stdout.split("\n\n")[2:]]
            self.assertEqual(sections[0][0], "Example:")
            self.srank(*shlex.split(sections[0][1])[1:])
            self.assertEqual(len({lines[0] for lines in sections}), len(sections))
            self.assertLessEqual(max(len(lines) for lines in sections), 11)


if __name__ == "__main__":
    unittest.main()
