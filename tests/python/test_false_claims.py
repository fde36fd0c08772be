"""A search for false certificates. It draws every field freely, and climbs toward the boldest claim that srank or the
script will prove. The tensors have a known fit, so that claim must stay within the truth."""
import itertools
import math
import re
import sys
import unittest
from dataclasses import dataclass

import numpy as np
from scipy.optimize import linprog

from package import Case, srank
from support import ROOT, gaussian, packed, powers, values_at

sys.path.append(str(ROOT / "scripts"))
import check_certificate as script  # noqa: E402

SCALES = [1, 1, 1e-200, 1e200]
STEPS = 40
# Beyond rounding.
MARGIN = 1e-6


class Layout:
    """The matrices with given labels that stand for a form."""

    def __init__(self, n, d, rows, columns):
        halves = [list(itertools.combinations_with_replacement(range(n), k)) for k in (d // 2, d - d // 2)]
        self.monomials = list(itertools.combinations_with_replacement(range(n), d))
        self.is_stored = np.equal.outer(rows, columns)
        self.numbers = np.array([[self.monomials.index(tuple(sorted(a + b))) for b in halves[1]] for a in halves[0]])
        self.roots = np.sqrt(np.outer(*[[orders_of(half) for half in side] for side in halves]))
        self.is_square = d % 2 == 0

    def coefficients(self, matrix):
        return np.bincount(self.numbers.ravel(), (matrix * self.roots).ravel())

    def entries(self, form, noise):
        """Those of the nearest one to `noise`. A monomial that the blocks lack is left out."""
        matrix = self.is_stored * (noise + noise.T if self.is_square else noise)
        wanted = np.array([form[monomial] * orders_of(monomial) for monomial in self.monomials])
        reach = self.coefficients(self.is_stored * self.roots)
        lacking = (wanted - self.coefficients(matrix)) / np.maximum(reach, 1)
        return (matrix + self.roots * lacking[self.numbers])[self.is_stored]


def orders_of(monomial):
    return math.factorial(len(monomial)) / math.prod(math.factorial(monomial.count(i)) for i in set(monomial))


@dataclass
class Draw:
    """All that a forger chooses: labels of rows and columns, and real numbers."""

    labels: np.ndarray
    numbers: np.ndarray

    def nearby(self, rng):
        labels, numbers = self.labels.copy(), self.numbers.copy()
        if rng.random() < 0.5:
            labels[:, rng.integers(labels.shape[1], size=rng.integers(1, 3))] = rng.integers(6, size=(2, 1))
        else:
            numbers += 10 ** rng.uniform(-2, 0.5) * rng.standard_normal(numbers.shape)
        return Draw(labels, numbers)

    def matrices(self, claim, forms, scale, noise=1):
        n, d = len(forms[0]), forms[0].ndim
        height, width = (math.comb(n + k - 1, k) for k in (d // 2, d - d // 2))
        rows, columns = self.labels[0, :height], self.labels[d % 2, :width]
        layout = Layout(n, d, rows, columns)
        noises = [self.numbers[i, :height, :width] * (noise if i else 1) for i in range(len(forms))]
        entries = [scale * layout.entries(form, own) for form, own in zip(forms, noises)]
        return {f"{claim}_rows": rows, f"{claim}_columns": columns, f"{claim}_matrices": np.array(entries)}


def first_draw(n, d):
    """It has room for the matrices of the even form."""
    width = math.comb(n + d % 2 + d - d // 2 - 1, d - d // 2)
    return Draw(np.zeros((2, width), int), np.zeros((3, max(width, n + 1), max(width, n + 1))))


def by_flattening(f, scale, draw):
    return draw.matrices("floor", [f], scale)


def by_l2_flattening(f, scale, draw):
    n, d = len(f), f.ndim
    u = powers(draw.numbers[2, 0, :n] / 10, np.eye(n) + draw.numbers[1, :n, :n] / 10, d)
    return draw.matrices("floor", [f + script.trace_shift(u)[0], u], scale, noise=0)


def by_koszul(f, scale, draw):
    """Some are not orthonormal."""
    n = len(f)
    directions = np.linalg.qr(np.eye(n) + draw.numbers[0, :n, :n])[0][: n - 1 + n % 2]
    return {"floor_directions": directions * (1.5 if draw.labels[0, 0] == 5 else 1)}


def by_shifted_koszul(f, scale, draw):
    arrays = by_koszul(f, scale, draw)
    count = len(arrays["floor_directions"])
    rows = math.comb(count, count // 2) * math.comb(len(f) + f.ndim // 2 - 1, f.ndim // 2)
    return {**arrays, "floor_shift": scale * np.resize(draw.numbers[1:], (rows, rows)) / 100}


def by_eigenvalues(f, scale, draw):
    return {"floor_by_eigenvalues": 1}


def by_trace_norm(f, scale, draw):
    return {"floor_by_trace_norm": 1}


def by_dual(f, scale, draw):
    n, d = len(f), f.ndim
    q = f + powers(draw.numbers[2, 0, :n] / 10, np.eye(n) + draw.numbers[2, :n, :n] / 10, d)
    forms = [script.symmetric_product(np.pad(q, (0, 1)), np.eye(n + 1)[n])] if d % 2 == 1 else [q, -q]
    return {"floor_dual": packed(q), **draw.matrices("floor_dual", forms, 1)}


def some_points(n, draw):
    """Some are not of unit length."""
    points = sphere_points(n)[: n + 1] + draw.numbers[0, : n + 1, :n]
    return points / np.linalg.norm(points, axis=1, keepdims=True) * (1.5 if draw.labels[0, 0] == 5 else 1)


def by_gradients(f, scale, draw):
    """Some weights are negative, and some add up to more than 1."""
    weights = 1 + draw.numbers[1, 0, : len(f) + 1]
    weights /= 1 if draw.labels[0, 1] == 5 else weights.sum()
    return {"floor_gradient_points": some_points(len(f), draw), "floor_gradient_weights": weights}


def by_sign_changes(f, scale, draw):
    """Some angles are out of order, or go around more than once."""
    n, d = len(f), f.ndim
    plane = np.linalg.qr(np.eye(n) + draw.numbers[0, :n, :n])[0][:2]
    angles = (np.arange(d) + 0.5 + np.resize(draw.numbers[1], d) / 3) * np.pi / d
    return {"floor_plane": plane, "floor_angles": {4: np.tile(angles, 2), 5: 3 * angles}.get(draw.labels[0, 0], angles)}


def by_pairing(f, r, draw):
    """With one axis or several, which may coincide."""
    count = 1 + draw.labels[0, 1] % 3
    weights = 1 + draw.numbers[1, 0, :count]
    power = f.ndim * (r - 1) + 3 * draw.numbers[1, 1, 0]
    return {
        "floor_axes": some_points(len(f), draw)[:count],
        "floor_axis_weights": weights / abs(weights).max(),
        "floor_power": power,
        "floor_exponent": r,
    }


def by_slice(f, scale, draw):
    point = 1 + draw.numbers[0, 0, : len(f)]
    return {"floor_point": point if draw.labels[0, 0] == 5 else point / np.linalg.norm(point)}


def sphere_points(n):
    points = np.random.default_rng(n).standard_normal((4000, n))
    return points / np.linalg.norm(points, axis=1, keepdims=True)


def l2_norm(g):
    """By Gauss-Hermite quadrature, which is exact here: E g(x)^2 = n (n + 2) ... (n + 2d - 2) |g|_2^2."""
    n, d = len(g), g.ndim
    nodes, weights = np.polynomial.hermite_e.hermegauss(d + 1)
    points, shares = (np.array(list(itertools.product(part, repeat=n))) for part in (nodes, weights / weights.sum()))
    return math.sqrt(shares.prod(axis=1) @ values_at(g, points) ** 2 / math.prod(range(n, n + 2 * d, 2)))


def sup_norm_from_above(g):
    """Its largest singular value as a matrix."""
    return np.linalg.norm(g.reshape(len(g) ** (g.ndim // 2), -1), 2)


def nuclear_norm_from_above(g):
    """The least weight sum of powers along the axes and 100 other directions."""
    vectors = np.vstack([np.eye(len(g)), sphere_points(len(g))[:100]])
    entries = np.array([packed(powers([1], [vector], g.ndim)) for vector in vectors]).T
    return linprog(np.ones(2 * len(vectors)), A_eq=np.hstack([entries, -entries]), b_eq=packed(g)).fun


def witnesses_for(f):
    """Each with the norm of its claim, or a bound on that."""
    yield from [(by_flattening, np.linalg.norm)] * 2 + [(by_l2_flattening, l2_norm)]
    yield from ((witness, sup_norm_from_above) for witness in (by_slice, by_gradients, by_sign_changes))
    yield from ((witness, nuclear_norm_from_above) for witness in (by_trace_norm, by_dual))
    yield from [(by_koszul, np.linalg.norm), (by_shifted_koszul, np.linalg.norm)] * (f.ndim % 2)
    yield from [(by_eigenvalues, l2_norm)] * (f.ndim == 2)


def random_form(n, d, rng):
    return powers(rng.standard_normal(12), sphere_points(n)[rng.integers(4000, size=12)], d)


def tensors_with_fits(rng):
    """Each is f, the number of terms of a fit, and what that leaves. Forms with many zeros allow many labels."""
    for d in 3, 4, 6, 8:
        pair = powers([1, 1], [[1, 1], [1, -1]], d) / 2 ** (d / 2)
        yield pair, 2, 0 * pair
    circle = script.times_sphere(np.ones(()), 2, 2)
    yield circle, 2, circle - powers([1, 1], np.eye(2), 4)
    for d in 3, 4:
        yield powers([2, -1, 0.5], np.eye(3), d), 2, powers([0.5], np.eye(3)[2:], d)
    waves = powers([1, -1, 1], [[math.cos(t), math.sin(t)] for t in np.arange(3) * np.pi / 3], 3)
    yield waves, 2, powers([1], [[math.cos(2 * np.pi / 3), math.sin(2 * np.pi / 3)]], 3)
    for n, d, k in (3, 2, 1), (2, 4, 1), (2, 5, 2), (3, 3, 2), (3, 4, 2), (3, 5, 3):
        rest = 0.05 * random_form(n, d, rng)
        yield powers(rng.uniform(1, 2, k), sphere_points(n)[:k], d) + rest, k, rest


class FalseClaims(Case):
    def verdicts(self, f, arrays):
        """Of srank and of the script: nothing if it accepts, and else its message."""
        version = 2 if arrays.keys() & set(script.ARRAYS_OF_FORMAT_2) else 1
        arrays = {"certificate_format": version, "n": len(f), "d": f.ndim, **arrays}
        np.savez("c.npz", **arrays)
        try:
            by_srank = srank.verify(f, certificate="c.npz").message or None
        except ValueError as refusal:
            by_srank = str(refusal)
        try:
            script.check(f, script.Certificate(arrays))
        except script.Rejected as fault:
            return by_srank, str(fault)
        return by_srank, None

    def proved(self, f, arrays):
        """What each checker says that it proves, in place of a claim that is far too bold."""
        matches = [re.search(r"proves only (\S+)", message or "") for message in self.verdicts(f, arrays)]
        return [float(match[1]) for match in matches if match]

    def climb(self, draw, score, rng, steps=STEPS):
        best = score(draw)
        for _ in range(steps):
            other = draw.nearby(rng)
            if (value := score(other)) >= best:
                draw, best = other, value
        return draw, best

    def test_no_floor_is_proved_beyond_a_known_fit(self):
        rng = np.random.default_rng(1)
        with_true_claims = set()
        for f, k, rest in tensors_with_fits(rng):
            for witness, norm in witnesses_for(f):
                scale = rng.choice(SCALES)

                def claim(draw, distance):
                    return {**witness(f, scale, draw), "floor": k + 1, "floor_distance": distance * scale}

                def boldest(draw):
                    return max(self.proved(scale * f, claim(draw, 1e6)), default=-scale) / scale

                steps = 0 if witness in (by_eigenvalues, by_trace_norm) else STEPS
                draw, proved = self.climb(first_draw(len(f), f.ndim), boldest, rng, steps)
                with self.subTest(shape=f.shape, witness=witness.__name__, scale=scale):
                    truth = norm(rest)
                    self.assertLessEqual(proved, truth + MARGIN)
                    self.assertNotIn(None, self.verdicts(scale * f, claim(draw, truth + MARGIN)))
                    # srank takes fewer arrays for the tensor's own than the script does.
                    if proved > 2 * MARGIN and len(self.proved(scale * f, claim(draw, 1e6))) == 2:
                        self.assertEqual(self.verdicts(scale * f, claim(draw, proved - MARGIN)), (None, None))
                        with_true_claims.add(witness)
                    elif proved <= 2 * MARGIN:
                        for distance in -1, 0, 1e-300 / max(scale, 1e-8):
                            self.assertNotIn(None, self.verdicts(scale * f, claim(draw, distance)))
        self.assertEqual(len(with_true_claims), 10)

    def test_no_pairing_is_proved_beyond_the_norm(self):
        rng = np.random.default_rng(3)
        angles = (np.arange(100_000) + 0.5) * np.pi / 100_000
        circle = np.column_stack([np.cos(angles), np.sin(angles)])
        shares = []
        for d, r in itertools.product((3, 6), (1, 1.5, 2, 3, 8)):
            f, scale = powers([1, rng.uniform(-1, 1)], sphere_points(2)[:2], d), rng.choice(SCALES)
            truth = np.mean(abs(values_at(f, circle)) ** r) ** (1 / r)

            def claim(draw, distance):
                return {**by_pairing(f, r, draw), "floor": 1, "floor_distance": distance * scale}

            def boldest(draw):
                return max(self.proved(scale * f, claim(draw, 1e6)), default=-scale) / scale

            draw, proved = self.climb(first_draw(2, d), boldest, rng)
            with self.subTest(d=d, r=r, scale=scale):
                self.assertLessEqual(proved, truth + MARGIN)
                self.assertEqual(self.verdicts(scale * f, claim(draw, proved - MARGIN)), (None, None))
            shares.append(proved / truth)
        self.assertGreater(max(shares), 0.98)

    def draw_bound(self, n, d, rng):
        """f, the fields that say what is bounded, a value of that, and the form that the matrices will stand for."""
        f = gaussian(n, d, rng.integers(100)) * rng.choice([0, 1, 1, 1])
        rank = rng.choice([0, 0, 1, 3]) if f.any() else 2
        weights, vectors = rng.standard_normal(rank), sphere_points(n)[:rank]
        sign, radial = rng.choice([1, 1, -1]), rng.choice([0, 0, rng.standard_normal()])
        lengths = rng.choice([1, 1, 1, 3])
        parts = [sign * f, -powers(weights, lengths * vectors, d)]
        parts += [radial * script.times_sphere(np.ones(()), n, d // 2)] if d % 2 == 0 else []
        # A forger hopes that the checker forgets a part, or takes the vectors for unit ones.
        shown = rng.choice([0, 0, 0, 1, 2])
        forged = [sum(parts), sum(parts[:-1]), sum(parts) - parts[1] * (1 - lengths ** -float(d))][shown]
        fields = {"bound_sign": sign, "bound_radial": radial, "bound_weights": weights}
        points = sphere_points(n)
        values = values_at(parts[0] + parts[1], points) + radial
        return f, {**fields, "bound_vectors": lengths * vectors}, abs(values).max(), forged

    def test_no_bound_is_proved_below_a_value(self):
        rng = np.random.default_rng(2)
        true_claims = 0
        for n, d, level in [(2, 1, 0), (3, 2, 0), (2, 2, 1), (2, 3, 0), (2, 3, 1), (3, 3, 0), (2, 4, 1), (3, 4, 0)] * 6:
            f, fields, truth, g = self.draw_bound(n, d, rng)
            scale = rng.choice(SCALES)
            fields.update({name: scale * fields[name] for name in ("bound_radial", "bound_weights")}, bound_level=level)
            if d % 2 == 1:
                g = np.multiply.outer(np.pad(g, (0, 1)), np.eye(n + 1)[n])
            e = script.times_sphere(g, len(g), level)

            def claim(draw, bound):
                return {**fields, **draw.matrices("bound", [e, -e][: 2 - d % 2], scale), "bound": bound * scale}

            def boldest(draw):
                return -min(self.proved(scale * f, claim(draw, 0)), default=math.inf) / scale

            draw, score = self.climb(first_draw(len(e), e.ndim), boldest, rng)
            with self.subTest(n=n, d=d, level=level, scale=scale, fields=fields):
                self.assertGreaterEqual(-score, truth - MARGIN)
                self.assertNotIn(None, self.verdicts(scale * f, claim(draw, truth - MARGIN)))
                if score > -math.inf:
                    self.assertEqual(self.verdicts(scale * f, claim(draw, MARGIN - score)), (None, None))
                    true_claims += 1
        self.assertGreater(true_claims, 10)


if __name__ == "__main__":
    unittest.main()
