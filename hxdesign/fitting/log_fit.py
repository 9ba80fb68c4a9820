"""Constants fitted to a log, by least squares on the saturation temperature.

The exchanger is rated at each point's own saturation temperature, which needs no root. Its transfer units, against
the point's, say how far off that temperature would be. A large bundle is fitted on its coarse solution, with what
that misses at the first answer added back for the second.
"""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hxdesign._arrays import Array
from hxdesign._progress import report
from hxdesign.fitting.log import Log
from hxdesign.rating.batch import BATCH_CELLS
from hxdesign.solution.solve import solve
from hxdesign.solver.case import Case


class Parameter(NamedTuple):
    key: str
    reported: str
    low: float
    high: float
    unit: float = 0
    """That makes it of order 1; 0 for a factor, which is fitted as a logarithm."""

    def scaled(self, value: float) -> float:
        return value / self.unit if self.unit else float(np.log(value))

    def value(self, scaled: float) -> float:
        return float(max(scaled, 0) * self.unit if self.unit else np.exp(min(scaled, 50)))


# By the name of the field in a Case.
PARAMETERS = {
    "outside_factor": Parameter("tube.outside_factor", "outside_factor", 0.02, 50),
    "water_side_factor": Parameter("model.water_side_factor", "water_side_factor", 0.05, 20),
    "fouling": Parameter("water.fouling", "fouling_m2K_W", 0, 0.05, 1e-4),
    "gas_pressure": Parameter("refrigerant.gas_pressure", "gas_pressure_Pa", 0, 2e6, 2e4),
}
_STEP = 1e-3
# A pull toward the spec's own values, in kelvin for a factor of e. It only stops a drift that the data do not see.
_PULL = 1e-3
_UNSOLVED = 10.0
_FOLDS = 5
# A stray lies this many times the scatter from the fit, which is taken as no less than a sensor's, in kelvin.
_STRAY, _LEAST_SCATTER = 5.0, 0.05
# The data do not determine a constant by itself past this correlation with a loose standard error, or with a vague one.
_INSEPARABLE, _LOOSE, _VAGUE = 0.99, 0.1, 1.0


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
    """An attribute of the solution; NaN where there is none."""
    parts = []
    for part in np.array_split(np.arange(len(case)), min(-(-len(case) * case.cells // BATCH_CELLS), len(case))):
        solution = solve(case.subset(part), tolerance)
        with np.errstate(all="ignore"):
            parts.append(np.where(solution.found, getattr(solution, name), np.nan))
    return np.concatenate(parts)


def saturation_errors(case: Case, tolerance: float = 1e-5) -> Array:
    """Predicted less measured, at each point's own duty."""
    load = case.load
    approach = solved(case.given(saturation_temperature=np.nan), "approach", tolerance)
    return np.asarray(load.water_outlet - case.setup.sign * approach - load.saturation_temperature)


class LogFit:
    def __init__(self, case: Case, names: Sequence[str]) -> None:
        from scipy.optimize import least_squares

        self._case, self.names = case, list(names)
        self.parameters = [PARAMETERS[name] for name in names]
        self._low, self._high = (
            np.array([each.scaled(getattr(each, end)) for each in self.parameters]) for end in ("low", "high")
        )
        own = [each.scaled(float(case[name][0])) for name, each in zip(names, self.parameters, strict=True)]
        self._start = self.x = np.clip(own, self._low + 0.01, self._high - 0.01)
        coarse, self._missed = case.coarse(), np.zeros(len(case))
        for _ in range(1 if coarse is case else 2):
            found = least_squares(
                self._residuals,
                self.x,
                self._jacobian,
                (self._low, self._high),
                xtol=1e-4,
                ftol=1e-6,
                max_nfev=40,
                args=(coarse,),
            )
            self.x, self._slopes = found.x, np.asarray(found.jac)
            self.misfit = self._misfit(self.x, case)
            self._missed += self.misfit - found.fun[: len(case)]
        self._covariance = np.linalg.inv(self._slopes.T @ self._slopes)

    def values(self, x: Array | None = None) -> dict[str, float]:
        scaled = np.clip(self.x if x is None else x, self._low, self._high + _STEP)
        return {name: each.value(at) for name, each, at in zip(self.names, self.parameters, scaled, strict=True)}

    def _misfit(self, x: Array, case: Case) -> Array:
        report("Fitting")
        load = case.load
        entering, leaving = (
            np.abs(water - load.saturation_temperature) for water in (load.water_inlet, load.water_outlet)
        )
        case = case.given(duty=np.nan, **self.values(x))
        if "gas_pressure" in self.names:  # the water may pass the vapour, and transfer units then say nothing
            return np.nan_to_num(-saturation_errors(case.given(duty=load.duty), 1e-7), nan=-_UNSOLVED)
        approach = solved(case, "approach")
        had, measured = np.log(entering / np.maximum(approach, 1e-9)), np.log(entering / leaving)
        # The change in saturation temperature for each change in ln NTU, at the point's own duty.
        kelvins = measured * entering * leaving / (entering - leaving)
        return np.asarray(np.nan_to_num(kelvins * np.log(np.maximum(had, 1e-9) / measured), nan=-_UNSOLVED))

    def _residuals(self, x: Array, case: Case) -> Array:
        self._last = x.copy(), self._misfit(x, case)
        return np.concatenate((self._last[1] + self._missed, _PULL * (x - self._start)))

    def _jacobian(self, x: Array, case: Case) -> Array:
        here = self._last[1] if np.array_equal(self._last[0], x) else self._misfit(x, case)
        slopes = [(self._misfit(x + step, case) - here) / _STEP for step in _STEP * np.eye(len(x))]
        return np.vstack((np.transpose(slopes), _PULL * np.eye(len(x))))

    def _errors(self) -> Array | None:
        freedom = len(self.misfit) - len(self.x)
        return np.sqrt(np.diag(self._covariance) * (self.misfit**2).sum() / freedom) if freedom > 0 else None

    def intervals(self) -> list[tuple[float | None, float | None]]:
        """Of 95 %, within the bounds."""
        from scipy.stats import t

        if (errors := self._errors()) is None:
            return [(None, None)] * len(self.x)
        width = t.ppf(0.975, len(self.misfit) - len(self.x)) * errors
        return list(
            zip(
                self.values(self.x - width).values(),
                self.values(np.minimum(self.x + width, self._high)).values(),
                strict=True,
            )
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
        """Those whose effects on these points another could stand in for."""
        deviations, errors = np.sqrt(np.diag(self._covariance)), self._errors()
        correlation = np.abs(self._covariance / np.outer(deviations, deviations))
        tied = {
            index
            for pair in itertools.combinations(range(len(self.x)), 2)
            if correlation[pair] > _INSEPARABLE and (errors is None or errors[list(pair)].max() > _LOOSE)
            for index in pair
        }
        if len(self.x) > 1 and (errors is None or (errors > _VAGUE).any()):
            tied |= {int(index) for index in np.argsort(-deviations)[:2]}
        return [self.names[index] for index in sorted(tied)]

    def held_out(self) -> Case | None:
        """Each point with the constants that the others give, in blocks of time, to first order. None with too few."""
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
