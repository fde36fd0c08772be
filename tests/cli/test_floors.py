"""The floor on the rank: its values, who proves it, and what it costs."""
import itertools
import unittest

import numpy as np

from support import CASES, Case, fixture, gaussian

PERMANENT = "+".join("*".join(f"m{i}{j}" for i, j in enumerate(order)) for order in itertools.permutations(range(3)))


class Floors(Case):
    def test_reference_floors(self):
        """The values are those of a plain NumPy search over the null part."""
        for name, norm, epsilon, floor in [
            ("wine-4", "hs", 0.1, 24),
            ("wine-4", "l2", 0.1, 13),
            ("karate-triangles", "hs", 0.3, 15),
            ("gaussian-8-4", "hs", 0.3, 23),
            ("gaussian-8-4", "l2", 0.3, 20),
        ]:
            with self.subTest(name=name, norm=norm):
                # A floor does not need the search to succeed.
                words = ["--norm", norm, "--epsilon", epsilon, "--relative", "--set", "algorithm.max_rank=1"]
                record = self.json("approx", CASES / f"{name}.npy", *words, "--prove", status=1)
                self.assertEqual(record["rank_lower_bound"], floor)
                self.assertEqual(record["rank_lower_bound_method"], f"idle-{norm}")
                self.assertNotIn("rank_lower_bound_may_rise", record)

    def test_a_short_search_leaves_the_floor_little_work_and_says_so(self):
        words = ["approx", CASES / "wine-4.npy", "--epsilon", 0.1, "--relative", "--set", "algorithm.max_rank=1"]
        record = self.json(*words, "--set", "algorithm.effort=0.01", status=1)
        self.assertEqual((record["rank_lower_bound"], record["rank_lower_bound_method"]), (20, "flattening"))
        self.assertTrue(record["rank_lower_bound_may_rise"])
        self.assertIn("--prove", self.srank(*words, status=1).stdout)

    def test_the_floor_changes_no_term_and_does_not_depend_on_the_threads(self):
        words = ["approx", CASES / "gaussian-8-4.npy", "--epsilon", 0.3, "--relative"]
        plain, proved = self.json(*words), self.json(*words, "--prove")
        self.assertEqual(plain["weights"], proved["weights"])
        self.assertGreater(plain["rank_lower_bound"], 20)
        self.assertEqual(self.json(*words, "--threads", 2)["rank_lower_bound"], plain["rank_lower_bound"])

    def test_koszul_flattenings(self):
        xyz = self.json("approx", "--poly", "x*y*z", "--epsilon", 1e-9)
        self.assertEqual((xyz["rank_lower_bound"], xyz["rank_lower_bound_method"], xyz["optimal"]), (4, "koszul", True))
        self.assertTrue(self.json("approx", "--poly", "x*y*z", "--epsilon", 1e-9, "--norm", "l4")["optimal"])
        # Sixteen terms give the permanent exactly (Glynn).
        self.assertIn(self.json("approx", "--poly", PERMANENT, "--epsilon", 1e-8)["rank_lower_bound"], (14, 15, 16))

    def test_a_shift_raises_the_floor_of_koszuls_flattening(self):
        """In a plain NumPy search, 11 terms stay 0.1086 away with a shift, 0.059 without, and 0.072 by idle-hs."""
        words = ["approx", CASES / "wine-3.npy", "--epsilon", 0.1, "--relative"]
        self.assertGreaterEqual(self.json(*words)["rank_lower_bound"], 11)
        record = self.json(*words, "--prove")
        self.assertEqual((record["rank_lower_bound"], record["rank_lower_bound_method"]), (12, "koszul"))

    def test_equal_peaks_in_linf(self):
        """The error stands still until the last peak has its term, which must not end the search."""
        diagonal = "+".join(f"x{i}^4" for i in range(12))
        record = self.json("approx", "--poly", diagonal, "--norm", "linf", "--epsilon", 0.1, "--relative")
        self.assertEqual((record["status"], record["rank"]), ("ok", 12))
        self.assertEqual((record["rank_lower_bound"], record["rank_lower_bound_method"]), (12, "gradients"))

    def test_a_large_diagonal_has_its_weights_for_a_spectrum(self):
        weights = np.arange(1.0, 301)
        diagonal = "+".join(f"{weight}*x{i}^4" for i, weight in enumerate(weights))
        words = ["--epsilon", 0.5, "--relative", "--set", "algorithm.max_rank=1"]
        dropped = np.count_nonzero(np.sqrt(np.cumsum(weights**2)) <= 0.5 * np.linalg.norm(weights))
        self.assertEqual(self.json("approx", "--poly", diagonal, *words, status=1)["rank_lower_bound"], 300 - dropped)

    def test_an_exact_norm_above_the_tolerance_needs_a_term(self):
        """Its L4 norm is 0.46605, and no pairing comes that close."""
        record = self.json("approx", CASES / "paper-row-2.json", "--norm", "l4", "--epsilon", 0.466)
        self.assertEqual((record["rank_lower_bound"], record["rank_lower_bound_method"]), (1, "norm"))
        self.assertTrue(record["optimal"])

    def test_extreme_sizes_have_the_same_floor(self):
        floors = set()
        for scale in (1e-200, 1, 1e200):
            file = self.write("f.npy", scale * gaussian(5, 4))
            floors.add(self.json("approx", file, "--epsilon", 0.3, "--relative", "--prove")["rank_lower_bound"])
        self.assertEqual(len(floors), 1)

    def test_an_outside_norm_brings_its_own(self):
        words = ["approx", "--poly", "x^2+y^2+z^2", "--epsilon", 0.1, "--plugin-dir", fixture("own-floor")]
        record = self.json(*words, "--norm", "own-floor")
        self.assertEqual((record["rank_lower_bound"], record["rank_lower_bound_method"]), (3, "dominant-rows"))
        self.assertTrue(record["optimal"])
        wrong = self.json(*words, "--norm", "own-floor", "--set", "norm.excess=1", status=1)
        self.assertEqual(wrong["status"], "failed")
        self.assertIn("floor 4 by dominant-rows is wrong", wrong["message"])

    def test_check_plugin_finds_a_wrong_floor(self):
        library = fixture("own-floor") / "own-floor.so"
        self.srank("check-plugin", library)
        self.assertIn("get the floor", self.srank("check-plugin", library, "--set", "norm.excess=3", status=1).stdout)

    def test_prove_in_an_experiment(self):
        text = "n: 12\nd: 4\nepsilon: 0.3\nrelative: true\nalgorithm.max_rank: 1\nprove: [false, true]\n"
        text += "tensor: gaussian\nalgorithm: energy-increment\n"
        records = {record["params"]["prove"]: record for record in self.sweep(text, status=1)}
        self.assertGreater(records[True]["rank_lower_bound"], records[False]["rank_lower_bound"])


class ProvedErrors(Case):
    def test_exact_l4_norms(self):
        for name, value in [
            ("wine-3.npy", 0.770757836222),
            ("wine-4.npy", 6.145001935782),
            ("gaussian-8-4.npy", 1.323630207649),
            ("signed-12-4-40.npy", 0.532791261596),
        ]:
            found = self.json("norm", CASES / name, "--norm", "l4")
            self.assertEqual((found["evidence"], found["method"]), ("exact", "products"))
            self.assert_close(found["value"], value, 1e-11)
        row = self.json("norm", CASES / "paper-row-3.json", "--norm", "l4")
        self.assertEqual((row["evidence"], row["method"]), ("exact", "terms"))
        self.assertAlmostEqual(row["value"], 0.2159, delta=0.0002)

    def test_the_check_is_exact_where_the_search_samples(self):
        record = self.json("approx", CASES / "wine-4.npy", "--norm", "l4", "--epsilon", 0.5, "--relative")
        self.assertEqual((record["error"]["evidence"], record["tensor_norm"]["evidence"]), ("exact", "exact"))

    def test_other_exponents_are_proved_where_that_settles_the_tolerance(self):
        file = CASES / "gaussian-8-4.npy"
        nothing = self.write("none.json", '{"format": 1, "n": 8, "d": 4, "weights": [], "vectors": []}')
        for norm in ("l1.5", "l3", "l7"):
            sampled = self.json("norm", file, "--norm", norm)
            for factor, status in (1.2, "ok"), (0.8, "unmet"):
                words = ["--norm", norm, "--epsilon", factor * sampled["value"]]
                record = self.json("verify", file, nothing, *words, status=None)
                self.assertEqual((record["status"], record["error"]["method"]), (status, "interpolation"))
                self.assertEqual(record["error"]["evidence"], "bounds")
                self.assert_inside(record["error"], sampled["value"])

    def test_products_of_coordinates(self):
        for d in (8, 12):
            product = ["--poly", "*".join(f"x{i}" for i in range(d))]
            for norm, truth in ("linf", d ** (-d / 2)), ("nuclear", d ** (d / 2) / np.prod(np.arange(1.0, d + 1))):
                found = self.json("norm", *product, "--norm", norm)
                self.assert_inside(found, truth)
                self.assertLess(found["upper"], 1.001 * found["lower"])

    def test_a_kneser_graph_has_the_maximum_of_motzkin_and_straus(self):
        pairs = [set(pair) for pair in itertools.combinations(range(8), 2)]
        edges = "+".join(f"2*x{i}^2*x{j}^2" for i in range(28) for j in range(i) if not pairs[i] & pairs[j])
        found = self.json("norm", "--poly", edges, "--norm", "linf")
        self.assert_inside(found, 0.75)
        self.assertLess(found["upper"], 0.7501)

    def test_the_nuclear_norm_of_a_tensor_too_large_to_factorize(self):
        """Powers with positive weights have their weight sum for a norm, and the packed array does not show them."""
        vectors = np.random.default_rng(0).standard_normal((40, 14))
        array = np.einsum("ri,rj,rk,rl->ijkl", vectors, vectors, vectors, vectors)
        found = self.json("norm", self.write("f.npy", array), "--norm", "nuclear", "--set", "norm.accuracy=0.1")
        self.assert_inside(found, (np.linalg.norm(vectors, axis=1) ** 4).sum())
        self.assertLess(found["upper"], 1.12 * found["lower"])


if __name__ == "__main__":
    unittest.main()
