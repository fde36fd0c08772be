"""Limits on time, memory and size. The work here would take minutes or never end; the benchmark times the endings."""
import json
import math
import resource
import signal
import unittest
import zipfile

import numpy as np

from support import DATA, PATIENCE, WINE, Case, save_ridges

CLAIMS = DATA / "claims"


def two_gigabytes():
    resource.setrlimit(resource.RLIMIT_AS, (2_048_000_000,) * 2)


class Limits(Case):
    def quartic(self, n):
        entries = np.random.default_rng(n).standard_normal(math.comb(n + 3, 4)).tolist()
        return self.write("quartic.json", json.dumps({"format": 1, "n": n, "d": 4, "entries": entries}))

    def many_powers(self):
        """Its HS norm alone takes 1e12 multiply-adds."""
        factors = np.random.default_rng(0).random((100, 100_000))
        np.savez(self.dir / "many.npz", weights=np.ones(100_000), factors=factors, order=6)
        return "many.npz"

    def cut_short(self, *words, status=0):
        record = self.json(*words, status=status, timeout=PATIENCE)
        self.assertEqual(record["stop"], "interrupted")
        return record

    def test_a_relative_tolerance_needs_only_a_rough_norm(self):
        file = CLAIMS / "slow-relative.json"
        words = ["--norm", "linf", "--relative", "--epsilon", 0.6, "--algorithm", "energy-increment"]
        self.assertEqual(self.json("approx", file, *words)["stop"], "converged")
        large = self.json("approx", self.quartic(24), "--norm", "linf", "--relative", "--epsilon", 5)
        self.assertGreater(large["tensor_norm"]["upper"], 1.01 * large["tensor_norm"]["lower"])

    def test_sums_of_squares_are_cut_off(self):
        """The first has a long search, and the second a long call of CSDP. Whenever they end, the interval holds."""
        vectors = np.random.default_rng(0).standard_normal((40, 300))
        vectors /= np.linalg.norm(vectors, axis=0)
        weights = np.resize([1, -1], 300)
        np.savez(self.dir / "peaks.npz", weights=weights, factors=vectors, order=4)
        a_value = abs(weights @ (vectors.T @ vectors) ** 4).max()
        for file, least, most in ("peaks.npz", a_value, 300), (save_ridges(self.dir, 16), 3, 3):
            words = [file, "--set", "norm.effort=100"]
            records = [
                self.signalled(signal.SIGTERM, "maximize", *words),
                self.signalled(signal.SIGINT, "norm", *words, "--norm", "linf", "--threads", 2),
                self.cut_short("maximize", *words, "--time-limit", 0.5),
                self.cut_short("norm", *words, "--norm", "linf", "--time-limit", 1.5),
            ]
            self.assertEqual({record["evidence"] for record in records}, {"bounds"})
            lower, upper = max(record["lower"] for record in records), min(record["upper"] for record in records)
            self.assertLessEqual(max(lower, least), min(upper, most))

    def test_a_sample_in_a_large_dimension_is_cut_off(self):
        file = self.write("f.tns", "".join(f"{i} {i} {i} 1\n" for i in range(1, 30_001)))
        record = self.signalled(signal.SIGTERM, "norm", file, "--norm", "l4")
        n = 30_000
        self.assert_inside(record, ((10395 * n + 675 * n * (n - 1)) / math.prod(range(n, n + 12, 2))) ** 0.25)

    def test_the_norm_the_floor_and_the_check_are_cut_off(self):
        file = self.many_powers()
        record = self.cut_short("approx", file, "--epsilon", 0.5, "--relative", "--time-limit", 0.2, status=1)
        self.assertEqual(record["status"], "timeout")
        record = self.cut_short("approx", file, "--epsilon", 1, "--time-limit", 0.2, status=1)
        self.assertEqual((record["status"], record["error"]["method"]), ("timeout", "magnitude"))
        self.assertEqual(self.cut_short("norm", file, "--time-limit", 0.2)["lower"], 0)
        zero = self.write("zero.json", '{"format": 1, "n": 100, "d": 6, "weights": [], "vectors": []}')
        self.assertEqual(self.signalled(signal.SIGINT, "verify", file, zero, "--epsilon", 1)["status"], "timeout")

    def test_a_large_dimension_fits_in_little_memory(self):
        record = self.json("norm", CLAIMS / "large-n.tns", "--norm", "l4", preexec_fn=two_gigabytes)
        self.assertAlmostEqual(record["value"] / 1.009724435e-8, 1, 9)

    def test_running_out_of_memory_is_a_message(self):
        n = 12_000_000
        np.savez(self.dir / "f.npz", weights=np.ones(1), factors=np.full((n, 1), n**-0.5), order=3)
        for threads in (1, 2):
            words = ["norm", "f.npz", "--norm", "l3", "--set", "norm.method=sampling", "--threads", threads]
            record = self.json(*words, status=1, preexec_fn=two_gigabytes)
            self.assertEqual((record["status"], record["message"]), ("failed", "out of memory"))

    def test_a_worker_is_charged_for_its_own_run_alone(self):
        self.write("large.npy", np.random.default_rng(0).standard_normal((1_200_000, 10)))
        tensors = f"[{{file: {WINE}, moment: 3}}, {{file: large.npy, moment: 3}}]"
        text = f"task: norm\nnorm: {{name: l3, accuracy: 0.001}}\nmemory: 80M\ntensor: {tensors}"
        small, large = self.sweep(text, "--jobs", 1, status=1)
        self.assertEqual(small["status"], "ok")
        self.assertIn("memory limit", large["message"])  # that run copies its terms

    def test_a_size_is_parsed_whole(self):
        for size in ["2 000M", "2 M B", "1,5G", "2 3G", "infG", "2", "M"]:
            file = self.write("e.yaml", f"n: 2\nd: 2\nepsilon: 1\nmemory: '{size}'")
            self.refused(["run", file], "e.yaml:4", "a size")
        self.assertEqual(len(self.sweep("n: 2\nd: 2\nepsilon: 1\nmemory: 1.5 GiB")), 1)

    def test_brackets_may_be_nested_exactly_200_deep(self):
        self.assertEqual(self.json("norm", "--poly", "-(" * 200 + "x^2" + ")" * 200)["value"], 1)
        self.refused(["norm", "--poly", "(" * 201 + "x" + ")" * 201], "brackets", "limit of 200")
        self.refused(["norm", "--poly", "x" + "^1" * 300], "exponents", "limit of 200")

    def test_an_archive_may_hold_exactly_10000_arrays(self):
        array = self.write("a.npy", np.ones(1)).read_bytes()
        with zipfile.ZipFile(self.dir / "f.npz", "w") as archive:
            for i in range(10_000):
                archive.writestr(f"a{i}.npy", array)
        self.assertEqual(self.json("norm", "f.npz", "--array", "a9999")["value"], 1)
        with zipfile.ZipFile(self.dir / "f.npz", "a") as archive:
            archive.writestr("b.npy", array)
        self.refused(["norm", "f.npz", "--array", "b"], "10001 arrays", "limit is 10000")

    def test_a_mat_file_is_refused_before_its_array_is_built(self):
        file = self.write("f.json", json.dumps({"format": 1, "n": 2, "d": 29, "entries": [1] * 30}))
        self.refused(["convert", file, "f.mat"], "2 GB", "write .npz", preexec_fn=two_gigabytes)

    def test_yaml_may_stand_for_exactly_a_million_values(self):
        lines = ["a0: &a0 [1, 1, 1, 1, 1, 1, 1, 1, 1]"]
        lines += [f"a{i}: &a{i} [{', '.join(['1'] * 9 + [f'*a{i - 1}'] * 10)}]" for i in range(1, 5)]
        counts = [9, 99, 999, 9999, 99_999]
        lines.append(f"b: [{', '.join(['*a4'] * 8 + ['*a3'] * 8 + ['*a2'] * 8 + ['*a1'] * 8)}]")
        rest = 1_000_000 - sum(counts) - 8 * sum(counts[1:])
        for extra, message in [(0, "a0"), (1, "limit of 1000000 values")]:
            text = "\n".join(lines + [f"c: [{', '.join(['1'] * (rest + extra))}]"])
            self.refused(["run", self.write("e.yaml", text)], message)


if __name__ == "__main__":
    unittest.main()
