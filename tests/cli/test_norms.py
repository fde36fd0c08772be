import math
import unittest

import numpy as np

from support import CASES, KOFIDIS, Case, array_of, gaussian, sphere_rule, values_at, timeless

# HS, L_inf and nuclear norm.
FORMS = {
    "x^2*y": (3**-0.5, 2 / 27**0.5, 1),
    "x*y*z": (6**-0.5, 27**-0.5, 3**0.5 / 2),
    "(3*x^2*y - y^3)/2": (1, 0.5, 2),
    "(x^2+y^2+z^2)^2": (5**0.5, 1, 5),
    "(x^2+y^2+z^2)*(x^2+y^2+z^2)": (5**0.5, 1, 5),
}


def width(interval):
    return (interval["upper"] - interval["lower"]) / interval["upper"]


class Norms(Case):
    def test_exact_reference_values(self):
        for file, norm, value in [
            ("kofidis-regalia.npy", "hs", 2.252530647960),
            ("kofidis-regalia.npy", "l2", 0.445786686265),
            ("kofidis-regalia.npy", "l4", 0.548280166924),
            ("kofidis-regalia.npy", "l8", 0.674358353160),
            ("paper-row-1.json", "hs", 2.219447470459),
            ("paper-row-1.json", "l4", 0.661904647056),
            ("paper-row-2.json", "hs", 3.050317987504),
            ("paper-row-2.json", "l4", 0.466050049259),
            ("paper-row-3.json", "hs", 3.736026869010),
            ("paper-row-4.json", "hs", 3.946028152955),
            ("paper-row-5.json", "hs", 6.051445824016),
            ("wine-3.npy", "hs", 9.211148697999),
            ("wine-4.npy", "hs", 58.620704050665),
        ]:
            found = self.json("norm", CASES / file, "--norm", norm)
            self.assertEqual(found["evidence"], "exact")
            self.assertAlmostEqual(found["value"], value, delta=1e-10)

    def test_sampled_reference_values(self):
        for row, norm, value in [(3, "l4", 0.2159), (4, "l8", 0.6026), (5, "l8", 0.2732)]:
            found = self.json("norm", CASES / f"paper-row-{row}.json", "--norm", norm, "--set", "norm.method=sampling")
            self.assertEqual((found["evidence"], found["confidence"]), ("statistical", 0.999))
            self.assert_inside(found, value)
            self.assertLess(width(found), 0.01)

    def test_type_2_constants(self):
        for norm, constant in [("hs", 1), ("l2", 1), ("l10", 3), ("l1.5", None)]:
            self.assertEqual(self.json("norm", KOFIDIS, "--norm", norm).get("type2"), constant)

    def test_small_forms(self):
        for form, (hs, linf, nuclear) in FORMS.items():
            self.assertAlmostEqual(self.json("norm", "--poly", form)["value"], hs, delta=1e-12)
            for norm, value, allowed in [("linf", linf, 1e-6), ("nuclear", nuclear, 1e-3)]:
                found = self.json("norm", "--poly", form, "--norm", norm)
                self.assert_inside(found, value)
                self.assertLessEqual(width(found), allowed)

    def test_linf_is_attained_and_above_a_fine_grid_by_every_method(self):
        grid, _ = sphere_rule(150)
        for d in (3, 4, 5, 6):
            array = gaussian(3, d, d)
            file = self.write("f.npy", array)
            for method in ("auto", "flattening", "sos", "net", "barvinok"):
                found = self.json("norm", file, "--norm", "linf", "--set", f"norm.method={method}")
                self.assertAlmostEqual(
                    abs(values_at(array, np.array([found["point"]]))[0]), found["lower"], delta=1e-11
                )
                self.assert_inside(found, np.abs(values_at(array, grid)).max(), slack=2e-3 * found["lower"])
                self.assertLessEqual(width(found), {"flattening": 0.6, "barvinok": 0.15}.get(method, 1e-6))

    def test_the_upper_end_does_not_lean_on_the_climb(self):
        array = gaussian(4, 6, 1)
        best = self.json("norm", self.write("f.npy", array), "--norm", "linf")["value"]
        for seed in range(4):
            for method in ("sos", "net"):
                words = ["--set", "norm.starts=1", "--set", f"norm.method={method}", "--seed", seed]
                self.assert_inside(self.json("norm", "f.npy", "--norm", "linf", *words), best, slack=1e-12)

    def test_linf_of_gaussian_tensors(self):
        for n, d in [(5, 3), (5, 4), (4, 6)]:
            for seed in range(3):
                file = self.write("f.npy", gaussian(n, d, seed))
                self.assertLessEqual(width(self.json("norm", file, "--norm", "lr", "--set", "norm.r=inf")), 1e-6)

    def test_the_nuclear_norm_comes_with_its_decomposition(self):
        found = self.json("norm", KOFIDIS, "--norm", "nuclear")
        self.assertLessEqual(found["lower"], 7.0516)
        self.assertLessEqual(width(found), 1e-3)
        self.assert_close(array_of(found), np.load(KOFIDIS), 1e-10)
        self.assertAlmostEqual(np.abs(found["weights"]).sum(), found["upper"], delta=1e-7)

    def test_more_steps_never_raise_the_nuclear_upper_end(self):
        uppers = [
            self.json("norm", KOFIDIS, "--norm", "nuclear", "--set", f"norm.steps={steps}")["upper"]
            for steps in range(5)
        ]
        self.assertEqual(uppers, sorted(uppers, reverse=True))
        self.assertLess(uppers[-1], uppers[0])

    def test_matrices_go_by_their_eigenvalues(self):
        for n in (1, 2, 7, 60):
            matrix = gaussian(n, 2, n)
            sizes = np.abs(np.linalg.eigvalsh(matrix))
            for norm, value in [("linf", sizes.max()), ("nuclear", sizes.sum())]:
                found = self.json("norm", self.write("f.npy", matrix), "--norm", norm)
                self.assert_inside(found, value)
                self.assertLess(width(found), 1e-10)

    def test_few_terms_in_many_variables(self):
        form = "2*(" + "+".join(f"x{i}" for i in range(100)) + ")^4/10000 - 3*(x0 - x1)^4/4"
        for norm, value in [("hs", math.sqrt(13)), ("linf", 3), ("nuclear", 5)]:
            found = self.json("norm", "--poly", form, "--norm", norm)
            self.assert_inside(found, value, slack=1e-12)
            self.assertLess(width(found), 1e-5)


class Maximize(Case):
    def test_the_three_goals(self):
        array = np.load(KOFIDIS)
        for goal, value, slack in [("abs", 1.095351699, 1e-9), ("min", -1.095351699, 1e-9), ("max", 0.889322, 1e-6)]:
            found = self.json("maximize", KOFIDIS, "--goal", goal)
            self.assert_inside(found, value, slack)
            self.assertLess(found["upper"] - found["lower"], 1e-6)
            at_point = values_at(array, np.array([found["point"]]))[0]
            self.assertAlmostEqual(abs(at_point) if goal == "abs" else at_point, found["value"], delta=1e-12)

    def test_a_negative_maximum_and_an_odd_minimum(self):
        self.assert_inside(self.json("maximize", "--poly=-x^4 - y^4", "--goal", "max"), -0.5)
        self.assert_inside(self.json("maximize", "--poly", "x*y*z", "--goal", "min"), -(27**-0.5))

    def test_the_methods_of_the_paper(self):
        self.write("samples.npy", np.random.default_rng(0).standard_normal((3000, 3)) * [2, 1, 1])
        direct = self.json("maximize", "samples.npy", "--moment", 4)
        for method in ("sparsify-l2k", "sparsify-span"):
            found = self.json("maximize", "samples.npy", "--moment", 4, "--method", method)
            self.assert_inside(found, direct["value"], slack=1e-9)
            self.assertLess(width(found), 0.35)

    def test_a_sparsified_maximum_can_be_run_again_from_its_record(self):
        text = "task: maximize\nn: 3\nd: 4\nmethod: [sparsify-l2k, sparsify-span]\ncases: [{seed: 1}, {epsilon: 0.4}]"
        for record in self.sweep(text, "--no-report"):
            self.assertEqual(timeless([self.json("rerun", "out", record["id"])]), timeless([record]))


if __name__ == "__main__":
    unittest.main()
