"""Commands as text that bash and Windows' cmd both split into the words that were meant."""

from __future__ import annotations

import re
import shlex
from collections.abc import Callable, Sequence

Words = Sequence[str]
_PLAIN = re.compile(r"[A-Za-z0-9_./=:,+@-]+")
# Inside double quotes, bash still gives these a meaning.
_SPECIAL_IN_BASH = re.compile(r'["$`\\!]')
_VARIABLE_IN_CMD = re.compile(r"%(?=[^%\s]+%)")


def _for_bash(word: str) -> str:
    """Double quotes are used wherever they are safe, since they are the only ones that cmd knows."""
    return shlex.quote(word) if _SPECIAL_IN_BASH.search(word) else f'"{word}"'


def _for_cmd(word: str) -> str:
    # Backslashes count double before a quote. A quote is doubled, so that cmd still knows what lies inside quotes.
    word = re.sub(r'(\\+)(?="|$|%[^%\s]+%)', r"\1\1", word).replace('"', '""')
    # Quotes do not stop cmd from expanding %NAME%. With the first sign outside them, the name is no variable's.
    return "^%".join(f'"{part}"' for part in _VARIABLE_IN_CMD.split(word))


def _joined(commands: Sequence[Words], quote: Callable[[str], str]) -> str:
    lines = (" ".join(word if _PLAIN.fullmatch(word) else quote(word) for word in words) for words in commands)
    return " && ".join(lines)


def for_bash(commands: Sequence[Words]) -> str:
    return _joined(commands, _for_bash)


def for_cmd(commands: Sequence[Words]) -> str:
    return _joined(commands, _for_cmd)
