import json
import unittest

import numpy as np

from support import CASES, KOFIDIS, Case, array_of, gaussian, planted


class LowestRank(Case):
    def test_the_reference_table(self):
        for name, share, plain_floor, target in [
            ("wine-3", 0.1, 9, 16),
            ("wine-4", 0.1, 20, 27),
            ("karate-triangles", 0.3, 13, 22),
            ("gaussian-8-4", 0.3, 20, 29),
            ("signed-12-4-40", 0.011, 40, 40),
            ("planted-20-4-120", 1e-6, 120, 120),
        ]:
            array = np.load(CASES / f"{name}.npy")
            records = [
                self.json("approx", CASES / f"{name}.npy", "--epsilon", share, "--relative", "--seed", seed)
                for seed in range(5)
            ]
            self.assertGreaterEqual(sum(record["rank"] <= target for record in records), 4, name)
            self.assertIn(records[0]["rank_lower_bound"], range(plain_floor, target + 1))
            self.assertEqual(records[0]["optimal"], plain_floor == target)
            self.assertLessEqual(np.linalg.norm(array - array_of(records[0])), share * np.linalg.norm(array))

    def test_small_forms_without_needless_weight(self):
        for form, rank, weight_sum in [
            ("x^2*y", 2, 60),
            ("x*y*z", 4, 2),
            ("(3*x^2*y - y^3)/2", 3, 6),
            ("(x^2+y^2+z^2)^2", 6, 5.1),
        ]:
            for seed in range(5):
                record = self.json("approx", "--poly", form, "--epsilon", 1e-4, "--seed", seed)
                self.assertEqual(record["rank"], rank, form)
                self.assertLessEqual(record["weight_sum"], weight_sum, form)

    def test_a_tight_tolerance_is_reached_near_the_generic_rank(self):
        for seed in range(6):
            file = self.write("f.npy", gaussian(5, 3, seed))
            self.assertLessEqual(self.json("approx", file, "--epsilon", 1e-10, "--norm", "l3")["rank"], 9)

    def test_planted_tensors_are_recovered(self):
        for shape, algorithm in [
            ((30, 4, 300), "auto"),
            ((12, 6, 200), "auto"),
            ((30, 3, 30), "auto"),
            ((12, 5, 60), "auto"),
            ((10, 4, 35, True), "subspace-power"),
            ((8, 5, 30, True), "subspace-power"),
            ((2, 8, 3, True), "subspace-power"),
            ((10, 3, 14), "auto"),
            ((40, 3, 6), "refine"),
        ]:
            array = planted(*shape)
            record = self.json(
                "approx", self.write("f.npy", array), "--epsilon", 1e-9, "--relative", "--algorithm", algorithm
            )
            self.assertEqual(record["rank"], shape[2], shape)
            self.assertLessEqual(np.linalg.norm(array - array_of(record)), 1e-9 * np.linalg.norm(array))

    def test_a_rank_that_no_flattening_shows_is_found(self):
        for shape in [(10, 3, 14, False), (10, 3, 17, False), (20, 3, 30, False), (6, 5, 28, True)]:
            for seed in (100, 101, 103):
                file = self.write("f.npy", planted(*shape, seed))
                self.assertEqual(self.json("approx", file, "--epsilon", 1e-9, "--relative")["rank"], shape[2], shape)

    def test_terms_far_lighter_than_the_rest_are_found(self):
        array = planted(8, 3, 9) + 1e-6 * planted(8, 3, 2)
        record = self.json("approx", self.write("f.npy", array), "--epsilon", 1e-10, "--relative")
        self.assertEqual(record["rank"], 11)
        self.assertLessEqual(np.linalg.norm(array - array_of(record)), 1e-10 * np.linalg.norm(array))

    def test_the_subspace_method_takes_noise_and_declines_a_high_rank(self):
        words = ["--relative", "--algorithm", "subspace-power"]
        self.assertEqual(self.json("approx", CASES / "signed-12-4-40.npy", "--epsilon", 0.011, *words)["rank"], 40)
        self.assertEqual(self.json("approx", CASES / "gaussian-8-4.npy", "--epsilon", 0.1, *words)["status"], "skipped")

    def test_fitting_in_the_norm_that_is_asked_for(self):
        for seed in range(5):
            record = self.json("approx", CASES / "paper-row-4.json", "--norm", "l8", "--epsilon", 0.2, "--seed", seed)
            self.assertLessEqual(record["rank"], 6, seed)
        file = self.write("f.npy", gaussian(4, 4))
        in_lr = self.json("approx", file, "--norm", "l4", "--rank", 4, "--effort", 0.1)["error"]["value"]
        self.srank("approx", file, "--rank", 4, "--output", "hs.json")
        self.assertLess(
            in_lr, 0.95 * self.json("verify", file, "hs.json", "--norm", "l4", "--epsilon", 9)["error"]["value"]
        )

    def test_limits_on_the_weights(self):
        for algorithm in ("auto", "refine"):
            for norm in ("hs", "l4"):
                words = ["--epsilon", 0.2, "--relative", "--algorithm", algorithm, "--norm", norm, "--effort", 0.1]
                for file in (CASES / "wine-3.npy", self.write("f.npy", planted(4, 4, 12))):
                    self.assertGreater(
                        min(self.json("approx", file, *words, "--set", "algorithm.positive=true")["weights"]), 0
                    )
                self.assertLessEqual(
                    self.json("approx", KOFIDIS, *words, "--set", "algorithm.max_weight_sum=6.5")["weight_sum"], 6.5
                )

    def test_a_moment_too_large_to_pack_gives_the_means(self):
        rng = np.random.default_rng(0)
        means = rng.standard_normal((6, 400))
        self.write("samples.npy", means[rng.integers(6, size=1500)] + 0.01 * rng.standard_normal((1500, 400)))
        record = self.json("approx", "samples.npy", "--moment", 4, "--epsilon", 2e-5, "--relative")
        cosines = np.abs(np.array(record["vectors"]) @ means.T / np.linalg.norm(means, axis=1))
        self.assertEqual(record["rank"], 6)
        self.assertGreater(cosines.max(axis=0).min(), 0.9999)

    def test_a_sparse_tensor_stays_sparse(self):
        triples = [[start + i for i in (0, 1, 2)] for start in range(0, 30000, 3)]
        self.write(
            "f.json", json.dumps({"format": 1, "n": 30000, "d": 3, "indices": triples, "values": [100] + [1] * 9999})
        )
        record = self.json("approx", "f.json", "--rank", 1)
        self.assertAlmostEqual(record["weight_sum"], 600 / 27**0.5, delta=0.5)


if __name__ == "__main__":
    unittest.main()
