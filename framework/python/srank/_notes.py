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


@contextmanager
def shown_progress() -> Iterator[Callable[[int, float], None]]:
    """Shows the seconds so far, and the last rank and error that the function has heard."""
    line = StatusLine()
    start = time.monotonic()
    has_ended = threading.Event()
    news = ""

    def hear(rank: int, error: float) -> None:
        nonlocal news
        news = f"rank {rank}, error {error:.4g}, "

    def show() -> None:
        line.show(f"{news}{time.monotonic() - start:.0f} s")

    def keep_showing() -> None:
        while not has_ended.wait(SECONDS_BETWEEN_LINES):
            show()

    clock = threading.Thread(target=keep_showing, daemon=True)
    clock.start()
    try:
        yield hear
    finally:
        has_ended.set()
        clock.join()
        show()
        line.end()
