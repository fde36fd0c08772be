"""Claims that are easy to get wrong. Each true value is independent of srank."""
import itertools
import json
import math
import sys
import unittest
from fractions import Fraction

import numpy as np

from support import DATA, ROOT, ROUNDS, Case, fixture, symmetrized

sys.path.append(str(ROOT / "tests" / "benchmarks"))
from peaked import exact_norm, peaked, stored  # noqa: E402

CLAIMS = DATA / "claims"
SAMPLING = ["--set", "norm.method=sampling"]
FEW_SAMPLES = ["--set", "norm.samples=2048"]


def width(interval):
    return 1 - interval["lower"] / interval["upper"]


class SampledNorms(Case):
    def assert_tight(self, found, value):
        self.assert_inside(found, value)
        self.assertLess(width(found), 0.02, found)

    def test_the_formula_gives_the_known_values(self):
        self.assertAlmostEqual(exact_norm(60, 10, 8, [1.0] * 60) / 0.00466679284032, 1, 10)
        self.assertAlmostEqual(exact_norm(100, 20, 4, [1.0] * 100) / 7.19074118488e-7, 1, 10)

    def test_many_peaks(self):
        for seed in range(3):
            found = self.json("norm", CLAIMS / "many-peaks-60-10.txt", "--norm", "l8", "--seed", seed)
            self.assert_tight(found, 0.00466679284032)
        self.assert_tight(self.json("norm", CLAIMS / "many-peaks-100-20.txt", "--norm", "l4"), 7.19074118488e-7)

    def test_many_peaks_are_not_within_less_than_their_norm(self):
        nothing = self.write("zero.json", '{"format": 1, "n": 60, "d": 10, "weights": [], "vectors": []}')
        words = [CLAIMS / "many-peaks-60-10.txt", "--norm", "l8", "--epsilon", 0.0043]
        self.assertEqual(self.json("verify", words[0], nothing, *words[1:], status=1)["status"], "unmet")
        self.assertGreater(self.json("approx", *words, "--algorithm", "energy-increment")["rank"], 0)

    def test_rotated_peaks(self):
        for n, d, r, storage in [(16, 20, 8, "powers"), (12, 20, 50, "powers"), (70, 3, 40, "packed")]:
            weights = np.r_[np.ones(n - 1), 1.05]
            file = self.write("f.json", json.dumps(stored(storage, d, weights, n, np.random.default_rng(n))))
            self.assert_tight(self.json("norm", file, "--norm", f"l{r}"), exact_norm(n, d, r, weights.tolist()))

    def test_a_share_of_the_benchmark(self):
        misses = wide = 0
        count = 10 * ROUNDS
        for seed in range(count):
            case = peaked(seed)
            words = ["--norm", f"l{case.r}", *SAMPLING, "--set", "norm.accuracy=0.015", "--seed", seed]
            found = self.json("norm", self.write("f.json", case.text), *words)
            misses += not found["lower"] <= case.norm <= found["upper"]
            wide += width(found) > 0.02
        self.assertEqual(misses, 0)
        self.assertLessEqual(wide, count // 20)

    def test_the_mirror_images_of_a_monomial_are_found(self):
        # The monomial's eight peaks hold nearly all the mass, and the powers' basins nearly all the sphere.
        n, r = 44, 8
        text = "1e12*(x1*x2*x3*x4)^10 + " + " + ".join(f"1e-3*x{i}^40" for i in range(5, n + 1))
        log_mean = 4 * (math.lgamma(5 * r + 0.5) - math.lgamma(0.5)) + math.lgamma(n / 2) - math.lgamma(n / 2 + 20 * r)
        self.assert_tight(self.json("norm", "--poly", text, "--norm", f"l{r}"), 1e12 * math.exp(log_mean / r))

    def test_peaks_without_end_leave_a_proved_upper_end(self):
        # Half a million sharp peaks, which no search can list.
        n, r = 20, 40
        text = "*".join(f"x{i}" for i in range(n))
        log_mean = n * (math.lgamma(r / 2 + 0.5) - math.lgamma(0.5)) + math.lgamma(n / 2) - math.lgamma(n * (r + 1) / 2)
        samples = [] if ROUNDS >= 6 else FEW_SAMPLES
        found = self.json("norm", "--poly", f"{text} + 1e-20*x0^20", "--norm", f"l{r}", *samples)
        self.assertEqual(found["method"], "sampling with a proved upper end")
        self.assert_inside(found, math.exp(log_mean / r))

    def test_a_norm_that_is_only_bounded_leaves_the_run_uncertified(self):
        text = "*".join(f"x{i}" for i in range(20))
        square = f"{text} + {text.replace('x0*x1', 'x0^2', 1)}"
        size = self.json("norm", "--poly", square, "--norm", "l40", *FEW_SAMPLES)
        nothing = self.write("zero.json", '{"format": 1, "n": 20, "d": 20, "weights": [], "vectors": []}')
        words = ["--norm", "l40", "--epsilon", 0.9 * size["upper"], *FEW_SAMPLES]
        self.assertEqual(self.json("verify", "--poly", square, nothing, *words, status=1)["status"], "uncertified")


class ProvedValues(Case):
    def test_high_orders(self):
        found = self.json("norm", "--poly", "x^17000+y^17000", "--norm", "l2")
        self.assert_inside(found, 0.0930280039505, slack=1e-11)
        self.assertLess(width(found), 1e-9)
        found = self.json("norm", CLAIMS / "order-17000.json", "--norm", "linf")
        self.assertGreaterEqual(found["upper"], 2)
        self.assertGreater(found["lower"], 1.999)

    def test_traces_that_cancel(self):
        found = self.json("norm", CLAIMS / "harmonic-120.txt", "--variables", "x,y,z,u", "--norm", "l2")
        self.assert_inside(found, 0.1251, slack=5e-5)

    def test_a_large_dimension_with_few_variables_in_use(self):
        found = self.json("norm", CLAIMS / "large-n.tns", "--norm", "l4")
        self.assertAlmostEqual(found["value"] / 1.009724435e-8, 1, 9)
        found = self.json("norm", "--poly", "x^3", "--variables", "x,y,z", "--norm", "l4", *SAMPLING)
        self.assertEqual(found["evidence"], "statistical")
        self.assert_inside(found, 13**-0.25)


class Reading(Case):
    def test_a_small_sum_is_kept(self):
        for text in ["2000000000000001*x^2*y-2000000000000000*x^2*y", "1e16*x^2*y + x^2*y - 1e16*x^2*y"]:
            found = self.json("norm", "--poly", text)
            self.assertEqual(found["evidence"], "exact")
            self.assertAlmostEqual(found["value"], 3**-0.5, 12)
        self.assertEqual(self.read(self.write("f.tns", "1 1 1e16\n1 1 1\n1 1 -1e16\n2 2 1\n"))[0, 0], 1)

    def test_what_is_lost_is_noted(self):
        tiny = '{"format": 1, "n": 2, "d": 3, "weights": [1], "vectors": [[1e-200, 0]]}'
        for words, note in [
            (["--poly", "20000000000000001*x^2*y-20000000000000000*x^2*y"], "known only to within"),
            (["--poly", "1.0000000000000002*x^2 - x^2 + y^2"], "cancels"),
            (["--poly", "1e-200*1e-200*x^2 + y^2"], "underflows"),
            (["--poly", "1e-250*x^200*y^200"], "underflow"),
            ([self.write("tiny.json", tiny)], "underflow"),
            ([self.write("literal.json", '{"format": 1, "n": 2, "d": 1, "entries": [1, 1e-400]}')], "1e-400"),
            ([self.write("wide.npy", np.array([1, np.finfo(np.longdouble).tiny], np.longdouble))], "underflow"),
        ]:
            with self.subTest(words=words):
                done = self.srank("norm", *words, "--json")
                self.assertIn(note, done.stderr)
                self.assertGreater(json.loads(done.stdout)["upper"], 0)
        self.assertEqual(self.srank("norm", "--poly", "(x + 0.1*y)*(x - 0.1*y)").stderr, "")

    def test_symmetrising_keeps_what_it_rounds_away(self):
        array = np.zeros((3, 3, 3))
        array[0, 1, 2], array[1, 0, 2], array[2, 1, 0] = 1e17, 1, -1e17
        self.assert_inside(self.json("norm", self.write("f.npy", array), "--symmetrize"), 6**-0.5, slack=1e-10)

    def test_cumulants_of_columns_with_very_different_scales(self):
        found = self.read(CLAIMS / "mixed-scales.csv", "--cumulant", 4)
        self.assertAlmostEqual(found[2, 2, 2, 2], -170834.5, 1)
        self.assertAlmostEqual(found[3, 3, 3, 3], -2.48190046, 8)
        random = np.random.default_rng(1)
        scales = np.array([1e-6, 1e6, 1, 1e-3])
        table = random.exponential(size=(300, 4)) @ random.standard_normal((4, 4)) * scales
        columns = [np.array([Fraction(x) for x in column]) for column in table.T]
        columns = [column - column.mean() for column in columns]

        def mean(*indices):
            return math.prod(columns[i] for i in indices).mean()

        found = self.read(self.write("t.npy", table), "--cumulant", 4)
        for i, j, k, m in itertools.combinations_with_replacement(range(4), 4):
            pairs = mean(i, j) * mean(k, m) + mean(i, k) * mean(j, m) + mean(i, m) * mean(j, k)
            self.assertAlmostEqual(found[i, j, k, m] / float(mean(i, j, k, m) - pairs), 1, 10)

    def test_whitening_of_columns_with_very_different_scales(self):
        # As the scales part, the symmetric root tends to Gram and Schmidt's process from the largest column down.
        random = np.random.default_rng(2)
        table = random.exponential(size=(300, 3)) @ random.standard_normal((3, 3))
        basis, triangle = np.linalg.qr(table - table.mean(axis=0))
        white = basis * np.sign(np.diag(triangle)) * math.sqrt(len(table))
        expected = np.einsum("pi,pj,pk,pl->ijkl", white, white, white, white) / len(table)
        expected -= 3 * symmetrized(np.multiply.outer(np.eye(3), np.eye(3)))
        found = self.read(self.write("t.npy", table * [1e12, 1, 1e-12]), "--cumulant", 4, "--whiten")
        self.assert_close(found, expected, 1e-9)


class Verdicts(Case):
    def test_a_theorem_bound_is_earned(self):
        words = ["approx", CLAIMS / "heavy-tail.json", "--epsilon", 0.5, "--algorithm", "frank-wolfe"]
        self.assertNotIn("theorem_bound", self.json(*words, "--set", "algorithm.max_rank=1", status=1))
        for algorithm in ["frank-wolfe", "maurey", "energy-increment"]:
            words = ["approx", "--poly", "(x)^4+(y)^4+(z)^4", "--norm", "l2", "--epsilon", 0.1]
            words += ["--algorithm", algorithm]
            self.assertNotIn("theorem_bound", self.json(*words, "--set", "algorithm.max_rank=1", status=1))
            found = self.json(*words)
            self.assertGreaterEqual(found["theorem_bound"], found["rank"])

    def test_unmet_needs_the_upper_end_of_the_norm(self):
        product = "*".join(f"x{i}" for i in range(8))
        words = ["verify", "--poly", product, self.write("q.txt", product + "+0.03*x0^8"), "--norm", "nuclear"]
        self.assertNotEqual(self.json(*words, "--epsilon", 0.4, "--relative", status=None)["status"], "unmet")
        self.assertEqual(self.json(*words, "--epsilon", 0.02, "--relative", status=1)["status"], "unmet")

    def test_the_floor_needs_the_upper_end_of_the_norm(self):
        # That norm is HS, with ends a factor of two away. One of these four terms is within 0.9.
        words = ["approx", "--poly", "x^3+y^3+z^3+u^3", "--norm", "vague", "--plugin-dir", fixture("vague")]
        found = self.json(*words, "--epsilon", 0.9, "--relative", status=None)
        self.assertEqual((found["rank_lower_bound"], found["optimal"]), (1, False))
        self.assertAlmostEqual(found["epsilon"], 0.9)

    def test_a_close_relative_tolerance_gets_a_closer_norm(self):
        text = "x^4 + y^4 + z^4 + x*y*z^2"
        words = ["verify", "--poly", text, self.write("q.txt", f"0.7*({text})"), "--norm", "l3", "--relative"]
        self.assertEqual(self.json(*words, "--epsilon", 0.31)["status"], "ok")
        self.assertEqual(self.json(*words, "--epsilon", 0.29, status=1)["status"], "unmet")

    def test_a_sampled_norm_makes_nothing_optimal(self):
        found = self.json("approx", "--poly", "(x+y+z)^4 + x*y^3/100", "--norm", "l3", "--epsilon", 0.1, "--relative")
        self.assertEqual((found["rank"], found["tensor_norm"]["evidence"], found["optimal"]), (1, "statistical", False))

    def test_maximize_passes_on_the_evidence(self):
        words = ["maximize", "--poly", "x^4-2*y^4", "--plugin-dir", fixture("vague"), "--set"]
        for more, confidence in [
            (["norm.sup=true", "--norm", "vague", "--goal", "max"], 0.8),  # it rests on two intervals
            (["norm.sup=true", "--norm", "vague", "--goal", "min"], 0.9),
            (["norm.sup=true", "--norm", "vague", "--method", "sparsify-span"], 0.9),
            (["error_norm.sup=true", "--set", "error_norm=vague", "--method", "sparsify-span"], 0.9),
        ]:
            found = self.json(*words, *more)
            self.assertEqual((found["evidence"], found["confidence"]), ("statistical", confidence))


if __name__ == "__main__":
    unittest.main()
