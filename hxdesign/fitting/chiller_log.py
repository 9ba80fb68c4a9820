"""The log of a whole chiller: its two waters, its power, and perhaps its saturation temperatures."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from hxdesign._arrays import Array
from hxdesign.chiller.balance import Balance
from hxdesign.files.headers import Column
from hxdesign.fitting.log import Log, Logged, Reader, impossible_points, spelt_out
from hxdesign.fitting.log_headers import recognise_in_chiller
from hxdesign.spec.derived import Derived

_COLUMNS = (
    *(Column(name, "temperature") for name in ("chw_in", "chw_out", "cw_in", "cw_out")),
    *(Column(name, "mass flow") for name in ("chw_flow", "cw_flow")),
    Column("power", "electric power", ("kW",)),
    *(Column(name, "temperature", is_optional=True) for name in ("T_evap", "T_cond")),
)
# A plateau stays within these kelvin. That is more than for a vessel, because a lift is far larger than an approach.
_BAND = 1.0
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
        log = Log(self.line, self.time, self.file, (), (), *readings, np.full_like(self.power, np.nan))
        return log.without(impossible_points(log, vessel))


def read_chiller_log(path: Path, design: Balance, named: Mapping[str, str], steady: bool) -> ChillerLog:
    """The usable points of a log. A flow that it lacks is taken from the `design`."""
    reader = Reader(path, _COLUMNS, spelt_out(named, _COLUMNS), recognise_in_chiller)
    chw_in, chw_out, cw_in, power = (
        reader.column(reader.first_of(name)) for name in ("chw_in", "chw_out", "cw_in", "power")
    )
    chilled = design.machine.liquids["evaporator"]
    chw_flow = reader.flow("chw_flow", chilled.density(chw_in), _flow_of(design, "evaporator"))
    capacity = chw_flow * (chilled.enthalpy(chw_in) - chilled.enthalpy(chw_out))
    reader.drop_off(chw_in - chw_out, chw_flow, power)
    cw_out, evaporating, condensing = (
        reader.column(name) if reader.has(name) else np.full_like(power, np.nan)
        for name in ("cw_out", "T_evap", "T_cond")
    )
    cooling = design.machine.liquids["condenser"]
    if reader.has("cw_out") and not reader.has("cw_flow"):
        rise = cooling.enthalpy(cw_out) - cooling.enthalpy(cw_in)
        cw_flow = (capacity + power) / np.where(rise > 0, rise, np.nan)
        reader.notes = ("The log has no cw_flow, so it is found from the balance of heat.", *reader.notes)
    else:
        cw_flow = reader.flow("cw_flow", cooling.density(cw_in), _flow_of(design, "condenser"))
    reader.drop(~(cw_flow > 0), "no water takes the condenser's heat")
    reader.drop(capacity <= 0, "chw_out: is not under chw_in")
    readings = chw_in, chw_out, chw_flow, cw_in, cw_out, cw_flow, power, capacity, evaporating, condensing
    log = ChillerLog(*reader.common(), *readings).without(reader.reasons)
    if not steady:
        return log
    temperatures = [each for each in (log.chw_in, log.chw_out, log.cw_in, log.cw_out) if np.isfinite(each).all()]
    # A flow that is found from the balance is as noisy as the temperatures that give it, so it need not be steady.
    flows = [log.chw_flow, log.cw_flow] if reader.has("cw_flow") else [log.chw_flow]
    return log.averaged(temperatures, flows, _BAND)


def _flow_of(design: Balance, side: str) -> float:
    return float(design.water(side, as_asked=True).flow[0])
