"""One approximation for each tensor of a stack."""
from __future__ import annotations

import json
from concurrent.futures import ThreadPoolExecutor
from typing import Any, Callable, Sequence, Type, overload

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._arrays import Array, as_doubles, bytes_per_float, real_array
from ._calls import ALGORITHM_PATHS, NormChoice
from ._decomposer import Decomposer
from ._inputs import open_input
from ._job import READING, Job
from ._keywords import Folders, Parameters, suggests_keywords
from ._notes import shown_progress, warn
from ._result import ApproximationResult
from ._sampler import Sampler
from ._tensor import PICKLE_FORMAT, Tensor, require_pickle_format

MOST_THREADS = 1024


class ApproximationResults(Sequence[ApproximationResult]):
    """What `approximate_many` returns: a sequence with the result for each tensor."""

    def __init__(self, record_at: Callable[[int], dict[str, Any]], ranks: Array, errors: Array) -> None:
        self._record_at = record_at
        self._ranks = np.asarray(ranks, np.int64)
        self._errors = np.asarray(errors, np.float64)

    @property
    def ranks(self) -> NDArray[np.int64]:
        """The number of terms in each result; -1 where there are no numbers."""
        return self._ranks

    @property
    def errors(self) -> Array:
        """Each result's `error.value`; NaN where there are no numbers."""
        return self._errors

    def __len__(self) -> int:
        return len(self._ranks)

    @overload
    def __getitem__(self, position: int) -> ApproximationResult: ...

    @overload
    def __getitem__(self, position: slice) -> ApproximationResults: ...

    def __getitem__(self, position: int | slice) -> ApproximationResult | ApproximationResults:
        if not isinstance(position, slice):
            return ApproximationResult._of(self._record_at(range(len(self))[position]))
        chosen = range(len(self))[position]
        ranks: Any = self._ranks[position]
        return ApproximationResults(lambda item: self._record_at(chosen[item]), ranks, self._errors[position])

    def __repr__(self) -> str:
        return f"<{len(self)} results, {np.count_nonzero(self._ranks < 0)} of them without numbers>"

    def __getstate__(self) -> dict[str, Any]:
        records = [json.dumps(self._record_at(item)) for item in range(len(self))]
        arrays = {"ranks": self._ranks.tolist(), "errors": self._errors.tolist()}
        return {"format": PICKLE_FORMAT, "records": records, **arrays}

    def __setstate__(self, state: dict[str, Any]) -> None:
        require_pickle_format(state)
        records = state["records"]
        ApproximationResults.__init__(self, lambda item: json.loads(records[item]), state["ranks"], state["errors"])


def _reader_or_reason(item: object) -> _core.Reader | str:
    try:
        return open_input(item).reader
    except ValueError as error:
        return str(error)


def _first_readable(items: Sequence[object], reading: dict[str, Any]) -> object:
    """If none is, a tensor that stands in for them."""
    for item in items:
        try:
            _core.read(Job({"tensor": item, **reading}))
            return item
        except ValueError:
            continue
    return items[0] if items else Tensor.from_entries(1, reading["order"] or 1, [0])


def _open_stack(stack: object, reading: dict[str, Any]) -> tuple[_core.Stack, int, object]:
    """With its length, and one tensor of its kind, on which to try the settings."""
    if isinstance(stack, (list, tuple)):
        return _core.Stack([_reader_or_reason(item) for item in stack], 0), len(stack), _first_readable(stack, reading)
    try:
        array = real_array(stack)
    except ValueError as error:
        raise type(error)(f"stack: {error}") from None
    if array.ndim < 2:
        raise ValueError(f"stack: has the shape {array.shape}; its first axis must count the tensors")
    return _core.Stack(as_doubles(array, "C"), bytes_per_float(array)), len(array), np.zeros(array.shape[1:])


@suggests_keywords
def approximate_many(
    stack: object,
    epsilon: float | None = None,
    *,
    norm: NormChoice = None,
    relative: bool = False,
    rank: int | None = None,
    curve: bool = False,
    algorithm: str | Decomposer | Type[Decomposer] | None = None,
    sampler: str | Sampler | Type[Sampler] | None = None,
    effort: float | None = None,
    prove: bool = False,
    time_limit: float | None = None,
    seed: int | None = None,
    threads: int | None = None,
    set: Parameters | None = None,
    plugin_dir: Folders | None = None,
    progress: bool | None = None,
    format: str | None = None,
    order: int | None = None,
    symmetrize: bool = False,
) -> ApproximationResults:
    """Gives for each `stack[i]` the result of `approximate` on one thread.

    A tensor that cannot be read or fitted gets the status "failed", and the others go on.

    stack: an array whose first axis counts the tensors, or a list of anything that `approximate` takes.
    order: d, where each row holds packed entries.
    time_limit: the seconds for each tensor.
    threads: how many tensors are fitted at once; 1 by default.
    progress: True shows a line on standard error, and False none; by default a long call shows one on a terminal.

    The other arguments are as in `approximate`.
    """
    keywords = dict(locals())
    for own in ("stack", "threads", "progress"):
        del keywords[own]
    if threads is not None and (isinstance(threads, bool) or threads not in range(1, MOST_THREADS + 1)):
        raise ValueError(f"--threads: must be a whole number from 1 to {MOST_THREADS}, not {threads!r}")
    work, count, example = _open_stack(stack, {key: value for key, value in keywords.items() if key in READING})
    job = Job({"tensor": example, **keywords}, ALGORITHM_PATHS)
    job.tensor = job.tensor and job.tensor._replace(name="stack[i]")
    helpers = min(int(threads or 1), count) - 1
    with shown_progress(progress, lambda: f"{work.finished()} of {count} tensors, "):
        with ThreadPoolExecutor(max(helpers, 1)) as pool:
            try:
                helping = [pool.submit(work.work, job) for _ in range(helpers)]
                _, notes = work.work(job)
                for helper in helping:
                    helper.result()
            finally:
                work.stop()
    own_notes, ranks, errors = work.close()
    warn([*(note for note in notes if not note.startswith("stack[i]")), *own_notes])
    return ApproximationResults(work.record, ranks, errors)
