"""One line on a terminal that shows that a command is at work. It is gone before anything else is printed."""

from __future__ import annotations

import os
import sys
import time
from typing import TextIO

# Work that takes fewer seconds than this shows no line.
PATIENCE = 1.0
# The line is redrawn no more often than this, in seconds.
_INTERVAL = 0.1
# The bar is this many characters wide.
_BAR = 20


class ProgressLine:
    """A line that is redrawn when the work reports. A thread of its own would make it unsafe to fork workers."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream
        self._process = os.getpid()
        self._start = self._drawn = time.monotonic()
        self._text = "Working"
        self._width = 0

    def __call__(self, step: str, done: int, total: int | None) -> None:
        if step and total:
            bar = "#" * (_BAR * done // total)
            self._text = f"{step} [{bar.ljust(_BAR, '-')}] {done}/{total}"
        elif step:
            self._text = step
        now = time.monotonic()
        # Importing CoolProp takes seconds, and cannot report meanwhile.
        is_long = now - self._start >= PATIENCE or "CoolProp" in step
        if is_long and (now - self._drawn >= _INTERVAL or not self._width):
            self._drawn = now
            self._draw(f"{self._text}, {now - self._start:.0f} s")

    def clear(self) -> None:
        if self._width:
            self._draw("")

    def _draw(self, line: str) -> None:
        if os.getpid() == self._process:  # a forked worker has a copy of this line, and must not draw it
            self._stream.write(f"\r{line:<{self._width}}\r")
            self._stream.flush()
            self._width = len(line)


def for_terminal() -> ProgressLine | None:
    return ProgressLine(sys.stderr) if sys.stderr and sys.stderr.isatty() else None
