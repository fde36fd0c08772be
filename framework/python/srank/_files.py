"""Tensors from tables and files, and to files."""
from __future__ import annotations

import os
from pathlib import Path
from typing import Any, Mapping

from . import _core
from ._job import READING
from ._keywords import Columns, FileName, Missing, Variables, suggests_keywords
from ._result import Result
from ._tensor import Tensor


def _reading(arguments: Mapping[str, Any]) -> dict[str, Any]:
    """The keywords for reading that a call was given."""
    return {name: value for name, value in arguments.items() if name in READING and value is not None}


def _statistic(name: str, arguments: Mapping[str, Any]) -> Tensor:
    if not arguments["d"]:  # which would switch the option off
        raise ValueError(f"{name}: the order d must be at least 1")
    return Tensor(arguments["samples"], **{**_reading(arguments), name: arguments["d"]})


@suggests_keywords
def moment(
    samples: object,
    d: int,
    *,
    # How to read the input: see Tensor.
    format: str | None = None, order: int | None = None, array: str | None = None, size: int | None = None,
    symmetrize: bool = False, fill_permutations: bool = False, index_base: int | str | None = None,
    variables: Variables | None = None, homogenize: bool = False, on_sphere: bool = False,
    center: bool = False, standardize: bool = False, whiten: bool = False,
    columns: Columns | None = None, drop_columns: Columns | None = None, missing: Missing | None = None,
    header: bool | str | None = None, footer: int | str | None = None, delimiter: str | None = None,
    decimal: str | None = None, thousands: str | None = None, encoding: str | None = None,
) -> Tensor:
    """The mean of the d-th powers of a table's rows. It is kept as a sum of powers, so n^d may be huge.

    samples: an array, a data frame or a path.
    """
    return _statistic("moment", locals())


@suggests_keywords
def cumulant(
    samples: object,
    d: int,
    *,
    # How to read the input: see Tensor.
    format: str | None = None, order: int | None = None, array: str | None = None, size: int | None = None,
    symmetrize: bool = False, fill_permutations: bool = False, index_base: int | str | None = None,
    variables: Variables | None = None, homogenize: bool = False, on_sphere: bool = False,
    center: bool = False, standardize: bool = False, whiten: bool = False,
    columns: Columns | None = None, drop_columns: Columns | None = None, missing: Missing | None = None,
    header: bool | str | None = None, footer: int | str | None = None, delimiter: str | None = None,
    decimal: str | None = None, thousands: str | None = None, encoding: str | None = None,
) -> Tensor:
    """As `moment`, for d up to 4."""
    return _statistic("cumulant", locals())


@suggests_keywords
def read(
    path: FileName,
    *,
    # How to read the input: see Tensor.
    format: str | None = None, order: int | None = None, array: str | None = None, size: int | None = None,
    symmetrize: bool = False, fill_permutations: bool = False, index_base: int | str | None = None,
    variables: Variables | None = None, homogenize: bool = False, on_sphere: bool = False,
    moment: int | None = None, cumulant: int | None = None,
    center: bool = False, standardize: bool = False, whiten: bool = False,
    columns: Columns | None = None, drop_columns: Columns | None = None, missing: Missing | None = None,
    header: bool | str | None = None, footer: int | str | None = None, delimiter: str | None = None,
    decimal: str | None = None, thousands: str | None = None, encoding: str | None = None,
) -> Tensor:
    """A file in any format that the command line reads."""
    return Tensor(Path(path), **_reading(locals()))


@suggests_keywords
def write(
    tensor: object,
    path: FileName,
    *,
    # How to read the input: see Tensor.
    format: str | None = None, order: int | None = None, array: str | None = None, size: int | None = None,
    symmetrize: bool = False, fill_permutations: bool = False, index_base: int | str | None = None,
    variables: Variables | None = None, homogenize: bool = False, on_sphere: bool = False,
    moment: int | None = None, cumulant: int | None = None,
    center: bool = False, standardize: bool = False, whiten: bool = False,
    columns: Columns | None = None, drop_columns: Columns | None = None, missing: Missing | None = None,
    header: bool | str | None = None, footer: int | str | None = None, delimiter: str | None = None,
    decimal: str | None = None, thousands: str | None = None, encoding: str | None = None,
) -> None:
    """Writes a tensor, or a result's terms, in the format that the path's ending names.

    As .json a result keeps its whole record.
    """
    reading = _reading(locals())
    if isinstance(tensor, Result) and not any(reading.values()):
        _core.write_record(tensor._text_with_terms(), os.fsdecode(path))
    else:
        _core.write_tensor(Tensor(tensor, **reading), os.fsdecode(path))
