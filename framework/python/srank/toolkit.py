"""The numerics of the C++ toolkit that NumPy and SciPy lack, for plugins in Python. Points are columns."""
from __future__ import annotations

from dataclasses import dataclass
from math import inf
from typing import Literal

from numpy.typing import ArrayLike

from . import _core
from ._arrays import Array, no_columns
from ._core import Random
from ._decomposer import DecomposeRequest
from ._measurement import Decomposition, Measurement
from ._norm import FloorRequest
from ._tensor import Tensor
from ._values import DecomposeResult, RankFloor

__all__ = [
    "Peaks", "draw_best", "climb", "find_peaks", "leading_directions",
    "WeightRules", "best_weights", "Candidate", "Fitter", "no_worse_than_start",
    "even_norm", "flattening_bound", "hs_floor", "l2_floor", "sup_floor",
]


@dataclass(eq=False)
class Peaks:
    """Unit vectors with the tensor's values there."""

    points: Array
    values: Array


def draw_best(
    request: DecomposeRequest,
    residual: Tensor,
    keep: int = 1,
    chosen: ArrayLike | None = None,
    side: Literal["magnitude", "positive", "both"] = "magnitude",
) -> Peaks:
    """The best points of one whole draw of the request's sampler, best first. There is always one.

    A sampler that has such a rule keeps away from `chosen`.
    """
    return _core.draw_best(request, residual, keep, no_columns() if chosen is None else chosen, side)


def climb(g: Tensor, starts: ArrayLike, steps: int = 50, upward: bool = False) -> Peaks:
    """Moves each start, a unit vector, to a local maximum of |g| on the sphere, or of g itself if `upward`."""
    return _core.climb(g, starts, steps, upward)


def find_peaks(g: Tensor, random: Random, pool: int, climbers: int) -> Peaks:
    """Climbs from the best of `pool` uniform points, and from the tensor's heaviest terms. Best first."""
    return _core.find_peaks(g, random, pool, climbers)


def leading_directions(g: Tensor, share: float, random: Random) -> Array | None:
    """Orthonormal directions that carry all but a `share` of g's gradients. None if that takes every direction."""
    return _core.leading_directions(g, share, random)


@dataclass(frozen=True)
class WeightRules:
    """Adds ridge |w|^2 + 2 penalty |w|_1 to the squared error, and keeps |w|_1 within `cap`."""

    ridge: float = 0.0
    penalty: float = 0.0
    cap: float = inf
    positive: bool = False


def best_weights(f: Tensor, terms: Decomposition, rules: WeightRules = WeightRules()) -> Array:
    """The weights that bring the terms' vectors nearest to f in HS. Their own weights are only a first guess."""
    return _core.best_weights(f, terms, rules)


@dataclass(eq=False)
class Candidate:
    """Terms, their error in a request's norm, and whether the request accepts it."""

    terms: Decomposition
    error: float
    passes: bool

    def is_better_than(self, other: Candidate) -> bool:
        """Passing goes before a small error."""
        return self.passes if self.passes != other.passes else self.error < other.error


class Fitter:
    """Fits all weights and vectors together: toward a request's tolerance, in its norm, until it is interrupted."""

    def __init__(self, request: DecomposeRequest, limits: WeightRules = WeightRules()) -> None:
        """Of `limits`, only the cap and the sign count."""
        self._native = _core.NativeFitter(request, limits)

    def fit(self, start: Decomposition, patience: float = 20) -> Candidate:
        """From unit vectors, whose weights may be zero.

        It ends when the tolerance is met, or is more than `patience` times as far as the last six steps have come.
        """
        return self._native.fit(start, patience)

    def peaks(
        self, terms: Decomposition, keep: int = 1, side: Literal["magnitude", "positive", "both"] = "magnitude"
    ) -> Peaks:
        """Directions for new terms, best first: as `draw_best` on the norm's gradient, or else on the residual."""
        return self._native.peaks(terms, keep, side)


def no_worse_than_start(request: DecomposeRequest, found: DecomposeResult) -> DecomposeResult:
    """What was found, unless the request's start is better."""
    return _core.no_worse_than_start(request, found)


def even_norm(g: Tensor, r: int, work: float) -> Measurement | None:
    """The L_r norm for even r, exact up to rounding. None if it takes more than `work` multiply-adds."""
    return _core.even_norm(g, r, work)


def flattening_bound(g: Tensor, effort: float = 1.0) -> float:
    """An upper bound on |g| over the sphere. It is looser where it would take more than about `effort` seconds."""
    return _core.flattening_bound(g, effort)


def hs_floor(request: FloorRequest, factor: float = 1.0) -> RankFloor:
    """A floor for a norm that is at least `factor` times the HS norm."""
    return _core.hs_floor(request, factor)


def l2_floor(request: FloorRequest, factor: float = 1.0) -> RankFloor:
    """A floor for a norm that is at least `factor` times the L_2 norm."""
    return _core.l2_floor(request, factor)


def sup_floor(request: FloorRequest, factor: float = 1.0) -> RankFloor:
    """A floor for a norm that is at least `factor` times the L_inf norm."""
    return _core.sup_floor(request, factor)
