"""One line on a terminal that shows that a command is at work. It is gone before anything else is printed."""

from __future__ import annotations

import os
import sys
import time
from typing import TextIO

PATIENCE, _INTERVAL = 1.0, 0.1
_BAR = 20


class ProgressLine:
    """It redraws when the work reports, with no thread of its own, which would make forking workers unsafe."""

    def __init__(self, stream: TextIO) -> None:
        self._stream, self._process = stream, os.getpid()
        self._start = self._drawn = time.monotonic()
        self._text, self._width = "Working", 0

    def __call__(self, step: str, done: int, total: int | None) -> None:
        if step:
            filled = _BAR * done // total if total else 0
            self._text = f"{step} [{'#' * filled:-<{_BAR}}] {done}/{total}" if total else step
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
        if os.getpid() == self._process:
            self._stream.write(f"\r{line:<{self._width}}\r")
            self._stream.flush()
            self._width = len(line)


def for_terminal() -> ProgressLine | None:
    return ProgressLine(sys.stderr) if sys.stderr and sys.stderr.isatty() else None
