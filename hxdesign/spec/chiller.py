"""The spec of a whole chiller, and of each of its vessels as a spec of its own."""

from __future__ import annotations

import contextlib
import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from hxdesign.errors import HxError, InputError, NoDesignError, keys_under, quoted, refuse
from hxdesign.files.documents import Origin, plain_key
from hxdesign.spec.compressor import EFFICIENCY, Compressor
from hxdesign.spec.editing import FEED_KEYS, OUTLET, SATURATION_KEYS, SIDES, given, keys_of, value_at
from hxdesign.spec.model import OBJECTIVES, AnySpec, Sections, Spec, located, needs_a_vessel_for_a_charge
from hxdesign.spec.records import checksum
from hxdesign.spec.sections import KeptWarning, Refrigerant, Vessel, Water
from hxdesign.spec.water import held_temperature, water_that_holds
from hxdesign.units.display import for_errors
from hxdesign.units.expressions import conversion
from hxdesign.units.fields import (
    Charge,
    File,
    Model,
    Parsed,
    Text,
    choice,
    count,
    fill_in,
    name_key,
    quantity,
    read_path,
)
from hxdesign.units.values import FlowPerDuty, VolumeFlow, split_price, to_si

_CAPACITY = quantity("capacity", 1, 5e8)
# A profile of hours is given as a name, as a file, or as the rows themselves.
Profile = str | Path | tuple[dict[str, Any], ...]
PROFILES = ("full-load", "iplv")
STANDARD_NAMES = ("551/591", "550/590")
_AHRI = {f"AHRI {name}": name for name in STANDARD_NAMES}
MAX_HOURS = 8784
# A first guess at a heat pump's cooling over its heating.
_USUAL_COOLING = 0.75
_JOULES_PER_KWH = 3.6e6
# Some points of a compressor, each as its mass flow and its head over the design's.
Shares = tuple[tuple[float, float], ...]
_SHARE = quantity("number", 0, 1000)
_MOST_LOGGED = 2000
_Lift = Annotated[float, quantity("temperature difference", 0, 500)]


def _read_capacity(value: Any, context: Mapping[str, Any]) -> float | str:
    is_most = isinstance(value, str) and name_key(value) in ("max", "maximum")
    return "max" if is_most else float(_CAPACITY.read(value, context))


def _write_capacity(value: float | str) -> Any:
    return value if isinstance(value, str) else _CAPACITY.write(value)


def _read_profile(value: Any, context: Mapping[str, Any]) -> Profile:
    if isinstance(value, list | tuple):
        if not 0 < len(value) <= MAX_HOURS or not all(isinstance(row, Mapping) for row in value):
            raise refuse("is not a list of operating points", "write it like [{load: 75 %, hours: 2000}]")
        return tuple({plain_key(key): cell for key, cell in row.items()} for row in value)
    if isinstance(value, Path) or (isinstance(value, str) and "." in value):
        return read_path(value, context)
    return str(choice(*PROFILES, aliases={"nplv": "iplv"}, what="profile").read(value, context))


def _write_profile(profile: Profile) -> Any:
    return profile.as_posix() if isinstance(profile, Path) else profile


def _read_tariff(value: Any, context: Mapping[str, Any]) -> tuple[float, str]:
    """Read a price of electricity as the price of a kWh and its currency."""
    if isinstance(value, tuple | list) and len(value) == 2:
        amount, currency = to_si(value[0], "number"), str(value[1])
    elif isinstance(value, str):
        amount, currency, unit = split_price(value, "'0.12 USD/kWh'")
        joules_per_unit = conversion(unit, "energy")[0]
        amount *= _JOULES_PER_KWH / joules_per_unit
    else:
        amount, currency = to_si(value, "number"), ""
    if not 0 <= amount <= 1e9:
        raise refuse(f"{quoted(value)} is out of range", "give a price of zero or more")
    return amount, currency


def _counted(words: str, low: float, high: float) -> Parsed:
    """Make the reader of a number that may be followed by what it counts, as in "15 years"."""
    plain = quantity("number", low, high)

    def read(value: Any, context: Mapping[str, Any]) -> float:
        if isinstance(value, str):
            value = re.sub(rf"(?i)\s*({words})$", "", value)
        return float(plain.read(value, context))

    return replace(plain, read=read)


def _read_shares(value: Any, context: Mapping[str, Any]) -> Shares:
    pairs = [pair.split() for pair in value.split(";")] if isinstance(value, str) else value
    is_a_list = isinstance(pairs, list | tuple) and len(pairs) <= _MOST_LOGGED
    if not is_a_list or any(not isinstance(pair, list | tuple) or len(pair) != 2 for pair in pairs):
        raise refuse(f"is not a list of up to {_MOST_LOGGED} pairs", "remove it, or run `calibrate` again")
    return tuple((_SHARE.read(flow, context), _SHARE.read(head, context)) for flow, head in pairs)


def _write_shares(pairs: Shares) -> str:
    return "; ".join(f"{flow:g} {head:g}" for flow, head in pairs)


class Fluid(Model):
    fluid: Text
    """Any usual spelling: R134a, r-134a, propane, R717."""
    properties: File | None = None
    """Your own CSV or xlsx table of saturation properties, relative to the spec."""


class Economics(Model):
    electricity: Annotated[
        tuple[float, str],
        Parsed(_read_tariff, lambda: {"type": "string"}, lambda price: "{:.14g} {}/kWh".format(*price)),
    ]
    """Like 0.12 USD/kWh."""
    hours: Annotated[float, _counted(r"(h|hrs?|hours)( ?(/|per|a) ?(a|yr?|year))?", 0, MAX_HOURS)] | None = None
    """Of running, each year. A profile that is a table has its own."""
    profile: Annotated[Profile, Parsed(_read_profile, lambda: {"type": ["string", "array"]}, _write_profile)] = (
        "full-load"
    )
    """How they are spent: `full-load`, `iplv`, or operating points with their hours, in a list or a file."""
    years: Annotated[float, _counted("a|yrs?|years?", 0, 100)]
    """The life over which the running cost is counted."""
    discount_rate: Annotated[float, quantity("fraction", 0, 0.5)] = 0
    """Each year, by which a later year's cost counts for less."""
    pump_efficiency: Annotated[float, EFFICIENCY] | None = None
    """70 % if left out."""


class SideRefrigerant(Refrigerant):
    fluid: Text = ""
    """The chiller's."""


class Side(Sections):
    """A vessel, with the keys of a spec of its own. The cycle supplies its duty, superheat and quality."""

    name: Text = ""
    refrigerant: SideRefrigerant = Field(default_factory=SideRefrigerant)
    objective: Annotated[str, choice(*OBJECTIVES, what="objective")] | None = None
    """The chiller's, if left out."""


class ChillerCalibrated(Model):
    """What `calibrate` fitted this compressor to. It sets how wide a range is, and changes no other figure."""

    source: Text
    points: Annotated[int, count(1, 10**7)]
    capacity: tuple[Annotated[float, _CAPACITY], Annotated[float, _CAPACITY]]
    error: Annotated[float, quantity("fraction", 0, 1000)]
    """The median, of the power, on held-out points where the log had enough."""
    lift: tuple[_Lift, _Lift] | None = None
    """The least and the most in the log, as `capacity` is."""
    logged: Annotated[Shares, Parsed(_read_shares, lambda: {"type": "string"}, _write_shares)] = ()
    """The points that the log has shown, each as its mass flow and its head over the design's, like '0.5 0.7; 1 1'."""
    warnings: tuple[KeptWarning, ...] = ()
    """Of the calibration. Every result of this spec repeats them."""


class ChillerSpec(AnySpec):
    """A compressor and both vessels. Frozen: `with_values` gives a changed copy.

    `load_spec` returns one for a file whose `kind` is "chiller", with every value in SI. docs/chiller.md describes the
    keys of each section.

    Attributes
    ----------
    format : int
        The version of the file's format, which is 1.
    name : str
        The title of its reports.
    kind : str
        Always "chiller".
    capacity : float, str or None
        The cooling that is asked, in W. For a machine that has a design point, "max" asks for the most that it can do.
    heating_capacity : float or None
        The heat that a heat pump's condenser is to give, in W, in place of `capacity`.
    charge : float or None
        The refrigerant that it is sealed with, in kg, or as a share of the design's if it was given like "90 %".
        It sets the level of the evaporator's pool.
    standard : str or None
        AHRI's standard for the IPLV, "550/590" or "551/591". If it is None, the nearer to the chiller's water is used.
    same_length : bool
        Whether `size` gives both vessels one length of tube.
    refrigerant : Fluid
        The `fluid` in both vessels, and any file of its `properties`.
    compressor : Compressor
        Its `type`, its `efficiency` as a fraction or its `cop`, and the `design` point that it was chosen for.
    evaporator, condenser : Side
        Each vessel, with the sections of a `Spec`. The cycle supplies its duty, superheat and quality.
    economics : Economics or None
        The price of `electricity` per kWh, the `hours` run each year and their `profile`, the `years` of life, and the
        `discount_rate` as a fraction.
    calibration : ChillerCalibrated or None
        The record of what `calibrate` fitted the compressor to.
    objective : str
        What `size` makes least: "area", "cost", "shell", "charge" or "life-cycle".

    Examples
    --------
    >>> import hxdesign as hx
    >>> chiller = hx.load_spec("examples/chiller.yaml")
    >>> print(f"{chiller.capacity / 1000:.0f} kW, {chiller.compressor.type}")
    1758 kW, centrifugal-vsd
    >>> chiller.with_values({"condenser.tube.type": "smooth"}).condenser.tube.type
    'smooth'
    """

    kind: Annotated[str, choice("chiller", what="kind")]
    capacity: Annotated[float | str, replace(_CAPACITY, read=_read_capacity, write=_write_capacity)] | None = None
    """Of cooling. Of a machine, `max` asks for the most that it can do."""
    heating_capacity: Annotated[float, quantity("power", 1, 1e9)] | None = None
    """Of a heat pump, in place of the capacity: the heat that the condenser gives."""
    charge: Charge | None = None
    """A mass, or a share of the design's like 90 %. If left out, the pool stays at the level that it was built for."""
    standard: Annotated[str, choice(*STANDARD_NAMES, aliases=_AHRI, what="standard")] | None = None
    """AHRI's, for the IPLV. The nearer to the chiller's water, if left out."""
    same_length: bool = False
    """Whether `size` gives both vessels one length of tube."""
    refrigerant: Fluid
    compressor: Compressor
    evaporator: Side
    condenser: Side
    economics: Economics | None = None
    calibration: ChillerCalibrated | None = None
    objective: Annotated[str, choice(*OBJECTIVES, "life-cycle", what="objective")] = "area"
    """What `size` makes least. life-cycle also chooses the approaches that are left out."""

    @model_validator(mode="after")
    def _with_a_vessel_for_its_charge(self) -> Self:
        if self.charge and needs_a_vessel_for_a_charge(self.evaporator):
            fill_in(self, evaporator=self.evaporator.model_copy(update={"vessel": Vessel()}))
        return self


def makes_hot_water(chiller: ChillerSpec) -> bool:
    return held_temperature(vars(chiller), "condenser") == OUTLET


def load_key(chiller: ChillerSpec) -> str:
    return "heating_capacity" if chiller.heating_capacity else "capacity"


def charge_key(spec: Spec | ChillerSpec) -> str:
    return "charge" if isinstance(spec, ChillerSpec) else "refrigerant.charge"


def nominal_capacity(chiller: ChillerSpec) -> float:
    """The cooling that is asked, or else one of about the right size, to check the vessels at or to start from."""
    if isinstance(chiller.capacity, float):
        return chiller.capacity
    if chiller.heating_capacity:
        return _USUAL_COOLING * chiller.heating_capacity
    return chiller.compressor.design.capacity if chiller.compressor.design else 1.0


def losses_checksum(chiller: ChillerSpec) -> str:
    """A checksum of every key that the scale on a compressor's losses depends on."""
    stated = {key: value for key, value in given(chiller.compressor).items() if key != "design"}
    # These two are conditions of running, which must be free to move the IPLV.
    del stated["suction_superheat"], stated["power_multiplier"]
    return checksum("compressor", stated | {"standard": chiller.standard})


def water_of(chiller: ChillerSpec, side: str) -> Water:
    """A vessel's water with only the two of its inlet, outlet and flow that hold."""
    water: Water = getattr(chiller, side).water
    changes = {key.removeprefix("water."): value for key, value in water_that_holds(vars(chiller), side).items()}
    return water.model_copy(update=changes) if changes else water


def key_kind(key: str) -> str | None:
    """The kind of quantity of a key of either kind of spec."""
    return keys_of(Spec).get(key) or keys_of(ChillerSpec).get(key)


def vessel_spec(chiller: ChillerSpec, side: str) -> Spec:
    """One of a chiller's vessels as a spec of its own. Its duty is the nominal capacity, until the cycle is known."""
    own: Side = getattr(chiller, side)
    water = water_of(chiller, side)
    if isinstance(water.flow, FlowPerDuty):
        rated = chiller.compressor.design.capacity if chiller.compressor.design else nominal_capacity(chiller)
        water = water.model_copy(update={"flow": VolumeFlow(water.flow.cubic_metres_per_second * rated)})
    values = {
        "kind": side,
        "name": own.name or (f"{chiller.name}: {side}" if chiller.name else ""),
        "duty": nominal_capacity(chiller),
        "refrigerant": Refrigerant.model_construct(**(vars(own.refrigerant) | vars(chiller.refrigerant))),
        "water": water,
        "objective": own.objective or ("cost" if chiller.objective == "life-cycle" else chiller.objective),
    }
    spec = Spec.model_construct(**(given(own) | values))
    typed = {key.removeprefix(f"{side}."): text for key, text in chiller._origin.typed.items()}
    typed["duty"] = typed.get("capacity", "") if side == "evaporator" else ""
    old_tubes = {key.removeprefix(f"{side}."): tube for key, tube in chiller._origin.old_tubes.items()}
    spec._origin = Origin(typed=typed, old_tubes=old_tubes)
    return spec


def without_targets(spec: Spec) -> Spec:
    """A vessel with its saturation temperature left to be found, and whatever subcooling it gives."""
    return spec.with_values(dict.fromkeys((*SATURATION_KEYS, "refrigerant.subcooling")))


def with_vessel(chiller: ChillerSpec, spec: Spec) -> ChillerSpec:
    """The chiller with this vessel's tube, geometry and feed."""
    keys = ("tube", "bundle", "tube_in_tube", "model", "calibration", *FEED_KEYS)
    return chiller.with_values({f"{spec.kind}.{key}": value_at(spec, key) for key in keys})


def as_chillers(chiller: ChillerSpec, side: str, error: HxError) -> HxError:
    """An error of a vessel's own spec, with its keys as the chiller's spec has them."""

    def key(field: str) -> str:
        if field == "duty":
            return load_key(chiller)
        if field == "refrigerant.charge":
            return "charge"
        is_shared = field in ("refrigerant.fluid", "refrigerant.properties") or field.partition(".")[0] in SIDES
        return field if is_shared else f"{side}.{field}".rstrip(".")

    if isinstance(error, InputError):
        problems = [each if each.file else replace(each, field=key(each.field)) for each in error.problems]
        return located(chiller, *problems)
    if not isinstance(error, NoDesignError):
        return type(error)(f"The {side}: {keys_under(side, error.args[0])}")
    template = f"The {side}: {keys_under(side, error._template)}"
    nearest = error.nearest and replace(error.nearest, _no_design=template)
    ways = tuple(replace(way, key=key(way.key)) for way in error.ways_out)
    renamed = NoDesignError(for_errors().render(template), error.limits, nearest, ways)
    renamed._template = template
    return renamed


@contextlib.contextmanager
def within(chiller: ChillerSpec, side: str) -> Iterator[None]:
    """Reword the errors of a vessel's own spec, raised inside this block, as the chiller's."""
    try:
        yield
    except HxError as error:
        raise as_chillers(chiller, side, error) from None
