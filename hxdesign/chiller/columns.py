"""The figures of a chiller at its points, which a single result and every study report alike."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hxdesign._arrays import Array
from hxdesign.checks.evidence import GRADES
from hxdesign.checks.finding import Finding
from hxdesign.chiller import economics
from hxdesign.chiller.findings import findings_of, running_findings
from hxdesign.chiller.operation import TABULAR, Operation, points_at_once
from hxdesign.chiller.points import Failures
from hxdesign.chiller.profile import profile_of
from hxdesign.chiller.year import Run, Schedule, with_flows_held
from hxdesign.errors import HxError
from hxdesign.rating.columns import COLUMNS, columns_of
from hxdesign.spec.editing import INLET, SIDES
from hxdesign.units.kinds import kw_per_ton

_OWN = {
    "capacity_W": ("capacity", "capacity"),
    "power_W": ("power", "electric power"),
    "cop": ("COP", "number"),
    "kw_per_ton": ("kW/ton", "number"),
    "heat_rejected_W": ("heat rejected", "power"),
    "pump_power_W": ("pump power", "electric power"),
    "cost": ("cost", "money"),
    "life_cycle_cost": ("life-cycle cost", "money"),
    "heating_cop": ("heating COP", "number"),
    "efficiency": ("efficiency", "fraction"),
    "suction_volume_flow_m3_s": ("suction volume", "gas flow"),
    "charge_kg": ("charge", "mass"),
    "yearly_energy_kWh": ("yearly energy, kWh", "money"),
    "wetting_margin": COLUMNS["wetting_margin"],
    "dryout_fraction": COLUMNS["dryout_fraction"],
    "subcooling_K": COLUMNS["subcooling_K"],
}
_OF_VESSEL = (
    *("saturation_temperature_K", "approach_K", "tube_count", "passes", "length_m", "area_m2", "pressure_drop_Pa"),
    *("inlet_temperature_K", "outlet_temperature_K", "flow_kg_s", "volume_flow_m3_s"),
)
# Label and kind of quantity.
CHILLER_COLUMNS = _OWN | {
    f"{side}_{name}": (f"{side[:4]}. {COLUMNS[name][0]}", COLUMNS[name][1]) for side in SIDES for name in _OF_VESSEL
}


@dataclass(frozen=True)
class Year:
    """For each point: the energy in kWh, and the hours of its profile that each warning holds for."""

    energy: Array
    warned_hours: dict[str, Array]

    @classmethod
    def of_run(cls, run: Run) -> Year:
        def warned(operation: Operation) -> dict[str, Array]:
            drying = Finding("dryout", columns_of(operation.batches["evaporator"])["dryout_fraction"] > 0, "")
            return {finding.code: np.asarray(finding.active) for finding in (*running_findings(operation), drying)}

        found = {id(operation): warned(operation) for operation in run.operations}
        codes = found[id(run.operations[0])]
        hours = {code: run.table(lambda each: found[id(each)][code]) @ run.profile.hours for code in codes}  # noqa: B023
        return cls(run.energy(), hours)

    @classmethod
    def of(cls, operation: Operation) -> Year:
        """A profile sets the load and the tower's water itself, so points that differ only in those have one year."""
        chiller = operation.points.spec
        if (profile := profile_of(chiller)) is None:
            hours = chiller.economics.hours if chiller.economics else None
            return cls((operation.cycles.power + economics.pump_power(operation)) * (hours or np.nan) / 1000, {})
        held, schedule = with_flows_held(operation.balance), Schedule.at_design(chiller)
        own = ("capacity", "heating_capacity", f"condenser.{INLET}")
        rest = [values for key, values in held.varied.items() if key not in own] or [np.zeros(len(operation.points))]
        _, firsts, kind = np.unique(rest, axis=1, return_index=True, return_inverse=True)
        size, years = max(points_at_once(held) // len(profile.hours), 1), []
        for start in range(0, len(firsts), size):
            try:
                years.append(cls.of_run(Run.of(held.subset(firsts[start : start + size]), profile, schedule, TABULAR)))
            except HxError as error:
                errors = error.errors if isinstance(error, Failures) else {0: error}
                failed = {
                    index: errors[at - start] for index, at in enumerate(kind.ravel().tolist()) if at - start in errors
                }
                operation.points.fail(failed)

        def spread(parts: list[Array]) -> Array:
            return np.asarray(np.concatenate(parts)[kind.ravel()])

        warned = {code: spread([year.warned_hours[code] for year in years]) for code in years[0].warned_hours}
        return cls(spread([year.energy for year in years]), warned)

    def findings(self) -> Iterator[Finding]:
        def text(index: int) -> str:
            listed = ", ".join(
                f"{code} for {hours[index]:.0f} h" for code, hours in self.warned_hours.items() if hours[index]
            )
            return f"The profile's hours have warnings of their own: {listed}. `part-load` rates such points."

        if np.any(active := sum(self.warned_hours.values(), np.zeros(len(self.energy))) > 0):
            yield Finding("profile-warnings", active, text)


@dataclass(frozen=True)
class Figures:
    operation: Operation
    year: Year

    @cached_property
    def findings(self) -> list[Finding]:
        return [*findings_of(self.operation), *self.year.findings()]

    @cached_property
    def columns(self) -> dict[str, Array]:
        """One array for each of CHILLER_COLUMNS, and the evidence grade."""
        operation, cycles, terms = self.operation, self.operation.cycles, self.operation.points.spec.economics
        low, high = vessels = [columns_of(operation.batches[side]) for side in SIDES]
        cost = sum(map(economics.first_cost, operation.batches.values()))
        grades = [(own["evidence"][:, None] == GRADES).argmax(1) for own in vessels]
        return {
            "capacity_W": cycles.capacity,
            "power_W": cycles.power,
            "cop": cycles.cop,
            "kw_per_ton": kw_per_ton(1) / cycles.cop,
            "heat_rejected_W": cycles.rejected,
            "pump_power_W": economics.pump_power(operation),
            "cost": np.asarray(cost),
            "life_cycle_cost": cost + self.year.energy * (economics.lifetime_price(terms) if terms else np.nan),
            "heating_cop": cycles.rejected / cycles.power,
            "efficiency": cycles.efficiency,
            "suction_volume_flow_m3_s": cycles.volume_flow,
            "charge_kg": np.sum(
                [
                    np.where(np.isnan(own["vessel_charge_kg"]), own["charge_kg"], own["vessel_charge_kg"])
                    for own in vessels
                ],
                0,
            ),
            "yearly_energy_kWh": self.year.energy,
            "wetting_margin": low["wetting_margin"],
            "dryout_fraction": low["dryout_fraction"],
            "subcooling_K": cycles.subcooling,
            **{
                f"{side}_{name}": own[name] for side, own in zip(SIDES, (low, high), strict=True) for name in _OF_VESSEL
            },
            "evidence": GRADES[np.maximum(*grades)],
        }

    def warning_codes(self) -> Array:
        """Of each point, joined by commas."""
        vessels = zip(*(self.operation.batches[side].warning_codes() for side in SIDES), strict=True)
        joined = []
        for index, listed in enumerate(vessels):
            own = [finding.code for finding in self.findings if np.asarray(finding.active)[index]]
            joined.append(", ".join(dict.fromkeys([*own, *filter(None, ", ".join(listed).split(", "))])))
        return np.array(joined, object)
