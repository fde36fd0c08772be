"""`python -m srank` is the srank command, with this Python for its plugins."""
from __future__ import annotations

import os
import signal
import sys

from . import _core


def be_the_program(words: list[str], notes_shown: int = 0) -> int:
    os.environ["SRANK_PYTHON"] = sys.executable
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    sys.stdout = sys.stderr  # what a plugin prints is no result
    return _core.be_the_program(words, notes_shown)


if __name__ == "__main__":
    sys.exit(be_the_program(sys.argv[1:]))
