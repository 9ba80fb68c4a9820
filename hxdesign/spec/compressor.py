"""The compressor's section of a chiller's spec, and the families of compressor that it may name."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from typing import Annotated, Any, NamedTuple

import numpy as np
from pydantic import model_validator

from hxdesign._arrays import Values
from hxdesign.errors import quoted, refuse
from hxdesign.spec.sections import DesignCharge
from hxdesign.units.fields import Factor, Model, Parsed, Temperature, Text, WaterFlow, choice, count, name_key, quantity
from hxdesign.units.kinds import TON
from hxdesign.units.numbers import split_number


class Family(NamedTuple):
    """The constants of a type of compressor, fitted to makers' curves of 157 chillers as docs/chiller.md says."""

    fixed_loss: float
    flow_loss: float
    speed_loss: float
    volume_gain: float
    """The suction volume that it gains for each share of head that it is spared."""
    efficiency: float
    highest_head: float
    """The highest head in those curves, over the design's."""
    doubt: float
    """The logarithm of the power is in doubt by this much, for each unit of distance from a point that is known.

    It is the figure that holds four in five of the points of those curves.
    """


FAMILIES = {
    "centrifugal": Family(
        fixed_loss=0.13, flow_loss=0.39, speed_loss=0.0, volume_gain=0.5, efficiency=0.72, highest_head=1.04, doubt=0.31
    ),
    "centrifugal-vsd": Family(
        fixed_loss=0.0, flow_loss=0.15, speed_loss=0.15, volume_gain=0.1, efficiency=0.70, highest_head=1.04, doubt=0.69
    ),
    "screw": Family(
        fixed_loss=0.15, flow_loss=0.16, speed_loss=0.0, volume_gain=0.0, efficiency=0.65, highest_head=1.12, doubt=0.22
    ),
}
# The losses together may be at most this share of the design's power. What is left of it follows the head.
MOST_LOSS = 0.95
_OTHER_NAMES = {
    **dict.fromkeys(("centrifugal-vfd", "vsd centrifugal", "variable speed centrifugal"), "centrifugal-vsd"),
    **dict.fromkeys(("fixed speed centrifugal", "constant speed centrifugal"), "centrifugal"),
    "rotary screw": "screw",
}
EFFICIENCY = quantity("fraction", 0.1, 1)
_LOAD = quantity("fraction", 0, 2)
_COP = quantity("number", 1, 60)
# The COP that a number stands for, by its unit.
_AS_COP: dict[str, Callable[[float], float]] = {
    **dict.fromkeys(("kwton", "kwtr", "kwrt", "kwperton", "kwtonr", "kwtons"), lambda number: TON / 1000 / number),
    **dict.fromkeys(("eer", "btuwh", "btuhw"), lambda number: number * TON / 12_000),
    **dict.fromkeys(("cop", "ww", "kwkw"), lambda number: number),
}

Table = tuple[tuple[float, float], ...]


def _as_pair(row: Any) -> Any:
    """Turn a row that names its load and efficiency into a pair. Any other row is left as it is."""
    if isinstance(row, Mapping) and len(row) == 2:
        return [row.get("load"), row.get("efficiency")]
    return row


def _read_efficiency(value: Any, context: Mapping[str, Any]) -> float | Table:
    if isinstance(value, str) and re.search(r"(?i)kW ?(/|per)|EER|COP|Btu", value):
        raise refuse("is the compressor's isentropic efficiency", f"write 'cop: {quoted(value)[1:-1]}' in its place")
    if not isinstance(value, Mapping | list | tuple):
        return float(EFFICIENCY.read(value, context))
    rows: Any = value
    if isinstance(value, Mapping):
        rows = [(str(load).replace("_", " "), each) for load, each in value.items()]
    pairs = [_as_pair(row) for row in rows]
    if not pairs or any(not isinstance(pair, list | tuple) or len(pair) != 2 or None in pair for pair in pairs):
        raise refuse("is not a table by load", "write it like {100 %: 78 %, 50 %: 74 %, 25 %: 60 %}")
    table = sorted((_LOAD.read(load, context), EFFICIENCY.read(each, context)) for load, each in pairs)
    if len(dict(table)) < len(table):
        raise refuse("gives a load twice", "keep one efficiency for each load")
    return tuple(table)


def _write_efficiency(value: float | Table) -> Any:
    if isinstance(value, float):
        return EFFICIENCY.write(value)
    return {f"{100 * load:.12g} %": f"{100 * each:.12g} %" for load, each in reversed(value)}


def _read_cop(value: Any, context: Mapping[str, Any]) -> float:
    if isinstance(value, str):
        number, unit = split_number(value)
        if unit and name_key(unit) not in _AS_COP:
            raise refuse(f"{quoted(unit)} is not a unit of efficiency", "write a plain COP, or like '0.55 kW/ton'")
        value = _AS_COP[name_key(unit)](number) if unit and number > 0 else number
        if not unit and 0 < number < 1:
            raise refuse(f"{number:g} is too low for a COP", f"if it is in kW/ton, write '{number:g} kW/ton'")
    return float(_COP.read(value, context))


Cop = Annotated[float, Parsed(_read_cop, lambda: {"type": ["number", "string"]}, kind="number")]
Loss = Annotated[float, quantity("fraction", 0, MOST_LOSS)]


class DesignPoint(Model):
    """What the compressor was chosen for."""

    capacity: Annotated[float, quantity("capacity", 0.01, 5e8)]
    heating_capacity: Annotated[float, quantity("power", 1, 1e9)] | None = None
    """It is recorded where the heating is what was asked."""
    evaporator_inlet: Temperature
    evaporator_outlet: Temperature
    condenser_inlet: Temperature
    condenser_outlet: Temperature
    evaporator_flow: WaterFlow | None = None
    condenser_flow: WaterFlow | None = None
    refrigerant: Text | None = None
    stages: Annotated[int, count(1, 2)] | None = None
    """2 with an economiser. If that changes, the lift, the flows of refrigerant and the head are found again."""
    lift: Annotated[float, quantity("temperature difference", 0, 500)]
    mass_flow: Annotated[float, quantity("mass flow", 1e-9, 1e6)]
    volume_flow: Annotated[float, quantity("gas flow", 1e-12, 1e7)]
    """Both flows of refrigerant are at the suction."""
    head: Annotated[float, quantity("latent heat", 1, 1e8)] | None = None
    """Isentropic power over the mass flow. If it is left out, it and the flows are found again."""
    iplv: Cop | None = None
    loss_scale: Annotated[float, quantity("number", 0, 1000)] = 1
    """The multiplier on the losses that came nearest to that IPLV."""
    scaled_for: Text | None = None
    """A checksum of the compressor's keys. If one of them changes, the multiplier is found again."""
    charge: DesignCharge | None = None


class Compressor(Model):
    type: Annotated[str, choice(*FAMILIES, aliases=_OTHER_NAMES, what="compressor")] | None = None
    """It sets how the power follows the load and the lift, and the capacity in hand."""
    efficiency: (
        Annotated[
            float | Table,
            Parsed(
                _read_efficiency,
                lambda: {"type": ["number", "string", "object", "array"]},
                _write_efficiency,
                "fraction",
            ),
        ]
        | None
    ) = None
    """Overall isentropic at the design point, with the motor. With no type, it may be a table by load."""
    cop: Cop | None = None
    """At the design point, in place of the efficiency: a COP of cooling, or like 0.55 kW/ton."""
    iplv: Cop | None = None
    """The maker's IPLV or NPLV, as a COP or in kW/ton. The losses are scaled to meet it."""
    fixed_loss: Loss | None = None
    """The share of the design's power that is drawn at any load. The type's, if left out."""
    flow_loss: Loss | None = None
    """The share that follows the flow of refrigerant, but not the head. The type's, if left out."""
    speed_loss: Loss | None = None
    """The share that follows the cube of the speed. The type's if left out, or none if both other losses are stated."""
    power_multiplier: Factor = 1
    """Multiplier on the power at every point, to try a compressor that is better or worse than its model."""
    least_lift: Annotated[float, quantity("temperature difference", 0.5, 100)] | None = None
    """Between the saturation temperatures. If left out, 10 K, or the design's lift where that is less."""
    economiser: bool = False
    """A flash tank between two stages, at the geometric mean pressure."""
    suction_superheat: Annotated[float, quantity("temperature difference", 0, 50)] = 0
    """Of the vapour at the compressor's inlet, over the evaporator's saturation temperature."""
    design: DesignPoint | None = None
    """What `size` writes, so that the machine remembers its design point."""

    @model_validator(mode="before")
    @classmethod
    def _either_spelling(cls, value: Any) -> Any:
        if isinstance(value, dict) and "economizer" in value and "economiser" not in value:
            return {key.replace("economizer", "economiser"): item for key, item in value.items()}
        return value

    @property
    def _stages(self) -> int:
        return 2 if self.economiser else 1

    @property
    def _family(self) -> Family | None:
        return FAMILIES.get(self.type or "")

    @property
    def _has_losses(self) -> bool:
        """Whether its power follows the model of losses, and not an efficiency alone."""
        return bool(self.type) or any(loss is not None for loss in (self.fixed_loss, self.flow_loss, self.speed_loss))

    @property
    def _losses(self) -> tuple[float, float, float]:
        """The fixed loss, the flow loss and the speed loss: as stated, or else the type's."""
        family = self._family
        fixed, by_flow, by_speed = (family.fixed_loss, family.flow_loss, family.speed_loss) if family else (0, 0, 0)
        if self.fixed_loss is not None:
            fixed = self.fixed_loss
        if self.flow_loss is not None:
            by_flow = self.flow_loss
        if self.speed_loss is not None:
            return fixed, by_flow, self.speed_loss
        if self.fixed_loss is not None and self.flow_loss is not None:
            return fixed, by_flow, 0.0
        return fixed, by_flow, min(by_speed, max(MOST_LOSS - fixed - by_flow, 0))

    def efficiency_at(self, load: Values) -> Any:
        """The efficiency at a share of the design's load: as stated, or the type's usual one.

        A table is straight between its rows, and held at its ends.
        """
        if isinstance(self.efficiency, tuple):
            loads, efficiencies = np.array(self.efficiency).T
            return np.interp(load, loads, efficiencies)
        return self.efficiency or (self._family.efficiency if self._family else np.nan)
