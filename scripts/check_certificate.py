"""Checks a certificate as docs/certificates.md derives, without srank. Arguments: TENSOR.npy CERTIFICATE.npz"""
import sys
from functools import reduce
from itertools import combinations
import numpy as np
from numpy.linalg import eigvalsh, norm, svd


def sym(*factors: np.ndarray) -> np.ndarray:  # the outer product, averaged over all orders of its indices
    t = reduce(np.multiply.outer, factors)
    return reduce(lambda s, k: np.mean([s.swapaxes(j, k) for j in range(k + 1)], axis=0), range(t.ndim), t)


def unpack(claim: str, i: int, n: int, d: int) -> tuple[np.ndarray, np.ndarray, float, float]:
    """A stored matrix, the form that it stands for, the norm of its idle part, and a bound on their rounding."""
    m = 1.0 * (c[claim + "_rows"][:, None] == c[claim + "_columns"])
    m[m == 1] = c[claim + "_matrices"][i] / unit
    keys = [np.sort(np.indices((n,) * k).reshape(k, n**k).T) @ n ** np.arange(k)[::-1] for k in (d // 2, d - d // 2)]
    a, b = (np.equal.outer(key, np.unique(key)) / np.sqrt(np.unique(key, return_counts=True)[1]) for key in keys)
    form = sym(whole := (a @ m @ b.T).reshape((n,) * d))
    return m, form, float(norm(whole - form)), float(4 * (sum(m.shape) + d * n) * u * norm(m))


f, c, u, claims = np.load(sys.argv[1]).astype(float), np.load(sys.argv[2]), 2.0**-53, []  # each: text, room, misfit
n, d, odd, eye, unit = len(f), f.ndim, f.ndim % 2, np.eye(len(f)), 2.0 ** np.frexp(abs(f).max())[1]
f, size, k = sym(f / unit), norm(f / unit), int(c["floor"]) - 1 if "floor" in c else 0
for i, sign in enumerate([1, -1][:2 - odd] if "bound" in c else []):
    w, r = c["bound_weights"] / unit, 0 * f if odd else c["bound_radial"] / unit * sym(*[eye] * (d // 2))
    h = sum(x * reduce(np.multiply.outer, [v] * d) for x, v in zip(w, c["bound_vectors"].astype(np.longdouble)))
    g, scale = np.pad((c["bound_sign"] * f - h + r).astype(float), (0, odd)), size + norm(r) + abs(w).sum()
    g = sign * sym(g, *[np.eye(n + 1)[n]] * odd, *[np.eye(n + odd)] * int(c["bound_level"]))
    m, s, _, slack = unpack("bound", i, len(g), g.ndim)
    top = (eigvalsh(m + m.T)[-1] / 2 + norm(s - g) + slack + d * u * scale) * ((d + 1) * (1 + 1 / d)**d) ** (odd / 2)
    text = f"{sign:+} ({c['bound_sign']:+} f - {len(w)} terms + {c['bound_radial']}) <= {c['bound']} on the sphere"
    claims.append((text, c["bound"] / unit - top, norm(s - g) / scale))
if "floor_point" in c:
    m = reduce(np.matmul, [c["floor_point"] / norm(c["floor_point"])] * (d - 2), f)
    name, far, misfit = "linf", svd(m)[1][k] - 8 * d * n * u * size, abs(norm(c["floor_point"]) - 1)
elif "floor_directions" in c:
    q, s = len(v := c["floor_directions"]), np.array([(f @ x).reshape(n ** (d // 2), -1) for x in v])
    m = np.block([[sum(((-1)**j * s[x] for j, x in enumerate(high) if high[:j] + high[j + 1:] == low), 0 * s[0])
                   for low in combinations(range(q), q // 2)] for high in combinations(range(q), q // 2 + 1)])
    name, each, misfit = "hs", len(list(combinations(range(q - 1), q // 2))), norm(v @ v.T - np.eye(q))
    far = norm(svd(m, compute_uv=False)[k * each:]) / each**0.5 - (misfit + 4 * (len(m) + d * n) * u) * size
elif "floor" in c:
    (m, s, idle, slack), name = unpack("floor", 0, n, d), ["hs", "l2"][len(c["floor_matrices"]) - 1]
    t, shift, form, factor = unpack("floor", -1, n, d)[1], 0 * f, 0.0, 1.0
    for j in range(1, d // 2 + 1 if name == "l2" else 0):
        t, factor = np.trace(t), factor * t.ndim * (t.ndim - 1) / (4 * j * j)
        shift, form = shift + sym(factor * t, *[eye] * j), form + factor * float(norm(t))**2
    tail, slack = float(norm(svd(m, compute_uv=False)[k:])), slack + 4 * d * n * u * float(norm(shift))
    far = max(0, max(0, max(0, tail - slack)**2 - (idle + slack)**2)**0.5 - norm(s - f - shift) - slack)
    far, misfit = max(0, far**2 - (np.hypot(norm(shift), form**0.5) + slack)**2)**0.5, norm(s - f - shift) / size
    far *= np.prod([(i + 1) / (n + 2 * i) for i in range(d if name == "l2" else 0)])**0.5
if "floor" in c:
    claims.append((f"{k} terms stay {c['floor_distance']} away in {name}", far - c["floor_distance"] / unit, misfit))
is_known = bool(claims) and c["certificate_format"] == 1 and (c["n"], c["d"]) == (n, d)
holds = is_known and all(room >= 0 and misfit <= 1e-8 for _, room, misfit in claims)
print("proved:" if holds else "REJECTED:", "; ".join(text for text, _, _ in claims))
sys.exit(0 if holds else 1)
