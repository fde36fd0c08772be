"""Norms, and what they are asked, as in <srank/norm.hpp>.

A request is valid only in the call that received it. To pass one on with changes, use dataclasses.replace.
"""
from __future__ import annotations

import sys
from abc import abstractmethod
from dataclasses import dataclass, replace
from typing import Callable

from . import _core
from ._core import Random
from ._measurement import Measurement
from ._plugin import Plugin, never
from ._tensor import Tensor
from ._values import NormFacts, RankFloor


@dataclass(frozen=True, eq=False)
class NormRequest:
    """Asks for an interval. A norm that is always exact needs only `tensor`.

    `accuracy` is the width wanted, as (upper - lower) / upper. The interval should lie wholly below or above
    `threshold`. `effort` multiplies the norm's usual limit on work. The user's tensor is `unit` times this one.
    `want_gradient` says whether Measurement.gradient is of use.
    """

    tensor: Tensor
    random: Random
    accuracy: float | None = None
    threshold: float | None = None
    effort: float = 1.0
    interrupted: Callable[[], bool] = never
    unit: float = 1.0
    prove: bool = False
    want_certificate: bool = False
    search: bool | None = None
    want_gradient: bool = False

    def is_search(self) -> bool:
        """Whether this is a step of an algorithm's search, which should be quick, and no reported number."""
        if self.search is not None:
            return self.search
        return self.accuracy is not None and self.accuracy >= 1 and self.effort <= 1  # as a plugin may leave it out

    def about(self, other: Tensor, factor: float = 1.0) -> NormRequest:
        """The same question about a tensor whose norm, times `factor`, is the answer. It wants no gradient."""
        threshold = None if self.threshold is None else self.threshold / factor
        return replace(self, tensor=other, threshold=threshold, unit=self.unit * factor, want_gradient=False)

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
    interrupted: Callable[[], bool] = never
    unit: float = 1.0


class Norm(Plugin):
    """A norm on symmetric tensors."""

    _kind = 0

    @abstractmethod
    def measure(self, request: NormRequest) -> Measurement:
        """An interval that holds the norm of request.tensor. All randomness comes from request.random."""

    def facts(self, n: int, d: int) -> NormFacts:
        """What is known of this norm on tensors of one shape. The default claims nothing."""
        return NormFacts()

    def rank_floor(self, request: FloorRequest) -> RankFloor:
        """A proved floor. The default carries the floor in HS over, by facts().hs_lower."""
        return _core.hs_floor(request, self.facts(request.tensor.n, request.tensor.d).hs_lower)
