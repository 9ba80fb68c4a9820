"""From the dotted keys of a user's table to the named arrays of operating points."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from hxdesign._arrays import Values
from hxdesign.machines.points import OperatingPoints
from hxdesign.spec.conditions import FIELDS, kind_of
from hxdesign.spec.editing import SATURATION_KEYS, SIDES, by_side

VESSEL_KEYS = frozenset(FIELDS)
POWER_MULTIPLIER = "compressor.power_multiplier"
_OF_A_COMPRESSOR = ("efficiency", "cop", "fixed_loss", "flow_loss", "speed_loss", "least_lift", "design.loss_scale")
COMPRESSOR_KEYS = frozenset((POWER_MULTIPLIER, *(f"compressor.{name}" for name in _OF_A_COMPRESSOR)))
_SUPPLIED_BY_THE_CYCLE = {
    "duty",
    *SATURATION_KEYS,
    "refrigerant.superheat",
    "refrigerant.subcooling",
    "refrigerant.inlet_quality",
    "refrigerant.charge",
}
CHILLER_KEYS = frozenset(
    (
        "capacity",
        "heating_capacity",
        "charge",
        *COMPRESSOR_KEYS,
        *(f"{side}.{key}" for side in SIDES for key in VESSEL_KEYS - _SUPPLIED_BY_THE_CYCLE),
    )
)


def with_columns(points: OperatingPoints, columns: Mapping[str, Values], example: Mapping[str, Any]) -> OperatingPoints:
    """The points with a table's columns, which are in SI under some of VESSEL_KEYS or CHILLER_KEYS.

    A water's flow that is in `example` is of the kind that it has there: by mass, by volume or per ton.
    """
    for key, values in columns.items():
        prefix, own_key = by_side(key)
        if key in ("capacity", "heating_capacity"):
            points = points.with_load(key, values)
        elif key == "charge" or key in COMPRESSOR_KEYS:
            points = points.given(**{key.rpartition(".")[2]: values})
        else:
            fields: dict[str, Any] = {FIELDS[own_key]: values}
            if "flow" in fields and key in example:
                fields["flow_kind"] = kind_of(example[key])
            points = points.with_vessel(prefix.rstrip(".") or next(iter(points.vessels)), **fields)
    return points
