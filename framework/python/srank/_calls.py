"""The four tasks. Each passes its keywords, as `locals()` has them, to the library's front door."""
from __future__ import annotations

from typing import Any, Callable, Literal, Mapping, Type, TypeVar, Union

from numpy.typing import ArrayLike

from . import _core
from ._decomposer import Decomposer
from ._job import Job
from ._keywords import Columns, FileName, Folders, Missing, Parameters, Variables, suggests_keywords
from ._norm import Norm
from ._notes import is_progress_shown, shown_progress, warn
from ._result import ApproximationResult, MaximumResult, NormResult, Result, VerificationResult
from ._sampler import Sampler

NormChoice = Union[str, Norm, Type[Norm], None]
TaskResult = TypeVar("TaskResult", bound=Result)

ALGORITHM_PATHS = {"effort": "algorithm.effort", "time_limit": "algorithm.time_limit"}


def _run(task: str, result_type: Type[TaskResult], arguments: Mapping[str, Any]) -> TaskResult:
    keywords = dict(arguments)
    progress = keywords.pop("progress")
    job = Job(keywords, ALGORITHM_PATHS if task == "approx" else None)
    news = ""

    def hear(rank: int, error: float) -> None:
        nonlocal news
        news = f"rank {rank}, error {error:.4g}, "

    if callable(progress) or not is_progress_shown(progress):
        record, notes = _core.run_job(task, job, progress if callable(progress) else None)
    else:
        with shown_progress(progress, lambda: news):
            record, notes = _core.run_job(task, job, hear)
    warn(notes)
    return result_type._of(record)


@suggests_keywords
def approximate(
    tensor: object,
    epsilon: float | None = None,
    *,
    norm: NormChoice = None,
    relative: bool = False,
    rank: int | None = None,
    curve: bool = False,
    exact: bool = False,
    algorithm: str | Decomposer | Type[Decomposer] | None = None,
    sampler: str | Sampler | Type[Sampler] | None = None,
    effort: float | None = None,
    start: object = None,
    truth: ArrayLike | FileName | None = None,
    prove: bool = False,
    time_limit: float | None = None,
    keep_trying: bool = False,
    seed: int | None = None,
    threads: int | None = None,
    set: Parameters | None = None,
    plugin_dir: Folders | None = None,
    output: FileName | None = None,
    certificate: FileName | None = None,
    progress: bool | Callable[[int, float], object] | None = None,
    # How to read the input: see Tensor.
    format: str | None = None, order: int | None = None, array: str | None = None, size: int | None = None,
    symmetrize: bool = False, fill_permutations: bool = False, index_base: int | str | None = None,
    variables: Variables | None = None, homogenize: bool = False, on_sphere: bool = False,
    moment: int | None = None, cumulant: int | None = None,
    center: bool = False, standardize: bool = False, whiten: bool = False,
    columns: Columns | None = None, drop_columns: Columns | None = None, missing: Missing | None = None,
    header: bool | str | None = None, footer: int | str | None = None, delimiter: str | None = None,
    decimal: str | None = None, thousands: str | None = None, encoding: str | None = None,
) -> ApproximationResult:
    """Finds few terms within `epsilon` of the tensor, checks them, and proves a floor on their number.

    tensor: an array, a polynomial as text or from SymPy, a Tensor, a Result, a path, or a table with `moment`.
    epsilon: the tolerance.
    norm: "hs" (the default), "l2", "l4", "linf", "nuclear", "entries", "points", "normal", or a plugin.
    relative: whether epsilon is a share of the tensor's norm.
    rank: in place of epsilon, asks for the best fit with this many terms.
    curve: also gives the best fit at each lower rank.
    exact: looks for rational terms whose sum is the tensor exactly. It needs exact coefficients, and no epsilon.
    algorithm: "auto" (the default), or another plugin.
    sampler: "ascent" (the default), or another plugin.
    effort: multiplies the work that the algorithm spends on a lower rank.
    start: terms to begin with, in any form that `verify` takes; or a folder of results, for its best fit.
    truth: the directions that the terms should have, one per column. The result's `recovery` compares them.
    prove: raises the floor as far as it goes, and works harder for proved ends. That may add one term.
    time_limit: the seconds after which the best result so far is returned.
    keep_trying: searches until then, or until the rank meets the floor, and rewrites `output` at each improvement.
    seed: of all random streams; 0 by default.
    threads: 1 by default.
    set: the plugins' parameters, such as {"algorithm.max_rank": 50}. One that is an array takes a file or an array.
    plugin_dir: a folder of plugins, or several.
    output: a file for the terms, in the format of its ending.
    certificate: a .npz file for what proves the floor, and in L_inf the error.
    progress: True shows a line on standard error, and False none; by default a long call shows one on a terminal.
        A function is called with each rank and error.
    """
    return _run("approx", ApproximationResult, locals())


@suggests_keywords
def norm(
    tensor: object,
    norm: NormChoice = None,
    *,
    prove: bool = False,
    time_limit: float | None = None,
    seed: int | None = None,
    threads: int | None = None,
    set: Parameters | None = None,
    plugin_dir: Folders | None = None,
    output: FileName | None = None,
    certificate: FileName | None = None,
    progress: bool | None = None,
    # How to read the input: see Tensor.
    format: str | None = None, order: int | None = None, array: str | None = None, size: int | None = None,
    symmetrize: bool = False, fill_permutations: bool = False, index_base: int | str | None = None,
    variables: Variables | None = None, homogenize: bool = False, on_sphere: bool = False,
    moment: int | None = None, cumulant: int | None = None,
    center: bool = False, standardize: bool = False, whiten: bool = False,
    columns: Columns | None = None, drop_columns: Columns | None = None, missing: Missing | None = None,
    header: bool | str | None = None, footer: int | str | None = None, delimiter: str | None = None,
    decimal: str | None = None, thousands: str | None = None, encoding: str | None = None,
) -> NormResult:
    """Measures a tensor, with an interval.

    output: a file for the terms behind the nuclear norm's upper end.
    certificate: a .npz file for what proves the upper end of L_inf.

    The other arguments are as in `approximate`.
    """
    return _run("norm", NormResult, locals())


@suggests_keywords
def maximize(
    tensor: object,
    *,
    goal: Literal["abs", "max", "min"] | None = None,
    method: Literal["direct", "sparsify-l2k", "sparsify-span"] | None = None,
    epsilon: float | None = None,
    relative: bool = False,
    norm: NormChoice = None,
    prove: bool = False,
    time_limit: float | None = None,
    seed: int | None = None,
    threads: int | None = None,
    set: Parameters | None = None,
    plugin_dir: Folders | None = None,
    certificate: FileName | None = None,
    progress: bool | None = None,
    # How to read the input: see Tensor.
    format: str | None = None, order: int | None = None, array: str | None = None, size: int | None = None,
    symmetrize: bool = False, fill_permutations: bool = False, index_base: int | str | None = None,
    variables: Variables | None = None, homogenize: bool = False, on_sphere: bool = False,
    moment: int | None = None, cumulant: int | None = None,
    center: bool = False, standardize: bool = False, whiten: bool = False,
    columns: Columns | None = None, drop_columns: Columns | None = None, missing: Missing | None = None,
    header: bool | str | None = None, footer: int | str | None = None, delimiter: str | None = None,
    decimal: str | None = None, thousands: str | None = None, encoding: str | None = None,
) -> MaximumResult:
    """Finds the largest |f| on the unit sphere, with a proved interval and a point where its value is taken.

    goal: "abs" (the default), or "max" or "min" for the largest or the least f.
    method: "direct" (the default) bounds f itself, and the other two a sum of fewer powers.
    epsilon: for those two, the HS error that they may add; a tenth of the norm by default.
    relative: whether that error is a share of the tensor's HS norm.
    norm: a plugin for L_inf, in place of "linf".
    certificate: a .npz file for what proves the bound.

    The other arguments are as in `approximate`.
    """
    return _run("maximize", MaximumResult, locals())


@suggests_keywords
def verify(
    tensor: object,
    terms: object = None,
    epsilon: float | None = None,
    *,
    certificate: FileName | None = None,
    norm: NormChoice = None,
    relative: bool = False,
    prove: bool = False,
    time_limit: float | None = None,
    seed: int | None = None,
    threads: int | None = None,
    set: Parameters | None = None,
    plugin_dir: Folders | None = None,
    progress: bool | None = None,
    # How to read the input: see Tensor.
    format: str | None = None, order: int | None = None, array: str | None = None, size: int | None = None,
    symmetrize: bool = False, fill_permutations: bool = False, index_base: int | str | None = None,
    variables: Variables | None = None, homogenize: bool = False, on_sphere: bool = False,
    moment: int | None = None, cumulant: int | None = None,
    center: bool = False, standardize: bool = False, whiten: bool = False,
    columns: Columns | None = None, drop_columns: Columns | None = None, missing: Missing | None = None,
    header: bool | str | None = None, footer: int | str | None = None, delimiter: str | None = None,
    decimal: str | None = None, thousands: str | None = None, encoding: str | None = None,
) -> VerificationResult:
    """Checks that terms from anywhere lie within `epsilon` of the tensor, or checks a certificate.

    terms: a Result, a pair (weights, factors), a Decomposition, a Tensor or a file.
    certificate: in place of terms and epsilon, the file to check.

    The other arguments are as in `approximate`.
    """
    if (terms is None) == (certificate is None):
        raise ValueError("give either the terms and epsilon, or a certificate")
    return _run("verify" if certificate is None else "verify_certificate", VerificationResult, locals())
