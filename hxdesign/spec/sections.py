"""The sections of a spec. Each field's docstring is its help in the JSON schema."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Annotated, Any, Literal

from pydantic import BeforeValidator, Field, create_model
from pydantic.json_schema import SkipJsonSchema

from hxdesign.errors import refuse
from hxdesign.fluids.liquids import LiquidName
from hxdesign.spec.records import charge_record
from hxdesign.tubes.catalogue import TubeName
from hxdesign.tubes.custom import CustomSurface
from hxdesign.tubes.inside import Inside
from hxdesign.tubes.materials import MaterialName
from hxdesign.tubes.wall import Wall, Weight
from hxdesign.units.fields import (
    Charge,
    Concentration,
    Conductivity,
    Cost,
    Diameter,
    Factor,
    File,
    Flow,
    Model,
    Parsed,
    Temperature,
    Text,
    WaterFlow,
    choice,
    count,
    name_key,
    quantity,
    read_price,
    write_price,
)
from hxdesign.units.values import Price

MAX_ROWS = 300
MAX_COLUMNS = 500
MAX_TUBES = 30_000
MAX_PASSES = 8
MAX_SLICES = 200
MAX_SUPPORTS = 200
MAX_STOCK_BUNDLES = 200
SHORTEST_TUBE = 0.01
LONGEST_TUBE = 100.0
LARGEST_SHELL = 10.0
Length = Annotated[float, quantity("length", SHORTEST_TUBE, LONGEST_TUBE)]
Velocity = Annotated[float, quantity("velocity", 0, 20)]
PressureDrop = Annotated[float, quantity("pressure difference", 1, 1e8)]
Gap = Annotated[float, quantity("diameter", 0, 0.5)]
_SHELL = quantity("diameter", 0.02, LARGEST_SHELL)
ShellDiameter = Annotated[float, _SHELL]
_SHAPES = {"circular": "round", "rectangle": "rectangular"}
_LAYOUTS = {"staggered": "triangular", "triangle": "triangular", "inline": "square", "aligned": "square"} | {
    f"{angle}{unit}": layout
    for angle, layout in ((30, "triangular"), (60, "triangular"), (90, "square"))
    for unit in ("", "deg", "degrees")
}


def _read_flooded_rows(value: Any, context: Mapping[str, Any]) -> Any:
    word = name_key(value)
    if word in ("all", "auto"):
        return word
    return count(0, MAX_ROWS).read(value, context)


def _read_surface(value: Any, context: Mapping[str, Any]) -> CustomSurface:
    if not isinstance(value, CustomSurface):
        raise refuse("takes an hxdesign.CustomSurface, from Python only", "in a file, use tube.file")
    return value


class Refrigerant(Model):
    fluid: Text
    """Any usual spelling: R134a, r-134a, propane, R717."""
    saturation_temperature: Temperature | None = None
    """In a tube-in-tube exchanger, at the compressor's end."""
    saturation_pressure: Annotated[float, quantity("pressure", 1, 3e7)] | None = None
    """In place of the temperature. Absolute, unless the unit is psig, barg or kPag."""
    approach: Annotated[float, quantity("temperature difference", 0.001, 100)] | None = None
    """Between the leaving water and saturation, in place of the saturation temperature."""
    recirculation_ratio: Annotated[float, quantity("number", 1, 1000)] | None = None
    """Liquid fed to the top row over liquid evaporated."""
    feed_flow: Flow | None = None
    """Liquid fed to the top row. With neither this nor the ratio, the least that keeps every cell wet."""
    charge: Charge | None = None
    """In a lone evaporator with a pool: a mass, or a share of the design's like 90 %. It sets the pool's level."""
    inlet_quality: Annotated[float, quantity("fraction", 0, 0.95)] = 0
    """Flash gas entering an evaporator, by mass."""
    superheat: Annotated[float, quantity("temperature difference", 0, 400)] = 0
    """Of the vapour entering a condenser."""
    subcooling: Annotated[float, quantity("temperature difference", 0, 100)] = 0
    """Of the liquid leaving a condenser. `size` chooses the subcooler that gives it."""
    gas_pressure: Annotated[float, quantity("refrigerant pressure drop", 0, 1e7)] = 0
    """Partial pressure of non-condensable gas at a condenser's tubes. The saturation temperature is of the whole."""
    oil: Annotated[float, quantity("fraction", 0, 0.03)] | None = None
    """Share of the liquid in an evaporator, by mass."""
    fouling: Annotated[float, quantity("resistance", 0, 1)] = 0
    """On the refrigerant's side, on the nominal area."""
    properties: File | None = None
    """Your own CSV or xlsx table of saturation properties, relative to the spec."""


class Water(Model):
    fluid: LiquidName = "water"
    """What flows in the tubes: water, a glycol, sea water or a brine."""
    concentration: Concentration | None = None
    """By mass, or like '30 % by volume'. Of sea water, its salinity (3.5 %)."""
    inlet_temperature: Temperature | None = None
    """With a duty, any two of the inlet, the outlet and the flow will do."""
    outlet_temperature: Temperature | None = None
    """Of the water as it leaves the last pass."""
    flow: WaterFlow | None = None
    """By mass, by volume at the inlet, or per duty like 2.4 gpm/ton."""
    fouling: Annotated[float, quantity("resistance", 0, 1)] | None = None
    """On the water-side area. AHRI's allowance if left out."""


class Tube(Model):
    type: TubeName | None = None
    """A built-in tube."""
    file: File | None = None
    """A tube file, relative to the spec."""
    outer_diameter: Diameter | None = None
    """Over the fins. Given alone, it keeps the tube's wall thickness."""
    inner_diameter: Diameter | None = None
    """The nominal bore, in place of the tube's own."""
    wall: Wall | None = None
    """Under the fins, in place of the bore: a thickness, or like 18 BWG."""
    weight: Weight | None = None
    """Mass per length, in place of the one that follows from the dimensions."""
    material: MaterialName | None = None
    """Of the wall, in place of the tube's own. It sets the conductivity and the density."""
    conductivity: Conductivity | None = None
    """Of the wall, in place of the material's."""
    inside: Inside | None = None
    """`smooth`, `ribbed`, or a maker's figures like {sieder_tate: 0.068}. The tube's own, if left out."""
    outside_factor: Factor = 1
    """Multiplier on the refrigerant-side coefficient."""
    activated: bool = False
    """Take the best case of a coating whose cavities were activated at high flux."""
    price: Cost | None = None
    """Cost per length or per mass, like 12 USD/m or 6.5 USD/lb."""
    surface: SkipJsonSchema[Annotated[CustomSurface, Parsed(_read_surface, dict)] | None] = Field(None, exclude=True)


class Bundle(Model):
    shape: Annotated[str, choice("rectangular", "round", "segment", aliases=_SHAPES, what="shape")] = "rectangular"
    """A segment is an evaporator whose pool fills the bottom of its shell, with any film standing over it."""
    rows: Annotated[int, count(1, MAX_ROWS)] | None = None
    """Tubes in each vertical stack. In a round bundle, the most in any."""
    columns: Annotated[int, count(1, MAX_COLUMNS)] | None = None
    """Vertical stacks. In a round bundle, the most there may be; in a segment, the most of its film."""
    tube_count: Annotated[int, count(1, MAX_TUBES)] | None = None
    """Tubes of a round bundle or a segment."""
    shell_diameter: ShellDiameter | None = None
    """Bore of a given shell. A round bundle with no tube count is rated full."""
    passes: Annotated[int, count(1, MAX_PASSES)] | None = None
    """Times that the water runs the length of the bundle. `size` chooses them if they are left out."""
    length: Length | None = None
    """Heated length of one tube."""
    layout: Annotated[str, choice("triangular", "square", aliases=_LAYOUTS, what="layout")] = "triangular"
    """Whether the rows of tubes are staggered or in line."""
    pitch_ratio: Annotated[float, quantity("number", 1.05, 5)] = 1.25
    """Tube pitch over outer diameter."""
    pitch: Annotated[float, quantity("diameter", 0.002, 1)] | None = None
    """In place of the ratio."""
    pass_layout: Annotated[str, choice("even", "rows", what="pass layout")] | None = None
    """Equal passes, or passes of whole rows. A rectangle's are of rows, and any other's even, if left out."""
    pass_lane: Gap = 0.012
    """The clear gap between tubes at a partition."""
    shell_clearance: Gap = 0.010
    """Between the tubes and the shell."""
    distributor: Annotated[str, choice("even", "matched", what="distributor")] = "even"
    """The same feed to every column, or each column's own load and an equal surplus."""
    subcooler_tubes: Annotated[int, count(0, MAX_TUBES)] | None = None
    """Bottom tubes of a condenser that subcool its liquid. They are part of the count."""
    water_inlet: Annotated[str, choice("bottom", "top", what="side")] = "bottom"
    """The side of the bundle that holds the first pass."""
    flooded_rows: Annotated[
        int | Literal["all", "auto"],
        Parsed(_read_flooded_rows, lambda: {"anyOf": [{"type": "integer", "minimum": 0}, {"enum": ["all", "auto"]}]}),
    ] = 0
    """Bottom rows that stand in a pool, or `all`. With `auto`, `size` takes the fewest that keep the film wet."""
    maldistribution: Annotated[float, quantity("fraction", 0, 0.95)] = 0
    """The feed runs from this much under the mean at one side to this much over it at the other."""
    fed_share: Annotated[float, quantity("fraction", 0.05, 1)] = 1
    """The share of the film's length that the distributor feeds. The rest is dry, and its water still flows."""
    plugged_tubes: Annotated[int, count(0, MAX_TUBES)] = 0
    """Tubes that are blocked, spread evenly over the bundle."""


class _Named(Model):
    name: Text = ""


# A stock bundle has the keys of a bundle with no defaults, because one that it leaves out keeps the spec's value.
_UNSET: dict[str, Any] = {
    name: (info.rebuild_annotation() | None, Field(None, description=info.description))
    for name, info in Bundle.model_fields.items()
}
if TYPE_CHECKING:
    StockBundle = _Named
else:
    StockBundle = create_model("StockBundle", __base__=_Named, __module__=__name__, **_UNSET)


class TubeInTube(Model):
    circuits: Annotated[int, count(1, MAX_TUBES)] | None = None
    """Tubes in parallel, each in its own annulus."""
    length: Length | None = None
    """Heated length of one circuit."""
    annulus_diameter: Diameter | None = None
    """Bore of the outer tube. 6 mm over the inner tube's diameter if left out."""
    outlet_quality: Annotated[float, quantity("fraction", 0, 1)] | None = None
    """100 % in an evaporator and 0 in a condenser if left out."""
    inlet_quality: Annotated[float, quantity("fraction", 0.01, 1)] | None = None
    """Of a condenser (100 % if left out). An evaporator's is refrigerant.inlet_quality."""


def _read_shell(value: Any, context: Mapping[str, Any]) -> str | tuple[float, ...]:
    if isinstance(value, str) and value.strip()[:1].isalpha():
        return str(choice("standard", "standard-inch", "least", what="shell").read(value, context))
    listed = value if isinstance(value, list | tuple) else [value]
    if not 0 < len(listed) <= 200:
        raise refuse("has no shells, or too many", "list 1 to 200 bores, or write 'standard'")
    return tuple(sorted(_SHELL.read(bore, context) for bore in listed))


def _write_shell(shell: str | tuple[float, ...]) -> Any:
    return shell if isinstance(shell, str) else [_SHELL.write(bore) for bore in shell]


def _read_steel_price(value: Any, context: Mapping[str, Any]) -> Price:
    price = read_price(value, context)
    if not isinstance(value, str | Price | dict):
        return Price(0.0, "", price.per_metre)
    if price.per_kilogram is None:
        raise refuse("is not per mass", "write it like '4 USD/kg' or '1.8 USD/lb'")
    return price


NozzleBore = Annotated[float, quantity("diameter", 0.005, 3)]
DesignPressure = Annotated[float, quantity("pressure", 1.02e5, 3e7)]


class BuiltNozzle(Model):
    bore: NozzleBore
    number: Annotated[int, count(1, 10_000)] = 1


class BuiltTray(Model):
    holes: Annotated[int, count(1, 10**9)]
    hole_diameter: Annotated[float, quantity("diameter", 1e-7, 10)]


class TrayOptions(Model):
    head: Annotated[float, quantity("diameter", 0.002, 1)] = 0.05
    """Depth of liquid in the distributor at full load."""
    hole_pitch: Annotated[float, quantity("diameter", 0.002, 1)] | None = None
    """Along each column. If left out, Taylor's wavelength, or more where the holes would be under 1.5 mm."""
    tilt: Annotated[float, quantity("diameter", 0, 0.2)] = 0.006
    """How far one end of the tray may lie above the other."""


class VesselDesignPoint(Model):
    """The conditions that a lone vessel's spec stated when its shell was chosen."""

    refrigerant: Text
    duty: Annotated[float, quantity("power", 1, 1e9)] | None = None
    saturation: Temperature | None = None
    inlet: Temperature | None = None
    outlet: Temperature | None = None
    water: WaterFlow | None = None


class DesignCharge(Model):
    """The refrigerant that a machine holds at its design point, with any pool at the level that it was built for."""

    mass: Annotated[float, quantity("mass", 0, 1e12)]
    found_for: Text
    """A checksum of the hardware and the fluid. If one of them changes, the mass is found again."""

    @classmethod
    def of(cls, mass: float, room: str) -> DesignCharge:
        return cls(mass=mass, found_for=charge_record(room, mass))

    def mass_in(self, room: str) -> float | None:
        return self.mass if self.found_for == charge_record(room, self.mass) else None


class Built(Model):
    """What was chosen at the design point, so that no other point changes it."""

    shell: Annotated[float, quantity("diameter", 0.01, 1e4)]
    design_pressure: DesignPressure
    supports: Annotated[int, count(0, MAX_SUPPORTS)]
    water: BuiltNozzle
    vapour: BuiltNozzle
    liquid_inlet: BuiltNozzle | None = None
    liquid_outlet: BuiltNozzle | None = None
    eliminator_width: Annotated[float, quantity("diameter", 1e-9, 1e4)] | None = None
    """Of the mist eliminator's pads together. It is left out where there are none."""
    tray: BuiltTray | None = None
    chosen_for: Text | None = None
    """A checksum of the tube, the bundle and the vessel. If one of them changes, all of this is chosen again."""
    design: VesselDesignPoint | None = None
    """Where it would be chosen again. In a chiller, the compressor has the design point."""
    charge: DesignCharge | None = None
    """Of a lone evaporator that has a pool. In a chiller, the design point has the charge of the whole."""


class Vessel(Model):
    """Asks for the shell, supports, nozzles, mass and charge. They are preliminary."""

    shell: Annotated[
        str | tuple[float, ...], Parsed(_read_shell, lambda: {"type": ["string", "array"]}, _write_shell)
    ] = "standard"
    """`standard`, `standard-inch`, the `least` that holds everything, or a list of your own bores."""
    distributor_height: Gap = 0.1
    """Room above an evaporator's top row."""
    design_pressure: DesignPressure | None = None
    """Absolute, unless the unit is gauge. Saturation at 50 °C if left out."""
    supports: Annotated[int, count(0, MAX_SUPPORTS)] | None = None
    """Plates between the tube sheets. As many as the spans and vibration need, if left out."""
    water_nozzle: NozzleBore | None = None
    """Bore. The least standard pipe that will do, if left out."""
    vapour_nozzle: NozzleBore | None = None
    """Bore. If left out, the least standard pipe that keeps within limits.max_vapour_loss."""
    vapour_loss: Annotated[float, quantity("number", 0, 100)] | None = None
    """Velocity heads lost between the shell and the compressor: 0.75 in suction and 1.5 in discharge if left out."""
    mist_eliminator: Annotated[str, choice("mesh", "none", what="mist eliminator")] | None = None
    """Over an evaporator's bundle. If left out it is mesh, unless the vessel was built without one."""
    souders_brown: Annotated[float, quantity("velocity", 0.005, 1)] | None = None
    """The constant K that limits the rising vapour, in place of the eliminator's own."""
    tray: TrayOptions = TrayOptions()
    """The distributor over a film."""
    steel_price: Annotated[Price, Parsed(_read_steel_price, lambda: {"type": "string"}, write_price)] | None = None
    """Fabricated, per mass."""
    built: Built | None = None
    """What `size` writes. It is chosen again if the bundle or the tube changes."""


class Limits(Model):
    min_water_velocity: Velocity = 0.9
    """In the tubes of the slowest pass. Slow water fouls them."""
    max_water_velocity: Annotated[float, quantity("velocity", 0.01, 20)] = 3.0
    """In the tubes of the fastest pass. Fast water erodes them."""
    max_pressure_drop: PressureDrop = 90e3
    """Of the water."""
    max_length: Length | None = None
    """6 m if left out, unless the spec gives a length or stock lengths."""
    stock_lengths: Annotated[
        tuple[Length, ...], BeforeValidator(lambda value: [value] if isinstance(value, str | float | int) else value)
    ] = ()
    """The only lengths of tube that `size` may choose."""
    stock_bundles: Annotated[tuple[StockBundle, ...], Field(max_length=MAX_STOCK_BUNDLES)] = ()
    """Standard bundles for `size` to choose among. Each has keys of `bundle`, and may have a `name`."""
    max_shell_diameter: ShellDiameter | None = None
    """The widest bore that the shell may have."""
    max_aspect_ratio: Annotated[float, quantity("number", 1.1, 1000)] | None = None
    """Height over width of a rectangular bundle, or the reverse. 2 if left out."""
    max_vapour_velocity: Annotated[float, quantity("velocity", 0.001, 1000)] | None = None
    """Leaving a falling film. If left out, that which blows a drop past the next tube, unless that leaves no design."""
    max_refrigerant_pressure_drop: Annotated[float, quantity("refrigerant pressure drop", 1, 1e8)] | None = None
    """In a tube-in-tube exchanger."""
    max_vapour_loss: Annotated[float, quantity("temperature difference", 0.001, 20)] = 0.1
    """Saturation temperature that a vessel's vapour nozzle and its line may lose."""
    overdesign: Annotated[float, quantity("fraction", 0, 3)] = 0
    """Spare area to size for."""
    wetting_margin: Annotated[float, quantity("fraction", 0, 3)] = 0.1
    """Film flow to keep above the dryout threshold."""
    allow_dryout: bool = False
    """Whether `size` may choose a film that partly dries."""


class ModelOptions(Model):
    slices: Annotated[int, count(1, MAX_SLICES)] | None = None
    """Cells along a tube: 8 in a bundle and 20 in a tube-in-tube exchanger if left out."""
    dryout: Annotated[str, choice("capped", "published", what="method")] = "capped"
    """Whether a drying film's coefficient is capped at the wet one, or is as the paper published it."""
    threshold_reynolds: Annotated[float, quantity("number", 1, 2e4)] | None = None
    """Film Re at which dryout starts, in place of the tube's."""
    threshold_factor: Factor = 1
    """Multiplier on that threshold."""
    water_side_factor: Factor = 1
    """Multiplier on the water-side coefficient."""
    row_exponent: Annotated[float, quantity("number", 0, 0.5)] | None = None
    """n in the mean h·N^-n of a condensing column, in place of the tube's."""
    film_evaporation: Annotated[str, choice("jin", "zhao", what="method")] = "jin"
    """Whose pair of equations gives a smooth tube in a film, wet and drying."""
    pool_boiling: Annotated[str, choice("jung", "cooper", what="method")] = "jung"
    """The correlation for a smooth tube in a pool."""
    condensation: Annotated[str, choice("tube", "kang", "kang-published", "beatty-katz", what="method")] = "tube"
    """The curve of a finned tube: its own, or another to see how much rests on that choice."""
    water_friction: Annotated[str, choice("petukhov", "kang", what="method")] = "petukhov"
    """The correlation for friction in a smooth bore."""
    flow_boiling: Annotated[str, choice("liu-winterton", "kandlikar", what="method")] = "liu-winterton"
    """The correlation for boiling inside a tube in tube."""
    flow_condensation: Annotated[str, choice("cavallini", "shah", what="method")] = "cavallini"
    """The correlation for condensing inside a tube in tube."""


class KeptWarning(Model):
    code: Text
    message: Text


class Calibrated(Model):
    """What `calibrate` fitted this spec to. It changes no figure."""

    source: Text
    tube: Text
    fitted: tuple[Text, ...]
    points: Annotated[int, count(1, 10**7)]
    duty: tuple[Annotated[float, quantity("power", 0, 1e9)], Annotated[float, quantity("power", 0, 1e9)]]
    error: Annotated[float, quantity("temperature difference", 0, 1000)]
    """Root mean square, of the saturation temperature."""
    warnings: tuple[KeptWarning, ...] = ()
    """Of the calibration. Every result of this spec repeats them."""
