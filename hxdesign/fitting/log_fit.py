"""Constants fitted to a log, by least squares on the saturation temperature.

The exchanger is rated at each point's own saturation temperature, which needs no root. Its transfer units, against
the point's, say how far off that temperature would be. A large bundle is fitted on its coarse solution, with what
that misses at the first answer added back for the second.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hxdesign._arrays import Array
from hxdesign._progress import report
from hxdesign.fitting.log import Log
from hxdesign.fitting.records import Constant
from hxdesign.rating.batch import BATCH_CELLS
from hxdesign.solution.solve import solve
from hxdesign.solver.case import Case


class Parameter(NamedTuple):
    """A constant that can be fitted: its key in a spec, its name in a result, and its bounds in SI."""

    key: str
    reported: str
    low: float
    high: float
    unit: float = 0
    """The fit divides by this to work with numbers near 1. It is 0 for a factor, which is fitted as a logarithm."""

    def scaled(self, value: float) -> float:
        return value / self.unit if self.unit else float(np.log(value))

    def value(self, scaled: float) -> float:
        return float(max(scaled, 0) * self.unit if self.unit else np.exp(min(scaled, 50)))


# Each is listed under the name of its field in a Case.
PARAMETERS = {
    "outside_factor": Parameter("tube.outside_factor", "outside_factor", low=0.02, high=50),
    "water_side_factor": Parameter("model.water_side_factor", "water_side_factor", low=0.05, high=20),
    "fouling": Parameter("water.fouling", "fouling_m2K_W", low=0, high=0.05, unit=1e-4),
    "gas_pressure": Parameter("refrigerant.gas_pressure", "gas_pressure_Pa", low=0, high=2e6, unit=2e4),
    "fed_share": Parameter("bundle.fed_share", "fed_share", low=0.05, high=1),
}
# No more points than this are fitted, though more may be reported.
MOST_FITTED = 150
# Slopes are found by a step of this size in each scaled constant.
_STEP = 1e-3
# The spec's own values pull by this many kelvin for a factor of e. That only stops a drift that the data do not see.
_PULL = 1e-3
# A point that has no solution counts as a misfit of this many kelvin.
_UNSOLVED = 10.0
# The log is cut into this many blocks of time, which are held out in turn.
_FOLDS = 5
# A stray lies this many times the scatter from the fit.
_STRAY = 5.0
# The scatter is taken as no less than a sensor's, in kelvin.
_LEAST_SCATTER = 0.05
# Two constants are inseparable past this correlation, if either is loose.
_INSEPARABLE = 0.99
# A scaled constant is loose past this standard error.
_LOOSE = 0.1
# Past this standard error it is vague, and counts as inseparable whatever its correlation.
_VAGUE = 1.0


def at_points(base: Case, log: Log, sign: float) -> Case:
    """One design for each point, with both its duty and its saturation temperature."""
    liquid = base.setup.liquid
    duty = sign * log.flow * (liquid.enthalpy(log.inlet) - liquid.enthalpy(log.outlet))
    case = base.subset(np.zeros(len(log), int)).given(
        duty=duty,
        water_inlet=log.inlet,
        water_outlet=log.outlet,
        water_flow=log.flow,
        saturation_temperature=log.saturation,
    )
    return case.given(feed=log.feed, recirculation_ratio=np.nan) if np.isfinite(log.feed).all() else case


def solved(case: Case, name: str, tolerance: float = 1e-7) -> Array:
    """Solve the case in batches, and give one attribute of its solution. It is NaN where there is no solution."""
    parts = []
    batches = min(math.ceil(len(case) * case.cells / BATCH_CELLS), len(case))
    for part in np.array_split(np.arange(len(case)), batches):
        solution = solve(case.subset(part), tolerance)
        with np.errstate(all="ignore"):
            parts.append(np.where(solution.found, getattr(solution, name), np.nan))
    return np.concatenate(parts)


def saturation_errors(case: Case, tolerance: float = 1e-5) -> Array:
    """The predicted less the measured saturation temperature, at each point's own duty."""
    load = case.load
    approach = solved(case.given(saturation_temperature=np.nan), "approach", tolerance)
    return np.asarray(load.water_outlet - case.setup.sign * approach - load.saturation_temperature)


class LogFit:
    """The least-squares fit of the named constants. `x` holds them scaled, and `misfit` is each point's in kelvin."""

    def __init__(self, case: Case, names: Sequence[str]) -> None:
        from scipy.optimize import least_squares

        self._case = case
        self.names = list(names)
        self.parameters = [PARAMETERS[name] for name in names]
        self._low = np.array([each.scaled(each.low) for each in self.parameters])
        self._high = np.array([each.scaled(each.high) for each in self.parameters])
        own = [each.scaled(float(case[name][0])) for name, each in zip(names, self.parameters, strict=True)]
        self._start = self.x = np.clip(own, self._low + 0.01, self._high - 0.01)
        coarse = case.coarse()
        self._missed = np.zeros(len(case))
        for _ in range(1 if coarse is case else 2):
            found = least_squares(
                self._residuals,
                self.x,
                jac=self._jacobian,
                bounds=(self._low, self._high),
                xtol=1e-4,
                ftol=1e-6,
                max_nfev=40,
                args=(coarse,),
            )
            self.x = found.x
            self._slopes = np.asarray(found.jac)
            self.misfit = self._misfit(self.x, case)
            self._missed += self.misfit - found.fun[: len(case)]
        self._covariance = np.linalg.inv(self._slopes.T @ self._slopes)

    def values(self, x: Array | None = None) -> dict[str, float]:
        scaled = np.clip(self.x if x is None else x, self._low, self._high)
        return {name: each.value(at) for name, each, at in zip(self.names, self.parameters, scaled, strict=True)}

    def _misfit(self, x: Array, case: Case) -> Array:
        report("Fitting")
        load = case.load
        entering = np.abs(load.water_inlet - load.saturation_temperature)
        leaving = np.abs(load.water_outlet - load.saturation_temperature)
        case = case.given(duty=np.nan, **self.values(x))
        if "gas_pressure" in self.names:  # the water may pass the vapour, and transfer units then say nothing
            return np.nan_to_num(-saturation_errors(case.given(duty=load.duty), 1e-7), nan=-_UNSOLVED)
        approach = solved(case, "approach")
        had = np.log(entering / np.maximum(approach, 1e-9))
        measured = np.log(entering / leaving)
        # This is the change in saturation temperature for each change in ln NTU, at the point's own duty.
        kelvins = measured * entering * leaving / (entering - leaving)
        return np.asarray(np.nan_to_num(kelvins * np.log(np.maximum(had, 1e-9) / measured), nan=-_UNSOLVED))

    def _residuals(self, x: Array, case: Case) -> Array:
        # The slopes are asked for next, at the same constants, so this solution is kept for them.
        self._last_x = x.copy()
        self._last_misfit = self._misfit(x, case)
        return np.concatenate((self._last_misfit + self._missed, _PULL * (x - self._start)))

    def _jacobian(self, x: Array, case: Case) -> Array:
        here = self._last_misfit if np.array_equal(self._last_x, x) else self._misfit(x, case)
        steps = np.diag(np.where(x + _STEP > self._high, -_STEP, _STEP))
        slopes = [(self._misfit(x + step, case) - here) / step.sum() for step in steps]
        return np.vstack((np.transpose(slopes), _PULL * np.eye(len(x))))

    def _errors(self) -> Array | None:
        """The standard errors of the scaled constants, or None if there are no more points than constants."""
        freedom = len(self.misfit) - len(self.x)
        return np.sqrt(np.diag(self._covariance) * (self.misfit**2).sum() / freedom) if freedom > 0 else None

    def constants(self) -> tuple[Constant, ...]:
        """The constants with their 95 % intervals, which stop at the bounds."""
        from scipy.stats import t

        values = self.values()
        errors = self._errors()
        low: dict[str, float] = {}
        high: dict[str, float] = {}
        if errors is not None:
            width = t.ppf(0.975, len(self.misfit) - len(self.x)) * errors
            low = self.values(self.x - width)
            high = self.values(self.x + width)
        return tuple(
            Constant(PARAMETERS[name].reported, values[name], low.get(name), high.get(name)) for name in self.names
        )

    def strays(self) -> dict[int, float]:
        """The worst points, at most one in ten, with their distance from the fit in kelvin."""
        distance = np.abs(self.misfit - np.median(self.misfit))
        scatter = max(1.4826 * float(np.median(distance)), _LEAST_SCATTER)
        worst = np.argsort(-distance)[: len(distance) // 10].tolist()
        return {index: float(distance[index]) for index in worst if distance[index] > _STRAY * scatter}

    def at_bound(self) -> list[str]:
        near = (self.x < self._low + 1e-3) | (self.x > self._high - 0.01)
        return [name for name, stopped in zip(self.names, near, strict=True) if stopped]

    def inseparable(self) -> list[str]:
        """The constants whose effects on these points another could stand in for."""
        deviations = np.sqrt(np.diag(self._covariance))
        correlation = np.abs(self._covariance / np.outer(deviations, deviations))
        errors = self._errors()
        tied: set[int] = set()
        for pair in itertools.combinations(range(len(self.x)), 2):
            is_loose = errors is None or errors[list(pair)].max() > _LOOSE
            if correlation[pair] > _INSEPARABLE and is_loose:
                tied.update(pair)
        is_vague = errors is None or (errors > _VAGUE).any()
        if len(self.x) > 1 and is_vague:
            two_vaguest = np.argsort(-deviations)[:2]
            tied.update(two_vaguest.tolist())
        return [self.names[index] for index in sorted(tied)]

    def held_out(self) -> Case | None:
        """Each point with the constants that the rest of the log gives, or None if there are too few points.

        Points are held out in blocks of time. The constants without a block come from one linear step, not a new fit.
        """
        count = len(self.misfit)
        if count < len(self.x) + 2:
            return None
        values = {name: np.empty(count) for name in self.names}
        residuals = np.concatenate((self.misfit, _PULL * (self.x - self._start)))
        free = np.array([name not in self.at_bound() for name in self.names])
        for block in np.array_split(np.arange(count), _FOLDS if count >= 2 * _FOLDS else count):
            step = np.linalg.lstsq(np.delete(self._slopes * free, block, 0), np.delete(residuals, block))[0]
            for name, value in self.values(self.x - step / max(np.abs(step).max(), 1)).items():
                values[name][block] = value
        return self._case.given(**values)
