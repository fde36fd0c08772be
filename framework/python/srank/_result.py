"""A record, as an object."""
from __future__ import annotations

import json
from functools import cached_property
from math import inf
from typing import Any, Callable, Generic, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import Array
from ._tensor import PICKLE_FORMAT, Tensor, require_pickle_format
from ._values import Decomposition, Measurement

Value = TypeVar("Value")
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


class Result:
    """What `approximate`, `verify`, `norm` and `maximize` return.

    Its attributes are fields of the record, which `to_dict` gives whole. Look at `status` first: a run that failed has
    no numbers, and asking for one raises AttributeError with the cause.
    """

    status = Field('"ok", "uncertified", "unmet", "skipped", "timeout" or "failed".', str)
    message = Field('Why the status is not "ok".', str, "")
    stop: Field[str | None] = Field('Why the search ended; "interrupted" if time cut any part short.', str, None)
    n = Field("The number of variables.", int)
    d = Field("The order.", int)
    variables: Field[list[str]] = Field("The input's names for the coordinates, or none.", list, [])
    metrics: Field[dict[str, float | None]] = Field("The numbers that the plugins reported.", dict, {})
    seconds = Field("The time of the algorithm or the measurement.", float)

    epsilon = Field("The absolute tolerance.", float)
    rank = Field("The number of terms.", int)
    rank_lower_bound: Field[int | None] = Field("No fewer terms can meet epsilon. None if it is not known.", int, None)
    optimal = Field("Whether the rank is proved to be the least.", bool, False)
    error = Field("The kernel's own measurement of the residual.", _measurement)
    tensor_norm = Field("For a relative tolerance, the norm that it is a share of.", _measurement)
    weights = Field("The terms' weights, heaviest first.", _vector)

    value = Field("The norm or the maximum.", float)
    lower = Field("The lower end of its interval.", _lower_end)
    upper = Field("The upper end of its interval.", _upper_end)
    evidence = Field('What stands behind that interval: "exact", "bounds" or "statistical".', str)
    confidence = Field("The chance that a statistical interval holds.", float, 1.0)
    method = Field("How that interval was found.", str)
    point = Field("For L_inf and a maximum, a unit vector at which `value` is taken.", _vector)

    def __init__(self, record: str) -> None:
        """From a record in JSON, such as a line of a sweep's records."""
        self._text = record
        self._record: dict[str, Any] = json.loads(record)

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
        return self._text

    def _columns(self, name: str) -> Array:
        return np.array(self._field(name), float).reshape(self.rank, self.n).T

    @property
    def factors(self) -> Array:
        """The terms' unit vectors, as an n by rank matrix."""
        return self._columns("vectors")

    @property
    def directions(self) -> Array:
        """For a standardised or whitened table: the factors in the table's own units, at unit length."""
        return self._columns("directions")

    @property
    def terms(self) -> Decomposition:
        """The weights and factors together."""
        return Decomposition(self.weights, self.factors)

    @cached_property
    def _tensor(self) -> Tensor:
        return Tensor(self)

    def to_tensor(self) -> Tensor:
        """The sum of the terms, which is not expanded."""
        return self._tensor

    def to_array(self) -> Array:
        """All n^d entries of the sum of the terms."""
        return self.to_tensor().to_array()

    def values(self, points: ArrayLike) -> Array:
        """The sum of the terms at each column."""
        return self.to_tensor().values(points)

    def __call__(self, point: ArrayLike) -> float:
        """The sum of the terms at one point."""
        return self.to_tensor()(point)

    def to_dict(self) -> dict[str, Any]:
        """A copy of the record, as the command line prints it with --json."""
        return dict(json.loads(self._text))

    def __repr__(self) -> str:
        return _core.record_text(self._text).rstrip()

    def __getstate__(self) -> dict[str, Any]:
        return {"format": PICKLE_FORMAT, "record": self._text}

    def __setstate__(self, state: dict[str, Any]) -> None:
        require_pickle_format(state)
        Result.__init__(self, state["record"])
