"""How a result shows itself in a notebook.

Notebooks look for the method on the object, but reports lie above results. The package's top level supplies it here.
"""

from collections.abc import Callable

_renderers: list[Callable[[object], str]] = []


def set_renderer(renderer: Callable[[object], str]) -> None:
    _renderers[:] = [renderer]


def as_html(result: object) -> str:
    return _renderers[0](result)
