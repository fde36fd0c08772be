"""The floors that are particular to a norm, and what --prove may change."""
import itertools
import json
import math
import unittest

import numpy as np

from support import CASES, Case, gaussian, powers, with_enough_time


def rotated_diagonal(weights, d, n=None):
    basis = np.linalg.qr(np.random.default_rng(d).standard_normal((n or len(weights), len(weights))))[0]
    return powers(weights, basis.T, d)


def product_of_lines(angles):
    return "*".join(f"({math.sin(angle)!r}*x - ({math.cos(angle)!r})*y)" for angle in angles)


def least_l2_error(eigenvalues, k):
    """Over every choice of k eigenvalues, with the weights by least squares."""
    n = len(eigenvalues)
    rows = np.vstack([math.sqrt(2) * np.eye(n), np.ones(n)])
    squares = [
        np.linalg.lstsq(rows[:, kept], rows @ eigenvalues, rcond=None)[1][0]
        for kept in map(list, itertools.combinations(range(n), k))
    ]
    return math.sqrt(min(squares) / (n * (n + 2)))


class FloorCase(Case):
    def approx(self, array, norm, epsilon, *words, **options):
        return self.json("approx", self.write("f.npy", array), "--norm", norm, "--epsilon", epsilon, *words, **options)

    def assert_optimal(self, record, rank):
        self.assertEqual((record["rank"], record["rank_lower_bound"], record["optimal"]), (rank, rank, True))


class Nuclear(FloorCase):
    def test_orthogonal_terms(self):
        self.assert_optimal(self.approx(np.eye(20), "nuclear", 5.5), 15)
        self.assert_optimal(self.approx(rotated_diagonal(np.ones(6), 4), "nuclear", 2.5), 4)

    def test_the_floor_of_a_gaussian_cubic_grows_with_n(self):
        for n, least in (4, 2), (10, 4):
            words = ["--relative", "--set", "algorithm.max_rank=1"]
            record = self.approx(gaussian(n, 3), "nuclear", 0.5, *words, status=1)
            self.assertGreaterEqual(record["rank_lower_bound"], least)

    def test_the_norm_of_orthogonal_terms_in_a_large_array(self):
        for weights, d in (np.ones(24), 4), (np.linspace(-2, 2.1, 40), 3), (np.linspace(0.1, 2, 20), 3):
            found = self.json("norm", self.write("f.npy", rotated_diagonal(weights, d)), "--norm", "nuclear")
            self.assert_inside(found, abs(weights).sum(), 1e-12)
            self.assertLess(found["upper"], 1.001 * found["lower"])


class Matrices(FloorCase):
    def test_every_result_is_optimal(self):
        text = "tensor: gaussian\nd: 2\nn: [2, 7, 30]\nrepeats: 3\nrelative: true\nepsilon: [0.8, 0.45, 0.1]\n"
        records = self.sweep(text + "norm: [hs, l2, linf, nuclear]", "--no-report")
        self.assertEqual([record["params"] for record in records if not record["optimal"]], [])

    def test_l2_on_both_sides_of_the_least_error(self):
        eigenvalues = np.array([-1.9, -1.2, -0.1, 0.8, 1, 1.1, 2])
        for k in 1, 2, 3, 5:
            error = least_l2_error(eigenvalues, k)
            self.assert_optimal(self.approx(np.diag(eigenvalues), "l2", error * (1 + 1e-6)), k)
            self.assert_optimal(self.approx(np.diag(eigenvalues), "l2", error * (1 - 1e-6)), k + 1)

    def test_l1_loses_a_constant_that_is_free_of_n(self):
        record = self.approx(gaussian(60, 2), "l1", 0.05, "--relative", "--set", "algorithm.max_rank=1", status=1)
        self.assertGreaterEqual(record["rank_lower_bound"], 35)


class BinaryForms(FloorCase):
    def test_real_roots_need_as_many_terms_in_every_norm(self):
        for angles, epsilon in ([0.1, 0.9, 1.5, 2.8], 1e-4), ([0.2, 1, 1.01, 1.02, 1.03, 2, 3], 1e-11):
            for norm in "linf", "hs", "l1", "l2", "l3", "nuclear":
                words = ["--norm", norm, "--epsilon", epsilon, "--set", "algorithm.max_rank=1"]
                record = self.json("approx", "--poly", product_of_lines(angles), *words, status=1)
                self.assertEqual(record["rank_lower_bound"], len(angles), norm)

    def test_in_more_variables(self):
        form = "(x+z)*(y-z)*(x+y)*(x-y+2*z)*(x+2*y-z)"
        self.assert_optimal(self.json("approx", "--poly", form, "--epsilon", 1e-6), 5)

    def test_growth_goes_on_where_the_first_terms_gain_nothing(self):
        form = product_of_lines(np.arange(12) * np.pi / 12)
        self.assert_optimal(self.json("approx", "--poly", form, "--norm", "l3", "--epsilon", 0.1, "--relative"), 12)

    def test_every_lr_norm_is_proved(self):
        """The forms are cos(t)^d and a multiple of sin(d t), and both have moments in closed form."""
        def moment(p):
            return math.exp(math.lgamma((p + 1) / 2) - math.lgamma(p / 2 + 1)) / math.sqrt(math.pi)

        for d, r in itertools.product((1, 5, 16), (1, 1.5, 3, 41)):
            waves = product_of_lines(np.arange(d) * np.pi / d)
            for form, value in (f"(0.6*x+0.8*y)^{d}", moment(d * r)), (waves, moment(r) * 2.0 ** (r - d * r)):
                found = self.json("norm", "--poly", form, "--variables", "x,y", "--norm", f"l{r}")
                self.assertNotEqual(found["evidence"], "statistical")
                self.assert_inside(found, value ** (1 / r), 1e-12)
                self.assertLess(found["upper"], (1 + 2e-6) * found["lower"])


class FewPowers(FloorCase):
    def test_linf_in_many_variables(self):
        for n, d in (300, 4), (5000, 4), (5000, 2):
            vectors = np.linalg.qr(np.random.default_rng(0).standard_normal((n, 3)))[0].T
            terms = {"format": 1, "n": n, "d": d, "weights": [1, -2, 0.5], "vectors": vectors.tolist()}
            file = self.write("f.json", json.dumps(terms))
            self.assert_optimal(self.json("approx", file, "--norm", "linf", "--epsilon", 0.2), 3)

    def test_a_tolerance_whose_square_underflows(self):
        array = rotated_diagonal([1, 2], 3, n=4)
        for norm in "linf", "nuclear", "l3":
            record = self.approx(array, norm, 1e-300, "--set", "algorithm.max_rank=1", status=1)
            self.assertEqual((record["status"], record["rank_lower_bound"]), ("unmet", 2))

    def test_the_last_rows_of_the_paper_need_a_term(self):
        """Their L8 norms are 0.6026 and 0.2732."""
        for row, below, above in (4, 0.59, 0.604), (5, 0.265, 0.274):
            for epsilon, floor in (below, 1), (above, 0):
                words = ["--norm", "l8", "--epsilon", epsilon, "--set", "algorithm.max_rank=1"]
                record = self.json("approx", CASES / f"paper-row-{row}.json", *words, status=None)
                self.assertEqual(record["rank_lower_bound"], floor)


class Prove(FloorCase):
    def test_it_adds_at_most_one_term_and_says_what_it_did(self):
        outcomes = set()
        for norm, epsilon in itertools.product(("l1", "l3"), (0.5, 0.44, 0.38, 0.32)):
            words = [gaussian(5, 4), norm, epsilon, "--algorithm", "energy-increment"]
            plain, proved = self.approx(*words), self.approx(*words, "--prove")
            added, is_proved = proved["rank"] - plain["rank"], proved["error"]["evidence"] != "statistical"
            self.assertEqual(proved["status"], "ok")
            self.assertGreaterEqual(proved["rank_lower_bound"], plain["rank_lower_bound"])
            self.assertIn(added, (0, 1))
            self.assertEqual("one term was added" in proved.get("note", ""), added == 1)
            self.assertEqual("could not be proved" in proved.get("note", ""), not is_proved)
            if not is_proved:
                self.assertEqual([proved["weights"], proved["error"]], [plain["weights"], plain["error"]])
            outcomes.add((added, is_proved))
        self.assertLessEqual({(0, False), (1, True)}, outcomes)

    def test_it_keeps_to_max_rank(self):
        words = [gaussian(5, 4), "l3", 0.44, "--algorithm", "energy-increment"]
        rank = self.approx(*words)["rank"]
        self.assertEqual(self.approx(*words, "--prove", "--set", f"algorithm.max_rank={rank}")["rank"], rank)

    def test_a_proof_that_is_cut_short_leaves_the_usual_result(self):
        """The proof takes a hundred times as long as the sample."""
        row = [CASES / "paper-row-4.json", "--norm", "l8"]

        def check(seconds):
            cut = self.json("norm", *row, "--prove", "--time-limit", seconds)
            self.assertEqual([cut["lower"], cut["upper"]], [plain["lower"], plain["upper"]])

        plain = self.json("norm", *row)
        with_enough_time(check)


if __name__ == "__main__":
    unittest.main()
