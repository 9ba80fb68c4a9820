"""A chiller run through the hours of a profile: its IPLV, and its energy in a year."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from hxdesign._arrays import Array, Values
from hxdesign.checks.finding import Finding
from hxdesign.chiller import economics
from hxdesign.chiller.ahri import iplv_of
from hxdesign.chiller.balance import Duties, balanced, in_proportion
from hxdesign.chiller.profile import Profile, profile_of
from hxdesign.errors import HxError, SolveError, one_line
from hxdesign.machines.compressor import LEFT_IN_A_SUM
from hxdesign.machines.machine import Machine
from hxdesign.machines.points import OperatingPoints
from hxdesign.operating.columns import cycle_columns
from hxdesign.operating.findings import running_findings
from hxdesign.operating.operate import operate
from hxdesign.operating.operation import TABULAR, Operation, Precision
from hxdesign.operating.performance import Performance
from hxdesign.operating.schedule import Schedule, with_flows_held
from hxdesign.spec.editing import SIDES

# A year needs only the power, which a vessel that is this near its duty gives to five figures.
YEARLY = TABULAR._replace(tolerance=5e-3, solver=5e-5)
# An estimate's last step is within this share, and moves the power by a hundredth as much.
_ESTIMATED = 2e-3
_DUTIES = ("capacity_W", "heat_rejected_W", "warmed_K")


@dataclass(frozen=True)
class Year:
    """Some variations of one chiller, each in every bin of a profile."""

    machine: Machine
    profile: Profile
    points: tuple[OperatingPoints, ...]
    performances: tuple[Performance, ...]
    """There is one of these, and one of `points`, for each of the profile's groups."""

    def table(self, name: str) -> Array:
        """One column of the performance, by variation and by bin."""
        groups = zip(self.performances, self.profile.groups, strict=True)
        return np.hstack([performance[name].reshape(-1, len(bins.hours)) for performance, bins in groups])

    @property
    def iplv(self) -> Array:
        """Each variation's integrated part-load value as a COP, where the profile is AHRI's four points."""
        return iplv_of(self.table("cop"))

    @property
    def power_doubt(self) -> Array:
        """The factor by which the compressor's power is in doubt in a sum over the bins, by variation and by bin."""
        alone = self.machine.compressor.doubt(self.table("suction_flow_kg_s"), self.table("head_J_kg"))
        return np.asarray(alone**LEFT_IN_A_SUM)

    @property
    def energy(self) -> Array:
        """Each variation's yearly energy in kWh, for the compressor and the pumps."""
        return np.asarray((self.table("power_W") + self.table("pump_power_W")) @ self.profile.hours / 1000)

    @property
    def warned_hours(self) -> dict[str, Array]:
        """For each warning of running, the hours that it holds for in each variation."""
        with np.errstate(invalid="ignore"):
            holds = {finding.code: finding.active for finding in running_findings(self.machine, self.table)}
        holds["dryout"] = self.table("drying_share") > 0
        return {code: active @ self.profile.hours for code, active in holds.items()}

    @property
    def errors(self) -> dict[int, HxError]:
        """For each variation that cannot run in some bin, the error of the first such bin."""
        errors: dict[int, HxError] = {}
        for performance, bins in zip(self.performances, self.profile.groups, strict=True):
            for index, error in performance.errors.items():
                variation, place = divmod(index, len(bins.hours))
                message = f"The chiller cannot run at {bins.places[place]} of its profile. {one_line(error)}"
                errors.setdefault(variation, SolveError(message))
        return errors

    def whole(self) -> Year:
        """This year, if every variation runs in every bin. Otherwise it raises the first error."""
        for error in self.errors.values():
            raise error
        return self

    def estimated(self, loss_scale: float | None = None, approaches_times: Mapping[str, Values] | None = None) -> Year:
        """The year with other losses, or with some vessels' approaches wider by a factor in every bin.

        No vessel is solved again, so this is very quick. Raises SolveError.
        """
        performances = tuple(
            estimate(self.machine, points, performance, loss_scale, approaches_times or {})
            for points, performance in zip(self.points, self.performances, strict=True)
        )
        return replace(self, performances=performances)


def run_year(
    machine: Machine,
    held: OperatingPoints,
    profile: Profile,
    schedule: Schedule,
    precision: Precision = YEARLY,
    near: Year | Operation | None = None,
) -> Year:
    """Each of the `held` points, whose flows are held, as the full load of a year.

    `near` is the same year of a like machine, or this machine at some one point. Either is only a start.
    """
    points = tuple(schedule.in_bins(machine, held, bins) for bins in profile.groups)
    starts = [each.state for each in near.performances] if isinstance(near, Year) else [near] * len(points)
    performances = tuple(operate(machine, each, precision, start) for each, start in zip(points, starts, strict=True))
    return Year(machine, profile, points, performances)


def estimate(
    machine: Machine,
    points: OperatingPoints,
    performance: Performance,
    loss_scale: Values | None,
    approaches_times: Mapping[str, Values],
    tolerance: float = _ESTIMATED,
) -> Performance:
    """A chiller's cycle again, with other losses or wider approaches, and with its vessels predicted from the table.

    `points` are those of the table, once or several times over.
    """

    def column(name: str) -> Array:
        return np.resize(performance[name], points.count)

    if not all(np.isfinite(times).all() for times in approaches_times.values()):
        raise SolveError("A vessel has no solution at that end of its band.")
    predictions = {}
    for side in SIDES:
        approach = column(f"{side}_approach_K") * approaches_times.get(side, 1.0)
        subcooled_share, vapour_loss = column(f"{side}_subcooled_share"), column(f"{side}_vapour_loss_K")
        predictions[side] = in_proportion(side, column(f"{side}_duty_W"), approach, subcooled_share, vapour_loss)
    if loss_scale is not None:
        points = points.given(loss_scale=loss_scale)
    start = Duties(*map(column, _DUTIES))
    balance = balanced(machine, points, predictions, start, tolerance)
    columns = cycle_columns(balance.cycles, balance.warmed) | {"pump_power_W": column("pump_power_W")}
    return Performance(points.count, {}, columns)


@dataclass(frozen=True)
class Running:
    """What it costs to run a chiller for a year, with each of some points as the machine's settings."""

    energy: Array
    """The yearly energy in kWh. It is NaN where the spec has no `economics`."""
    warned_hours: Mapping[str, Array]
    errors: Mapping[int, HxError]
    assumed: tuple[tuple[str, str], ...] = ()
    """These are the profile's own warnings."""

    @classmethod
    def of_year(cls, year: Year, variation: Array) -> Running:
        """`variation` has, for each point, which of the year's variations it is."""
        warned = {code: hours[variation] for code, hours in year.warned_hours.items()}
        failed = year.errors
        errors = {index: failed[each] for index, each in enumerate(variation.tolist()) if each in failed}
        return cls(year.energy[variation], warned, errors, year.profile.warnings)

    def life_cycle_cost(self, machine: Machine, first_cost: Array) -> Array:
        terms = machine.chiller.economics
        return np.asarray(first_cost + self.energy * (economics.lifetime_price(terms) if terms else np.nan))

    @property
    def findings(self) -> list[Finding]:
        def text(index: int) -> str:
            warned = {code: hours[index] for code, hours in self.warned_hours.items() if hours[index]}
            listed = ", ".join(f"{code} for {hours:.0f} h" for code, hours in warned.items())
            return f"The profile's hours have warnings of their own: {listed}. `part-load` rates such points."

        is_warned = sum(self.warned_hours.values(), np.zeros(len(self.energy))) > 0
        everywhere = np.ones(len(self.energy), bool)
        of_the_profile = [Finding(code, everywhere, said) for code, said in self.assumed]
        return [*of_the_profile, Finding("profile-warnings", is_warned, text)]


def running_of(machine: Machine, points: OperatingPoints, performance: Performance) -> Running:
    """The year that the spec's `economics` describes, for each of some points that have all been run."""
    terms = machine.chiller.economics
    profile = profile_of(machine.chiller)
    if profile is None:
        hours = terms.hours if terms and terms.hours else np.nan
        return Running((performance["power_W"] + performance["pump_power_W"]) * hours / 1000, {}, {})
    held = with_flows_held(machine, points, performance)
    # A profile sets the load and the tower's water itself, so points that differ only in those have one year.
    settings = held.at_the_most().with_vessel("condenser", inlet=None)
    _, firsts, variation = np.unique(settings.as_rows(), axis=0, return_index=True, return_inverse=True)
    near = performance.state if points.count == 1 else None
    year = run_year(machine, held.at(firsts), profile, Schedule.at_design(machine), near=near)
    return Running.of_year(year, variation.ravel())


def with_running(machine: Machine, points: OperatingPoints, performance: Performance) -> Performance:
    """A chiller's performance with each point's yearly energy and life-cycle cost, and the warning of that year."""
    sound = np.setdiff1d(np.arange(points.count), list(performance.errors))
    parts = [(np.array([index]), Performance.failed(error)) for index, error in performance.errors.items()]
    if len(sound):
        table = Performance(len(sound), {}, {name: values[sound] for name, values in performance.columns.items()})
        running = running_of(machine, points.at(sound), table)
        findings = running.findings
        warnings = []
        for index in range(table.count):
            of_the_year = [finding.code for finding in findings if np.asarray(finding.active)[index]]
            warnings.append(", ".join((*of_the_year, *table.codes(index))))
        columns = table.columns | {
            "yearly_energy_kWh": running.energy,
            "life_cycle_cost": running.life_cycle_cost(machine, table["cost"]),
            "warnings": np.array(warnings, object),
        }
        parts.append((sound, Performance(table.count, running.errors, columns)))
    return Performance.joined(points.count, parts)
