"""How far long work has come. Nothing listens unless a command's terminal does."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

Item = TypeVar("Item")
# A listener takes the step's name, how much of it is done, and the total, which is None where it is not known.
Listener = Callable[[str, int, int | None], None]
_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)


@contextmanager
def listening(listener: Listener | None) -> Iterator[None]:
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


def report(step: str = "", done: int = 0, total: int | None = None) -> None:
    """Tell the listener how far a step has come. With no step, it only says that the work goes on."""
    if listener := _listener.get():
        listener(step, done, total)


def current() -> Listener | None:
    return _listener.get()


def tracked(items: Sequence[Item], step: str) -> Iterator[Item]:
    """Yield the items, and report each as progress in one step."""
    for done, item in enumerate(items):
        report(step, done, len(items))
        yield item
