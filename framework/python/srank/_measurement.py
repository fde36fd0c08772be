"""Terms and intervals, which calls and plugins share. Their contracts are those of the C++ structs."""
from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import Array, column_major

Evidence = Literal["exact", "bounds", "statistical"]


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
    `gradient` is a Tensor or a full array q with <q, g> = |g|, and <q, h> <= |h| for every h. With it, terms are
    fitted in this norm. An array need not be symmetric, and at a norm of 0 it is passed over.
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
    gradient: Any = field(default=None, repr=False)

    @staticmethod
    def exact(value: float, method: str = "closed-form", *, gradient: object = None) -> Measurement:
        """A value that is right to a relative 1e-10."""
        return Measurement(value, value, value, "exact", method=method, gradient=gradient)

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
