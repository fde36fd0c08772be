"""Records as objects, with a class for each task."""
from __future__ import annotations

import copy
import json
from dataclasses import dataclass
from functools import cached_property
from math import inf
from typing import Any, Callable, Generic, Sequence, Type, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import Array
from ._inputs import Input, Readable
from ._measurement import Decomposition, Measurement
from ._symbolic import sum_of_powers
from ._tensor import PICKLE_FORMAT, Tensor, require_pickle_format

Value = TypeVar("Value")
SomeResult = TypeVar("SomeResult", bound="Result")
REQUIRED: Any = object()


class Field(Generic[Value]):
    """The field of the record that has this attribute's name."""

    def __init__(self, doc: str, convert: Callable[[Any], Value], default: Any = REQUIRED) -> None:
        self.__doc__ = doc
        self._convert = convert
        self._default = default

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __get__(self, result: Result | None, owner: type | None = None) -> Value:
        if result is None:
            return self  # type: ignore[return-value]
        if self._name not in result._record and self._default is not REQUIRED:
            return None if self._default is None else self._convert(self._default)  # type: ignore[return-value]
        return self._convert(result._field(self._name))

    def __set__(self, result: Result, value: object) -> None:
        raise AttributeError("a result cannot be changed")


# JSON has null for an end that is not finite.
def _lower_end(end: float | None) -> float:
    return -inf if end is None else end


def _upper_end(end: float | None) -> float:
    return inf if end is None else end


def _measurement(interval: dict[str, Any]) -> Measurement:
    ends = interval["lower"], _upper_end(interval["upper"])
    confidence = interval.get("confidence", 1.0)
    return Measurement(interval["value"], *ends, interval["evidence"], confidence, interval["method"])


def _vector(numbers: list[float]) -> Array:
    return np.array(numbers, float)


def _columns(vectors: list[list[float]], n: int) -> Array:
    return np.array(vectors, float).reshape(len(vectors), n).T


def _trace(pairs: list[list[Any]]) -> list[tuple[int, float]]:
    return [(rank, error) for rank, error in pairs]


@dataclass(frozen=True, eq=False)
class CheckedFit:
    """Terms, with the kernel's measurement of their error."""

    terms: Decomposition
    error: Measurement

    @property
    def rank(self) -> int:
        """The number of terms."""
        return self.terms.rank


def _checked_fit(fit: dict[str, Any], n: int) -> CheckedFit:
    return CheckedFit(Decomposition(_vector(fit["weights"]), _columns(fit["vectors"], n)), _measurement(fit["error"]))


class Result(Readable):
    """What the results of all tasks share. Their attributes are fields of the record, which `to_dict` gives whole.

    Look at `status` first: a run that failed has no numbers, and asking for one raises AttributeError with the cause.
    """

    status = Field('"ok", "uncertified", "unmet", "skipped", "timeout" or "failed".', str)
    message = Field('Why the status is not "ok".', str, "")
    stop: Field[str | None] = Field('Why the search ended; "interrupted" if time cut any part short.', str, None)
    n = Field("The number of variables.", int)
    d = Field("The order.", int)
    variables: Field[list[str]] = Field("The input's names for the coordinates, or none.", list, [])
    metrics: Field[dict[str, float | None]] = Field("The numbers that the plugins reported.", dict, {})
    seconds = Field("The time of the algorithm or the measurement.", float)

    def __init__(self, record: str) -> None:
        """From a record in JSON, such as a line of a sweep's records. It has the attributes of every task."""
        self._record: dict[str, Any] = json.loads(record)

    @classmethod
    def _of(cls: Type[SomeResult], record: dict[str, Any]) -> SomeResult:
        result = object.__new__(cls)
        result._record = record
        return result

    def __getattr__(self, name: str) -> Any:
        """A record need not tell its task, so any result answers to the attributes of all four."""
        for task in ApproximationResult, NormResult, MaximumResult, VerificationResult:
            if not name.startswith("_") and hasattr(task, name):
                return object.__getattribute__(task._of(self._record), name)
        raise AttributeError(f"{type(self).__name__!r} object has no attribute {name!r}")

    def _field(self, name: str) -> Any:
        if name not in self._record:
            raise AttributeError(self._lack_of(name))
        return self._record[name]

    def _lack_of(self, name: str) -> str:
        cause = "" if self.status == "ok" else f", since its status is {self.status}: {self.message}"
        return f"the result has no {name}{cause}"

    def _text_with_terms(self) -> str:
        if "weights" not in self._record:
            raise ValueError(self._lack_of("terms"))
        return json.dumps(self._record)

    def _as_input(self) -> Input:
        return Input("record", _core.bytes_reader(self._text_with_terms().encode()))

    @cached_property
    def _tensor(self) -> Tensor:
        return Tensor(self)

    def __call__(self, point: ArrayLike) -> float:
        """The sum of the terms at one point."""
        return self._tensor(point)

    def to_dict(self) -> dict[str, Any]:
        """A copy of the record, as the command line prints it with --json."""
        return copy.deepcopy(self._record)

    def __repr__(self) -> str:
        return _core.record_text(json.dumps(self._record)).rstrip()

    def __getstate__(self) -> dict[str, Any]:
        return {"format": PICKLE_FORMAT, "record": json.dumps(self._record)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        require_pickle_format(state)
        Result.__init__(self, state["record"])


class _WithTerms(Result):
    rank = Field("The number of terms.", int)
    weights = Field("The terms' weights, heaviest first.", _vector)

    @property
    def factors(self) -> Array:
        """The terms' unit vectors, as an n by rank matrix."""
        return _columns(self._field("vectors"), self.n)

    @property
    def terms(self) -> Decomposition:
        """The weights and factors together."""
        return Decomposition(self.weights, self.factors)

    def to_tensor(self) -> Tensor:
        """The sum of the terms, which is not expanded."""
        return self._tensor

    def to_array(self) -> Array:
        """All n^d entries of the sum of the terms."""
        return self._tensor.to_array()

    def to_sympy(self, symbols: Sequence[object] | None = None) -> Any:
        """The sum of the terms as a SymPy expression, unexpanded; in rational numbers if the result has `exact`.

        symbols: one for each variable; by default plain symbols with the input's names, or x1, x2, ...
        """
        terms = self._record.get("exact") or {"weights": self._field("weights"), "vectors": self._field("vectors")}
        names = self.variables or [f"x{i + 1}" for i in range(self.n)]
        chosen: Sequence[object] = names if symbols is None else symbols
        if len(chosen) != self.n:
            raise ValueError(f"symbols: there are {len(chosen)}, but n is {self.n}")
        return sum_of_powers(terms["weights"], terms["vectors"], chosen, self.d)

    def values(self, points: ArrayLike) -> Array:
        """The sum of the terms at each column."""
        return self._tensor.values(points)


class _WithError(_WithTerms):
    epsilon = Field("The absolute tolerance.", float)
    error = Field("The kernel's own measurement of the residual.", _measurement)
    tensor_norm = Field("For a relative tolerance, the norm that it is a share of.", _measurement)


class _WithInterval(Result):
    value = Field("The norm or the maximum.", float)
    lower = Field("The lower end of its interval.", _lower_end)
    upper = Field("The upper end of its interval.", _upper_end)
    evidence = Field('What stands behind that interval: "exact", "bounds" or "statistical".', str)
    confidence = Field("The chance that a statistical interval holds.", float, 1.0)
    method = Field("How that interval was found.", str)
    point = Field("For L_inf and a maximum, a unit vector at which `value` is taken.", _vector)


class ApproximationResult(_WithError):
    """What `approximate` returns: terms, their checked error, and a floor on their number."""

    rank_lower_bound: Field[int | None] = Field("No fewer terms can meet epsilon. None if it is not known.", int, None)
    optimal = Field("Whether the rank is proved to be the least.", bool, False)
    note = Field("What the algorithm has to say of its search, such as that it could fit only in HS.", str, "")
    trace = Field("Pairs of rank and error, as the algorithm saw them. The kernel has not checked these.", _trace)
    exact: Field[dict[str, Any] | None] = Field(
        'The rational `weights` and `vectors`, as texts such as "-1/24", whose sum is the tensor; or None.',
        copy.deepcopy,
        None,
    )
    recovery: Field[dict[str, float] | None] = Field("How well the terms match `truth`, or None.", dict, None)

    @property
    def curve(self) -> list[CheckedFit]:
        """With curve=True, the best fit at each rank. Otherwise, or if the algorithm has no such fits, none."""
        return [_checked_fit(fit, self.n) for fit in self._record.get("curve", [])]

    @property
    def directions(self) -> Array:
        """For a standardised or whitened table: the factors in the table's own units, at unit length."""
        return _columns(self._field("directions"), self.n)


class NormResult(_WithInterval, _WithTerms):
    """What `norm` returns: an interval, and for the nuclear norm the terms behind its upper end."""


class MaximumResult(_WithInterval):
    """What `maximize` returns: an interval, and the point where its value is taken."""


class VerificationResult(_WithError):
    """What `verify` returns: the error of the terms, or the claims of a certificate that has passed."""

    bound: Field[dict[str, float] | None] = Field(
        "The ends `lower` and `upper` of f, less `rank` terms, on the sphere; or None.", dict, None
    )
    floor: Field[dict[str, Any] | None] = Field(
        "Fewer than `rank` terms miss f by at least `distance` in `norm`; or None.", dict, None
    )
