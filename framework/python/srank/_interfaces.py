"""The four kinds of plugin. A constructor takes a Setup, or nothing."""
from __future__ import annotations

from abc import ABC, abstractmethod
from typing import ClassVar

from . import _core
from ._requests import DecomposeRequest, FloorRequest, GenerateRequest, NormRequest, SampleRequest
from ._values import DecomposeResult, Generated, Measurement, NormFacts, RankFloor, Samples


class Declined(Exception):
    """Raised by a plugin that cannot take on a problem. The run is "skipped", with this message."""


class Plugin(ABC):
    # The position in the C++ enum Kind.
    _kind: ClassVar[int]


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


class Sampler(Plugin):
    """A source of candidate directions."""

    _kind = 1

    @abstractmethod
    def sample(self, request: SampleRequest) -> Samples:
        """At most request.count unit vectors. All randomness comes from request.random."""


class Decomposer(Plugin):
    """An algorithm that approximates a tensor by few powers."""

    _kind = 2

    @abstractmethod
    def decompose(self, request: DecomposeRequest) -> DecomposeResult:
        """Finite weights and unit vectors, at most max_rank of them. All randomness comes from request.random."""


class Generator(Plugin):
    """A family of tensors."""

    _kind = 3

    @abstractmethod
    def generate(self, request: GenerateRequest) -> Generated:
        """A tensor with the request's n and d. All randomness comes from the request."""

    def check(self, n: int, d: int, epsilon: float | None) -> None:
        """Raises ValueError if the parameters do not fit this shape. It is asked before any run starts."""
