"""Fits in norms with a gradient, by differences, in L_inf and in the nuclear norm. NumPy measures each result."""
import unittest

import numpy as np

from package import EXAMPLES, Case, srank
from support import CASES, KOFIDIS, distinct_indices, fixture, gaussian, known_entries, planted, powers, values_at

WINE_3 = np.load(CASES / "wine-3.npy")


def user_norm(weights, r=2, gradient=True):
    class Own(srank.Norm):
        def measure(self, request):
            g = request.tensor.to_array()
            slopes = weights * np.sign(g) * np.abs(g) ** (r - 1)
            value = np.sum(slopes * g) ** (1 / r)
            with np.errstate(invalid="ignore"):
                return srank.Measurement.exact(value, gradient=slopes / value ** (r - 1) if gradient else None)

    return Own


def planted_with_holes(n, d, rank, share, seed):
    whole = planted(n, d, rank, signed=True, seed=seed)
    return whole, known_entries(n, d, share, seed)


class WithGradient(Case):
    def test_completion(self):
        for n, d, rank, share in (12, 3, 5, 0.4), (8, 4, 6, 0.4), (14, 2, 2, 0.7):
            whole, known = planted_with_holes(n, d, rank, share, 1)
            for name, tensor, options in [
                ("NaN", np.where(known, whole, np.nan), {"missing": "ignore"}),
                ("masked", np.ma.array(whole + 9 * ~known, mask=~known), {"missing": "ignore"}),
                ("weights", np.where(known, whole, 1e20), {"norm": "entries", "set": {"norm.weights": known}}),
                ("own norm", whole * known, {"norm": user_norm(known)}),
            ]:
                for goal in {"epsilon": 1e-8, "relative": True}, {"rank": rank}:
                    with self.subTest(n=n, d=d, name=name, goal=goal):
                        fit = srank.approximate(tensor, **goal, **options)
                        self.assertEqual((fit.status, fit.rank, fit.note), ("ok", rank, ""))
                        self.assert_close(fit.to_array(), whole, 1e-6)

    def test_growth_pauses_before_the_terms_can_fit_any_values(self):
        """There are about 1,000 known entries, so 33 terms would do."""
        for seed in range(1, 13):
            whole, known = planted(30, 3, 20, seed=seed), known_entries(30, 3, 0.2, seed)
            fit = srank.approximate(np.where(known, whole, np.nan), 1e-8, missing="ignore")
            self.assert_close(fit.to_array(), whole, 1e-6)

    def test_a_list_is_completed_where_no_packed_tensor_fits_in_memory(self):
        """Only 30 of the variables occur."""
        rng = np.random.default_rng(0)
        vectors = rng.standard_normal((2, 30))
        tuples = np.unique(np.sort(rng.integers(30, size=(3, 2000)), axis=0), axis=1)
        entries = vectors[:, tuples].prod(axis=1).sum(axis=0)
        tensor = srank.Tensor.from_sparse(20000, tuples, entries)
        fit = srank.approximate(tensor, 1e-8, relative=True, norm="entries", set={"norm.keep": "listed"})
        self.assertEqual((fit.status, fit.rank), ("ok", 2))
        self.assert_close(powers(fit.weights, fit.factors[:30].T, 3), powers([1, 1], vectors, 3), 1e-6)

    def test_the_wines_distinct_entries(self):
        """A fit in HS needs 16 terms."""
        distinct = distinct_indices(13, 3)
        for options in (
            {"norm": "entries", "set": {"norm.keep": "distinct"}},
            {"norm": user_norm(distinct)},
            {"norm": user_norm(distinct), "algorithm": "refine"},
            {"norm": user_norm(distinct), "algorithm": "greedy", "plugin_dir": EXAMPLES},
        ):
            fit = srank.approximate(WINE_3, 0.1, relative=True, **options)
            self.assertLessEqual(fit.rank, 13)
            error = np.linalg.norm(distinct * (WINE_3 - fit.to_array()))
            self.assertLessEqual(error, 0.1 * np.linalg.norm(distinct * WINE_3))
            self.assert_close(fit.error.value, error, 1e-10)

    def test_an_outlier_does_not_move_a_fit_with_r_1(self):
        whole = planted(6, 3, 2)
        spoilt = whole.copy()
        spoilt[0, 0, 0] += 1
        fit = srank.approximate(spoilt, rank=2, norm="entries", set={"norm.r": 1})
        self.assert_close(fit.to_array(), whole, 1e-3)

    def test_points_in_very_different_units(self):
        units = np.array([1e-3, 1, 1, 1e3])
        rng = np.random.default_rng(0)
        points, vectors = rng.standard_normal((60, 4)) * units, rng.standard_normal((3, 4)) / units
        tensor = srank.Tensor.from_powers(3, [1, -1, 2], vectors.T)
        fit = srank.approximate(tensor.to_array(), 1e-4, relative=True, norm="points", set={"norm.points": points})
        self.assertEqual((fit.status, fit.rank), ("ok", 3))
        wanted = (points @ vectors.T) ** 3 @ [1, -1, 2]
        self.assertLessEqual(np.linalg.norm(values_at(fit.to_array(), points) - wanted), 1e-4 * np.linalg.norm(wanted))

    def test_a_given_rank_on_tiny_points(self):
        whole, points = planted(4, 4, 3), 1e-5 * np.random.default_rng(0).standard_normal((60, 4))
        fit = srank.approximate(whole, rank=3, norm="points", set={"norm.points": points})
        self.assert_close(fit.to_array(), whole, 1e-6)

    def test_a_covariance_in_very_different_units(self):
        units, vectors = np.array([1e-3, 1, 1, 1e3]), np.random.default_rng(0).standard_normal((3, 4))
        tensor = srank.Tensor.from_powers(3, [1, -1, 2], (vectors / units).T).to_array()
        fit = srank.approximate(tensor, 1e-6, norm="normal", set={"norm.covariance": np.diag(units**2)})
        self.assertEqual((fit.status, fit.rank), ("ok", 3))
        self.assert_close(powers(fit.weights, fit.factors.T * units, 3), powers([1, -1, 2], vectors, 3), 1e-6)

    def test_growth_ends_where_only_rounding_is_left(self):
        points = np.random.default_rng(0).standard_normal((60, 4))
        fit = srank.approximate(planted(4, 3, 3), 1e-30, norm="points", set={"norm.points": points})
        self.assertEqual(fit.to_dict()["stop"], "stalled")
        self.assertLessEqual(fit.rank, 20)

    def test_limits_on_the_weights_hold(self):
        options = {"norm": "entries", "rank": 4}
        capped = srank.approximate(WINE_3, **options, set={"norm.keep": "distinct", "algorithm.max_weight_sum": 5})
        self.assertLessEqual(np.abs(capped.weights).sum(), 5)
        positive = srank.approximate(gaussian(6, 4), **options, set={"norm.r": 3, "algorithm.positive": True})
        self.assertGreater(positive.weights.min(), 0)

    def test_the_tutorials_norms(self):
        weights = distinct_indices(4, 3) + 0.0
        self.srank("check-plugin", EXAMPLES / "weighted.py", "--set", f"norm.weights={self.write('w.npy', weights)}")
        # Without its diagonal this is one term.
        tensor = powers([1, 3, -2, 4, 1], np.r_[[[1, 2, -1, 1]], np.eye(4)], 3)
        for options in (
            {"norm": "weighted", "plugin_dir": EXAMPLES, "set": {"norm.weights": weights}},
            {"norm": "off-diagonal", "plugin_dir": fixture("off-diagonal")},
        ):
            fit = srank.approximate(tensor, 1e-6, **options)
            self.assertEqual((fit.status, fit.rank), ("ok", 1))

    def test_a_gradient_of_another_shape_fails_the_run(self):
        class Own(srank.Norm):
            def measure(self, request):
                return srank.Measurement.exact(request.tensor.hs_norm(), gradient=np.ones((2, 2)))

        fit = srank.approximate(WINE_3, 0.1, norm=Own)
        self.assertEqual(fit.status, "failed")
        self.assertIn("gradient with n = 2, d = 2", fit.message)


class OnlyMeasuring(Case):
    def test_differences_find_the_rank(self):
        whole, known = planted_with_holes(6, 3, 2, 0.6, 3)
        fit = srank.approximate(whole * known, 1e-3, relative=True, norm=user_norm(known, gradient=False))
        self.assertEqual((fit.status, fit.rank, fit.note), ("ok", 2, ""))
        self.assert_close(fit.to_array(), whole, 0.05)

    def test_a_fit_in_hs_says_so(self):
        words = ["approx", CASES / "wine-4.npy", "--norm", "schatten", "--plugin-dir", fixture("schatten"), "--rank", 2]
        note = self.json(*words)["note"]
        self.assertRegex(note, "the fit was in HS.*give its gradient")
        self.assertIn(note, self.srank(*words).stdout)

    def test_an_inexact_norm_is_not_differenced(self):
        class Rough(srank.Norm):
            def measure(self, request):
                value = np.abs(request.tensor.to_array()).sum()
                return srank.Measurement(value, 0.99 * value, 1.01 * value, "bounds")

        self.assertIn("not exact enough", srank.approximate(KOFIDIS, rank=2, norm=Rough).note)

    def test_no_note_in_hs_and_lr(self):
        for norm in "hs", "l2", "l3", "linf", "nuclear":
            self.assertNotIn("note", srank.approximate(gaussian(2, 3), rank=1, norm=norm).to_dict())

    def test_a_users_plugin_keeps_a_name_that_became_built_in(self):
        for name in "entries", "points", "normal":
            self.write(f"own/{name}.py", (EXAMPLES / "schatten.py").read_text())
            found = srank.norm(KOFIDIS, name, plugin_dir="own", set={"norm.p": 2})
            self.assertEqual(found.to_dict()["method"], "svd")


class OwnFits(Case):
    def test_the_best_term_in_linf_leaves_equal_peaks(self):
        """No term on a fine grid of directions and weights does better on this binary quartic."""
        tensor = gaussian(2, 4, 5)
        angles = np.linspace(0, np.pi, 360, endpoint=False)
        circle = np.c_[np.cos(angles), np.sin(angles)]
        values, shapes = values_at(tensor, circle), (circle @ circle.T) ** 4
        least = min(np.abs(values - weight * shapes).max(axis=1).min() for weight in np.linspace(-3, 3, 301))
        fit = srank.approximate(tensor, rank=1, norm="linf")
        self.assertLessEqual(np.abs(values_at(tensor - fit.to_array(), circle)).max(), 1.01 * least)

    def test_exchange_on_the_wines(self):
        """A fit on samples needs 13 terms or more."""
        fit = srank.approximate(WINE_3, 0.055, relative=True, norm="linf", certificate="c.npz")
        self.assertLessEqual(fit.rank, 12)
        self.assertEqual((fit.status, fit.error.evidence), ("ok", "bounds"))
        self.srank("verify", CASES / "wine-3.npy", "--certificate", "c.npz")

    def test_the_nuclear_fit_is_closer_than_that_in_hs(self):
        tensor = gaussian(4, 3, 1)
        in_hs = srank.norm(tensor - srank.approximate(tensor, rank=2).to_array(), "nuclear")
        self.assertLess(srank.approximate(tensor, rank=2, norm="nuclear").error.upper, in_hs.lower)


if __name__ == "__main__":
    unittest.main()
