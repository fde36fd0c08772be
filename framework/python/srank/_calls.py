"""The calls on one tensor. Each is a command of the program, done in this process."""
from __future__ import annotations

import json
import os
from pathlib import Path
from typing import Any, Callable, Sequence, Type, Union

from . import _core
from ._interfaces import Decomposer, Norm, Sampler
from ._invocation import Invocation
from ._notes import shown_progress, warn
from ._result import Result
from ._tensor import Tensor

FileName = Union[str, "os.PathLike[str]"]
Progress = Union[bool, Callable[[int, float], object], None]
NormChoice = Union[str, Norm, Type[Norm], None]


def _invocation(command: str, tensor: object, options: dict[str, Any]) -> Invocation:
    call = Invocation(command)
    call.add_tensor(tensor)
    call.add_options(options)
    return call


def _result(call: Invocation, progress: Progress) -> Result:
    if progress and not callable(progress):
        with shown_progress() as hear:
            record, notes = _core.run_job(call, hear)
    else:
        record, notes = _core.run_job(call, progress if callable(progress) else None)
    warn(notes)
    return Result(record)


def approximate(
    tensor: object,
    epsilon: float | None = None,
    *,
    norm: NormChoice = None,
    relative: bool | None = None,
    rank: int | None = None,
    algorithm: str | Decomposer | Type[Decomposer] | None = None,
    sampler: str | Sampler | Type[Sampler] | None = None,
    progress: Progress = None,
    **options: Any,
) -> Result:
    """Finds few terms within `epsilon` of the tensor, checks them, and proves a floor on their number.

    tensor: an array, a polynomial as text or from SymPy, a Tensor, a Result, a path, or a table with `moment`.
    norm: "hs" (the default), "l2", "l4", "linf", "nuclear", or a plugin.
    relative: whether epsilon is a share of the tensor's norm.
    rank: in place of epsilon, asks for the best fit with this many terms.
    progress: True shows a line on standard error. A function is called with each rank and error.
    options: those of `srank approx`, such as seed=1, prove=True, time_limit=60, threads=2, start=an_earlier_result,
        certificate="proof.npz", symmetrize=True and set={"algorithm.max_rank": 50}.
    """
    options.update(epsilon=epsilon, norm=norm, relative=relative, rank=rank, algorithm=algorithm, sampler=sampler)
    return _result(_invocation("approx", tensor, options), progress)


def norm(tensor: object, norm: NormChoice = None, *, progress: bool = False, **options: Any) -> Result:
    """Measures a tensor: see the result's `value`, `lower`, `upper` and `evidence`.

    The arguments are as in `approximate`, and the options those of `srank norm`.
    """
    return _result(_invocation("norm", tensor, {**options, "norm": norm}), progress)


def maximize(tensor: object, *, progress: bool = False, **options: Any) -> Result:
    """Finds the largest |f| on the unit sphere: see the result's `value`, `point`, and proved `lower` and `upper`.

    The options are those of `srank maximize`, such as goal="max" or goal="min".
    """
    return _result(_invocation("maximize", tensor, options), progress)


def verify(
    tensor: object, terms: object = None, epsilon: float | None = None, *, progress: bool = False, **options: Any
) -> Result:
    """Checks that terms from anywhere lie within `epsilon`: a Result, a pair (weights, factors), a Tensor or a file.

    With certificate=FILE in place of both it checks that proof. The options are those of `srank verify`.
    """
    call = _invocation("verify", tensor, {**options, "epsilon": epsilon})
    if terms is not None:
        call.words.append(call.name_of_terms(terms, "terms"))
    return _result(call, progress)


def tensor_from(source: object, options: dict[str, Any]) -> Tensor:
    tensor, notes = _core.read(_invocation("convert", source, options))
    warn(notes)
    return tensor


def _statistic(name: str, samples: object, d: int, options: dict[str, Any]) -> Tensor:
    if not d:  # which would switch the option off
        raise ValueError(f"{name}: the order d must be at least 1")
    return tensor_from(samples, {**options, name: d})


def moment(samples: object, d: int, **options: Any) -> Tensor:
    """The mean of the d-th powers of a table's rows. It is kept as a sum of powers, so n^d may be huge.

    samples: an array, a pandas data frame or a path.
    options: those for tables, such as standardize=True, drop_columns=["name"] and missing="drop".
    """
    return _statistic("moment", samples, d, options)


def cumulant(samples: object, d: int, **options: Any) -> Tensor:
    """As `moment`, for d up to 4."""
    return _statistic("cumulant", samples, d, options)


def read(path: FileName, **options: Any) -> Tensor:
    """A file in any format that the command line reads, with its options, such as format="edges"."""
    return tensor_from(Path(path), options)


def write(tensor: object, path: FileName, **options: Any) -> None:
    """Writes a tensor, or a result's terms, in the format that the path's ending names.

    As .json a result keeps its whole record. The options say how to read `tensor`.
    """
    if isinstance(tensor, Result) and not options:
        _core.write_record(tensor._text_with_terms(), os.fsdecode(path))
    else:
        _core.write_tensor(tensor_from(tensor, options), os.fsdecode(path))


def plugins(
    name: str | None = None, *, plugin_dir: FileName | Sequence[FileName] | None = None
) -> list[dict[str, Any]]:
    """The plugins, or those of one name, each with its kind, summary, parameters and metrics."""
    call = Invocation("plugins")
    call.words = [] if name is None else [name]
    call.add_options({"plugin_dir": plugin_dir})
    listing, notes = _core.plugins(call)
    warn(notes)
    return list(json.loads(listing))
