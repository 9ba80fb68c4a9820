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
    """Latent heat, and a condenser's superheat."""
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
class Sizing:
    binding: tuple[str, ...]
    """Limits that keep the area from being smaller, the costliest first."""
    alternatives: tuple[Alternative, ...]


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
class Drawing:
    """Arrays for the figures."""

    wetting: Array | None
    """Re/Re_thr by (row, slice) in the driest column; NaN in a pool."""
    reynolds: Array
    path: Array
    """Distance along the water's way, and water, wall and refrigerant temperatures, as four rows."""
    tubes: Array | None
    """Row, x and y of each tube, as three rows."""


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
