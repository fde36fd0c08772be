"""A table of any library as named columns. What they mean is for the readers of CSV files to say."""
from __future__ import annotations

import importlib
import importlib.util
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np

from ._arrays import Array, UnknownType, as_doubles, bytes_per_float, is_a, real_array


class Column(NamedTuple):
    """Numbers with NaN for a missing one, or texts."""

    numbers: Array | None
    bytes_per_float: int
    texts: list[str]


class Table(NamedTuple):
    """As Frame in C++."""

    rows: int
    names: list[str]
    columns: list[Column]
    labels: list[str] = []
    index_names: list[str] = []


def _offers_arrow(value: object) -> bool:
    return hasattr(value, "__arrow_c_stream__") or hasattr(value, "__arrow_c_array__")


def is_table(value: Any) -> bool:
    if isinstance(value, np.ndarray):
        return value.dtype.names is not None and value.ndim == 1
    if is_a(value, "pandas", "DataFrame") or hasattr(value, "__dataframe__"):
        return True
    if not _offers_arrow(value):
        return False
    # Single columns offer Arrow too, and so do xarray's arrays, as a list of their cells.
    if hasattr(type(value), "columns") or not hasattr(value, "__array__"):
        return True
    return not hasattr(value, "ndim") and np.ndim(value) == 2


def table_of(value: Any) -> Table:
    if isinstance(value, np.ndarray):
        return _table(len(value), [(name, value[name]) for name in value.dtype.names or ()])
    if is_a(value, "pandas", "DataFrame"):
        index = value.index
        # Numbers in an index matter only where they may name the rows of a matrix.
        labels = row_labels(index, with_numbers=len(value.columns) == len(index))
        index_names = [str(name) for name in index.names if name is not None]
        return _table(len(value), list(value.items()))._replace(labels=labels, index_names=index_names)
    if is_a(value, "polars", "DataFrame"):
        return _table(len(value), [(column.name, column) for column in value.get_columns()])
    if is_a(value, "pyarrow", "Table"):
        return _table(len(value), [(name, _decoded(column)) for name, column in zip(value.column_names, value.columns)])
    return table_of(_imported_table(value))


def _decoded(column: Any) -> Any:
    """Arrow's own conversion of a dictionary can lose its nulls."""
    return column.cast(column.type.value_type) if hasattr(column.type, "index_type") else column


def _imported_table(value: Any) -> Any:
    """By the first installed library that takes the object's protocol."""
    readers = [("pyarrow", "table"), ("polars", "DataFrame")] if _offers_arrow(value) else []
    if hasattr(value, "__dataframe__"):
        readers += [("pandas.api.interchange", "from_dataframe"), ("pyarrow.interchange", "from_dataframe")]
    for module, function in readers:
        if importlib.util.find_spec(module.partition(".")[0]):
            return getattr(importlib.import_module(module), function)(value)
    raise UnknownType(f"table: to read the type {type(value).__name__}, install pyarrow, or pass its CSV file")


def row_labels(index: Any, with_numbers: bool = False) -> list[str]:
    """Those of a pandas index, if they may be texts."""
    if index.dtype.kind != "O" and not with_numbers:
        return []
    if index.nlevels > 1:
        return [" ".join(map(str, levels)).strip() for levels in index]
    return list(map(str, index.tolist()))


def _table(rows: int, columns: list[tuple[object, Any]]) -> Table:
    return Table(rows, [str(name) for name, _ in columns], [_column(cells) for _, cells in columns])


def _column(given: Any) -> Column:
    cells = np.asarray(given)
    if cells.dtype.kind in "fiub":
        numbers = real_array(given if isinstance(given, np.ndarray) else cells)
        return Column(as_doubles(numbers), bytes_per_float(numbers), [])
    if cells.dtype.kind == "M":  # A date is never read, and a day is enough for a message.
        days, places = np.unique(cells.astype("datetime64[D]"), return_inverse=True)
        return Column(None, 0, days.astype(str).astype(object)[places].tolist())
    if cells.dtype.kind != "O":
        return Column(None, 0, cells.astype(str).tolist())
    is_missing = given.isna() if hasattr(given, "isna") else [cell is None for cell in cells]
    try:
        numbers = real_array(np.where(is_missing, np.nan, cells))
    except ValueError:
        return Column(None, 0, list(map(str, np.where(is_missing, "", cells))))
    is_whole = all(isinstance(cell, Integral) for cell in cells[~np.isnan(numbers)])
    return Column(numbers, 0 if is_whole else bytes_per_float(numbers), [])
