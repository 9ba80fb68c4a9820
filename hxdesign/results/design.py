"""A result. Attribute names are the JSON keys, and end in their SI unit."""

from __future__ import annotations

from dataclasses import dataclass, field

from hxdesign._arrays import Array
from hxdesign.results.record import Notice, Record
from hxdesign.spec.model import Spec

Span = tuple[float | None, float | None]


@dataclass(frozen=True)
class TubeResult:
    name: str
    outer_diameter_m: float
    inner_diameter_m: float
    material: str
    conductivity_W_mK: float
    inside: str
    outside_factor: float


@dataclass(frozen=True)
class Geometry:
    shape: str
    """rectangular, round or tube-in-tube."""
    tube_count: int
    rows: int
    columns: int
    passes: int
    length_m: float
    area_m2: float
    shell_diameter_m: float
    """The least that holds the tubes, or the one given; the annulus of a tube-in-tube exchanger."""
    width_m: float | None
    height_m: float | None
    layout: str | None
    pitch_m: float | None
    flooded_rows: int
    metal_mass_kg: float
    cost: float | None
    currency: str | None
    plugged_tubes: int = 0
    """They are in the count and the metal, and not in the area."""
    subcooler_tubes: int = 0
    """They are in the count, in the area and in the first pass."""
    pass_layout: str | None = None
    film_columns: int | None = None
    """Of a segment, whose pool has more."""


@dataclass(frozen=True)
class PassResult:
    tubes: int
    inlet_temperature_K: float
    outlet_temperature_K: float
    velocity_m_s: float
    reynolds: float
    friction_Pa: float
    entry_Pa: float
    exit_Pa: float
    return_Pa: float


@dataclass(frozen=True)
class WaterResult:
    fluid: str
    flow_kg_s: float
    volume_flow_m3_s: float
    inlet_temperature_K: float
    outlet_temperature_K: float
    heat_capacity_J_kgK: float
    """Mean between inlet and outlet."""
    velocity_m_s: float
    """In the fastest pass."""
    pressure_drop_Pa: float
    fouling_m2K_W: float
    passes: tuple[PassResult, ...]


@dataclass(frozen=True)
class Charge:
    film_kg: float
    pool_kg: float
    vapour_kg: float
    total_kg: float
    if_flooded_kg: float | None
    """What the same evaporator bundle would hold with every row in the pool."""


@dataclass(frozen=True)
class RefrigerantResult:
    fluid: str
    saturation_pressure_Pa: float
    heat_per_kg_J_kg: float
    """Latent heat, and a condenser's superheat and subcooling."""
    feed_kg_s: float | None
    phase_change_kg_s: float
    liquid_out_kg_s: float
    total_flow_kg_s: float
    """Through the compressor, flash gas included."""
    recirculation_ratio: float | None
    wetting_margin: float | None
    """The least Re/Re_thr, less 1."""
    dryout_fraction: float
    vapour_velocity_m_s: float | None
    mass_flux_kg_m2s: float | None
    pressure_drop_Pa: float | None
    inlet_temperature_K: float
    outlet_temperature_K: float
    charge: Charge
    property_sources: dict[str, str]
    fouling_m2K_W: float = 0.0
    oil: float | None = None
    static_rise_K: float | None = None
    """Of the boiling point, at the bottom row of a pool."""
    subcooling_K: float | None = None


@dataclass(frozen=True)
class SubcoolerResult:
    tubes: int
    area_m2: float
    duty_W: float
    liquid_heat_capacity_J_kgK: float
    h_outside_W_m2K: float
    u_W_m2K: float
    ntu: float
    effectiveness: float
    most_subcooling_K: float
    """Saturation less the entering water."""


@dataclass(frozen=True)
class NozzleResult:
    name: str
    diameter_m: float
    velocity_m_s: float
    count: int
    nominal_size_in: float | None


@dataclass(frozen=True)
class VesselResult:
    """Preliminary: it sizes and warns, and replaces no code calculation."""

    shell_inner_diameter_m: float
    least_diameter_m: float
    """That holds the bundle and the room above it."""
    shell_thickness_m: float
    shell_pipe_size_in: float | None
    """None for rolled plate."""
    design_pressure_Pa: float
    tube_sheet_thickness_m: float
    supports: int
    support_span_m: float
    natural_frequency_Hz: float
    critical_velocity_m_s: float
    crossflow_velocity_m_s: float
    nozzles: tuple[NozzleResult, ...]
    nozzle_pressure_drop_Pa: float
    """Of the water, on top of `water.pressure_drop_Pa`."""
    charge_kg: float
    charge_parts_kg: dict[str, float]
    mass_kg: float
    """Dry, with the tubes."""
    steel_mass_kg: float
    cost: float | None
    """Of the tubes, and of the steel where it has a price too."""
    steel_cost: float | None
    currency: str | None


@dataclass(frozen=True)
class Resistances:
    """The parts of 1/U, on the nominal outer area."""

    refrigerant_m2K_W: float
    wall_m2K_W: float
    fouling_m2K_W: float
    """Of both sides."""
    water_m2K_W: float


@dataclass(frozen=True)
class Required:
    """The duty that was asked, where the saturation temperature was given too."""

    duty_W: float
    outlet_temperature_K: float
    lmtd_K: float
    u_W_m2K: float
    area_m2: float | None


@dataclass(frozen=True)
class Outcome:
    """The answer under another assumption. None for what was not asked, or has no solution."""

    duty_W: float | None
    saturation_temperature_K: float | None
    area_m2: float | None


@dataclass(frozen=True)
class Trust:
    """The band on the coefficients, and the answer at its two ends, least first. None where there is none."""

    outside_band: tuple[float, float]
    inside_band: tuple[float, float]
    share_in_range: float
    source: str
    notes: tuple[str, ...]
    duty_range_W: Span | None
    saturation_temperature_range_K: Span | None
    area_range_m2: Span | None
    stand_in: bool = False
    """Whether the tube has no figures of its own for this duty."""
    row_exponent: float | None = None
    row_exponent_band: tuple[float, float] | None = None
    at_kang_level: Outcome | None = None
    """Of a finned condenser, with `model.condensation: kang`."""
    _templates: tuple[str, ...] = field(default=(), repr=False, compare=False)
    """The notes, before their units are chosen."""


@dataclass(frozen=True)
class LimitResult:
    name: str
    value: float
    limit: float
    met: bool


@dataclass(frozen=True)
class RowResult:
    row: int
    pass_: int
    tubes: int
    regime: str
    duty_W: float
    film_reynolds: float
    threshold_reynolds: float | None
    heat_flux_W_m2: float
    h_outside_W_m2K: float
    h_inside_W_m2K: float
    wall_temperature_K: float
    water_temperature_K: float
    saturation_temperature_K: float
    dryout_fraction: float
    flow_mode: str | None
    quality: float | None


@dataclass(frozen=True)
class Alternative:
    label: str
    tube_count: int
    rows: int
    columns: int
    passes: int
    length_m: float
    area_m2: float
    pressure_drop_Pa: float
    shell_diameter_m: float


@dataclass(frozen=True)
class StockVerdict:
    name: str
    chosen: bool
    meets_limits: bool
    reason: str
    """In SI."""
    _template: str = field(default="", repr=False, compare=False)


@dataclass(frozen=True)
class Sizing:
    binding: tuple[str, ...]
    """Limits that keep the area from being smaller, the costliest first."""
    alternatives: tuple[Alternative, ...]
    stock_bundles: tuple[StockVerdict, ...] = ()
    """Why each of `limits.stock_bundles` was chosen or not."""


@dataclass(frozen=True)
class Assumption:
    """A triangular distribution of a multiplier, peaking at 1."""

    input: str
    low: float
    high: float


@dataclass(frozen=True)
class Uncertainty(Record):
    """The spread of the duty at the design's saturation temperature. P10 is the low one."""

    duty_p10_W: float
    duty_p50_W: float
    duty_p90_W: float
    target_duty_W: float
    chance_of_duty: float
    samples: int
    seed: int
    assumptions: tuple[Assumption, ...]
    confidence: float | None = None
    nominal_area_m2: float | None = None
    added_area_m2: float | None = None
    """Over the nominal design, to reach the confidence asked."""


@dataclass(frozen=True)
class Sheet:
    """The tube sheet, about the centre of its shell. The arrays have one entry for each tube."""

    diameter: float
    x: Array
    y: Array
    row: Array
    pass_: Array
    subcools: Array
    partitions: list[Array]
    subcooler_cover: Array | None
    """Lines, as (point, x and y)."""
    level: float | None
    """Of the liquid."""
    room: tuple[float, float, float] | None
    """Width, bottom and top of the distributor, or of the room for an impingement plate."""


@dataclass(frozen=True)
class Drawing:
    """Arrays for the figures."""

    wetting: Array | None
    """Re/Re_thr by (row, slice) in the driest column; NaN in a pool."""
    path: Array
    """Distance along the water's way, and water, wall and refrigerant temperatures, as four rows."""
    sheet: Sheet | None
    margin: Array | None = None
    """Re and Re_thr, as two rows, of each row's cell that is nearest to drying."""


@dataclass(frozen=True)
class Result(Record):
    """A rated exchanger: the whole of it, at its saturation temperature."""

    name: str
    kind: str
    solved_for: str
    duty_W: float
    saturation_temperature_K: float
    approach_K: float
    overdesign: float
    u_W_m2K: float
    lmtd_K: float
    evidence: str
    required: Required | None
    trust: Trust
    tube: TubeResult
    geometry: Geometry
    water: WaterResult
    refrigerant: RefrigerantResult
    resistances: Resistances
    limits: tuple[LimitResult, ...]
    sizing: Sizing | None
    uncertainty: Uncertainty | None
    rows: tuple[RowResult, ...] = field(repr=False)
    warnings: tuple[Notice, ...]
    spec: Spec = field(repr=False)
    """For a sized design, with the chosen geometry and feed filled in."""
    versions: dict[str, str]
    _drawing: Drawing = field(repr=False, compare=False)
    subcooler: SubcoolerResult | None = None
    vessel: VesselResult | None = None
    _no_design: str = field(default="", repr=False, compare=False)
    """Why there is none, where this is only the nearest."""


def water_loss(design: Result) -> float:
    """Through the tubes, and through the nozzles where there is a vessel."""
    return design.water.pressure_drop_Pa + (design.vessel.nozzle_pressure_drop_Pa if design.vessel else 0)
