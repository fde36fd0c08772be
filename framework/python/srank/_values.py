"""What plugins return. The fields and their contracts are those of the C++ structs."""
from __future__ import annotations

from dataclasses import dataclass, field
from math import inf
from typing import Literal, Sequence

from . import _core
from ._arrays import Array
from ._measurement import Decomposition
from ._tensor import Tensor

Stop = Literal["converged", "rank-limit", "interrupted", "stalled"]


@dataclass
class NormFacts:
    """What is known of a norm on tensors of one shape. Every default claims nothing.

    `type2` bounds the type-2 constant. For every g, hs_lower |g|_HS <= |g| <= hs_upper |g|_HS. `exponent` is r, if
    this is the L_r norm on the sphere. A `seminorm` can be 0 on a tensor that is not. `nuclear` says whether this is
    the nuclear norm.
    """

    type2: float | None = None
    hs_lower: float = 0.0
    hs_upper: float = inf
    exponent: float | None = None
    seminorm: bool = False
    nuclear: bool = False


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
    `note` goes into the output and the record.
    """

    terms: Decomposition
    stop: Stop = "stalled"
    theorem_bound: float | None = None
    curve: Sequence[Decomposition] = ()
    note: str = ""


@dataclass(eq=False)
class Generated:
    """A tensor, and the terms that an algorithm should find in it, if there are such."""

    tensor: Tensor
    truth: Decomposition | None = None
