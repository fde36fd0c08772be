"""Experiments. The srank program does them, since a user's interpreter may not be safe to fork."""
from __future__ import annotations

import codecs
import contextlib
import errno
import json
import os
import subprocess
import sys
import tempfile
import tty
from typing import Any, Iterable, Iterator, Mapping

from . import _core
from ._calls import FileName
from ._notes import StatusLine
from ._options import dotted_settings, is_list, setting_text

FLAGS = ("dry_run", "retry_failed", "keep_outdated", "slurm", "no_report")
OPTIONS = ("out", "jobs", "shard", "plugin_dir")
EXIT_BAD_INPUT = 2
EXIT_INTERRUPTED = 130
# What the program writes to a terminal before each note and each state of its progress bar.
WIPE_LINE = "\r\x1b[K"


def run(experiment: FileName, *, progress: bool = False, **options: Any) -> list[dict[str, Any]]:
    """Does the runs of an experiment file that are still missing, and returns one row per run for pandas.DataFrame.

    The rows have the columns of results.csv, and None for an empty cell. After Ctrl-C the same call resumes.

    options: those of `srank run`, such as out="folder", jobs=2 and plugin_dir="plugins". Any other keyword overrides
        that key of the file, as epsilon=[0.4, 0.2] does, and `set` is a dictionary of such keys with dots.
        With dry_run=True the rows are the planned runs. With slurm=True there are none yet.
    """
    file = os.fsdecode(experiment)
    given = {name: value for name, value in options.items() if value is not None}
    output = _run_program([*_option_words(given), "--", file, *_overrides(given)], progress)
    if given.get("slurm"):
        sys.stdout.write(output)
        return []
    if given.get("dry_run"):
        return [_planned_row(json.loads(line)) for line in output.splitlines()]
    return _core.result_rows(os.fsdecode(given.get("out") or _core.default_folder(file)))


def _option_words(options: Mapping[str, Any]) -> Iterable[str]:
    for name, value in options.items():
        flag = "--" + name.replace("_", "-")
        if name in FLAGS:
            if value not in (True, False):
                raise ValueError(f"{flag}: is a flag, so it must be True or False")
            if value:
                yield flag
        elif name in OPTIONS:
            yield from (f"{flag}={setting_text(name, item)}" for item in (value if is_list(value) else [value]))
    if options.get("dry_run") and not options.get("slurm"):
        yield "--json"


def _overrides(options: Mapping[str, Any]) -> Iterable[str]:
    settings = [(name, value) for name, value in options.items() if name not in (*FLAGS, *OPTIONS, "set")]
    for path, value in [*settings, *dotted_settings(options.get("set", {}))]:
        yield f"{path}={_yaml(path, value)}"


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
    """Returns its standard output. It draws its progress bar only on a terminal, so for that it gets one."""
    ours, theirs = os.openpty() if progress else os.pipe()
    with open(ours, "rb", buffering=0) as stream, tempfile.TemporaryFile() as output:
        with open(theirs, "wb") as errors, _on_all_cores():
            if progress:
                tty.setraw(theirs)
            process = subprocess.Popen(
                [_core.program_file(), "run", *words],
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=errors,
                env={**os.environ, "SRANK_PYTHON": sys.executable},
            )
        try:
            notes = _relay(stream.fileno(), progress)
            status = process.wait()
        except BaseException:
            process.terminate()  # it stops its workers, and keeps what is done
            _relay(stream.fileno(), False)
            process.wait()
            raise
        output.seek(0)
        text = output.read().decode(errors="replace")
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


def _relay(descriptor: int, is_shown: bool) -> str:
    """Reads the program's standard error to its end, and returns it without the progress bar."""
    line = StatusLine()
    decoder = codecs.getincrementaldecoder("utf-8")("replace")
    notes = []
    rest = ""
    while block := _read(descriptor):
        *whole_lines, rest = (rest + decoder.decode(block)).split("\n")
        notes += [text.rpartition(WIPE_LINE)[2] + "\n" for text in whole_lines]
        _, wipe, bar = rest.rpartition(WIPE_LINE)
        rest = wipe + bar
        if is_shown and whole_lines:
            line.wipe()
            sys.stderr.writelines(notes[-len(whole_lines):])
        if is_shown and wipe:
            line.show(bar)
    line.wipe()
    return "".join(notes)


def _read(descriptor: int) -> bytes:
    try:
        return os.read(descriptor, 1 << 16)
    except OSError as error:
        if error.errno == errno.EIO:  # the end of a terminal
            return b""
        raise
