"""From whatever NumPy can read to the doubles that the C++ half takes."""
from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]


def real_array(value: ArrayLike) -> NDArray[Any]:
    """An array of a real type, without a copy if it is one. What is masked becomes NaN."""
    array = np.asarray(value)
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
