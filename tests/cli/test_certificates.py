"""Certificates: srank and the NumPy script accept each kind, and reject one that was altered."""
import contextlib
import io
import sys
import unittest
from pathlib import Path

import numpy as np

from support import DATA, HAS_CSDP, KOFIDIS, ROOT, Case, gaussian, powers

sys.path.append(str(ROOT / "scripts"))
import check_certificate  # noqa: E402

SCRIPT = ROOT / "scripts" / "check_certificate.py"
FORGED = DATA / "forged"
REAL_ROOTS = "x*y*(x-y)*(x+y)*(x+2*y)"


def diagonal(n, d):
    array = np.zeros((n,) * d)
    array[(np.arange(n),) * d] = 1
    return array


class Certificates(Case):
    def certify(self, array, command, *words):
        """The run's record and the check's. The script must agree."""
        self.write("f.npy", array)
        record = self.json(command, "f.npy", *words, "--certificate", "c.npz")
        self.call(sys.executable, SCRIPT, "f.npy", "c.npz")
        return record, self.json("verify", "f.npy", "--certificate", "c.npz")

    def altered(self, **changes):
        np.savez(self.dir / "bad.npz", **{**np.load(self.dir / "c.npz"), **changes})
        return "bad.npz"

    def assert_rejected(self, tensor, certificate):
        self.assertIn("rejected", self.json("verify", tensor, "--certificate", certificate, status=1)["message"])
        self.assert_script_rejects(tensor, certificate)

    def assert_script_rejects(self, tensor, certificate):
        """In this process, since starting NumPy takes far longer than the check."""
        with contextlib.redirect_stdout(io.StringIO()) as output:
            self.assertEqual(check_certificate.main(self.dir / tensor, self.dir / certificate), 1)
        self.assertIn("REJECTED", output.getvalue())

    def assert_malformed(self, tensor, certificate, text):
        self.refused(["verify", tensor, "--certificate", certificate], Path(certificate).name, text)
        self.assert_script_rejects(tensor, certificate)

    def assert_every_change_is_rejected(self):
        arrays = dict(np.load(self.dir / "c.npz"))
        stronger = {"bound": 1 - 1e-6, "floor_distance": 1 + 1e-6}
        changes = [{name: arrays[name] * factor} for name, factor in stronger.items() if name in arrays]
        changes += [{"floor": arrays["floor"] + 1}] if "floor" in arrays else []
        for name, array in arrays.items():
            if array.dtype == float and array.size > 1:
                changed = array.copy()
                changed.flat[np.abs(array).argmax()] *= 1.001
                changes.append({name: changed})
        for change in changes:
            with self.subTest(list(change)):
                self.assert_rejected("f.npy", self.altered(**change))

    def test_forged_certificates(self):
        """Their false claims are in the data's README."""
        for tensor, endings in [
            ("two-terms", ["floor-3"]),
            ("circle", ["hs", "l2"]),
            ("huge", ["floor-1000"]),
            ("quartic", ["long-vectors"]),
        ]:
            for ending in endings:
                self.assert_rejected(FORGED / f"{tensor}.npy", FORGED / f"{tensor}-{ending}.npz")
        self.assert_malformed(FORGED / "cubic.npy", FORGED / "cubic-radial.npz", "must be 0 at an odd order")

    def test_a_distance_must_be_above_zero(self):
        self.certify(gaussian(3, 4), "approx", "--epsilon", 0.3, "--relative")
        for distance in 0.0, -1.0:
            self.assert_rejected("f.npy", self.altered(floor=1000, floor_distance=distance))

    def test_what_underflows_proves_nothing(self):
        shape = {"certificate_format": 1, "n": 2, "d": 2}
        self.write("zero.npy", np.zeros((2, 2)))
        bound = {**shape, "bound_level": 0, "bound_sign": 1, "bound_radial": 0, "bound_vectors": [[1, 0]]}
        bound.update(bound_rows=[0, 0], bound_columns=[0, 0], bound_matrices=np.zeros((2, 4)))
        np.savez(self.dir / "c.npz", **bound, bound_weights=[1e-200], bound=1e-210)
        self.assert_rejected("zero.npy", "c.npz")
        floor = {**shape, "floor_rows": [0, 0], "floor_columns": [0, 0], "floor": 1, "floor_distance": 1e-170}
        np.savez(self.dir / "c.npz", **floor, floor_matrices=[[1.5e-162, 0, 0, 1.5e-162]])
        self.assert_rejected("zero.npy", "c.npz")

    def test_bounds(self):
        for n, d in (1, 4), (4, 1), (4, 2), (6, 3), (6, 4), (3, 5):
            with self.subTest(n=n, d=d):
                record, check = self.certify(gaussian(n, d), "norm", "--norm", "linf")
                self.assertLessEqual(record["lower"], check["bound"]["upper"])
                self.assertLessEqual(check["bound"]["upper"], record["lower"] * (1 + 1e-6))
        self.assert_every_change_is_rejected()

    def test_a_bound_on_fewer_directions_and_at_extreme_sizes(self):
        for array in np.pad(gaussian(3, 4), (0, 2)), 1e-200 * gaussian(4, 4), 1e200 * gaussian(4, 3):
            record, check = self.certify(array, "norm", "--norm", "linf")
            self.assertLessEqual(check["bound"]["upper"], record["lower"] * (1 + 1e-6))

    def test_a_bound_that_needs_a_multiplier(self):
        """Motzkin's form is never negative, and is no sum of squares. So |x|^6 less it has the maximum 1."""
        array = self.read("--poly", "(x^2+y^2+z^2)^3 - x^4*y^2 - x^2*y^4 - z^6 + 3*x^2*y^2*z^2")
        _, check = self.certify(array, "norm", "--norm", "linf")
        self.assertTrue(1 <= check["bound"]["upper"] <= 1 + (1e-5 if HAS_CSDP else 1e-2), check)
        self.assertGreater(np.load(self.dir / "c.npz")["bound_level"], 0)

    def test_maxima_and_minima(self):
        for sign in 1, -1:
            for goal, end in ("max", "upper"), ("min", "lower"):
                record, check = self.certify(sign * np.load(KOFIDIS), "maximize", "--goal", goal)
                self.assertAlmostEqual(check["bound"][end], record["value"], delta=1e-6)

    def test_floors_for_a_covariance(self):
        rows = np.random.default_rng(0).integers(-2, 3, (4, 4)) + 3 * np.eye(4)
        for d, covariance in (3, rows.T @ rows), (4, rows[:3].T @ rows[:3]), (4, rows.T @ rows):
            words = ["--norm", "normal", "--set", f"norm.covariance={self.write('s.npy', covariance)}"]
            record, check = self.certify(gaussian(4, d), "approx", *words, "--epsilon", 0.05, "--relative", "--prove")
            self.assertEqual([check["floor"]["norm"], check["floor"]["rank"]], ["normal", record["rank_lower_bound"]])
            self.assertGreater(check["floor"]["distance"], record["epsilon"])
            self.assert_close(check["floor"]["covariance"], covariance)
        self.assert_every_change_is_rejected()
        # A reader of format 1 would take the distance for one in L_2.
        self.assert_malformed("f.npy", self.altered(certificate_format=1), "format")

    def test_floors(self):
        xyz, real_roots = self.read("--poly", "x*y*z"), self.read("--poly", REAL_ROOTS)
        for array, norm, epsilon, method, proved_norm in [
            (gaussian(5, 4), "hs", 0.3, "idle-hs", "hs"),
            (gaussian(5, 4), "hs", 1e-9, "flattening", "hs"),
            (gaussian(4, 5), "l2", 0.3, "idle-l2", "l2"),
            (gaussian(4, 4), "l4", 0.2, "idle-l2", "l2"),
            (diagonal(5, 4), "hs", 0.5, "flattening", "hs"),
            (xyz, "hs", 1e-6, "koszul", "hs"),
            (gaussian(3, 5), "hs", 1e-6, "koszul", "hs"),
            (gaussian(6, 3), "hs", 0.1, "koszul", "hs"),
            (gaussian(6, 2), "linf", 0.22, "slice", "linf"),
            (diagonal(6, 4), "linf", 0.22, "gradients", "linf"),
            (gaussian(8, 2) + 9 * np.eye(8), "l2", 0.3, "eigenvalues", "l2"),
            (real_roots, "hs", 1e-3, "sign-changes", "linf"),
            (diagonal(5, 4), "nuclear", 0.5, "trace-norm", "nuclear"),
            (gaussian(6, 3), "nuclear", 0.5, "dual", "nuclear"),
        ]:
            with self.subTest(shape=array.shape, norm=norm, epsilon=epsilon):
                record, check = self.certify(array, "approx", "--norm", norm, "--epsilon", epsilon, "--relative")
                self.assertEqual(record["rank_lower_bound_method"], method)
                self.assertEqual(check["floor"]["rank"], record["rank_lower_bound"])
                self.assertEqual(check["floor"]["norm"], proved_norm)
                self.assertGreater(check["floor"]["distance"], record["epsilon"])
                if proved_norm != "linf":
                    self.assert_every_change_is_rejected()

    def test_a_pairing(self):
        for d, norm in (6, "l8"), (5, "l7.5"):
            peaks = diagonal(3, d)
            size = self.json("norm", self.write("f.npy", peaks), "--norm", norm)["value"]
            record, check = self.certify(peaks, "approx", "--norm", norm, "--epsilon", 0.97 * size)
            self.assertEqual([record["rank_lower_bound_method"], check["floor"]["norm"]], ["pairing", norm])
            self.assertEqual(len(np.load(self.dir / "c.npz")["floor_axes"]), 3)
            self.assert_rejected("f.npy", self.altered(floor=2))
            self.assert_rejected("f.npy", self.altered(floor_distance=1.01 * size))
            self.assert_rejected("f.npy", self.altered(floor_exponent=1.5))

    def test_the_script_accepts_a_floor_for_a_covariance_at_a_high_order(self):
        array = powers([1, -2, 3], [[1, 0], [0.6, 0.8], [-0.8, 0.6]], 8)
        _, check = self.certify(array, "approx", "--norm", "normal", "--epsilon", 1e-5, "--relative")
        self.assertEqual(check["floor"]["rank"], 3)

    def test_sign_changes_for_a_covariance(self):
        words = ["--norm", "normal", "--set", f"norm.covariance={self.write('s.npy', np.array([[2.0, 1], [1, 3]]))}"]
        _, check = self.certify(self.read("--poly", REAL_ROOTS), "approx", *words, "--epsilon", 1e-3)
        self.assertEqual((check["floor"]["norm"], check["floor"]["rank"]), ("normal", 5))
        self.assertGreater(check["floor"]["distance"], 1e-3)

    def test_an_approximation_in_linf_has_both(self):
        record, check = self.certify(gaussian(4, 4), "approx", "--norm", "linf", "--epsilon", 0.4, "--relative")
        self.assertEqual(check["bound"]["rank"], record["rank"])
        self.assertLessEqual(check["bound"]["upper"], record["epsilon"])
        self.assertEqual(check["floor"]["rank"], record["rank_lower_bound"])
        self.assert_every_change_is_rejected()

    def test_a_sweep_keeps_them(self):
        self.write("f.npy", diagonal(3, 4))
        text = "tensor: {file: f.npy}\ncertificate: true\nepsilon: [0.5, 2]"
        records = {record["epsilon"]: record for record in self.sweep(text, "--no-report")}
        checked = self.json("verify", "f.npy", "--certificate", f"out/{records[0.5]['certificate']}")
        self.assertEqual(checked["floor"]["rank"], 3)
        self.assertNotIn("certificate", records[2])
        self.assertIn("the floor is 0", records[2]["certificate_notes"][0])
        self.assertEqual(self.json("rerun", "out", records[0.5]["id"])["rank_lower_bound"], 3)

    def test_another_tensor(self):
        self.certify(gaussian(4, 4), "norm", "--norm", "linf")
        self.assert_rejected(self.write("other.npy", 0.999 * gaussian(4, 4)), "c.npz")
        other_shape = self.json("verify", self.write("g.npy", gaussian(5, 4)), "--certificate", "c.npz", status=1)
        self.assertIn("n = 4, d = 4", other_shape["message"])

    def test_files_that_are_no_certificate(self):
        self.certify(gaussian(4, 4), "approx", "--norm", "linf", "--epsilon", 0.4, "--relative")
        whole = dict(np.load(self.dir / "c.npz"))
        for change, text in [
            ({"certificate_format": 3}, "format 3"),
            ({"bound": np.nan}, "NaN"),
            ({"bound_level": 10**6}, "too large"),
            ({"bound_level": 0.5}, "whole number"),
            ({"bound_sign": 0}, "1 or -1"),
            ({"bound_rows": whole["bound_rows"][1:]}, "wrong shape"),
            ({"bound_rows": np.arange(10)}, "must equal the rows"),
            ({"bound_matrices": whole["bound_matrices"][:1]}, "wrong shape"),
            ({"bound_weights": whole["bound_weights"][1:]}, "wrong shape"),
            ({"bound_weights": whole["bound_weights"] + 0j}, "complex"),
            ({"bound_vectors": whole["bound_vectors"] + 0j}, "complex"),
            ({"bound": [9.0, 9.0]}, "wrong shape"),
            ({"floor": 0}, "whole number"),
            ({"floor": 1.5}, "whole number"),
            ({"floor_point": np.eye(4)[0], "floor_directions": np.eye(4)[:1]}, "more than one"),
        ]:
            self.assert_malformed("f.npy", self.altered(**change), text)
        self.assert_rejected("f.npy", self.altered(bound_vectors=whole["bound_vectors"] * 2, bound=1e9))
        self.assert_rejected("f.npy", self.altered(bound_sign=-1, bound=1e9))
        self.assertIn("REJECTED", self.call(sys.executable, SCRIPT, "f.npy", "f.npy", status=1).stdout)
        self.refused(["verify", "f.npy", "--certificate", "f.npy"], "no certificate")
        self.refused(["verify", "f.npy", "--certificate", "c.npz", "--epsilon", 1], "--epsilon")

    def test_runs_that_have_none(self):
        self.refused(["norm", KOFIDIS, "--certificate", "c.npz"], "--norm linf")
        self.refused(["norm", KOFIDIS, "--norm", "linf", "--certificate", "c.json"], ".npz")
        self.assertIn("floor is 0", self.srank("approx", KOFIDIS, "--epsilon", 9, "--certificate", "c.npz").stderr)
        sparsified = self.srank("maximize", KOFIDIS, "--method", "sparsify-l2k", "--certificate", "c.npz", status=1)
        self.assertIn("not written", sparsified.stderr)
        self.assertFalse((self.dir / "c.npz").exists())

    def test_a_certificate_says_that_it_lacks_the_bound(self):
        """Powers of order 40 have slices for a floor, but far too many monomials for sums of squares."""
        np.savez(self.dir / "f.npz", weights=np.ones(3), factors=np.eye(12, 3), order=40)
        done = self.srank("approx", "f.npz", "--norm", "linf", "--epsilon", 0.1, "--prove", "--certificate", "c.npz")
        self.assertIn("holds no bound", done.stderr)
        check = self.json("verify", "f.npz", "--certificate", "c.npz")
        self.assertEqual(check.keys() & {"floor", "bound"}, {"floor"})

    def test_stored_certificates_of_every_format(self):
        files = sorted(DATA.glob("certificate-*/*.npz"))
        self.assertEqual(len(files), 13)
        for file in files:
            self.srank("verify", file.with_suffix(".npy"), "--certificate", file)
            self.call(sys.executable, SCRIPT, file.with_suffix(".npy"), file)


if __name__ == "__main__":
    unittest.main()
