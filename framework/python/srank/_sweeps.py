"""Experiments. The srank program does them, since a user's interpreter may not be safe to fork."""
from __future__ import annotations

import contextlib
import json
import os
import selectors
import subprocess
import sys
import tempfile
from datetime import timedelta
from typing import IO, Any, Iterable, Iterator, Mapping

from . import _core
from ._keywords import FileName, Folders, Parameters, flag_of
from ._notes import StatusLine, is_progress_shown
from ._options import dotted_settings, is_list, setting_text
from ._result import Result

EXIT_BAD_INPUT = 2
EXIT_INTERRUPTED = 130
SECONDS_BETWEEN_LOOKS = 0.1


def run(
    experiment: FileName,
    *,
    out: FileName | None = None,
    jobs: int | None = None,
    shard: str | None = None,
    plugin_dir: Folders | None = None,
    dry_run: bool = False,
    retry_failed: bool = False,
    keep_outdated: bool = False,
    slurm: bool = False,
    no_report: bool = False,
    progress: bool | None = None,
    set: Parameters | None = None,
    **overrides: Any,
) -> list[dict[str, Any]]:
    """Does the runs of an experiment file that are still missing, and returns one row per run for pandas.DataFrame.

    The rows have the columns of results.csv, and None for an empty cell. After Ctrl-C the same call resumes.
    `read_result` gives a row's terms.

    out: the folder of results; by default results/ and the file's name.
    jobs: the number of worker processes; by default as many as the cores hold.
    shard: "I/N" does only every Nth run, from the Ith.
    plugin_dir: a folder of plugins, or several.
    dry_run: does no run. The rows are then the planned runs, with their state.
    retry_failed: does again the runs that failed or ran out of time.
    keep_outdated: does not repeat the runs of an earlier build.
    slurm: submits a job array, and returns no rows yet.
    no_report: writes results.csv, but no report.
    progress: True shows a line on standard error, and False none; by default a terminal gets one.
    set: overrides keys of the file that have dots, such as {"algorithm.max_rank": 50}.
    overrides: any other keyword overrides that key of the file, as epsilon=[0.4, 0.2] does.
    """
    file = os.fsdecode(experiment)
    flags = dict(dry_run=dry_run, retry_failed=retry_failed, keep_outdated=keep_outdated, slurm=slurm)
    options = [
        *_flag_words(**flags, no_report=no_report, json=dry_run and not slurm),
        *_option_words(out=out, jobs=jobs, shard=shard, plugin_dir=plugin_dir),
    ]
    settings = [*((key, value) for key, value in overrides.items() if value is not None), *dotted_settings(set or {})]
    words = [*options, "--", file, *(f"{key}={_yaml(key, value)}" for key, value in settings)]
    output = _run_program(words, is_progress_shown(progress))
    if slurm:
        sys.stdout.write(output)
        return []
    if dry_run:
        return [_planned_row(json.loads(line)) for line in output.splitlines()]
    return _core.result_rows(os.fsdecode(out or _core.default_folder(file)))


def read_result(folder: FileName, run: str | Mapping[str, Any]) -> Result:
    """The whole result of one run of a sweep, with its terms.

    folder: the folder of results.
    run: a row that `run` has returned or that results.csv holds, its id, or the start of that.
    """
    run_id = run if isinstance(run, str) else run["id"]
    return Result._of(_core.find_record(os.fsdecode(folder), str(run_id)))


def _flag_words(**flags: object) -> Iterable[str]:
    for name, value in flags.items():
        if value not in (True, False, None):
            raise ValueError(f"{flag_of(name)}: is a flag, so it must be True or False")
        if value:
            yield flag_of(name)


def _option_words(**options: Any) -> Iterable[str]:
    for name, value in options.items():
        if value is not None:
            for item in value if is_list(value) else [value]:
                yield f"{flag_of(name)}={setting_text(name, item)}"


def _yaml(path: str, value: Any) -> str:
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{_yaml(path, key)}: {_yaml(path, item)}" for key, item in value.items()) + "}"
    if is_list(value):
        return "[" + ", ".join(_yaml(path, item) for item in value) + "]"
    if hasattr(value, "_kind"):
        raise ValueError(f"{path}: an experiment takes a plugin by name; put its file in a folder, and give plugin_dir")
    text = setting_text(path, value)
    return json.dumps(text, ensure_ascii=False) if isinstance(value, (str, os.PathLike)) else text


def _planned_row(planned: dict[str, Any]) -> dict[str, Any]:
    settings = planned.pop("params")
    return {**planned, **settings}


@contextlib.contextmanager
def _on_all_cores() -> Iterator[None]:
    """OMP_PROC_BIND ties this thread to one core, and a process that it starts would know of no other."""
    cores = os.sched_getaffinity(0)
    _core.leave_openmp_place()
    try:
        yield
    finally:
        os.sched_setaffinity(0, cores)


def _run_program(words: list[str], progress: bool) -> str:
    """Returns its standard output."""
    with tempfile.TemporaryFile() as output, tempfile.NamedTemporaryFile() as states:
        watched = [f"--progress-file={states.name}"] if progress else []
        with _on_all_cores():
            process = subprocess.Popen(
                [_core.program_file(), "run", *watched, *words],
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=subprocess.PIPE,
                bufsize=0,
                env={**os.environ, "SRANK_PYTHON": sys.executable},
            )
        try:
            notes = _follow(process, states) if progress else process.communicate()[1].decode(errors="replace")
        except BaseException:
            process.terminate()  # it stops its workers, and keeps what is done
            process.communicate()
            raise
        output.seek(0)
        text = output.read().decode(errors="replace")
    status = process.returncode
    if status == EXIT_BAD_INPUT:
        raise ValueError(notes.strip())
    if status == EXIT_INTERRUPTED:
        raise KeyboardInterrupt
    # With the status 1 and a summary, some runs are not ok, and their rows say so.
    if status != 0 and not (status == 1 and text):
        raise RuntimeError(notes.strip() or f"srank ended with the status {status}")
    if not progress:
        sys.stderr.write(notes)
    return text


def _follow(process: subprocess.Popen[bytes], states: IO[bytes]) -> str:
    """Shows the program's notes and its progress until it ends, and returns the notes."""
    line = StatusLine()
    notes: list[str] = []
    errors = process.stderr
    assert errors is not None
    with selectors.DefaultSelector() as selector:
        selector.register(errors, selectors.EVENT_READ)
        while notes[-1:] != [""]:
            if selector.select(SECONDS_BETWEEN_LOOKS):
                notes.append(errors.readline().decode(errors="replace"))
                line.wipe()
                sys.stderr.write(notes[-1])
            for state in states.readlines()[-1:]:
                with contextlib.suppress(json.JSONDecodeError):  # the line is still being written
                    line.show(_progress_text(json.loads(state)))
    line.wipe()
    process.communicate()
    return "".join(notes)


def _progress_text(state: Mapping[str, Any]) -> str:
    troubles = "".join(f", {count} {status}" for status, count in state["troubles"].items())
    left = "?" if state["seconds_left"] is None else timedelta(seconds=state["seconds_left"])
    return f"{state['finished']}/{state['total']} done{troubles}, {left} left"
