"""How a saved machine tells that something which was chosen for it has gone stale.

Beside each choice, a spec keeps a checksum of the keys that it was chosen for. If those keys no longer give that
checksum, the choice is made again. It therefore does not matter whether they were changed in a text editor, by
`--set` or from Python.
"""

from __future__ import annotations

import math
import zlib
from collections.abc import Mapping
from typing import Any

from pydantic import BaseModel

from hxdesign.spec.editing import by_side

_HARDWARE_SECTIONS = ("tube", "bundle", "tube_in_tube", "vessel")
# These keys of those sections change no metal.
_NOT_METAL = (
    "tube.outside_factor",
    "tube.activated",
    "tube.price",
    "tube.surface",
    "tube.conductivity",
    "bundle.maldistribution",
    "bundle.plugged_tubes",
    "bundle.fed_share",
    "vessel.steel_price",
    "vessel.built",
)
# A number counts in steps of this share, so that the rounding of a file in US units changes no checksum.
_STEP = 2e-4


def is_hardware(key: str) -> bool:
    """Whether a dotted key, of a vessel or of a chiller, is one that a shell, nozzles and supports are chosen for."""
    if by_side(key)[1] == "limits.max_vapour_loss":
        return True
    section, *rest = by_side(key)[1].split(".")
    return section in _HARDWARE_SECTIONS and ".".join((section, *rest[:1])) not in _NOT_METAL


def metal_in(name: str, section: BaseModel) -> dict[str, Any]:
    """The hardware that a section states. Defaults are left out, so that a key of a later release changes nothing."""
    fields = type(section).model_fields
    stated = {f"{name}.{key}": value for key, value in vars(section).items() if value != fields[key].default}
    return {key: value for key, value in stated.items() if is_hardware(key)}


def checksum(subject: str, values: Mapping[str, Any]) -> str:
    """A short text that changes when any of the values does. It starts with `subject`, so it is never a number."""
    text = ";".join(f"{key}={_stepped(values[key])}" for key in sorted(values) if values[key] is not None)
    return f"{subject}-{zlib.crc32(text.encode(errors='replace')):08x}"


def charge_record(room: str, mass: float) -> str:
    """The checksum that stands beside a design's charge. `room` is that of the hardware and the fluid.

    It covers the mass too, since a mass that was typed over the record would be shown and would move no level.
    """
    return checksum("charge", {"room": room, "mass": mass})


def _stepped(value: Any) -> str:
    if isinstance(value, tuple):
        return ",".join(map(_stepped, value))
    if isinstance(value, BaseModel):
        return _stepped(tuple(vars(value).values()))
    if isinstance(value, float) and value > 0:
        return str(round(math.log(value) / _STEP))
    return str(value)
