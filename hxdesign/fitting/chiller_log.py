"""The log of a whole chiller: its two waters, its power, and perhaps its saturation temperatures.

A maker's table is such a log too. It gives the capacity in place of the chilled water's entering temperature or flow.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from hxdesign._arrays import Array
from hxdesign.chiller.balance import Balance
from hxdesign.errors import quoted
from hxdesign.files.headers import Column, Headers
from hxdesign.fitting.log import Log, Logged, impossible_points
from hxdesign.fitting.log_headers import recognise_in_chiller, shorthand_in_chiller
from hxdesign.fitting.log_reader import Reader, spelt_out
from hxdesign.fitting.naming import options
from hxdesign.fluids.liquids import Liquid
from hxdesign.results.record import Notice
from hxdesign.spec.derived import Derived
from hxdesign.units.display import mark

_COLUMNS = (
    *(Column(name, "temperature") for name in ("chw_in", "chw_out", "cw_in", "cw_out")),
    *(Column(name, "mass flow") for name in ("chw_flow", "cw_flow")),
    Column("power", "electric power", ("kW",)),
    Column("capacity", "capacity", is_optional=True),
    *(Column(name, "temperature", is_optional=True) for name in ("T_evap", "T_cond")),
)
# A plateau stays within these kelvin. That is more than for a vessel, because a lift is far larger than an approach.
_BAND = 1.0
# A logged capacity agrees with that of the water within this share.
_AGREEING = 0.05
SATURATION_COLUMNS = {"evaporator": "T_evap", "condenser": "T_cond"}


@dataclass(frozen=True)
class ChillerLog(Logged):
    """A chiller's readings in SI, with the flows by mass. A column that was not logged is NaN."""

    chw_in: Array
    chw_out: Array
    chw_flow: Array
    cw_in: Array
    cw_out: Array
    cw_flow: Array
    power: Array
    capacity: Array
    T_evap: Array
    T_cond: Array

    def has_saturation(self, side: str) -> bool:
        return bool(np.isfinite(getattr(self, SATURATION_COLUMNS[side])).all())

    def of_vessel(self, vessel: Derived) -> Log:
        """One vessel's log. The condenser takes the capacity and the power, whatever its own water says."""
        if vessel.evaporator:
            readings = self.chw_in, self.chw_out, self.chw_flow, self.T_evap
        else:
            enthalpy = vessel.liquid.enthalpy(self.cw_in) + (self.capacity + self.power) / self.cw_flow
            readings = self.cw_in, vessel.liquid.temperature_at(enthalpy), self.cw_flow, self.T_cond
        log = Log(self.line, self.time, self.file, (), (), (), *readings, np.full_like(self.power, np.nan))
        return log.without(impossible_points(log, vessel))


def read_chiller_log(path: Path, design: Balance, named: Mapping[str, str], steady: bool) -> ChillerLog:
    """The usable points of a log. A flow that it lacks is taken from the `design`."""
    headers = Headers(_COLUMNS, spelt_out(named, _COLUMNS), recognise_in_chiller, shorthand_in_chiller)
    reader = Reader(path, headers, None, _usual(design))
    reader.require(["chw_in", "capacity"], ["chw_out"], ["cw_in"], ["power"])
    reader.direct("chw_in", "chw_out", is_warmed=False)
    reader.direct("cw_in", "cw_out", is_warmed=True)
    chw_in, chw_out, chw_flow, capacity = _chilled(reader, design.machine.liquids["evaporator"], headers.named)
    cw_in, power = reader.column("cw_in"), reader.column("power")
    reader.drop_off(chw_in - chw_out, chw_flow, power)
    cw_out, evaporating, condensing = (
        reader.column(name) if reader.has(name) else np.full_like(power, np.nan)
        for name in ("cw_out", "T_evap", "T_cond")
    )
    cooling = design.machine.liquids["condenser"]
    if reader.has("cw_out") and not reader.has("cw_flow"):
        rise = cooling.enthalpy(cw_out) - cooling.enthalpy(cw_in)
        cw_flow = (capacity + power) / np.where(rise > 0, rise, np.nan)
        reader.notes.append("The log has no cw_flow, so it is found from the balance of heat.")
    else:
        cw_flow = reader.flow("cw_flow", cooling.density(cw_in))
    reader.drop(~(cw_flow > 0), "no water takes the condenser's heat")
    reader.drop(capacity <= 0, "chw_out: is not under chw_in")
    reader.drop_frozen(capacity, {"T_evap": chw_out, "T_cond": cw_out if reader.has("cw_out") else cw_in})
    readings = chw_in, chw_out, chw_flow, cw_in, cw_out, cw_flow, power, capacity, evaporating, condensing
    log = ChillerLog(*reader.common(), *readings).without(reader.reasons)
    if not steady:
        return log
    temperatures = [each for each in (log.chw_in, log.chw_out, log.cw_in, log.cw_out) if np.isfinite(each).all()]
    # A flow that is found from the balance is as noisy as the temperatures that give it, so it need not be steady.
    flows = [log.chw_flow, log.cw_flow] if reader.has("cw_flow") else [log.chw_flow]
    return log.averaged(temperatures, flows, _BAND)


def _chilled(reader: Reader, liquid: Liquid, named: Mapping[str, str]) -> tuple[Array, Array, Array, Array]:
    """The chilled water's inlet, outlet and flow, and the capacity. Any three of them give the fourth."""
    outlet = reader.column("chw_out")
    if reader.has("capacity") and reader.has("chw_in") and "capacity" not in named:
        stated = reader.peek("capacity")
        # Beside temperatures that move, a capacity that never does is the nameplate's.
        if not np.nanmax(stated, initial=0) > np.nanmin(stated, initial=np.inf):
            reader.pass_over("capacity")
    is_whole = reader.has("chw_in") and reader.has("chw_flow") and "capacity" not in named
    if is_whole or not reader.has("capacity"):
        inlet = reader.column("chw_in")
        flow = reader.flow("chw_flow", liquid.density(inlet))
        capacity = flow * (liquid.enthalpy(inlet) - liquid.enthalpy(outlet))
        if reader.has("capacity"):
            _compare_capacities(reader, capacity)
        return inlet, outlet, flow, capacity

    capacity = reader.column("capacity")
    if reader.has("chw_in") and not reader.has("chw_flow"):
        inlet = reader.column("chw_in")
        fall = liquid.enthalpy(inlet) - liquid.enthalpy(outlet)
        reader.notes.append("The log has no chw_flow, so it is found from the capacity.")
        return inlet, outlet, capacity / np.where(fall > 0, fall, np.nan), capacity
    flow = reader.flow("chw_flow", liquid.density(outlet))
    reader.notes.append("The entering chilled water is found from the capacity and the flow.")
    inlet = liquid.temperature_at(liquid.enthalpy(outlet) + capacity / np.where(flow > 0, flow, np.nan))
    return inlet, outlet, flow, capacity


def _compare_capacities(reader: Reader, of_water: Array) -> None:
    """The water's own readings are used before a capacity that was worked out from them. Warn if the two differ."""
    header = reader.table.heading("capacity")
    shares = reader.peek("capacity")[of_water > 0] / of_water[of_water > 0]
    shares = shares[np.isfinite(shares)]
    if len(shares) and (gap := abs(float(np.median(shares)) - 1)) > _AGREEING:
        text = f"{quoted(header)} is passed over for the chilled water's own readings, and they differ by"
        fix = f"If it is the better reading, add {options({'capacity': header})}."
        reader.warnings.append(Notice._of("unused-column", f"{text} {mark(gap, 'fraction')}. {fix}"))
    reader.pass_over("capacity")


def _usual(design: Balance) -> dict[str, float]:
    """The spec's own value of each column of temperature or flow."""
    usual: dict[str, float] = {}
    for side, prefix in (("evaporator", "chw"), ("condenser", "cw")):
        water = design.water(side, as_asked=True)
        inlet, outlet, flow = (float(np.ravel(each)[0]) for each in (water.inlet, water.outlet, water.flow))
        usual |= {f"{prefix}_in": inlet, f"{prefix}_out": outlet, f"{prefix}_flow": flow}
        usual[SATURATION_COLUMNS[side]] = outlet
    return usual
