import json
import signal
import unittest

import numpy as np

from support import CASES, KOFIDIS, WINE, Case, array_of, gaussian, powers, timeless

ALGORITHMS = ["auto", "refine", "energy-increment", "maurey", "frank-wolfe"]


class Approx(Case):
    def test_the_record_is_right_and_is_an_input(self):
        record = self.json("approx", KOFIDIS, "--epsilon", 0.3, "--output", "out.json")
        error = np.linalg.norm(np.load(KOFIDIS) - array_of(record))
        self.assertEqual((record["format"], record["status"], record["n"], record["d"]), (1, "ok", 3, 4))
        self.assertAlmostEqual(record["error"]["value"], error, delta=1e-10)
        self.assertAlmostEqual(record["weight_sum"], np.abs(record["weights"]).sum())
        self.assertEqual((record["rank"], record["generic_rank"]), (len(record["weights"]), 6))
        self.assertEqual(self.json("verify", KOFIDIS, "out.json", "--epsilon", 1.001 * error)["status"], "ok")
        self.assertEqual(
            self.json("verify", KOFIDIS, "out.json", "--epsilon", 0.999 * error, status=1)["status"], "unmet"
        )
        self.refused(["verify", CASES / "wine-3.npy", "out.json", "--epsilon", 1], "out.json", "n = 13")

    def test_the_same_seed_gives_the_same_record(self):
        for algorithm in ALGORITHMS:
            words = ["approx", CASES / "paper-row-1.json", "--epsilon", 0.3, "--norm", "l3", "--algorithm", algorithm]
            first, second, other = (timeless([self.json(*words, "--seed", seed)]) for seed in (5, 5, 6))
            self.assertEqual(first, second)
            self.assertNotEqual(first, other)

    def test_edge_sizes_and_scales(self):
        arrays = [
            np.zeros((3, 3, 3)),
            np.full((1, 1, 1), -2.0),
            np.array([3.0, -4.0]),
            gaussian(4, 2),
            1e150 * gaussian(3, 3),
            1e-150 * gaussian(2, 4),
        ]
        for array in arrays:
            scale = np.abs(array).max() or 1
            for algorithm in ALGORITHMS:
                for norm in ("hs", "l4", "linf"):
                    record = self.json(
                        "approx",
                        self.write("f.npy", array),
                        "--epsilon",
                        0.1,
                        "--relative",
                        "--algorithm",
                        algorithm,
                        "--norm",
                        norm,
                    )
                    self.assertEqual(record["rank"] == 0, not array.any())
                    if norm == "hs":
                        error = np.linalg.norm((array - array_of(record)) / scale)
                        self.assertLessEqual(error, 0.1 * np.linalg.norm(array / scale))

    def test_a_tensor_within_the_tolerance_takes_no_terms(self):
        for algorithm in ALGORITHMS + ["subspace-power"]:
            self.assertEqual(self.json("approx", KOFIDIS, "--epsilon", 3, "--algorithm", algorithm)["rank"], 0)

    def test_limits_end_a_run_with_its_best_result(self):
        for algorithm in ALGORITHMS:
            words = ["approx", KOFIDIS, "--algorithm", algorithm]
            record = self.json(*words, "--epsilon", 0.01, "--set", "algorithm.max_rank=2", status=1)
            self.assertEqual(record["status"], "unmet")
            self.assertIn(record["rank"], (1, 2))
            self.assertEqual(self.json(*words, "--epsilon", 0.01, "--time-limit", 0, status=1)["status"], "timeout")
            self.assertNotEqual(self.json(*words, "--epsilon", 1e-30, status=1)["status"], "failed")

    def test_ctrl_c_gives_the_best_result_so_far(self):
        wine = CASES / "wine-4.npy"
        # The result must be the best that was seen whenever the signal comes. A slow machine needs a later one
        # to get to all the terms.
        for delay in (1, 4, 16, 64):
            record = self.signalled(signal.SIGINT, "approx", wine, "--rank", 60, "--effort", 1e6, delay=delay)
            for _, error in record.get("trace", []):
                self.assertLessEqual(record["error"]["value"], error * (1 + 1e-6))
            if record.get("rank") == 60:
                break
        self.assertEqual(record["rank"], 60)
        self.assertLess(record["error"]["upper"], 5.86)  # which 27 terms reach
        self.assert_inside(record["error"], np.linalg.norm(np.load(wine) - array_of(record)), 1e-8)

    def test_the_angle_rule_gives_way_where_it_shuts_out_the_sphere(self):
        record = self.json(
            "approx",
            self.write("f.npy", gaussian(2, 7)),
            "--epsilon",
            1e-3,
            "--norm",
            "l2",
            "--sampler",
            "uniform",
            "--algorithm",
            "energy-increment",
        )
        self.assertGreater(record["rank"], 5)

    def test_energy_increment_on_the_wine_data(self):
        record = self.json(
            "approx",
            WINE,
            "--moment",
            4,
            "--standardize",
            "--epsilon",
            0.1,
            "--relative",
            "--algorithm",
            "energy-increment",
        )
        self.assertLessEqual(record["rank"], 64)
        self.assertIn(record["rank_lower_bound"], range(20, 25))
        self.assertNotIn("theorem_bound", record)
        errors = [error for _, error in record["trace"]]
        self.assertEqual((len(errors), errors), (record["rank"] + 1, sorted(errors, reverse=True)))

    def test_the_bounds_of_the_theorems(self):
        weights, vectors = np.array([2, -1, 0.5]), np.eye(3)
        self.write(
            "f.json",
            json.dumps({"format": 1, "n": 3, "d": 4, "weights": weights.tolist(), "vectors": vectors.tolist()}),
        )
        words = ["approx", "f.json", "--epsilon", 0.25, "--algorithm"]
        self.assertEqual(self.json(*words, "energy-increment", "--norm", "l4")["theorem_bound"], 84)
        for count, norm, factor in [("hilbert", "hs", 4), ("type-2", "l5", 16), ("linf", "linf", 128)]:
            record = self.json(*words, "maurey", "--norm", norm, "--set", f"algorithm.count={count}")
            self.assertEqual(record["theorem_bound"], factor * 14**2)
            self.assertAlmostEqual(record["weight_sum"], 3.5)
        self.assertEqual(self.json(*words, "maurey", "--set", "algorithm.count=linf")["status"], "skipped")
        for step in ("paper", "line-search", "fully-corrective"):
            words = [
                "approx",
                "f.json",
                "--epsilon",
                0.25,
                "--algorithm",
                "frank-wolfe",
                "--set",
                f"algorithm.step={step}",
            ]
            self.assertEqual(self.json(*words, "--set", "algorithm.nuclear_norm=4")["theorem_bound"], 8 * 16**2)
            self.assertGreater(self.json(*words, "--set", "algorithm.nuclear_norm=0.1")["weight_sum"], 3)

    def test_an_estimate_is_never_called_ok(self):
        words = [
            "approx",
            self.write("f.npy", gaussian(5, 3)),
            "--epsilon",
            0.5,
            "--norm",
            "linf",
            "--set",
            "norm.method=flattening",
            "--algorithm",
            "energy-increment",
        ]
        proved = self.json(*words)
        estimated = self.json(*words, "--set", "algorithm.accept_estimate=true", status=1)
        self.assertEqual(estimated["status"], "uncertified")
        self.assertLess(estimated["rank"], proved["rank"])

    def test_a_floor_that_is_too_costly_is_left_out_with_its_reason(self):
        record = self.json("approx", CASES / "paper-row-5.json", "--epsilon", 5.5, "--algorithm", "energy-increment")
        self.assertNotIn("rank_lower_bound", record)
        self.assertIn("too large", record["rank_lower_bound_omitted"])

    def test_the_best_fit_at_a_rank_and_the_curve(self):
        weights = np.array([5.0, -4, 3, 2, -1])
        for d in (2, 3):
            rotation = np.linalg.qr(np.random.default_rng(d).standard_normal((5, 5)))[0]
            record = self.json("approx", self.write("f.npy", powers(weights, rotation, d)), "--rank", 4, "--curve")
            self.assertEqual([fit["rank"] for fit in record["curve"]], [1, 2, 3, 4])
            for fit in record["curve"]:
                self.assertLessEqual(fit["error"]["value"], np.linalg.norm(weights[fit["rank"]:]) * (1 + 1e-4))
            self.assertAlmostEqual(record["epsilon"], record["error"]["upper"])

    def test_bad_usage(self):
        approx = ["approx", KOFIDIS, "--epsilon"]
        self.refused(["aprox"], 'did you mean "approx"')
        self.refused(["approx", KOFIDIS, "--epsilom", 1], 'did you mean "--epsilon"')
        self.refused(["approx", KOFIDIS], "epsilon is missing")
        self.refused(["approx", "absent.npy", "--epsilon", 1], "absent.npy", "No such file")
        for value in (0, -1, "nan", "inf", "tiny"):
            self.refused([*approx, value], "--epsilon")
        self.refused([*approx, 1, "--algorithm", "refin"], 'did you mean "refine"')
        self.refused([*approx, 1, "--set", "algorithm.maxrank=3"], 'did you mean "max_rank"')
        self.refused([*approx, 1, "--norm", "l0.5"], "at least 1")
        self.refused([*approx, 1, "--norm", "l3", "--set", "norm.method=quadrature"], "even r")
        self.refused([*approx, 1, "--output", "out.xls"], "out.xls", ".npz")


if __name__ == "__main__":
    unittest.main()
