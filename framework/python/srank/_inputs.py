"""What an argument is: a file, a polynomial, or numbers in memory. Other libraries are looked up, never imported."""
from __future__ import annotations

import io
import json
import os
import sys
from typing import Any, NamedTuple

import numpy as np

from . import _core
from ._arrays import UnknownType, as_doubles, bytes_per_float, column_major, is_a, real_array
from ._measurement import Decomposition
from ._notes import warn
from ._symbolic import symbolic_reader
from ._tables import is_table, row_labels, table_of

FILE_ENDINGS = tuple(".npy .npz .mat .json .csv .tsv .txt .tex .dat .tns .mtx .ktensor .gz".split())
RECORD_KEYS = frozenset(["format", "n", "weights", "entries"])


class Input(NamedTuple):
    """A file or an object, of which the library sees no difference. `name` stands for it in messages."""

    name: str
    reader: _core.Reader


class Readable:
    """One of the package's own objects that can stand for a tensor."""

    def _as_input(self) -> Input:
        raise NotImplementedError


def open_input(value: Any, role: str | None = None) -> Input:
    """Messages call a file by its name, and an object by its role if it has one."""
    if isinstance(value, os.PathLike) or (isinstance(value, str) and _names_a_file(value)):
        return Input(os.fsdecode(value), _core.file_reader(os.fsencode(value)))
    found = _open_object(value)
    return Input(role, found.reader) if role else found


def _open_object(value: Any) -> Input:
    if isinstance(value, Readable):
        return value._as_input()
    if is_table(value):
        return Input("table", _core.frame_reader(table_of(value)))
    if isinstance(value, str):
        return Input("--poly", _core.bytes_reader(value.encode(errors="surrogateescape")))
    if isinstance(getattr(value, "factors", None), (list, tuple)) and hasattr(value, "weights"):  # TensorLy's CPTensor
        return _factors(value.weights, value.factors)
    if isinstance(value, tuple) and len(value) == 2 and np.ndim(value[0]) == 1:
        if np.ndim(value[1]) == 3:
            return _factors(*value)
        if np.ndim(value[1]) == 2:
            value = Decomposition(*value)
    if isinstance(value, Decomposition):
        return Input("terms", _core.terms_reader(value))
    if is_a(value, "sympy.polys.rings", "PolyElement"):
        value = sys.modules["sympy"].Poly(value.as_expr(), *value.ring.symbols)
    if is_a(value, "sympy", "Basic") and not hasattr(value, "shape"):
        return Input("expression", symbolic_reader(value))
    if "scipy.sparse" in sys.modules and sys.modules["scipy.sparse"].issparse(value):
        file = io.BytesIO()
        sys.modules["scipy.sparse"].save_npz(file, value.tocoo(), compressed=False)
        return Input("matrix", _core.bytes_reader(file.getvalue()))
    if isinstance(value, dict) and not RECORD_KEYS.isdisjoint(value):  # some of the above are dictionaries too
        return Input("record", _core.bytes_reader(json.dumps(value, default=_as_lists).encode()))
    return _array(value.tolist() if is_a(value, "sympy", "NDimArray") else value)


def _as_lists(value: Any) -> Any:
    return real_array(value).tolist()


def _names_a_file(text: str) -> bool:
    if text.lower().endswith(FILE_ENDINGS):
        return True
    if not os.path.isfile(text):
        return False
    if "." in text or os.sep in text:
        return True
    raise ValueError(f'"{text}" is a file and may be a polynomial; give "./{text}" or "({text})"')


def _array(value: Any) -> Input:
    try:
        array = real_array(value)
    except ValueError as error:
        raise (UnknownType if isinstance(error, UnknownType) else ValueError)(f"array: {error}") from None
    doubles = as_doubles(array, "C")
    if array.itemsize > doubles.itemsize and np.count_nonzero(doubles) < np.count_nonzero(array):
        warn(["array: some numbers underflow, and are read as 0"])
    names = row_labels(value.index) if is_a(value, "pandas", "Series") else []
    return Input("array", _core.array_reader(doubles, bytes_per_float(array), names))


def _factors(weights: Any, matrices: Any) -> Input:
    factors = [column_major(matrix, 2) for matrix in matrices]
    weights = np.ones(factors[0].shape[1]) if weights is None else column_major(weights, 1)
    return Input("factors", _core.factors_reader(weights, factors, bytes_per_float(real_array(matrices[0]))))
