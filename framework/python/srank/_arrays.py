"""From arrays of any library to the doubles that the C++ half takes."""
from __future__ import annotations

import sys
from collections.abc import Sequence
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]

NUMPY_PROTOCOLS = ("__array__", "__array_interface__", "__array_struct__")
NUMPY_MAX_DIMENSIONS = 64


class UnknownType(TypeError, ValueError):
    """A TypeError as from any function, and a ValueError as for all bad input."""


def is_a(value: object, module: str, name: str) -> bool:
    return module in sys.modules and isinstance(value, getattr(sys.modules[module], name))


def offers_array(value: object) -> bool:
    """By one of NumPy's protocols, by DLPack or as a buffer."""
    if any(hasattr(value, name) for name in (*NUMPY_PROTOCOLS, "__dlpack__")):
        return True
    try:
        memoryview(value)  # type: ignore[arg-type]
    except TypeError:
        return False
    return True


def _require_known_type(value: Any, depth: int = 0) -> None:
    """NumPy takes whatever has a length and items for a list, such as a graph for that of its nodes."""
    if isinstance(value, (str, bytes)) or offers_array(value) or depth > NUMPY_MAX_DIMENSIONS:
        return
    if isinstance(value, Sequence):
        containers = {kind for kind in set(map(type, value)) if hasattr(kind, "__len__")}
        for item in value if containers else ():
            if type(item) in containers:
                _require_known_type(item, depth + 1)
    elif hasattr(value, "__len__") or not hasattr(value, "__float__"):
        raise UnknownType(
            f"expected an array, not the type {type(value).__name__}; pass a NumPy array, nested lists or a data "
            "frame, such as networkx.to_pandas_adjacency(graph)"
        )


def real_array(value: Any) -> NDArray[Any]:
    """An array of a real type, without a copy if it is one. What is masked becomes NaN."""
    if not isinstance(value, np.ndarray):
        _require_known_type(value)
    has_only_dlpack = hasattr(value, "__dlpack__") and not any(hasattr(value, name) for name in NUMPY_PROTOCOLS)
    array = np.from_dlpack(value) if has_only_dlpack else np.asarray(value)
    if array.dtype.kind == "c":
        raise ValueError("the entries are complex, and srank is for real tensors; take the real part")
    if array.dtype.kind == "O":
        array = _from_objects(array)
    if array.dtype.kind not in "fiub":
        raise ValueError(f"the type {array.dtype} is not a float, integer or boolean")
    if type(value) is not np.ndarray and np.ma.is_masked(value):
        return np.where(np.ma.getmaskarray(value), np.nan, array)
    return array


def _from_objects(array: NDArray[Any]) -> Array:
    numbers = np.empty(array.shape)
    for position, item in np.ndenumerate(array):
        try:
            # float() would read a text, and drop the imaginary part of one of NumPy's numbers.
            if isinstance(item, (str, bytes, np.complexfloating)):
                raise TypeError
            numbers[position] = float(item)
        except (TypeError, OverflowError):
            place = f"entry {list(position)} is" if position else "expected an array, not"
            raise ValueError(f"{place} {item!r:.60}, which is no real number that a double holds") from None
    return numbers


def as_doubles(array: NDArray[Any], order: Literal["C"] | None = None) -> Array:
    """The one copy, unless it is that already."""
    with np.errstate(all="ignore"):  # the reader names an entry that has become infinite
        return np.require(array, np.float64, ["A", order] if order else ["A"])


def bytes_per_float(array: NDArray[Any]) -> int:
    """0 for whole numbers."""
    return array.itemsize if array.dtype.kind == "f" else 0


def column_major(value: ArrayLike, dimensions: int) -> Array:
    array = real_array(value)
    if array.ndim != dimensions:
        wanted = "a vector" if dimensions == 1 else "a matrix, with one vector in each column"
        raise ValueError(f"expected {wanted}, but the shape is {array.shape}")
    return np.require(array, np.float64, ["F", "A"])


def empty_array(shape: tuple[int, ...]) -> Array:
    return np.empty(shape, order="F")


def no_columns() -> Array:
    return np.empty((0, 0))
