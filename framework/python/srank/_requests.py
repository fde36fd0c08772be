"""What plugins are asked. The fields and their contracts are those of the C++ structs.

A request is valid only in the call that received it. To pass one on with changes, use dataclasses.replace.
"""
from __future__ import annotations

import sys
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Callable

import numpy as np

from . import _core
from ._arrays import Array, no_columns
from ._core import Random
from ._tensor import Tensor
from ._values import Decomposition, Measurement, Stop

if TYPE_CHECKING:
    from ._interfaces import Norm, Sampler


def _never() -> bool:
    return False


def _ignore(*_: object) -> None:
    pass


@dataclass(frozen=True, eq=False)
class NormRequest:
    """Asks for an interval. A norm that is always exact needs only `tensor`.

    `accuracy` is the width wanted, as (upper - lower) / upper. The interval should lie wholly below or above
    `threshold`. `effort` multiplies the norm's usual limit on work. The user's tensor is `unit` times this one.
    """

    tensor: Tensor
    random: Random
    accuracy: float | None = None
    threshold: float | None = None
    effort: float = 1.0
    interrupted: Callable[[], bool] = _never
    unit: float = 1.0
    prove: bool = False
    want_certificate: bool = False

    def is_search(self) -> bool:
        """Whether this is a step of an algorithm's search, which should be quick, and no reported number."""
        return self.accuracy is not None and self.accuracy >= 1 and self.effort <= 1

    def about(self, other: Tensor, factor: float = 1.0) -> NormRequest:
        """The same question about a tensor whose norm, times `factor`, is the answer."""
        threshold = None if self.threshold is None else self.threshold / factor
        return replace(self, tensor=other, threshold=threshold, unit=self.unit * factor)

    def is_answered(self, lower: float, upper: float, default_accuracy: float) -> bool:
        """Whether this interval is narrow enough and clear of the threshold."""
        return _core.is_answered(self, lower, upper, default_accuracy)


@dataclass(frozen=True, eq=False)
class FloorRequest:
    """Asks how many terms it takes at least to come within epsilon.

    Only a floor above `known` is of use, and none above `enough`. `work` is the multiply-adds that may be spent.
    """

    tensor: Tensor
    epsilon: float
    random: Random
    known: int = 0
    enough: int = sys.maxsize
    work: float = 0.0
    want_certificate: bool = False
    interrupted: Callable[[], bool] = _never
    unit: float = 1.0


@dataclass(frozen=True, eq=False)
class SampleRequest:
    """Asks for one batch of at most `count` points. A draw is the batches 0, 1, ... up to the first without `more`.

    `chosen` has the directions chosen so far. `exponent` is r, if the caller works in an L_r norm.
    """

    tensor: Tensor
    random: Random
    count: int = 1
    batch: int = 0
    chosen: Array = field(default_factory=no_columns)
    exponent: float | None = None


@dataclass(frozen=True, eq=False)
class DecomposeRequest:
    """Asks for at most `max_rank` terms within the absolute tolerance `epsilon`. No fewer than `rank_floor` can do.

    `start` has terms to begin with, or none. `progress(rank, error)` feeds the record's trace.
    `checkpoint(terms, error)` offers a result, for the case that the algorithm is cut off.
    The user's tensor is `unit` times this one.
    """

    tensor: Tensor
    epsilon: float
    norm: Norm
    sampler: Sampler
    random: Random
    max_rank: int = sys.maxsize
    rank_floor: int = 0
    accept_estimate: bool = False
    want_curve: bool = False
    unit: float = 1.0
    interrupted: Callable[[], bool] = _never
    progress: Callable[[int, float], None] = _ignore
    checkpoint: Callable[[Decomposition, float], None] = _ignore
    start: Decomposition = field(default_factory=lambda: Decomposition(np.empty(0), no_columns()))

    def about(self, other: Tensor) -> DecomposeRequest:
        """For another tensor, with the same plugins and limits, and no floor, curve, progress, checkpoint or start."""
        return DecomposeRequest(
            other,
            self.epsilon,
            self.norm,
            self.sampler,
            self.random,
            self.max_rank,
            accept_estimate=self.accept_estimate,
            unit=self.unit,
            interrupted=self.interrupted,
            start=Decomposition(np.empty(0), np.empty((other.n, 0))),
        )

    def error(self, terms: Decomposition) -> Measurement:
        """Measures tensor - terms as closely as the comparison with epsilon needs, and offers them as a checkpoint."""
        return _core.error_of(self, terms)

    def accepts(self, error: Measurement) -> bool:
        """Whether that error is small enough to stop."""
        return (error.value if self.accept_estimate else error.upper) <= self.epsilon

    def limit(self, rank: int) -> Stop | None:
        """Why no term may be added to `rank` terms, if the rank limit, the time limit or Ctrl-C says so."""
        if rank >= self.max_rank:
            return "rank-limit"
        return "interrupted" if self.interrupted() else None


@dataclass(frozen=True, eq=False)
class GenerateRequest:
    """Asks for a tensor of order d on R^n.

    `random` depends on the seed, the repeat, n and d alone, and `stream(label)` on the seed, the repeat and the label.
    `epsilon` is the number that was given as the run's tolerance, if any.
    """

    n: int
    d: int
    random: Random
    epsilon: float | None = None
    stream: Callable[[str], Random] = lambda label: Random(0, label)
