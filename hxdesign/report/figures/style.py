"""What the figures share."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from hxdesign._arrays import Array
from hxdesign.errors import printable_line
from hxdesign.units.display import Display

# Okabe and Ito's palette, which colour-blind readers can tell apart. Markers and dashes repeat the distinction.
BLUE = "#0072B2"
ORANGE = "#E69F00"
GREEN = "#009E73"
VERMILION = "#D55E00"
PURPLE = "#CC79A7"
SKY = "#56B4E9"
YELLOW = "#F0E442"
BLACK = "#000000"
COLOURS = (BLUE, ORANGE, GREEN, VERMILION, PURPLE, SKY, YELLOW, BLACK)
_MARKERS = "os^Dv<>PX"


def axes(ax: Axes | None) -> Axes:
    """The given axes, or new ones, in the style of all the figures."""
    if ax is None:
        from matplotlib import pyplot

        _, ax = pyplot.subplots(layout="constrained")
    ax.spines[["top", "right"]].set_visible(False)
    ax.set_axisbelow(True)
    return ax


def series(number: int) -> dict[str, Any]:
    """The colour and marker of a figure's nth curve. Yellow is left out, since it is faint on white."""
    colours = [colour for colour in COLOURS if colour != YELLOW]
    return {"color": colours[number % len(colours)], "marker": _MARKERS[number % len(_MARKERS)], "markersize": 3.5}


def literal(text: object, longest: int = 30) -> str:
    """A user's text, kept from matplotlib's maths and cut to a length that fits."""
    plain = printable_line(str(text))
    return (plain if len(plain) <= longest else plain[: longest - 1] + "…").replace("$", r"\$")


def converted(values: Iterable[float | None], kind: str, units: str) -> Array:
    return Display(units).convert(np.array(list(values), float), kind)


def label(name: str, kind: str, units: str) -> str:
    return Display(units).label(name, kind)


def legend_above(ax: Axes, columns: int = 3, **options: Any) -> None:
    ax.legend(
        loc="lower left",
        bbox_to_anchor=(0, 1),
        ncols=columns,
        frameon=False,
        borderaxespad=0.2,
        columnspacing=1,
        handletextpad=0.4,
        **options,
    )


def grid(ax: Axes, axis: Any = "both") -> None:
    ax.grid(axis=axis, color="0.9")
