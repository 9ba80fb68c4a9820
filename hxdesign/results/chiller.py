"""The result of a chiller, and the records under it. Attribute names are the JSON keys, and end in their unit."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from hxdesign.results.design import Assumption, Result, Span
from hxdesign.results.record import Notice, Record
from hxdesign.spec.chiller import ChillerSpec


@dataclass(frozen=True)
class CyclePoint:
    """One state of the refrigerant in the cycle.

    Attributes
    ----------
    name : str
        Where it is, such as "suction" or "discharge".
    pressure_Pa : float
        The absolute pressure [Pa].
    enthalpy_J_kg : float
        The specific enthalpy [J/kg].
    """

    name: str
    pressure_Pa: float
    enthalpy_J_kg: float


@dataclass(frozen=True)
class Cycle:
    """The refrigerant's cycle at one operating point.

    Attributes
    ----------
    evaporating_temperature_K, condensing_temperature_K : float
        The two saturation temperatures [K].
    efficiency : float
        The compressor's overall isentropic efficiency at this point, with its motor [-].
    evaporator_flow_kg_s : float
        The refrigerant's flow through the evaporator [kg/s].
    condenser_flow_kg_s : float
        The flow through the condenser, which is more by an economiser's flash gas [kg/s].
    power_W : float
        The compressor's electric power [W].
    suction_superheat_K, discharge_superheat_K : float
        The vapour's superheat before and after the compressor [K].
    subcooling_K : float
        How far under saturation the liquid leaves the condenser [K].
    inlet_quality : float
        The vapour quality that enters the evaporator [-].
    points : tuple of CyclePoint
        The states in the refrigerant's order, from the suction. The suction and the discharge are at the compressor.
    suction_loss_K, discharge_loss_K : float
        The saturation temperature that the vapour loses between each shell and the compressor [K].
    """

    evaporating_temperature_K: float
    condensing_temperature_K: float
    efficiency: float
    evaporator_flow_kg_s: float
    condenser_flow_kg_s: float
    power_W: float
    suction_superheat_K: float
    discharge_superheat_K: float
    subcooling_K: float
    inlet_quality: float
    points: tuple[CyclePoint, ...]
    suction_loss_K: float = 0.0
    discharge_loss_K: float = 0.0

    def _enthalpy(self, name: str) -> float:
        return next(point.enthalpy_J_kg for point in self.points if point.name == name)


@dataclass(frozen=True)
class Tradeoff:
    """One pair of vessels that was tried in the search for the least life-cycle cost.

    Attributes
    ----------
    evaporator_approach_K, condenser_approach_K : float
        The two approaches [K].
    cost : float
        The first cost, in the result's currency.
    cop : float
        The COP at the design point [-].
    life_cycle_cost : float
        The first cost and the present value of the energy, in the result's currency.
    """

    evaporator_approach_K: float
    condenser_approach_K: float
    cost: float
    cop: float
    life_cycle_cost: float


@dataclass(frozen=True)
class ChillerUncertainty(Record):
    """The spread of a chiller's COP at the load asked, as `uncertainty` returns it.

    Attributes
    ----------
    cop_p10, cop_p50, cop_p90 : float
        The 10th, 50th and 90th percentiles of the COP [-]. P10 is the low one.
    target_cop : float
        The COP at the spec's approaches, if it states them and this is its design point, or else the nominal COP [-].
    chance_of_cop : float
        The chance of that COP or more, from 0 to 1.
    samples : int
        The number of samples.
    seed : int
        The seed of the sampling.
    assumptions : tuple of Assumption
        The spread of each input. They are taken as independent.
    confidence : float or None
        The chance that `size_with_confidence` was asked for, from 0 to 1.
    nominal_area_m2 : float or None
        The area of both vessels when they are sized with no such margin [m²].
    added_area_m2 : float or None
        The area that was added to them to reach the confidence [m²].

    Examples
    --------
    >>> import hxdesign as hx
    >>> spread = hx.uncertainty(hx.load_spec("examples/built-chiller.yaml"), samples=16)
    >>> spread.cop_p10 < spread.cop_p50 < spread.cop_p90
    True
    """

    cop_p10: float
    cop_p50: float
    cop_p90: float
    target_cop: float
    chance_of_cop: float
    samples: int
    seed: int
    assumptions: tuple[Assumption, ...]
    confidence: float | None = None
    nominal_area_m2: float | None = None
    added_area_m2: float | None = None


@dataclass(frozen=True)
class ChillerResult(Record):
    """A chiller at one operating point, as `rate` and `size` return it.

    It is frozen. Its attributes are its JSON keys, and are in SI unless their names say otherwise.

    Attributes
    ----------
    name : str
        The spec's name.
    kind : str
        Always "chiller".
    sized : bool
        Whether `size` made it, and not `rate`.
    capacity_W : float
        The cooling that it does [W].
    power_W : float
        The compressor's electric power [W].
    cop : float
        The capacity over that power [-].
    kw_per_ton : float
        That power over the capacity [kW/ton].
    heat_rejected_W : float
        The condenser's duty [W].
    pump_power_W : float
        The power that drives the water through both vessels [W]. It is not in the COP.
    evidence : str
        The lower of the two vessels' grades: "measured", "extrapolated" or "estimate".
    cop_range : tuple
        The COP with both tubes at the worse ends of their bands and at the better, and over the spread of its type
        of compressor [-]. An end that has no solution is None.
    cost : float or None
        The cost of the tubes, and of the steel where it has a price, in `currency`.
    yearly_energy_kWh : float or None
        The energy of one year [kWh]. It is None if the spec has no ``economics``.
    yearly_cost : float or None
        The cost of that energy, in `currency`.
    life_cycle_cost : float or None
        The first cost and the present value of the energy, in `currency`.
    currency : str or None
        The currency of the prices.
    cycle : Cycle
        The refrigerant's states and flows.
    evaporator, condenser : Result
        The two vessels at this point.
    tradeoffs : tuple of Tradeoff
        The pairs of vessels that were tried, where ``objective: life-cycle`` chose an approach.
    notes : tuple of str
        The assumptions behind the result.
    warnings : tuple of Notice
        The machine's own warnings, and then its vessels'.
    spec : ChillerSpec
        The spec that gives this result. A sized chiller's is a machine.
    versions : dict of str to str
        The versions of hxdesign, CoolProp, numpy and Python that made it.
    max_capacity_W : float or None
        The most cooling that the compressor can do with this water [W]. It is None if the compressor has no type.
    suction_volume_flow_m3_s : float or None
        The vapour's flow at the suction [m³/s].
    heating_cop : float or None
        The heat rejected over the power [-].
    charge_kg : float or None
        The refrigerant in both vessels [kg]. It is the spec's ``charge``, or else that of the design point.
    uncertainty : ChillerUncertainty or None
        The spread of the COP, where it was asked for.
    design_charge_kg : float or None
        The charge at the design point, with any pool at the level that it was built for [kg].
    advised_charge_kg : float or None
        That and a margin, where the evaporator has a vessel and a pool [kg].

    Examples
    --------
    >>> import hxdesign as hx
    >>> result = hx.rate(hx.load_spec("examples/built-chiller.yaml"))
    >>> print(f"COP {result.cop:.1f}, condenser's approach {result.condenser.approach_K:.1f} K")
    COP 5.4, condenser's approach 1.9 K
    """

    name: str
    kind: str
    sized: bool
    capacity_W: float
    power_W: float
    cop: float
    kw_per_ton: float
    heat_rejected_W: float
    pump_power_W: float
    evidence: str
    cop_range: Span
    cost: float | None
    yearly_energy_kWh: float | None
    yearly_cost: float | None
    life_cycle_cost: float | None
    currency: str | None
    cycle: Cycle
    evaporator: Result = field(repr=False)
    condenser: Result = field(repr=False)
    tradeoffs: tuple[Tradeoff, ...] = field(repr=False)
    notes: tuple[str, ...]
    warnings: tuple[Notice, ...]
    spec: ChillerSpec = field(repr=False)
    versions: dict[str, str]
    max_capacity_W: float | None = None
    suction_volume_flow_m3_s: float | None = None
    heating_cop: float | None = None
    charge_kg: float | None = None
    uncertainty: ChillerUncertainty | None = None
    design_charge_kg: float | None = None
    advised_charge_kg: float | None = None
    _machine: ChillerSpec | None = field(default=None, repr=False, compare=False)
    """This is the spec with its design point, since `spec` may be as the user gave it."""
    _has_spread: bool = field(default=False, repr=False, compare=False)
    """This says whether the spread between compressors widens `cop_range`."""

    def to_dict(self) -> dict[str, Any]:
        """Give the result as the JSON that ``--json`` prints, with each vessel as a whole result of its own.

        Returns
        -------
        dict
            Plain data in SI, with the format's version under "schema". A figure that is not finite is None.

        Examples
        --------
        >>> import hxdesign as hx
        >>> data = hx.rate(hx.load_spec("examples/built-chiller.yaml")).to_dict()
        >>> data["evaporator"]["geometry"]["tube_count"]
        64
        """
        return super().to_dict() | {"evaporator": self.evaporator.to_dict(), "condenser": self.condenser.to_dict()}
