"""A tensor that uses few of its variables or directions gets the numbers of the small tensor that it is."""
import math
import unittest

import numpy as np
from scipy.special import betaln

from package import Case, srank
from support import powers

MANY = 100_000


def spread_xyz(n):
    """6 xyz, in three of n variables."""
    return srank.Tensor.from_sparse(n, [[0], [n // 2], [n - 1]], [1.0])


def orthogonal_powers(n, weights):
    axes = np.linalg.qr(np.random.default_rng(n).standard_normal((n, len(weights))))[0]
    return srank.Tensor.from_powers(4, weights, axes), axes


def log_mean_power(n, p):
    """Of |x_1|^p on the sphere."""
    return betaln((p + 1) / 2, (n - 1) / 2) - betaln(0.5, (n - 1) / 2)


class FewerVariables(Case):
    def test_unused_variables_change_no_norm(self):
        for norm, expected in [("hs", math.sqrt(6)), ("linf", 2 / math.sqrt(3)), ("nuclear", 3 * math.sqrt(3))]:
            result = srank.norm(spread_xyz(MANY), norm)
            self.assert_inside(result.to_dict(), expected, 1e-12)
            self.assertLess(result.upper - result.lower, 2e-3 * expected)

    def test_terms_come_back_in_the_variables_that_are_used(self):
        used = [0, MANY // 2, MANY - 1]
        for norm in ("hs", "l2", "l4", "linf", "nuclear"):
            fit = srank.approximate(spread_xyz(MANY), 0.01, norm=norm, relative=True)
            self.assertEqual((fit.status, fit.rank), ("ok", 4), norm)
            self.assertEqual(np.flatnonzero(abs(fit.factors).sum(axis=1)).tolist(), used)
            miss = powers(fit.weights, fit.factors[used].T, 3) - spread_xyz(3).to_array()
            self.assertLess(np.linalg.norm(miss), 0.1)

    def test_few_powers_are_searched_in_their_span(self):
        tensor, axes = orthogonal_powers(300, [3.0, -2.0, 0.01])
        for norm in ("hs", "l3", "linf", "nuclear"):
            fit = srank.approximate(tensor, 0.1, norm=norm, relative=True)
            self.assertEqual((fit.status, fit.rank), ("ok", 2), norm)
            self.assert_close(np.linalg.norm(axes.T @ fit.factors, axis=0), [1, 1], 1e-9)

    def test_an_lr_norm_by_few_directions_holds_the_closed_form(self):
        for n in (12, 300):
            tensor, axes = orthogonal_powers(n, [2.0])
            stored = [tensor, powers([2.0], axes.T, 4)] if n < 20 else [tensor]
            for source in stored:
                for r in (1, 3, 7.5):
                    expected = 2 * math.exp(log_mean_power(n, 4 * r) / r)
                    self.assert_inside(srank.norm(source, f"l{r}").to_dict(), expected, 1e-10 * expected)

    def test_a_faint_part_outside_the_few_directions_still_counts(self):
        tensor, _ = orthogonal_powers(40, [1.0, 1.0, 1e-8])
        for norm in ("hs", "linf", "nuclear"):
            fit = srank.approximate(tensor, 1e-9, norm=norm)
            self.assertEqual((fit.status, fit.rank), ("ok", 3), norm)


if __name__ == "__main__":
    unittest.main()
