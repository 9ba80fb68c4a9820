"""Which rule sets the size of a shell, and how much smaller the shell could be without it."""

from __future__ import annotations

import bisect
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from hxdesign._arrays import stacked
from hxdesign.errors import InputError
from hxdesign.geometry.layout import Layout
from hxdesign.geometry.outline import Outline, outline_of
from hxdesign.geometry.packing import segment
from hxdesign.vessel.pipes import SAME_BORE
from hxdesign.vessel.shell import Enclosure, Shells, next_shell
from hxdesign.vessel.vessels import Vessels


class Room(NamedTuple):
    """What a rule wants above the bundle: so much height, over any distributor and so much width beside it."""

    height: float
    width: float


class ShellRule(NamedTuple):
    name: str
    """It is "bundle", "distributor", "vapour" or "inlet". It is "spec" if the shell is larger than they need."""
    without: float | None
    """The shell that would do without that rule. There is none without the bundle."""


def shell_rule(vessels: Vessels, layout: Layout) -> ShellRule:
    """The rule that sets the first design's shell. Each rule wants the room of those before it, and some more."""
    width, height = (float(each[0]) for each in vessels.room)
    rooms = {"bundle": Room(0, 0)}
    if not vessels.derived.evaporator:
        rooms["inlet"] = Room(height, width)
    else:
        if distributor := float(vessels.distributor_width[0]):
            rooms["distributor"] = Room(height, 0)
        rooms["vapour"] = Room(height, width - distributor)

    assert vessels.derived.vessel
    choice = vessels.derived.vessel.shell
    shell = float(vessels.diameter[0])
    if not isinstance(choice, str) and shell <= choice[0] + SAME_BORE:
        # The spec's list has nothing smaller, so it cannot show what the rules need.
        choice = "standard"
    shells = {name: _least_shell(layout, vessels.derived.has_film, room, choice, shell) for name, room in rooms.items()}
    needed = max(shells.values())
    if shell > needed + SAME_BORE:
        return ShellRule("spec", needed)
    name = next(name for name, least in shells.items() if least == needed)
    return ShellRule(name, max((least for least in shells.values() if least < needed), default=None))


def _least_shell(layout: Layout, has_film: bool, room: Room, choice: Shells, built: float) -> float:
    """The least shell of the spec's `choice` that holds these tubes with this room above them."""
    if not layout.shell:
        return float(next_shell(np.array([_needed(layout, has_film, room)]), choice)[0])
    if _needed(layout, has_film, room) > built + SAME_BORE:
        return _needed(layout, has_film, room)
    # A segment's shape follows its shell, so it is laid out again in smaller ones.
    no_gaps = np.sqrt(4 / np.pi * layout.tube_count * layout.lattice.section)
    smaller = np.unique(next_shell(np.arange(no_gaps, built, 0.001), choice))
    shells = [*smaller[smaller < built - SAME_BORE].tolist(), built]

    def holds(shell: float) -> bool:
        other = _in_shell(layout, shell)
        return other is not None and _needed(other, has_film, room) <= shell + SAME_BORE

    return float(shells[bisect.bisect_left(shells, True, hi=len(shells) - 1, key=holds)])


@lru_cache(maxsize=256)
def _in_shell(layout: Layout, shell: float) -> Layout | None:
    """The same segment in another shell, or None if its tubes do not fit there."""
    has_film = layout.flooded_rows < layout.rows
    try:
        return segment(
            layout.arrangement, layout.tube_count, layout.passes, shell, len(layout.fed_columns) if has_film else None
        )
    except InputError:
        return None


def _needed(layout: Layout, has_film: bool, room: Room) -> float:
    if not room.height:
        return layout.size.shell
    outline = Outline(**stacked([outline_of(layout)], [1]))
    distributor = outline.film_width if has_film else np.zeros(1)
    return float(Enclosure(outline, distributor + room.width, room.height, layout.lattice.clearance).least()[0])
