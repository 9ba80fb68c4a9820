"""The result of one exchanger, and the records under it. Attribute names are the JSON keys, and end in their unit."""

from __future__ import annotations

from dataclasses import dataclass, field

from hxdesign._arrays import Array
from hxdesign.results.record import Notice, Record
from hxdesign.spec.model import Spec

# The two ends of a range, least first. An end that has no solution is None.
Span = tuple[float | None, float | None]


@dataclass(frozen=True)
class TubeResult:
    """The tube of a design.

    Attributes
    ----------
    name : str
        The tube's name in the catalogue or in its file.
    outer_diameter_m : float
        The diameter over any fins [m]. The nominal outer area is reckoned on it.
    inner_diameter_m : float
        The bore [m].
    material : str
        The metal of the wall.
    conductivity_W_mK : float
        The wall's thermal conductivity [W/(m·K)].
    inside : str
        The kind of bore, such as "smooth" or "ribbed". It is "refrigerant" in a tube-in-tube exchanger.
    outside_factor : float
        The spec's multiplier on the refrigerant-side coefficient [-].
    """

    name: str
    outer_diameter_m: float
    inner_diameter_m: float
    material: str
    conductivity_W_mK: float
    inside: str
    outside_factor: float


@dataclass(frozen=True)
class Geometry:
    """The size and arrangement of a bundle, or of a tube-in-tube exchanger.

    Attributes
    ----------
    shape : str
        The spec's ``bundle.shape``, such as "rectangular" or "round", or else "tube-in-tube".
    tube_count : int
        The number of tubes, or of a tube-in-tube exchanger's circuits.
    rows, columns : int
        The number of levels in the bundle, and of vertical stacks of tubes.
    passes : int
        The number of times that the water runs the length of the bundle.
    length_m : float
        The length of one tube [m].
    area_m2 : float
        The nominal outer area of the tubes that work [m²].
    shell_diameter_m : float
        The shell's bore as given, or the least that holds the tubes [m]. In a tube in tube it is the annulus's bore.
    width_m, height_m : float or None
        The bundle's outline [m]. They are None in a tube in tube.
    layout : str or None
        The pattern of the tubes, as in ``bundle.layout``.
    pitch_m : float or None
        The distance between the centres of neighbouring tubes [m].
    flooded_rows : int
        The number of rows that lie in the pool.
    metal_mass_kg : float
        The mass of the tubes [kg].
    cost : float or None
        The cost of the tubes, in `currency`. It is None if they have no price.
    currency : str or None
        The currency of the tube's price.
    plugged_tubes : int
        The tubes that take no water. They are in the count and the metal, but not in the area.
    subcooler_tubes : int
        The tubes that subcool the condensate. They are in the count, the area and the first pass.
    pass_layout : str or None
        It is "rows" if the passes take whole rows, and "even" if they share the tubes evenly.
    film_columns : int or None
        The columns that the distributor feeds in a segment, whose pool is wider than its film.
    """

    shape: str
    tube_count: int
    rows: int
    columns: int
    passes: int
    length_m: float
    area_m2: float
    shell_diameter_m: float
    width_m: float | None
    height_m: float | None
    layout: str | None
    pitch_m: float | None
    flooded_rows: int
    metal_mass_kg: float
    cost: float | None
    currency: str | None
    plugged_tubes: int = 0
    subcooler_tubes: int = 0
    pass_layout: str | None = None
    film_columns: int | None = None


@dataclass(frozen=True)
class PassResult:
    """The water in one pass.

    Attributes
    ----------
    tubes : int
        The number of tubes that carry it.
    inlet_temperature_K, outlet_temperature_K : float
        Its mixed temperature at each end of the pass [K].
    velocity_m_s : float
        Its mean velocity in a tube [m/s].
    reynolds : float
        Its Reynolds number [-].
    friction_Pa : float
        The pressure lost along the tubes [Pa].
    entry_Pa, exit_Pa : float
        The pressure lost in entering and in leaving the tubes [Pa].
    return_Pa : float
        The pressure lost in turning from the pass before [Pa].
    """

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
    """The water, or the brine, through the whole exchanger.

    Attributes
    ----------
    fluid : str
        The liquid's name.
    flow_kg_s : float
        The flow by mass [kg/s].
    volume_flow_m3_s : float
        The flow by volume, at the inlet [m³/s].
    inlet_temperature_K, outlet_temperature_K : float
        The entering and the leaving temperature [K].
    heat_capacity_J_kgK : float
        The mean specific heat between inlet and outlet [J/(kg·K)].
    velocity_m_s : float
        The velocity in the fastest pass [m/s].
    pressure_drop_Pa : float
        The pressure lost in all passes, without the nozzles [Pa].
    fouling_m2K_W : float
        The fouling resistance on the water's side [m²·K/W].
    passes : tuple of PassResult
        The passes, in the water's order.
    """

    fluid: str
    flow_kg_s: float
    volume_flow_m3_s: float
    inlet_temperature_K: float
    outlet_temperature_K: float
    heat_capacity_J_kgK: float
    velocity_m_s: float
    pressure_drop_Pa: float
    fouling_m2K_W: float
    passes: tuple[PassResult, ...]


@dataclass(frozen=True)
class Charge:
    """The refrigerant that an exchanger holds.

    Attributes
    ----------
    film_kg : float
        The liquid on the tubes [kg].
    pool_kg : float
        The liquid in the pool [kg].
    vapour_kg : float
        The vapour [kg].
    total_kg : float
        The whole charge [kg].
    if_flooded_kg : float or None
        What the same evaporator bundle would hold with every row in the pool [kg].
    """

    film_kg: float
    pool_kg: float
    vapour_kg: float
    total_kg: float
    if_flooded_kg: float | None


@dataclass(frozen=True)
class RefrigerantResult:
    """The refrigerant's side of an exchanger. A figure that does not apply to its kind is None.

    Attributes
    ----------
    fluid : str
        The refrigerant's name.
    saturation_pressure_Pa : float
        The absolute pressure at saturation [Pa].
    heat_per_kg_J_kg : float
        The latent heat, with a condenser's superheat and subcooling [J/kg].
    feed_kg_s : float or None
        The liquid delivered to an evaporator's top row [kg/s].
    phase_change_kg_s : float
        The flow that evaporates or condenses [kg/s].
    liquid_out_kg_s : float
        The liquid that leaves the tubes [kg/s].
    total_flow_kg_s : float
        The flow through the compressor, with the flash gas [kg/s].
    recirculation_ratio : float or None
        The feed over the flow that evaporates [-].
    wetting_margin : float or None
        The least Re/Re_thr of the film, less 1 [-]. Under 0, a tube has started to dry.
    dryout_fraction : float
        The share of the area whose film is under its threshold [-].
    vapour_velocity_m_s : float or None
        The velocity of the vapour that leaves the flanks of an evaporator's bundle [m/s].
    mass_flux_kg_m2s : float or None
        The mass flux in the bore of a tube in tube [kg/(m²·s)].
    pressure_drop_Pa : float or None
        The pressure lost along the bore of a tube in tube [Pa].
    inlet_temperature_K, outlet_temperature_K : float
        The saturation temperature at each end, less any subcooling at the outlet [K].
    charge : Charge
        The refrigerant that the exchanger holds.
    property_sources : dict of str to str
        Where each property of the fluids came from.
    fouling_m2K_W : float
        The fouling resistance on the refrigerant's side [m²·K/W].
    oil : float or None
        The share of oil that the spec states [-].
    static_rise_K : float or None
        The rise of the boiling point at the bottom row of a pool [K].
    subcooling_K : float or None
        How far under saturation a subcooler's liquid leaves [K].
    pool_level_m : float or None
        The height of a pool's surface over the bottom of the shell [m].
    pool_rows : float or None
        The rows under that surface. It is ``geometry.flooded_rows``, unless a charge is stated.
    bare_tubes : float or None
        The tubes that a low pool has uncovered and that no film reaches. A part of a tube counts as such.
    """

    fluid: str
    saturation_pressure_Pa: float
    heat_per_kg_J_kg: float
    feed_kg_s: float | None
    phase_change_kg_s: float
    liquid_out_kg_s: float
    total_flow_kg_s: float
    recirculation_ratio: float | None
    wetting_margin: float | None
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
    subcooling_K: float | None = None
    pool_level_m: float | None = None
    pool_rows: float | None = None
    bare_tubes: float | None = None


@dataclass(frozen=True)
class SubcoolerResult:
    """The tubes at the bottom of a condenser that cool its liquid.

    Attributes
    ----------
    tubes : int
        The number of tubes.
    area_m2 : float
        Their nominal outer area [m²].
    duty_W : float
        The heat that they take, which is part of the condenser's duty [W].
    liquid_heat_capacity_J_kgK : float
        The liquid refrigerant's specific heat [J/(kg·K)].
    h_outside_W_m2K : float
        The liquid's coefficient [W/(m²·K)].
    u_W_m2K : float
        The overall coefficient [W/(m²·K)].
    ntu : float
        The number of transfer units [-].
    effectiveness : float
        The subcooling over the most that is possible [-].
    most_subcooling_K : float
        The saturation temperature less the entering water's [K].
    """

    tubes: int
    area_m2: float
    duty_W: float
    liquid_heat_capacity_J_kgK: float
    h_outside_W_m2K: float
    u_W_m2K: float
    ntu: float
    effectiveness: float
    most_subcooling_K: float


@dataclass(frozen=True)
class NozzleResult:
    """One connection of a vessel.

    Attributes
    ----------
    name : str
        What it carries, such as "water inlet".
    diameter_m : float
        The bore [m].
    velocity_m_s : float
        The velocity in it [m/s].
    count : int
        The number of nozzles that share the flow.
    nominal_size_in : float or None
        The nominal pipe size [in]. It is None if the bore is no standard pipe's.
    """

    name: str
    diameter_m: float
    velocity_m_s: float
    count: int
    nominal_size_in: float | None


@dataclass(frozen=True)
class TrayResult:
    """The distributor over a film: an open tray with one line of holes over each column.

    Attributes
    ----------
    holes, lines : int
        The number of holes, and of the lines that they are in.
    hole_diameter_m, hole_pitch_m : float
        The diameter of a hole, and the distance between holes along a line [m].
    width_m : float
        The tray's width [m].
    head_m : float
        The depth of liquid that passes this point's feed [m].
    liquid_kg : float
        The liquid that the tray holds [kg].
    feed_kg_ms : float
        The feed on each metre of one column's fed length, which the two sides of a tube share [kg/(m·s)].
    turndown : float
        The share of the design's feed under which the tray no longer feeds evenly [-].
    fed_share : float
        The share of the film's length that it is taken to feed [-].
    """

    holes: int
    lines: int
    hole_diameter_m: float
    hole_pitch_m: float
    width_m: float
    head_m: float
    liquid_kg: float
    feed_kg_ms: float
    turndown: float
    fed_share: float


@dataclass(frozen=True)
class EliminatorResult:
    """The mesh pads that an evaporator's vapour rises through.

    Attributes
    ----------
    width_m : float
        The width of the pads together, which run the length of the tubes [m].
    velocity_m_s, most_velocity_m_s : float
        The vapour's velocity through them, and the most that they allow [m/s].
    pressure_drop_Pa : float
        What the vapour loses in them [Pa].
    """

    width_m: float
    velocity_m_s: float
    most_velocity_m_s: float
    pressure_drop_Pa: float


@dataclass(frozen=True)
class VesselResult:
    """The shell round a bundle. It is a preliminary design, and replaces no code calculation.

    Attributes
    ----------
    shell_inner_diameter_m : float
        The shell's bore [m].
    least_diameter_m : float
        The least bore that holds the bundle and the room above it [m].
    shell_thickness_m : float
        The shell's wall [m].
    shell_pipe_size_in : float or None
        The shell's nominal pipe size [in]. It is None for rolled plate.
    design_pressure_Pa : float
        The absolute pressure that the shell is designed for [Pa].
    tube_sheet_thickness_m : float
        The thickness of a tube sheet [m].
    supports : int
        The number of support plates.
    support_span_m : float
        The length of tube between supports [m].
    natural_frequency_Hz : float
        A tube's lowest natural frequency over that span [Hz].
    critical_velocity_m_s : float
        The vapour's velocity at which the tubes would become unstable [m/s].
    crossflow_velocity_m_s : float
        The vapour's velocity across the tubes [m/s].
    nozzles : tuple of NozzleResult
        The connections for water and refrigerant.
    nozzle_pressure_drop_Pa : float
        The water's loss in its nozzles, on top of ``water.pressure_drop_Pa`` [Pa].
    charge_kg : float
        The refrigerant in the vessel [kg].
    charge_parts_kg : dict of str to float
        That charge by where it is held [kg].
    mass_kg : float
        The dry mass, with the tubes [kg].
    steel_mass_kg : float
        The mass of the steel alone [kg].
    cost : float or None
        The cost of the tubes, and of the steel where it has a price too, in `currency`.
    steel_cost : float or None
        The cost of the steel alone, in `currency`.
    currency : str or None
        The currency of the prices.
    shell_set_by : str
        The rule that calls for this shell: "bundle", "distributor", "vapour", or a condenser's "inlet". It is "spec"
        where the shell that was given or built is larger than this point needs.
    shell_without_rule_m : float or None
        The shell that would do without that rule [m]. It is None where the bundle sets it.
    vapour_loss_K, vapour_loss_Pa : float
        What the vapour loses between the shell and the compressor, with a mist eliminator's loss [K of saturation, Pa].
    vapour_loss_heads : float
        The heads of the nozzle's velocity that its line loses [-].
    vapour_density_kg_m3 : float
        The vapour's density in the nozzle [kg/m³].
    souders_brown_m_s : float or None
        The constant K that limits an evaporator's rising vapour [m/s].
    mist_eliminator : EliminatorResult or None
        An evaporator's mesh pads, if it has any.
    tray : TrayResult or None
        The distributor, if there is a film.
    design_charge_kg : float or None
        The charge of a lone evaporator at its design point, with its pool at the level that it was built for [kg].
    """

    shell_inner_diameter_m: float
    least_diameter_m: float
    shell_thickness_m: float
    shell_pipe_size_in: float | None
    design_pressure_Pa: float
    tube_sheet_thickness_m: float
    supports: int
    support_span_m: float
    natural_frequency_Hz: float
    critical_velocity_m_s: float
    crossflow_velocity_m_s: float
    nozzles: tuple[NozzleResult, ...]
    nozzle_pressure_drop_Pa: float
    charge_kg: float
    charge_parts_kg: dict[str, float]
    mass_kg: float
    steel_mass_kg: float
    cost: float | None
    steel_cost: float | None
    currency: str | None
    shell_set_by: str = "bundle"
    shell_without_rule_m: float | None = None
    vapour_loss_K: float = 0.0
    vapour_loss_Pa: float = 0.0
    vapour_loss_heads: float = 0.0
    vapour_density_kg_m3: float = 0.0
    souders_brown_m_s: float | None = None
    mist_eliminator: EliminatorResult | None = None
    tray: TrayResult | None = None
    design_charge_kg: float | None = None


@dataclass(frozen=True)
class Resistances:
    """The parts of 1/U, on the nominal outer area.

    Attributes
    ----------
    refrigerant_m2K_W : float
        The resistance of the refrigerant's side [m²·K/W].
    wall_m2K_W : float
        The resistance of the tube's wall [m²·K/W].
    fouling_m2K_W : float
        The fouling of both sides [m²·K/W].
    water_m2K_W : float
        The resistance of the water's side [m²·K/W].
    """

    refrigerant_m2K_W: float
    wall_m2K_W: float
    fouling_m2K_W: float
    water_m2K_W: float


@dataclass(frozen=True)
class Required:
    """What the duty that was asked calls for. It is known where the saturation temperature was given too.

    Attributes
    ----------
    duty_W : float
        The duty that was asked [W].
    outlet_temperature_K : float
        The leaving water at that duty [K].
    lmtd_K : float
        The log-mean temperature difference at that duty [K].
    u_W_m2K : float
        The overall coefficient that the design's own area would need [W/(m²·K)].
    area_m2 : float or None
        The area that would just do the duty [m²]. It is None if no length would.
    """

    duty_W: float
    outlet_temperature_K: float
    lmtd_K: float
    u_W_m2K: float
    area_m2: float | None


@dataclass(frozen=True)
class Outcome:
    """The answer under another assumption. A figure that was not asked for, or has no solution, is None.

    Attributes
    ----------
    duty_W : float or None
        The duty [W].
    saturation_temperature_K : float or None
        The saturation temperature [K].
    area_m2 : float or None
        The area required [m²].
    """

    duty_W: float | None
    saturation_temperature_K: float | None
    area_m2: float | None


@dataclass(frozen=True)
class Trust:
    """How far a result can be trusted: the bands on its coefficients, and the answer at their ends.

    A range has its least end first. It is None if that figure was not asked for, and an end with no solution is None.

    Attributes
    ----------
    outside_band, inside_band : tuple of float
        The multipliers within which the refrigerant's and the water's coefficients are believed to lie [-].
    share_in_range : float
        The share of the exchanger that works within the range of the tube's tests [-].
    source : str
        Where the refrigerant-side coefficient comes from.
    notes : tuple of str
        The assumptions behind the result, in SI.
    duty_range_W : tuple or None
        The duty over the bands [W].
    saturation_temperature_range_K : tuple or None
        The saturation temperature over the bands [K].
    area_range_m2 : tuple or None
        The area required over the bands [m²].
    stand_in : bool
        Whether another tube's curve stands in, because this one has no figures for this duty.
    row_exponent : float or None
        The exponent by which a condenser's coefficient falls with the number of rows [-].
    row_exponent_band : tuple of float or None
        The range within which that exponent is believed to lie [-].
    at_kang_level : Outcome or None
        A finned condenser's answer with ``model.condensation: kang``.
    with_a_tenth_unfed : Outcome or None
        A falling film's answer if the distributor fed a tenth less of its length.
    """

    outside_band: tuple[float, float]
    inside_band: tuple[float, float]
    share_in_range: float
    source: str
    notes: tuple[str, ...]
    duty_range_W: Span | None
    saturation_temperature_range_K: Span | None
    area_range_m2: Span | None
    stand_in: bool = False
    row_exponent: float | None = None
    row_exponent_band: tuple[float, float] | None = None
    at_kang_level: Outcome | None = None
    with_a_tenth_unfed: Outcome | None = None
    _templates: tuple[str, ...] = field(default=(), repr=False, compare=False)
    """These are the notes before their units are chosen."""


@dataclass(frozen=True)
class LimitResult:
    """One limit of the spec, and how the design stands against it.

    Attributes
    ----------
    name : str
        The key under ``limits``, such as "max_pressure_drop".
    value : float
        The design's figure, in the SI unit of that key.
    limit : float
        The figure that is allowed, in the same unit.
    met : bool
        Whether the design keeps to it.
    """

    name: str
    value: float
    limit: float
    met: bool


@dataclass(frozen=True)
class RowResult:
    """One row of tubes, or one step of quality in a tube in tube. Its figures are means over its area.

    Attributes
    ----------
    row : int
        Its number, from 1 at the top or at the refrigerant's inlet. A subcooler is one last row.
    pass_ : int
        The pass that has most of its tubes. The JSON key is "pass".
    tubes : int
        The number of tubes in it.
    regime : str
        "wet", "partial dryout", "dry", "flooded", "evaporating", "condensing" or "subcooler".
    duty_W : float
        The heat that it moves [W].
    film_reynolds : float
        The Reynolds number of the film that arrives in an evaporator, or leaves in a condenser [-].
    threshold_reynolds : float or None
        The film Reynolds number under which it starts to dry [-].
    heat_flux_W_m2 : float
        The heat flux on the nominal outer area [W/m²].
    h_outside_W_m2K, h_inside_W_m2K : float
        The coefficients outside and inside the tube [W/(m²·K)]. In a tube in tube, the refrigerant is inside.
    wall_temperature_K : float
        The temperature of the wall that the refrigerant touches [K].
    water_temperature_K, saturation_temperature_K : float
        The temperatures of the two fluids [K].
    dryout_fraction : float
        The share of its area whose film is under the threshold, or that gets none [-].
    flow_mode : str or None
        How the liquid falls between tubes, from "droplet" through "column" to "sheet".
    quality : float or None
        The vapour quality in a tube in tube [-].
    """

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
    """Another bundle that meets the limits.

    Attributes
    ----------
    label : str
        What sets it apart from the design that was chosen.
    tube_count, rows, columns, passes : int
        Its arrangement, as in `Geometry`.
    length_m : float
        The length of one tube [m].
    area_m2 : float
        The nominal outer area [m²].
    pressure_drop_Pa : float
        The water's pressure drop [Pa].
    shell_diameter_m : float
        The shell's bore [m].
    """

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
    """Why one of ``limits.stock_bundles`` was chosen or not.

    Attributes
    ----------
    name : str
        The stock bundle's name.
    chosen : bool
        Whether it is the design.
    meets_limits : bool
        Whether it does the duty within the limits.
    reason : str
        The verdict in words, in SI.
    """

    name: str
    chosen: bool
    meets_limits: bool
    reason: str
    _template: str = field(default="", repr=False, compare=False)


@dataclass(frozen=True)
class Sizing:
    """What the search for a design found, besides the design.

    Attributes
    ----------
    binding : tuple of str
        The limits that keep the objective from being smaller, the costliest first.
    alternatives : tuple of Alternative
        Other bundles that meet the limits.
    stock_bundles : tuple of StockVerdict
        The verdict on each of ``limits.stock_bundles``.
    """

    binding: tuple[str, ...]
    alternatives: tuple[Alternative, ...]
    stock_bundles: tuple[StockVerdict, ...] = ()


@dataclass(frozen=True)
class Assumption:
    """The spread that is assumed for one input: a multiplier with a triangular distribution that peaks at 1.

    Attributes
    ----------
    input : str
        What is multiplied.
    low, high : float
        The least and the greatest multiplier [-].
    """

    input: str
    low: float
    high: float


@dataclass(frozen=True)
class Uncertainty(Record):
    """The spread of an exchanger's duty at its saturation temperature, as `uncertainty` returns it.

    Attributes
    ----------
    duty_p10_W, duty_p50_W, duty_p90_W : float
        The 10th, 50th and 90th percentiles of the duty [W]. P10 is the low one.
    target_duty_W : float
        The duty that was asked, or else the nominal one [W].
    chance_of_duty : float
        The chance of that duty or more, from 0 to 1.
    samples : int
        The number of samples.
    seed : int
        The seed of the sampling.
    assumptions : tuple of Assumption
        The spread of each input. They are taken as independent.
    confidence : float or None
        The chance that `size_with_confidence` was asked for, from 0 to 1.
    nominal_area_m2 : float or None
        The area of the design that was sized with no such margin [m²].
    added_area_m2 : float or None
        The area that was added to it to reach the confidence [m²].

    Examples
    --------
    >>> import hxdesign as hx
    >>> spread = hx.uncertainty(hx.load_spec("examples/built-evaporator.yaml"), samples=16)
    >>> spread.duty_p10_W < spread.duty_p50_W < spread.duty_p90_W
    True
    """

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


@dataclass(frozen=True)
class Sheet:
    """The tube sheet in metres, about the centre of its shell. `x` to `subcools` have one entry for each tube."""

    diameter: float
    x: Array
    y: Array
    row: Array
    pass_: Array
    subcools: Array
    partitions: list[Array]
    """Each line between two passes is an array of points, with x and y as its columns."""
    subcooler_cover: Array | None
    """The plate over a subcooler is one more such line."""
    level: float | None
    """This is the height of the liquid's surface."""
    room: tuple[float, float, float] | None
    """These are the width, bottom and top of the distributor, or of the room for an impingement plate."""
    pads: tuple[tuple[float, float, float, float], ...] = ()
    """Each pad of a mist eliminator has its left, right, bottom and top."""
    holes: tuple[float, ...] = ()
    """A line of the tray's holes lies at each of these x."""
    bare: Array | None = None
    """Where a charge is stated, this marks each tube that is out of the pool and under no film."""


@dataclass(frozen=True)
class Drawing:
    """The arrays that only the figures need."""

    wetting: Array | None
    """This is Re/Re_thr by (row, slice) in the driest column. It is NaN in a pool."""
    path: Array
    """Its four rows are the distance along the water's way, and the temperatures of water, wall and refrigerant."""
    sheet: Sheet | None
    margin: Array | None = None
    """Its two rows are Re and Re_thr, in the cell of each row of tubes that is nearest to drying."""
    bare: Array | None = None
    """This is the share of each row's tubes that are bare, if any are."""


@dataclass(frozen=True)
class Result(Record):
    """An evaporator or a condenser at one operating point, as `rate` and `size` return it.

    It is frozen. Its attributes are its JSON keys, and are in SI.

    Attributes
    ----------
    name : str
        The spec's name.
    kind : str
        "evaporator" or "condenser".
    solved_for : str
        What the spec left open: "duty", "water_flow", "saturation_temperature" or "overdesign".
    duty_W : float
        The heat that the whole exchanger moves at its saturation temperature [W].
    saturation_temperature_K : float
        The refrigerant's saturation temperature [K].
    approach_K : float
        The difference between the leaving water and saturation [K].
    overdesign : float
        The area over the area required, less 1 [-].
    u_W_m2K : float
        The overall coefficient, on the nominal outer area [W/(m²·K)].
    lmtd_K : float
        The log-mean temperature difference [K].
    evidence : str
        The grade of the refrigerant-side coefficient: "measured", "extrapolated" or "estimate".
    required : Required or None
        What the duty that was asked calls for, where both it and the saturation temperature were given.
    trust : Trust
        The bands on the coefficients, and the answer at their ends.
    tube : TubeResult
        The tube's dimensions and metal.
    geometry : Geometry
        The size and arrangement of the bundle.
    water : WaterResult
        The water's flow, temperatures and pressure drop.
    refrigerant : RefrigerantResult
        The refrigerant's flows, wetting and charge.
    resistances : Resistances
        The parts of 1/U.
    limits : tuple of LimitResult
        How the design stands against each limit.
    sizing : Sizing or None
        What the search found. It is None for a rating.
    uncertainty : Uncertainty or None
        The spread of the duty, where it was asked for.
    rows : tuple of RowResult
        The rows, from the top.
    warnings : tuple of Notice
        What the user should know before trusting the result.
    spec : Spec
        The spec that gives this result. A sized design's has the chosen geometry and feed filled in.
    versions : dict of str to str
        The versions of hxdesign, CoolProp, numpy and Python that made it.
    subcooler : SubcoolerResult or None
        A condenser's subcooler, if it has one.
    vessel : VesselResult or None
        The shell, supports and nozzles, if the spec has a ``vessel``.

    Examples
    --------
    >>> import hxdesign as hx
    >>> result = hx.rate(hx.load_spec("examples/built-evaporator.yaml"))
    >>> print(f"{result.duty_W / 1e3:.0f} kW from {result.geometry.tube_count} tubes")
    793 kW from 320 tubes
    """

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
    versions: dict[str, str]
    _drawing: Drawing = field(repr=False, compare=False)
    subcooler: SubcoolerResult | None = None
    vessel: VesselResult | None = None
    _no_design: str = field(default="", repr=False, compare=False)
    """If this is only the nearest design to the limits, this text says why none meets them."""


def water_loss(design: Result) -> float:
    """The water's pressure drop through the tubes, and through the nozzles where there is a vessel."""
    return design.water.pressure_drop_Pa + (design.vessel.nozzle_pressure_drop_Pa if design.vessel else 0)
