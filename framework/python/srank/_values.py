"""What plugins return. The fields and their contracts are those of the C++ structs."""
from __future__ import annotations

from dataclasses import dataclass, field
from math import inf
from typing import TYPE_CHECKING, Literal, Sequence

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import Array, column_major

if TYPE_CHECKING:
    from ._tensor import Tensor

Evidence = Literal["exact", "bounds", "statistical"]
Stop = Literal["converged", "rank-limit", "interrupted", "stalled"]


@dataclass(eq=False)
class Decomposition:
    """The terms of the sum over i of weights[i] <vectors[:, i], x>^d."""

    weights: Array
    vectors: Array

    @property
    def rank(self) -> int:
        """The number of terms."""
        return len(self.weights)

    def subset(self, positions: ArrayLike) -> Decomposition:
        """The terms at these positions, or where this mask is true."""
        chosen = np.asarray(positions)
        if chosen.size == 0:
            chosen = chosen.astype(int)
        return Decomposition(np.asarray(self.weights)[chosen], np.asarray(self.vectors)[:, chosen])

    def extended(self, vectors: ArrayLike) -> Decomposition:
        """With more vectors, one per column, at weight zero."""
        more = column_major(vectors, 2)
        weights = np.concatenate([self.weights, np.zeros(more.shape[1])])
        return Decomposition(weights, np.hstack([self.vectors, more]) if self.rank else more)


@dataclass(eq=False)
class Measurement:
    """A norm, with 0 <= lower <= value <= upper.

    `evidence` is "exact" (to a relative 1e-10), "bounds" (both ends are proved) or "statistical" (the interval holds
    with `confidence`). `point` attains `lower`, and `decomposition` shows `upper`, for norms that have them.
    """

    value: float
    lower: float
    upper: float
    evidence: Evidence = "bounds"
    confidence: float = 1.0
    method: str = ""
    point: Array | None = field(default=None, repr=False)
    decomposition: Decomposition | None = field(default=None, repr=False)
    certificate: _core.Certificate | None = field(default=None, repr=False)

    @staticmethod
    def exact(value: float, method: str = "closed-form") -> Measurement:
        """A value that is right to a relative 1e-10."""
        return Measurement(value, value, value, "exact", method=method)

    @staticmethod
    def up_to_rounding(value: float, lower: float, upper: float, method: str) -> Measurement:
        """Ends that differ by rounding alone: "exact" if they agree to a relative 1e-10, and "bounds" if not."""
        return _core.up_to_rounding(value, lower, upper, method)

    def scaled(self, factor: float) -> Measurement:
        """The measurement of the tensor times a positive factor."""
        return _core.scaled_measurement(self, factor)

    def sure_upper(self) -> float:
        """For a bound that builds on this one: `upper`, plus the rounding that "exact" leaves out."""
        return _core.sure_upper(self)

    def resting_on(self, source: Measurement) -> Measurement:
        """This interval, given that it was derived from `source`: statistical if that is."""
        return _core.resting_on(self, source)


@dataclass
class NormFacts:
    """What is known of a norm on tensors of one shape. Every default claims nothing.

    `type2` bounds the type-2 constant. For every g, hs_lower |g|_HS <= |g| <= hs_upper |g|_HS. `exponent` is r, if
    this is the L_r norm on the sphere.
    """

    type2: float | None = None
    hs_lower: float = 0.0
    hs_upper: float = inf
    exponent: float | None = None


@dataclass
class RankFloor:
    """No sum of fewer than `rank` terms lies within epsilon. Unless it `may_rise`, the norm is not asked again."""

    rank: int = 0
    method: str = ""
    may_rise: bool = False
    certificate: _core.Certificate | None = field(default=None, repr=False)


@dataclass(eq=False)
class Samples:
    """One batch of unit vectors, one per column, and whether the draw has another."""

    points: Array
    more: bool = False


@dataclass(eq=False)
class DecomposeResult:
    """What an algorithm found, and why it returned: "converged", "rank-limit", "interrupted" or "stalled".

    `theorem_bound` is the rank that its theorem promises, and `curve` has fits of lower rank, if they were asked for.
    """

    terms: Decomposition
    stop: Stop = "stalled"
    theorem_bound: float | None = None
    curve: Sequence[Decomposition] = ()


@dataclass(eq=False)
class Generated:
    """A tensor, and the terms that an algorithm should find in it, if there are such."""

    tensor: Tensor
    truth: Decomposition | None = None
