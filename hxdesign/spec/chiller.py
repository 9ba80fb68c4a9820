"""The spec of a whole chiller, and of each of its vessels as a spec of its own."""

from __future__ import annotations

import contextlib
import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Annotated, Any

import numpy as np
from pydantic import BeforeValidator, Field, model_validator

from hxdesign.errors import HxError, InputError, NoDesignError, quoted, refuse
from hxdesign.files.documents import Origin
from hxdesign.spec.editing import SIDES, given, keys_of, tube_by_name
from hxdesign.spec.model import OBJECTIVES, AnySpec, Spec, located
from hxdesign.spec.sections import (
    Bundle,
    Calibrated,
    Limits,
    ModelOptions,
    Refrigerant,
    Tube,
    TubeInTube,
    Vessel,
    Water,
)
from hxdesign.units.expressions import conversion
from hxdesign.units.fields import File, Model, Parsed, Text, choice, quantity
from hxdesign.units.values import FlowPerDuty, VolumeFlow, split_price, to_si

_EFFICIENCY, _LOAD = quantity("fraction", 0.1, 1), quantity("fraction", 0, 2)
_KEY = re.compile(r"\b(?=(?:refrigerant|water|tube|bundle|tube_in_tube|vessel|limits|model)\.[a-z])(?<![.\w])")
Table = tuple[tuple[float, float], ...]


def _read_efficiency(value: Any, context: Mapping[str, Any]) -> float | Table:
    if not isinstance(value, Mapping | list | tuple):
        return float(_EFFICIENCY.read(value, context))
    rows = (
        [(str(load).replace("_", " "), each) for load, each in value.items()] if isinstance(value, Mapping) else value
    )
    pairs = [
        [row.get("load"), row.get("efficiency")] if isinstance(row, Mapping) and len(row) == 2 else row for row in rows
    ]
    if not pairs or any(not isinstance(pair, list | tuple) or len(pair) != 2 or None in pair for pair in pairs):
        raise refuse("is not a table by load", "write it like {100 %: 78 %, 50 %: 74 %, 25 %: 60 %}")
    table = sorted((_LOAD.read(load, context), _EFFICIENCY.read(each, context)) for load, each in pairs)
    if len(dict(table)) < len(table):
        raise refuse("gives a load twice", "keep one efficiency for each load")
    return tuple(table)


def _write_efficiency(value: float | Table) -> Any:
    if isinstance(value, float):
        return _EFFICIENCY.write(value)
    return {f"{100 * load:.12g} %": f"{100 * each:.12g} %" for load, each in reversed(value)}


def _read_tariff(value: Any, context: Mapping[str, Any]) -> tuple[float, str]:
    """For each kWh, and the currency."""
    if isinstance(value, tuple | list) and len(value) == 2:
        amount, currency = to_si(value[0], "number"), str(value[1])
    elif isinstance(value, str):
        amount, currency, unit = split_price(value, "'0.12 USD/kWh'")
        amount *= 3.6e6 / conversion(unit, "energy")[0]
    else:
        amount, currency = to_si(value, "number"), ""
    if not 0 <= amount <= 1e9:
        raise refuse(f"{quoted(value)} is out of range", "give a price of zero or more")
    return amount, currency


def _counted(words: str, low: float, high: float) -> Parsed:
    """A number that may be followed by what it counts."""
    plain = quantity("number", low, high)

    def read(value: Any, context: Mapping[str, Any]) -> float:
        return float(plain.read(re.sub(rf"(?i)\s*({words})$", "", value) if isinstance(value, str) else value, context))

    return replace(plain, read=read)


class Fluid(Model):
    fluid: Text
    properties: File | None = None
    """Your own CSV or xlsx table of saturation properties, relative to the spec."""


class Compressor(Model):
    efficiency: Annotated[
        float | Table,
        Parsed(
            _read_efficiency, lambda: {"type": ["number", "string", "object", "array"]}, _write_efficiency, "fraction"
        ),
    ]
    """Overall isentropic, with the motor: one value, or a table by load."""
    economiser: bool = False
    """A flash tank between two stages, at the geometric mean pressure."""
    suction_superheat: Annotated[float, quantity("temperature difference", 0, 50)] = 0

    @model_validator(mode="before")
    @classmethod
    def _either_spelling(cls, value: Any) -> Any:
        if isinstance(value, dict) and "economizer" in value and "economiser" not in value:
            return {key.replace("economizer", "economiser"): item for key, item in value.items()}
        return value

    def efficiency_at(self, load: float) -> float:
        """A table is straight between its rows, and held at its ends."""
        return (
            self.efficiency
            if isinstance(self.efficiency, float)
            else float(np.interp(load, *np.array(self.efficiency).T))
        )


class Economics(Model):
    electricity: Annotated[
        tuple[float, str],
        Parsed(_read_tariff, lambda: {"type": "string"}, lambda price: "{:.14g} {}/kWh".format(*price)),
    ]
    """Like 0.12 USD/kWh."""
    hours: Annotated[float, _counted(r"(h|hrs?|hours)( ?(/|per|a) ?(a|yr?|year))?", 0, 8784)]
    """Each year, as hours at full load."""
    years: Annotated[float, _counted("a|yrs?|years?", 0, 100)]
    discount_rate: Annotated[float, quantity("fraction", 0, 0.5)] = 0
    pump_efficiency: Annotated[float, _EFFICIENCY] | None = None
    """70 % if left out."""


class SideRefrigerant(Refrigerant):
    fluid: Text = ""
    """The chiller's."""


class Side(Model):
    """A vessel, with the keys of a spec of its own. The cycle supplies its duty, superheat and quality."""

    name: Text = ""
    refrigerant: SideRefrigerant = Field(default_factory=SideRefrigerant)
    water: Water
    tube: Annotated[Tube, BeforeValidator(tube_by_name)]
    bundle: Bundle = Field(default_factory=Bundle)
    tube_in_tube: TubeInTube | None = None
    vessel: Vessel | None = None
    limits: Limits = Field(default_factory=Limits)
    model: ModelOptions = Field(default_factory=ModelOptions)
    objective: Annotated[str, choice(*OBJECTIVES, what="objective")] | None = None
    """The chiller's, if left out."""
    calibration: Calibrated | None = None


class ChillerSpec(AnySpec):
    """A compressor and both vessels. Frozen: `with_values` gives a changed copy."""

    kind: Annotated[str, choice("chiller", what="kind")]
    capacity: Annotated[float, quantity("capacity", 1, 5e8)]
    """Of cooling."""
    refrigerant: Fluid
    compressor: Compressor
    evaporator: Side
    condenser: Side
    economics: Economics | None = None
    objective: Annotated[str, choice(*OBJECTIVES, "life-cycle", what="objective")] = "area"
    """What `size` makes least. life-cycle also chooses the approaches that are left out."""


def key_kind(key: str) -> str | None:
    """The kind of quantity of a key of either kind of spec."""
    return keys_of(Spec).get(key) or keys_of(ChillerSpec).get(key)


def vessel_spec(chiller: ChillerSpec, side: str, duty: float) -> Spec:
    own: Side = getattr(chiller, side)
    objective = own.objective or {"life-cycle": "cost"}.get(chiller.objective, chiller.objective)
    refrigerant = Refrigerant.model_construct(**(vars(own.refrigerant) | vars(chiller.refrigerant)))
    name = own.name or f"{chiller.name}: {side}" * bool(chiller.name)
    values = {"kind": side, "name": name, "duty": duty, "refrigerant": refrigerant, "objective": objective}
    if isinstance(own.water.flow, FlowPerDuty):
        flow = VolumeFlow(own.water.flow.cubic_metres_per_second * chiller.capacity)
        values["water"] = own.water.model_copy(update={"flow": flow})
    spec = Spec.model_construct(**(given(own) | values))
    typed = {key.removeprefix(f"{side}."): text for key, text in chiller._origin.typed.items()}
    spec._origin = Origin(typed=typed | {"duty": typed.get("capacity", "") * (side == "evaporator")})
    return spec


def with_vessel(chiller: ChillerSpec, spec: Spec) -> ChillerSpec:
    """The chiller with this vessel's tube, geometry and feed."""
    sections = ("tube", "bundle", "tube_in_tube", "model", "calibration")
    values = {f"{spec.kind}.{section}": getattr(spec, section) for section in sections}
    feeds = ("feed_flow", "recirculation_ratio")
    return chiller.with_values(
        values | {f"{spec.kind}.refrigerant.{key}": getattr(spec.refrigerant, key) for key in feeds}
    )


def with_side(text: str, side: str) -> str:
    """The text with a vessel's keys as a chiller's spec has them."""
    return _KEY.sub(f"{side}.", text)


@contextlib.contextmanager
def within(chiller: ChillerSpec, side: str) -> Iterator[None]:
    """Errors of a vessel's own spec become the chiller's."""

    def key(field: str) -> str:
        shared = field in ("refrigerant.fluid", "refrigerant.properties") or field.partition(".")[0] in SIDES
        return "capacity" if field == "duty" else field if shared else f"{side}.{field}".rstrip(".")

    try:
        yield
    except InputError as error:
        problems = (p if p.file else replace(p, field=key(p.field)) for p in error.problems)
        raise located(chiller, *problems) from None
    except NoDesignError as error:
        ways = tuple(replace(way, key=key(way.key)) for way in error.ways_out)
        message, template = (f"The {side}: {with_side(text, side)}" for text in (str(error), error._template))
        nearest = error.nearest and replace(error.nearest, _no_design=template)
        renamed = NoDesignError(message, error.limits, nearest, ways)
        renamed._template = template
        raise renamed from None
    except HxError as error:
        raise type(error)(f"The {side}: {with_side(str(error), side)}") from None
