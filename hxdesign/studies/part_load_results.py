"""What `part_load` returns, for a lone vessel and for a chiller. Attribute names are the JSON keys."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from hxdesign.results.design import Span
from hxdesign.results.record import Notice, Record
from hxdesign.spec.chiller import ChillerSpec
from hxdesign.spec.model import Spec


@dataclass(frozen=True)
class LoadPoint:
    """A lone vessel at one load. A point that cannot be run has None for what was to be found.

    Attributes
    ----------
    load : float
        The share of full load.
    feed : str or None
        "fixed" or "follows". It is None where there is no film to feed.
    inlet_temperature_K, outlet_temperature_K : float
        The entering and the leaving water, in K.
    duty_W : float
        The heat moved, in W.
    saturation_temperature_K, approach_K : float
        The saturation temperature and its distance from the leaving water, in K.
    u_W_m2K : float
        The overall coefficient, in W/(m²·K).
    feed_kg_s : float or None
        The liquid fed to the top row, in kg/s.
    wetting_margin, dryout_fraction : float or None
        The least film Re over its threshold, less 1; and the share of the area that is under that threshold.
    evidence : str
        "measured", "extrapolated" or "estimate".
    warnings : tuple of str
        The codes of the point's warnings.
    error : str or None
        Why the point cannot be run.
    flow_kg_s, volume_flow_m3_s : float
        The water's flow, in kg/s and in m³/s.
    conditions : dict
        Any other spec keys that the point states, in SI.
    """

    load: float
    feed: str | None
    inlet_temperature_K: float
    duty_W: float | None
    saturation_temperature_K: float | None
    approach_K: float | None
    outlet_temperature_K: float | None
    u_W_m2K: float | None
    feed_kg_s: float | None
    wetting_margin: float | None
    dryout_fraction: float | None
    evidence: str | None
    warnings: tuple[str, ...]
    error: str | None
    flow_kg_s: float | None = None
    volume_flow_m3_s: float | None = None
    conditions: dict[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class PartLoad(Record):
    """A lone vessel at several loads.

    Attributes
    ----------
    name, kind : str
        The spec's name, and "evaporator" or "condenser".
    full_duty_W : float
        The duty at full load, in W.
    points : tuple of LoadPoint
        Each load, for each way of feeding.
    dryout_starts : dict
        For each way of feeding, the highest share of full load with dryout. It is None if there is none down to 5 %.
    notes : tuple of str
        What was held, and what was passed over.
    warnings : tuple of Notice
        The warnings of the study as a whole.
    spec : Spec
        The built vessel.
    """

    name: str
    kind: str
    full_duty_W: float
    points: tuple[LoadPoint, ...]
    dryout_starts: dict[str, float | None]
    notes: tuple[str, ...]
    warnings: tuple[Notice, ...]
    spec: Spec = field(repr=False)


@dataclass(frozen=True)
class ChillerLoadPoint:
    """A chiller at one load. A point that cannot be run has None for what was to be found.

    Attributes
    ----------
    load : float
        The share of full load.
    capacity_W, power_W, heat_rejected_W, pump_power_W : float
        The cooling, the compressor's power, their sum, and the power of the water pumps, in W.
    cop, heating_cop, kw_per_ton : float
        The cooling and the heat rejected, each over the power; and the power for each ton of cooling.
    efficiency : float
        The compressor's overall isentropic efficiency.
    evaporating_temperature_K, condensing_temperature_K : float
        The two saturation temperatures, in K.
    evaporator_approach_K, condenser_approach_K : float
        Each one's distance from its leaving water, in K.
    wetting_margin, dryout_fraction : float or None
        The least film Re over its threshold, less 1; and the share of the area that is under that threshold.
    evaporator_inlet_temperature_K, evaporator_outlet_temperature_K : float
        The chilled water, in K.
    condenser_inlet_temperature_K, condenser_mixed_temperature_K, condenser_outlet_temperature_K : float
        The condenser's water in K: from the tower, after any bypass that holds the least lift, and leaving.
    evaporator_flow_kg_s, condenser_flow_kg_s : float
        The two waters' flows, in kg/s.
    evaporator_volume_flow_m3_s, condenser_volume_flow_m3_s : float
        The same, in m³/s.
    warnings : tuple of str
        The codes of the point's warnings.
    error : str or None
        Why the point cannot be run.
    conditions : dict
        Any other spec keys that the point states, in SI.
    """

    load: float
    capacity_W: float
    condenser_inlet_temperature_K: float
    power_W: float | None = None
    cop: float | None = None
    kw_per_ton: float | None = None
    heat_rejected_W: float | None = None
    efficiency: float | None = None
    evaporating_temperature_K: float | None = None
    condensing_temperature_K: float | None = None
    evaporator_approach_K: float | None = None
    condenser_approach_K: float | None = None
    wetting_margin: float | None = None
    dryout_fraction: float | None = None
    warnings: tuple[str, ...] = ()
    error: str | None = None
    heating_cop: float | None = None
    pump_power_W: float | None = None
    evaporator_inlet_temperature_K: float | None = None
    evaporator_outlet_temperature_K: float | None = None
    evaporator_flow_kg_s: float | None = None
    evaporator_volume_flow_m3_s: float | None = None
    condenser_mixed_temperature_K: float | None = None
    condenser_outlet_temperature_K: float | None = None
    condenser_flow_kg_s: float | None = None
    condenser_volume_flow_m3_s: float | None = None
    conditions: dict[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class ChillerPartLoad(Record):
    """A chiller at several loads, with its integrated part-load value.

    Attributes
    ----------
    name, kind : str
        The spec's name, and "chiller".
    capacity_W : float
        The cooling at full load, in W.
    standard : str
        AHRI's "551/591" or "550/590".
    rating : str or None
        "IPLV", or "NPLV" off the standard's conditions. It is None for a machine that makes hot water.
    iplv, iplv_kw_per_ton : float or None
        That rating as a COP, and in kW/ton. Both are None if one of its four points cannot be run.
    evidence : str
        "measured", "extrapolated" or "estimate".
    points : tuple of ChillerLoadPoint
        Each load.
    notes : tuple of str
        What was held, and what was passed over.
    warnings : tuple of Notice
        The warnings of the study as a whole.
    spec : ChillerSpec
        The machine.
    iplv_range : pair of float, or None
        The rating as a COP, over both tubes' bands and the spread between compressors of its type.
    has_standard_points : bool
        Whether the points are the four of that rating, and not the caller's own.
    dryout_starts : dict
        By the way of feeding, the highest share of full load with dryout. It is None if there is none down to 5 %.
    """

    name: str
    kind: str
    capacity_W: float
    standard: str
    rating: str | None
    iplv: float | None
    iplv_kw_per_ton: float | None
    evidence: str
    points: tuple[ChillerLoadPoint, ...]
    notes: tuple[str, ...]
    warnings: tuple[Notice, ...]
    spec: ChillerSpec = field(repr=False)
    iplv_range: Span | None = None
    has_standard_points: bool = True
    dryout_starts: dict[str, float | None] = field(default_factory=dict)
