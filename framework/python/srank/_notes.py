"""What the command line writes to standard error: notes and progress."""
from __future__ import annotations

import os
import sys
import threading
import time
import warnings
from contextlib import contextmanager
from types import FrameType
from typing import Callable, Iterable, Iterator

SECONDS_BETWEEN_LINES = 0.2
QUIET_SECONDS = 1


def warn(notes: Iterable[str]) -> None:
    """As warnings at the user's own line."""
    for note in notes:
        frame: FrameType | None = sys._getframe()
        level = 1
        while frame and os.path.dirname(frame.f_code.co_filename) == os.path.dirname(__file__):
            frame = frame.f_back
            level += 1
        warnings.warn(note, stacklevel=level)


class StatusLine:
    """A line that rewrites itself, on a terminal or in a notebook."""

    def __init__(self) -> None:
        self._width = 0

    def show(self, text: str) -> None:
        print(f"\r{text:<{self._width}}", end="", file=sys.stderr, flush=True)
        self._width = len(text)

    def end(self) -> None:
        """Leaves the line standing."""
        print(file=sys.stderr, flush=True)
        self._width = 0

    def wipe(self) -> None:
        if self._width:
            print(f"\r{'':<{self._width}}\r", end="", file=sys.stderr, flush=True)
        self._width = 0


def is_progress_shown(progress: bool | None) -> bool:
    """None leaves it to whether standard error is a terminal."""
    return bool(sys.stderr and sys.stderr.isatty()) if progress is None else bool(progress)


@contextmanager
def shown_progress(progress: bool | None, news: Callable[[], str]) -> Iterator[None]:
    """Shows the news and the seconds so far. A line that was not asked for waits a while, and is wiped at the end."""
    if not is_progress_shown(progress):
        yield
        return
    line = StatusLine()
    start = time.monotonic()
    has_ended = threading.Event()

    def show() -> None:
        line.show(f"{news()}{time.monotonic() - start:.0f} s")

    def keep_showing() -> None:
        has_ended.wait(0 if progress else QUIET_SECONDS)
        while not has_ended.wait(SECONDS_BETWEEN_LINES):
            show()

    clock = threading.Thread(target=keep_showing, daemon=True)
    clock.start()
    try:
        yield
    finally:
        has_ended.set()
        clock.join()
        if progress:
            show()
            line.end()
        line.wipe()
