"""What every correlation carries: its source, its tested ranges, and a check of its input."""

from __future__ import annotations

import functools
import inspect
import textwrap
from collections.abc import Callable, Mapping
from types import MappingProxyType
from typing import Any, ParamSpec, Protocol, cast

import numpy as np

from hxdesign._arrays import Array, Values
from hxdesign.errors import refuse

Arguments = ParamSpec("Arguments")


class Correlation(Protocol[Arguments]):
    source: str
    ranges: Mapping[str, tuple[float, float]]

    def formula(self, *args: Arguments.args, **kwargs: Arguments.kwargs) -> Array:
        """Compute the same without checking the input, for inner loops."""

    def __call__(self, *args: Arguments.args, **kwargs: Arguments.kwargs) -> Array: ...


def correlation(
    source: str, **ranges: tuple[float, float]
) -> Callable[[Callable[Arguments, Values]], Correlation[Arguments]]:
    """Give a formula its source and its tested ranges, as attributes and in its help, and check its input.

    Each argument that is annotated `Values` must be finite and positive, and a quality must be under 1.
    """

    def decorate(formula: Callable[Arguments, Values]) -> Correlation[Arguments]:
        signature = inspect.signature(formula)

        @functools.wraps(formula)
        def checked(*args: Any, **kwargs: Any) -> Array:
            bound = signature.bind(*args, **kwargs)
            for name, value in bound.arguments.items():
                if signature.parameters[name].annotation != "Values":
                    continue
                number = np.asarray(value, float)
                bound.arguments[name] = number
                high = 1 if name == "quality" else np.inf
                if not np.all((number > 0) & (number < high)):
                    raise refuse(f"is impossible in {formula.__name__}", f"give values between 0 and {high}", name)
            return np.asarray(formula(*bound.args, **bound.kwargs))[()]

        checked.__dict__.update(source=source, ranges=MappingProxyType(ranges), formula=formula)
        checked.__doc__ = _with_notes(inspect.getdoc(formula) or "", source, ranges)
        return cast(Correlation[Arguments], checked)

    return decorate


def _with_notes(docstring: str, source: str, ranges: Mapping[str, tuple[float, float]]) -> str:
    """Put the source and the ranges before a docstring's examples, so that they are written down only once."""
    notes = ["Notes", "-----", *textwrap.wrap(f"Source: {source}.", 110)]
    if ranges:
        notes += ["", "Tested ranges, in SI:", ""]
        notes += [f"- {name}: {low:g} to {high:g}" for name, (low, high) in ranges.items()]
    before, heading, examples = docstring.partition("\n\nExamples\n")
    return before + "\n\n" + "\n".join(notes) + heading + examples
