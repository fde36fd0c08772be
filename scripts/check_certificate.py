"""Checks a certificate without srank, by the proofs of docs/certificates.md.

Usage: python3 check_certificate.py TENSOR.npy CERTIFICATE.npz

The exit status is 0 if every claim is proved, and 1 if not. Nothing in the certificate is trusted.
Forms are full arrays, and `norm` is the HS norm of a form or the Frobenius norm of a matrix.
"""
from __future__ import annotations

import math
import sys
import zipfile
import zlib
from dataclasses import dataclass
from functools import reduce
from itertools import combinations
from typing import Any, Mapping

import numpy as np
from numpy.linalg import eigvalsh, norm, svd

# The largest relative error of one rounding, in a double and in a long double.
ROUNDOFF = 2.0**-53
WIDE_ROUNDOFF = float(np.finfo(np.longdouble).eps) / 2
# An array that misses its defining equation by more than this share is another tensor's. No proof rests on this
# limit, since a smaller misfit counts against the claim.
MAX_MISFIT = 1e-8
# Numbers are scaled so that the tensor is near 1. Below this limit, no sum of their squares overflows.
MAX_SCALED_NUMBER = 1e100
# Limits on size: NumPy's on the order, 8 GB for a full array, and a Koszul matrix of 32 MB.
MAX_ORDER = 32
MAX_ENTRIES = 10**9
MAX_KOSZUL_ROWS = 2000
# Up to this power, the logarithms of gamma functions in a pairing are off by less than the slack.
MAX_PAIRING_POWER = 1e5
MOMENT_SLACK = 1e-8
MAX_OVERLAP_ORDER = 400
# A floor has exactly one of these arrays. All but the first three came with format 2, as did the other two below.
WITNESSES = ["floor_matrices", "floor_directions", "floor_point", "floor_by_eigenvalues", "floor_gradient_points",
             "floor_plane", "floor_by_trace_norm", "floor_dual", "floor_axes"]
ARRAYS_OF_FORMAT_2 = [*WITNESSES[3:], "floor_factor", "floor_shift"]


class Rejected(Exception):
    """The certificate does not prove what it states."""


def require(condition: Any, fault: str) -> None:
    if not condition:
        raise Rejected(fault)


# Forms.


def symmetric_product(*factors: np.ndarray) -> np.ndarray:
    """The outer product, averaged over all orders of its indices. As forms, the factors are multiplied."""
    product: Any = reduce(np.multiply.outer, factors)
    for last in range(product.ndim):
        product = sum(product.swapaxes(axis, last) for axis in range(last + 1)) / (last + 1)
    return product


def product_rounding(order: int) -> float:
    """That moves an entry by at most this share of what it would be with all signs positive."""
    return (order + 2) ** 2 / 2 * ROUNDOFF


def times_sphere(form: np.ndarray, n: int, power: int) -> np.ndarray:
    """form |x|^(2 power)."""
    return symmetric_product(form, *[np.eye(n)] * power)


def contracted(form: np.ndarray, u: np.ndarray, times: int) -> Any:
    """With the unit vector u in that many of its places."""
    require(abs(norm(u) - 1) <= 2 * MAX_MISFIT, "a point is no unit vector")
    return reduce(np.matmul, [u / norm(u)] * times, form)


def contraction_rounding(form: np.ndarray) -> float:
    return (8 * form.ndim * len(form) * ROUNDOFF + product_rounding(form.ndim)) * float(norm(form))


def skew_of(rows: np.ndarray) -> float:
    """How far they are from orthonormal, which they must nearly be."""
    skew = float(norm(rows @ rows.T - np.eye(len(rows))))
    require(skew <= MAX_MISFIT, "the directions are not orthonormal")
    return skew


def monomial_count(n: int, degree: int) -> int:
    return math.comb(n + degree - 1, degree)


def monomial_numbers(n: int, degree: int) -> np.ndarray:
    """For each cell of a full array, row by row, the position of its monomial."""
    sorted_tuples = np.sort(np.indices((n,) * degree).reshape(degree, n**degree).T)
    return np.unique(sorted_tuples @ n ** np.arange(degree)[::-1], return_inverse=True)[1]


def monomial_basis(n: int, degree: int) -> np.ndarray:
    """The orthonormal columns B with B m(x) = the outer power of x, for the vector m(x) of monomials."""
    numbers = monomial_numbers(n, degree)
    return np.equal.outer(numbers, np.arange(monomial_count(n, degree))) / np.sqrt(np.bincount(numbers))


@dataclass
class StoredMatrix:
    matrix: np.ndarray
    # The form that the matrix stands for, and the norm of the matrix less that form's flattening.
    form: np.ndarray
    null_norm: float
    # A bound on the rounding of those two, and of the matrix's eigenvalues or singular values.
    rounding: float


def stored_matrix(matrix: np.ndarray, n: int, d: int) -> StoredMatrix:
    array = (monomial_basis(n, d // 2) @ matrix @ monomial_basis(n, d - d // 2).T).reshape((n,) * d)
    form = symmetric_product(array)
    relative_rounding = 4 * (sum(matrix.shape) + d * n) * ROUNDOFF + product_rounding(d)
    return StoredMatrix(matrix, form, float(norm(array - form)), float(relative_rounding * norm(matrix)))


def misfit(stored: StoredMatrix, form: np.ndarray, size: float) -> float:
    distance = float(norm(stored.form - form))
    require(distance <= MAX_MISFIT * size, "a matrix does not belong to this tensor")
    return distance


def tail_norm(matrix: np.ndarray, rank: int) -> float:
    """The distance to the matrices of that rank (Eckart and Young)."""
    return float(norm(svd(matrix, compute_uv=False)[rank:]))


def root_of_difference(a: float, b: float) -> float:
    """sqrt(a^2 - b^2) if a > b, and else 0. b is not negative."""
    return math.sqrt((a - b) * (a + b)) if a > b else 0.0


# The proofs of a bound.


def upper_end(stored: StoredMatrix, form: np.ndarray, size: float) -> float:
    """On the sphere, an even form <= the largest eigenvalue of a matrix that stands for it, plus the misfit."""
    largest_eigenvalue = eigvalsh((stored.matrix + stored.matrix.T) / 2)[-1]
    return largest_eigenvalue + misfit(stored, form, size) + stored.rounding


def even_bound(g: np.ndarray, level: int, matrices: list[StoredMatrix], size: float) -> float:
    """For even d: |g| <= the larger upper end of e and -e, where e = g |x|^(2 level) equals g on the sphere."""
    e = times_sphere(g, len(g), level)
    rounding = product_rounding(e.ndim) * float(norm(g))
    return max(upper_end(matrices[0], e, size), upper_end(matrices[1], -e, size)) + rounding


def odd_bound(g: np.ndarray, level: int, stored: StoredMatrix, size: float) -> float:
    """For odd d: |g| <= sqrt((d+1)^(d+1) / d^d) times the upper end of e = t g(x) (|x|^2 + t^2)^level."""
    n, d = len(g), g.ndim
    t = np.eye(n + 1)[n]
    e = times_sphere(np.multiply.outer(np.pad(g, (0, 1)), t), n + 1, level)
    rounding = product_rounding(e.ndim) * float(norm(g))
    return math.sqrt((d + 1) ** (d + 1) / d**d) * (upper_end(stored, e, size) + rounding)


# The proofs of a floor. Each returns a lower bound on the distance from f to every sum h of at most k terms.
# f comes from `symmetric_product`, so each also allows for the rounding of that.


def hs_distance(f: np.ndarray, k: int, stored: StoredMatrix, size: float) -> float:
    """|f - h|^2 >= tail_k(M)^2 - |N|^2 in HS, for a matrix M that stands for f and has the null part N."""
    tail = tail_norm(stored.matrix, k) - stored.rounding
    distance = root_of_difference(tail, stored.null_norm + stored.rounding)
    return distance - misfit(stored, f, size) - stored.rounding - product_rounding(f.ndim) * size


def trace_shift(u: np.ndarray) -> tuple[np.ndarray, float, float]:
    """Ru, <u, Ru>, and the norm that Ru would have if none of its parts cancelled."""
    shift, unsigned_shift, inner_product = np.zeros_like(u), np.zeros_like(u), 0.0
    trace, coefficient = u, 1.0
    for j in range(1, u.ndim // 2 + 1):
        coefficient *= trace.ndim * (trace.ndim - 1) / (4 * j * j)
        trace = np.trace(trace)
        shift += times_sphere(coefficient * trace, len(u), j)
        unsigned_shift += times_sphere(coefficient * abs(trace), len(u), j)
        inner_product += coefficient * float(norm(trace)) ** 2
    return shift, inner_product, float(norm(unsigned_shift))


def l2_distance(f: np.ndarray, k: int, stored: StoredMatrix, u: np.ndarray) -> float:
    """|f - h|_2^2 >= c^2 (|f + Ru - h|^2 - |Ru|^2 - <u, Ru>) for every form u. The matrix stands for f + Ru."""
    n, d = len(f), f.ndim
    shift, inner_product, shift_size = trace_shift(u)
    rounding = (4 * d * n * ROUNDOFF + product_rounding(d)) * shift_size
    shifted_distance = hs_distance(f + shift, k, stored, float(norm(f)) + shift_size) - rounding
    cost = math.sqrt(norm(shift) ** 2 + inner_product) + rounding + stored.rounding
    c = math.sqrt(math.factorial(d) / math.prod(range(n, n + 2 * d, 2)))
    return c * root_of_difference(shifted_distance, cost)


def wedges(count: int) -> np.ndarray:
    """For each of 2p + 1 directions, the wedge with it from p to p + 1 factors, over the root of (2p choose p)."""
    p = count // 2
    # Subsets stand in the order of their largest members, then of their next largest, and so on.
    smaller, larger = (sorted(combinations(range(count), size), key=lambda own: own[::-1]) for size in (p, p + 1))
    signs = np.zeros((count, len(larger), len(smaller)))
    for row, subset in enumerate(larger):
        for place, added in enumerate(subset):
            signs[added, row, smaller.index(subset[:place] + subset[place + 1:])] = (-1) ** place
    return signs / math.sqrt(math.comb(2 * p, p))


def koszul_matrix(f: np.ndarray, directions: np.ndarray) -> np.ndarray:
    """K(f): the sum over the directions v of (the wedge with v) (x) (the square flattening of f(v, ., ..., .))."""
    basis = monomial_basis(len(f), f.ndim // 2)
    slices = [basis.T @ (f @ v).reshape(len(basis), -1) @ basis for v in directions]
    return reduce(np.add, map(np.kron, wedges(len(directions)), slices))


def koszul_adjoint(matrix: np.ndarray, directions: np.ndarray, d: int) -> np.ndarray:
    """The form s with <s, g> = <matrix, K(g)> for every form g."""
    n = directions.shape[1]
    basis, signs = monomial_basis(n, d // 2), wedges(len(directions))
    blocks = matrix.reshape(signs.shape[1], basis.shape[1], signs.shape[2], basis.shape[1])
    slices = basis @ np.einsum("vab,aibj->vij", signs, blocks) @ basis.T
    return symmetric_product(np.tensordot(directions, slices, (0, 0)).reshape((n,) * d))


def koszul_distance(f: np.ndarray, k: int, directions: np.ndarray, shift: np.ndarray) -> float:
    """|f - h|^2 >= tail_kC(K(f - s) + Z)^2 - |Z|^2 + |s|^2 in HS, for any shift Z and s = K'Z.

    d is odd, there are 2p + 1 orthonormal directions, and C = (2p choose p).
    """
    skew = skew_of(directions)
    rank_of_a_term = math.comb(len(directions) - 1, len(directions) // 2)
    s = koszul_adjoint(shift, directions, f.ndim)
    share = skew + 4 * (len(shift) + f.ndim * len(f)) * ROUNDOFF + product_rounding(f.ndim)
    tail = tail_norm(koszul_matrix(f - s, directions) + shift, k * rank_of_a_term)
    cost = (1 + 4 * share + 64 * ROUNDOFF) * np.sum(shift**2) - np.sum(s**2)
    return root_of_difference(tail - share * float(norm(f) + 3 * norm(shift)), math.sqrt(cost))


def eigenvalue_distance(f: np.ndarray, k: int) -> float:
    """For a matrix, |f - h|_2^2 >= c^2 (the squares of n - k eigenvalues in a row + their sum^2 / (k + 2))."""
    n = len(f)
    if k >= n:
        return 0.0
    values = eigvalsh(f)
    rows = [values[first:first + n - k] for first in range(k + 1)]
    least = min(row @ row + row.sum() ** 2 / (k + 2) for row in rows)
    rounding = math.sqrt(1 + n / 2) * 16 * (n + 4) * ROUNDOFF * float(norm(f))
    return math.sqrt(2 / (n * (n + 2))) * (math.sqrt(least) - rounding)


def slice_distance(f: np.ndarray, k: int, u: np.ndarray) -> float:
    """|f - h|_inf >= the (k+1)-th singular value of the matrix f(u, ..., u, ., .), for a unit vector u."""
    return svd(contracted(f, u, f.ndim - 2), compute_uv=False)[k:].max(initial=0) - contraction_rounding(f)


def gradient_distance(f: np.ndarray, k: int, points: np.ndarray, weights: np.ndarray) -> float:
    """|f - h|_inf >= tail_k of the matrix with the rows sqrt(weight) f(u, ..., u, .), for weights with the sum 1."""
    require(np.all(weights >= 0) and abs(weights.sum() - 1) <= MAX_MISFIT, "the weights are not those of a mean")
    gradients = np.array([contracted(f, u, f.ndim - 1) for u in points])
    rounding = contraction_rounding(f) + 8 * sum(points.shape) * ROUNDOFF * float(norm(f))
    return tail_norm(gradients * np.sqrt(weights / weights.sum())[:, None], k) - rounding


def sign_change_distance(f: np.ndarray, k: int, plane: np.ndarray, angles: np.ndarray) -> float:
    """|f - h|_inf >= the least |f| at some points, if f changes sign more than k times in their half turn."""
    skew_of(plane)
    is_half_turn = len(angles) > 0 and np.all(np.diff(angles) >= 0) and 0 <= angles[0] and angles[-1] < math.pi
    require(is_half_turn, "the angles must rise, from 0 to below pi")
    values = np.array([contracted(f, math.cos(t) * plane[0] + math.sin(t) * plane[1], f.ndim) for t in angles])
    is_positive = np.append(values, (-1) ** f.ndim * values[0]) > 0
    changes = np.count_nonzero(is_positive[1:] != is_positive[:-1])
    return float(abs(values).min()) - contraction_rounding(f) if changes > k else 0.0


def trace_norm_distance(f: np.ndarray, k: int) -> float:
    """In the nuclear norm, |f - h| >= the sum of the flattening's singular values after the k-th (Mirsky)."""
    n, d = len(f), f.ndim
    matrix = monomial_basis(n, d // 2).T @ f.reshape(n ** (d // 2), -1) @ monomial_basis(n, d - d // 2)
    values = svd(matrix, compute_uv=False)
    share = 4 * sum(matrix.shape) * ROUNDOFF + 2 * product_rounding(d)
    return float(values[k:].sum() - math.sqrt(len(values)) * share * norm(f))


def dual_distance(f: np.ndarray, k: int, q: np.ndarray, bound: float) -> float:
    """In the nuclear norm, |f - h| >= (the n - k least eigenvalues of FQ', made symmetric) / (a bound on |q|_inf).

    F and Q are the flattenings with one index down.
    """
    n = len(f)
    paired = np.array([[np.sum(row * column) for column in q] for row in f])
    least = eigvalsh((paired + paired.T) / 2)[:max(n - k, 0)]
    share = 8 * n * (n + f.ndim) * ROUNDOFF + product_rounding(f.ndim)
    return float(least.sum() - share * norm(f) * norm(q)) / bound


def log_sphere_moment(n: int, p: float) -> float:
    """Of the mean of |x_1|^p over the sphere."""
    return math.lgamma((p + 1) / 2) - math.lgamma(1 / 2) + math.lgamma(n / 2) - math.lgamma((n + p) / 2)


def trace_coefficients(n: int, d: int, p: float) -> list[float]:
    """The c_j with mean(f psi) = mean(|t|^(p + d % 2)) times the sum of c_j (tr^j f)(axis)."""
    odd = d % 2
    coefficients = [math.prod((order + 1 + odd) / (n + p + order) for order in range(odd, d, 2))]
    for j in range(d // 2, 0, -1):
        order = d - 2 * j
        coefficients.append(coefficients[-1] * 2 * j * (p - order) / ((order + 1) * (order + 2)))
    return coefficients[::-1]


def log_dual_norm(axes: np.ndarray, weights: np.ndarray, p: float, r: float) -> float:
    """In L_q with 1/q + 1/r = 1. For r >= 2, |sum of a_i|^q <= the sum over all pairs of |a_i| |a_j|^(q - 1).

    Under the density |t_i|^p, Jensen's inequality bounds the mean of |t_j|^m by that of the next even power.
    """
    is_moderate = r >= 2 and p <= MAX_OVERLAP_ORDER * (r - 1)
    require(len(axes) == 1 or is_moderate, "several axes need an exponent from 2, and a moderate power")
    if r == 1:
        return 0.0
    n, q = axes.shape[1], r / (r - 1)
    own = log_sphere_moment(n, p * q)
    pairs = np.ones((1, 1))
    if len(axes) > 1:
        m = p / (r - 1)
        even = max(2 * math.ceil(m / 2), 2)
        cosines = abs(axes @ axes.T) + 4 * (n + 4) * ROUNDOFF
        means = np.polyval(np.abs(trace_coefficients(n, even, p)), cosines**2)
        pairs = math.exp(log_sphere_moment(n, p) - own) * means ** (m / even)
        np.fill_diagonal(pairs, 1)
    return (own + math.log(abs(weights) @ pairs @ abs(weights) ** (q - 1))) / q


def pairing_distance(f: np.ndarray, k: int, axes: np.ndarray, weights: np.ndarray, p: float, r: float) -> float:
    """|f|_r >= mean(f phi) / |phi|_q, for the sum phi of weight sign(t)^d |t|^p with t = <axis, x> (Hoelder)."""
    require(0 <= p <= MAX_PAIRING_POWER and r >= 1, "the power or the exponent is out of range")
    require(abs(weights).max(initial=0) == 1, "the largest weight of an axis must be 1 or -1")
    n, d = len(f), f.ndim
    share = (8 * d * (n + 1) + len(axes)) * ROUNDOFF + product_rounding(d)
    total, rounding = 0.0, 0.0
    trace, unsigned_trace = f, abs(f)
    for coefficient in trace_coefficients(n, d, p):
        total += coefficient * float(weights @ [contracted(trace, axis, trace.ndim) for axis in axes])
        rounding += abs(coefficient) * share * float(abs(weights).sum() * norm(unsigned_trace))
        if trace.ndim >= 2:
            trace, unsigned_trace = np.trace(trace), np.trace(unsigned_trace)
    unit_axes = axes / norm(axes, axis=1)[:, None]
    ratio = math.exp(log_sphere_moment(n, p + d % 2) - log_dual_norm(unit_axes, weights, p, r))
    return ratio * (total * (1 - MOMENT_SLACK) - rounding) if k == 0 and ratio > 1 / MAX_SCALED_NUMBER else 0.0


# The file. All that the proofs assume of its arrays is checked here, or in the proof that assumes it.


def real_numbers(array: np.ndarray, name: str) -> np.ndarray:
    require(array.dtype.kind in "fiub", f"{name} does not hold real numbers")
    numbers = array.astype(float)
    require(np.isfinite(numbers).all(), f"{name} holds NaN or infinity")
    return numbers


def scaled(numbers: Any, exponent: int) -> Any:
    """Divided by 2^exponent. That is exact but for underflow, which is far below every allowance for rounding."""
    result = np.ldexp(numbers, -exponent)
    require(np.all(abs(result) <= MAX_SCALED_NUMBER), "a number is out of all proportion to the tensor")
    return result


def exponent_of(*arrays: Any) -> int:
    """That of the power of two which brings the largest number between 1/2 and 1."""
    return math.frexp(max(np.abs(array).max(initial=0) for array in arrays))[1]


@dataclass
class Certificate:
    arrays: Mapping[str, np.ndarray]

    def has(self, name: str) -> bool:
        return name in self.arrays

    def array(self, name: str, *shape: int | None) -> np.ndarray:
        """A side that is None may have any length."""
        require(self.has(name), f"the array {name} is missing")
        found = real_numbers(np.asarray(self.arrays[name]), name)
        fits = found.ndim == len(shape) and all(wanted in (None, side) for wanted, side in zip(shape, found.shape))
        require(fits, f"{name} has the wrong shape for this tensor")
        return found

    def number(self, name: str) -> float:
        return float(self.array(name))

    def whole(self, name: str, least: int) -> int:
        value = self.number(name)
        require(value.is_integer() and value >= least, f"{name} must be a whole number from {least}")
        return int(value)

    def matrices(self, claim: str, n: int, d: int, counts: list[int], exponent: int) -> list[StoredMatrix]:
        """Each is zero where the labels of its row and column differ. The proofs see the whole matrix."""
        require(d <= MAX_ORDER and n**d <= MAX_ENTRIES, f"{claim}_matrices stands for too large a tensor")
        rows = self.array(claim + "_rows", monomial_count(n, d // 2))
        columns = self.array(claim + "_columns", monomial_count(n, d - d // 2))
        is_stored = np.equal.outer(rows, columns)
        entries = self.array(claim + "_matrices", None, int(is_stored.sum()))
        require(len(entries) in counts, f"{claim}_matrices holds the wrong number of matrices")
        matrices = np.zeros((len(entries), *is_stored.shape))
        matrices[:, is_stored] = scaled(entries, exponent)
        return [stored_matrix(matrix, n, d) for matrix in matrices]


def residual(f: np.ndarray, weights: np.ndarray, vectors: np.ndarray, radial: float) -> tuple[np.ndarray, float, float]:
    """f - the terms + radial |x|^d, the sum of the norms of these parts, and a bound on its rounding."""
    n, d = len(f), f.ndim
    g = f.astype(np.longdouble)
    size = float(norm(f))
    for weight, vector in zip(weights, vectors):
        g -= weight * reduce(np.multiply.outer, [vector.astype(np.longdouble)] * d)
        size += abs(weight) * float(norm(vector)) ** d
    if radial != 0:
        radial_part = times_sphere(np.longdouble(radial) * np.ones(()), n, d // 2)
        g += radial_part
        size += float(norm(radial_part))
    wide_roundings = len(weights) + (d + 2) ** 2
    return g.astype(float), size, (2 * ROUNDOFF + wide_roundings * WIDE_ROUNDOFF) * size


def bound_by_matrices(g: np.ndarray, level: int, size: float, certificate: Certificate, claim: str,
                      exponent: int) -> float:
    n, d = len(g), g.ndim
    if d % 2 == 0:
        return even_bound(g, level, certificate.matrices(claim, n, d + 2 * level, [2], exponent), size)
    (stored,) = certificate.matrices(claim, n + 1, d + 1 + 2 * level, [1], exponent)
    return odd_bound(g, level, stored, size)


def proved_bound(f: np.ndarray, certificate: Certificate) -> tuple[float, int]:
    """A bound on |bound_sign f - the terms + bound_radial |x|^d| on the sphere, as a number and its exponent of 2."""
    n, d = len(f), f.ndim
    sign, radial = certificate.number("bound_sign"), certificate.number("bound_radial")
    level = certificate.whole("bound_level", 0)
    weights = certificate.array("bound_weights", None)
    vectors = certificate.array("bound_vectors", len(weights), n)
    require(sign == 1 or (sign == -1 and len(weights) == 0), "bound_sign must be 1, or without terms -1")
    require(d % 2 == 0 or radial == 0, "bound_radial must be 0 at an odd order")
    require(np.all(abs(norm(vectors, axis=1) - 1) <= MAX_MISFIT), "the terms' vectors must have unit length")

    exponent = exponent_of(f, weights, radial)
    f, weights, radial = (scaled(numbers, exponent) for numbers in (f, weights, radial))
    g, size, rounding = residual(sign * f, weights, vectors, radial)
    return bound_by_matrices(g, level, size, certificate, "bound", exponent) + rounding, exponent


def witness_of(certificate: Certificate) -> str:
    names = [name for name in WITNESSES if certificate.has(name)]
    require(len(names) == 1, "a floor needs exactly one of " + ", ".join(WITNESSES))
    return names[0]


def distance_by_directions(f: np.ndarray, k: int, certificate: Certificate, exponent: int) -> float:
    n, d = len(f), f.ndim
    directions = certificate.array("floor_directions", None, n)
    count = len(directions)
    require(d % 2 == 1 and d > 1 and count % 2 == 1, "Koszul's proof needs an odd order and odd many directions")
    rows = math.comb(count, count // 2) * monomial_count(n, d // 2)
    require(rows <= MAX_KOSZUL_ROWS, "too many directions")
    shift = certificate.array("floor_shift", rows, rows) if certificate.has("floor_shift") else np.zeros((rows, rows))
    return koszul_distance(f, k, directions, scaled(shift, exponent))


def distance_by_dual(f: np.ndarray, k: int, certificate: Certificate) -> float:
    n, d = len(f), f.ndim
    entries = certificate.array("floor_dual", monomial_count(n, d))
    require(d >= 2 and entries.any(), "a dual tensor needs order 2 or more, and must not be 0")
    exponent = exponent_of(entries)
    q = scaled(entries, exponent)[monomial_numbers(n, d)].reshape(f.shape)
    return dual_distance(f, k, q, bound_by_matrices(q, 0, float(norm(q)), certificate, "floor_dual", exponent))


def distance_by_witness(f: np.ndarray, k: int, certificate: Certificate, exponent: int) -> tuple[float, str]:
    """The distance that the one witness proves, and the name of its norm."""
    n, d = len(f), f.ndim
    name = witness_of(certificate)
    if name == "floor_directions":
        return distance_by_directions(f, k, certificate, exponent), "hs"
    if name == "floor_by_eigenvalues":
        require(d == 2, "eigenvalues need order 2")
        return eigenvalue_distance(f, k), "l2"
    if name == "floor_point":
        require(d >= 2, "a slice needs order 2 or more")
        return slice_distance(f, k, certificate.array(name, n)), "linf"
    if name == "floor_gradient_points":
        weights = certificate.array("floor_gradient_weights", None)
        return gradient_distance(f, k, certificate.array(name, len(weights), n), weights), "linf"
    if name == "floor_plane":
        plane, angles = certificate.array(name, 2, n), certificate.array("floor_angles", None)
        return sign_change_distance(f, k, plane, angles), "linf"
    if name == "floor_by_trace_norm":
        return trace_norm_distance(f, k), "nuclear"
    if name == "floor_dual":
        return distance_by_dual(f, k, certificate), "nuclear"
    if name == "floor_axes":
        power, r = certificate.number("floor_power"), certificate.number("floor_exponent")
        weights = certificate.array("floor_axis_weights", None)
        return pairing_distance(f, k, certificate.array(name, len(weights), n), weights, power, r), f"l{r:.15g}"
    matrices = certificate.matrices("floor", n, d, [1, 2], exponent)
    if len(matrices) == 1:
        return hs_distance(f, k, matrices[0], float(norm(f))), "hs"
    return l2_distance(f, k, matrices[0], matrices[1].form), "l2"


def substituted(f: np.ndarray, rows: np.ndarray) -> np.ndarray:
    """The form z -> f(z @ rows)."""
    for _ in range(f.ndim):
        f = np.tensordot(f, rows, (0, 1))
    return f


def normal_distance(f: np.ndarray, k: int, certificate: Certificate, exponent: int) -> tuple[float, int]:
    """For a standard normal z in m variables, E g(z)^2 = m(m+2)...(m+2d-2) |g|_2^2, which is at least d! |g|_HS^2.

    And |g|_2^2 is at least |g|_inf^2 over the number of monomials.
    """
    n, d = len(f), f.ndim
    factor = certificate.array("floor_factor", None, n)
    fits = witness_of(certificate) in ("floor_matrices", "floor_directions", "floor_by_eigenvalues", "floor_plane")
    require(1 <= len(factor) <= n and fits, "floor_factor does not fit the floor")
    shift = exponent_of(factor)
    factor = scaled(factor, shift)
    g = substituted(f, factor)
    rounding = (d * (n + 2) * ROUNDOFF + 2 * product_rounding(d)) * float(norm(substituted(abs(f), abs(factor))))
    require(rounding > 1 / MAX_SCALED_NUMBER, "floor_factor leaves nothing of the tensor")
    distance, norm_name = distance_by_witness(symmetric_product(g), k, certificate, exponent + d * shift)
    over_l2 = math.prod(range(len(g), len(g) + 2 * d, 2))
    square = {"l2": over_l2, "hs": math.factorial(d), "linf": over_l2 / monomial_count(len(g), d)}[norm_name]
    return math.sqrt(square) * (distance - rounding) * (1 - 4 * ROUNDOFF), exponent + d * shift


def proved_distance(f: np.ndarray, k: int, certificate: Certificate) -> tuple[float, int, str]:
    """A lower bound on the distance from f to k terms, as a number and its exponent of 2, and its norm's name."""
    require(f.any(), "the zero tensor has no floor")
    exponent = exponent_of(f)
    f = symmetric_product(scaled(f, exponent))
    if certificate.has("floor_factor"):
        return *normal_distance(f, k, certificate, exponent), "normal, for the covariance floor_factor' floor_factor"
    distance, norm_name = distance_by_witness(f, k, certificate, exponent)
    return distance, exponent, norm_name


def check_bound(f: np.ndarray, certificate: Certificate) -> str:
    bound = certificate.number("bound")
    proved, exponent = proved_bound(f, certificate)
    holds = bound >= 0 and proved <= np.ldexp(bound, -exponent)
    require(holds, f"it states the bound {bound}, and proves only {np.ldexp(proved, exponent)}")
    sign, radial = certificate.number("bound_sign"), certificate.number("bound_radial")
    rank = len(certificate.array("bound_weights", None))
    return f"|{sign:+g} f - {rank} terms + {radial}| <= {bound} on the sphere"


def check_floor(f: np.ndarray, certificate: Certificate) -> str:
    k, distance = certificate.whole("floor", 1) - 1, certificate.number("floor_distance")
    require(distance > 0, "a distance that is not above 0 shows no floor")
    proved, exponent, norm_name = proved_distance(f, k, certificate)
    claim = f"{k} terms stay {distance} away in {norm_name}"
    # The scaled distance may underflow to 0, so a proof of 0 must not do.
    holds = proved > 0 and np.ldexp(distance, -exponent) <= proved
    require(holds, f"it states that {claim}, and proves only {np.ldexp(max(proved, 0), exponent)}")
    return claim


def check(array: np.ndarray, certificate: Certificate) -> list[str]:
    """Returns the claims in words if all are proved, and else raises Rejected."""
    f = real_numbers(np.asarray(array), "the tensor")
    require(f.size > 0 and len(set(f.shape)) == 1, "the tensor's sides must be equal")
    wanted_format = 2 if any(map(certificate.has, ARRAYS_OF_FORMAT_2)) else 1
    require(certificate.number("certificate_format") == wanted_format, f"these arrays are of format {wanted_format}")
    require((certificate.number("n"), certificate.number("d")) == (len(f), f.ndim), "it is about another shape")
    require(certificate.has("bound") or certificate.has("floor"), "it states neither a bound nor a floor")
    with np.errstate(over="ignore"):  # an infinite number fails the comparison that follows it
        claims = [check_bound(f, certificate)] if certificate.has("bound") else []
        return claims + ([check_floor(f, certificate)] if certificate.has("floor") else [])


def main(tensor_file: str, certificate_file: str) -> int:
    try:
        arrays = np.load(certificate_file)
        require(not isinstance(arrays, np.ndarray), f"{certificate_file} is no .npz file")
        print("proved:", "; ".join(check(np.load(tensor_file), Certificate(arrays))))
        return 0
    except (Rejected, OSError, EOFError, ValueError, MemoryError, zipfile.BadZipFile, zlib.error) as fault:
        print("REJECTED:", fault)
        return 1


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]) if len(sys.argv) == 3 else __doc__)
