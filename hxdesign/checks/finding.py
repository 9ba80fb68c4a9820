"""A warning as it stands for a whole batch."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from hxdesign._arrays import Array


class Finding(NamedTuple):
    code: str
    active: Array | np.bool_ | bool
    """This says for which designs it holds."""
    text: str | Callable[[int], str]
    """This is its message, or a function that words it for one design, which a sweep never needs to call."""

    cause: str = ""
    """Warnings that have the same cause are shown together."""
    subject: str = ""

    def worded(self, index: int) -> tuple[str, str, str, str]:
        return self.code, self.message(index), self.cause, self.subject

    def message(self, index: int) -> str:
        return self.text if isinstance(self.text, str) else self.text(index)
