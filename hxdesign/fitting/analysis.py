"""One rig's data taken through screening, reduction and regression."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from hxdesign._arrays import Array
from hxdesign.correlations.condensation import condensate_reynolds
from hxdesign.errors import InputError, refuse
from hxdesign.fitting import regression
from hxdesign.fitting.readings import Readings
from hxdesign.fitting.records import LeftOut
from hxdesign.fitting.reduction import Reduced, Reduction
from hxdesign.fitting.regression import Regression, Sample
from hxdesign.fitting.rig import Rig
from hxdesign.fluids.liquids import Liquid
from hxdesign.fluids.refrigerants import Refrigerant
from hxdesign.tubes import curves
from hxdesign.tubes.inside import Inside

LEAST_POINTS = 6
# A quantity counts as varied if its highest value is this many times its lowest.
LEAST_SPAN = 1.4
# An outlier lies this many times the scatter from the fit.
OUTLIER = 5.0
# The water side's factor counts as not determined past this standard error of its logarithm.
_VAGUE_FACTOR = 0.12
# The exponent of heat flux counts as not determined past this standard error.
_VAGUE_EXPONENT = 0.15
# If h rises with the film's Re by a higher exponent than this, the tube was never fully wet.
_STEEPEST_PLATEAU = 0.3


class Analysis:
    """The fit of one rig's readings. Making one does the work, and raises InputError if the data cannot give a curve.

    If the water's velocity was varied, `wilson` is true, and the fit also finds a factor on the coefficient of `bore`.
    """

    def __init__(self, rig: Rig, readings: Readings, fluid: Refrigerant, liquid: Liquid, bore: Inside) -> None:
        self.rig = rig
        self.readings = readings
        self.fluid = fluid
        self._liquid = liquid
        self.bore = bore
        self.left_out = list(readings.left_out)
        self.evaporator = rig.kind == "evaporator"
        self.wilson = False
        self._require_points()
        self._leave_out(dict(self.reduction.faults()))
        first = self.reduction.reduce()
        if first.heat_flux.max() < LEAST_SPAN * first.heat_flux.min():
            raise self._missing(
                "has one heat flux, which cannot give an exponent", "a second heat flux, 1.5 times the first or more"
            )
        self.reference_flux = float(f"{np.exp(np.log(first.heat_flux).mean()):.1g}")
        self.reference_temperature = round(float(np.median(self.readings.values["T_sat"])) - 273.15, 1) + 273.15
        self.wilson = self._velocity_varied()
        self._screen_and_fit()
        if self.wilson and self.form.errors()["water"] > _VAGUE_FACTOR:
            if not rig.tube.inside:
                message = "cannot tell the water side from the outside, so the Wilson plot has no slope"
                raise self._missing(message, "three or more water velocities at one heat flux, or state tube.inside")
            self.wilson = False
            self._screen_and_fit()
        self._require_determined()

    @property
    def reduction(self) -> Reduction:
        stated = self.rig.tube.inside or Inside()
        return Reduction(self.rig, self.readings, self._liquid, self.bore if self.wilson else stated)

    @property
    def water_factor(self) -> float:
        return math.exp(self.form.constants.get("water", 0))

    @property
    def measured(self) -> Array:
        return self.sample.reduced.coefficient(self.water_factor)

    def uncertainty(self) -> Array:
        """The standard uncertainty of each h, as a share of it. It joins the instruments' and the water side's."""
        factor = self.water_factor
        own = self.reduction.scatter(lambda reduced: np.log(reduced.coefficient(factor)), factor)
        water = self.form.errors()["water"] if self.wilson else self.rig.instruments.water_side
        return np.asarray(np.hypot(own, water * self.measured * self.sample.reduced.water_resistance / factor))

    def _missing(self, message: str, test: str) -> InputError:
        return refuse(message, f"test at {test}", file=self.readings.file)

    def _require_points(self) -> None:
        if len(self.readings.lines) < LEAST_POINTS:
            reasons = "".join(f"; line {point.line}: {point.reason}" for point in self.left_out[:3])
            message = f"has {len(self.readings.lines)} usable points{reasons}"
            raise self._missing(message, f"{LEAST_POINTS} or more points")

    def _leave_out(self, faults: dict[int, str]) -> None:
        readings = self.readings
        self.left_out += [LeftOut(int(readings.lines[index]), reason) for index, reason in faults.items()]
        keep = np.delete(np.arange(len(readings.lines)), list(faults))
        self.readings = replace(
            readings, lines=readings.lines[keep], values={name: v[keep] for name, v in readings.values.items()}
        )
        self._require_points()

    def _velocity_varied(self) -> bool:
        if self.readings.method != "water":
            return False
        flow = self.readings.values["flow"]
        varied = bool(flow.max() >= LEAST_SPAN * flow.min())
        if not varied and not self.rig.tube.inside:
            test = "three or more water velocities over a range of 2 to 1, or state tube.inside in the rig file"
            raise self._missing("has one water velocity, which cannot give a Wilson plot", test)
        return varied

    def _sample(self, reduced: Reduced) -> Sample:
        """Carry each point to the reference temperature, by the same rule by which the solver will carry it back."""
        here, there = self.fluid.at(self.readings.values["T_sat"]), self.fluid.at(self.reference_temperature)
        diameter = self.rig.tube.outer_diameter
        log_flux = np.log(reduced.heat_flux)
        if self.evaporator:
            shift = np.zeros(())
            carry = curves.boiling_carry(here, there)(log_flux)
            reynolds = self.readings.values["Re_film"]
        else:
            shift = np.log(condensate_reynolds(1, here, diameter) / condensate_reynolds(1, there, diameter))
            carry = curves.nusselt(here, diameter)(log_flux) - curves.nusselt(there, diameter)(log_flux + shift)
            reynolds = condensate_reynolds(reduced.heat_flux, here, diameter)
        return Sample(
            reduced=reduced,
            log_flux=log_flux + shift - math.log(self.reference_flux),
            carry=carry,
            log_reynolds=np.log(reynolds),
            weight=np.ones_like(log_flux),
        )

    def _screen_and_fit(self) -> None:
        self.form, self.sample = self._fit()
        while faults := self._faults_after_fit():
            self._leave_out(faults)
            self.form, self.sample = self._fit()

    def _fit(self) -> tuple[Regression, Sample]:
        """Fit twice: first with equal weights, and then with the weights that the instruments' scatter gives."""
        reduction = self.reduction
        rough = regression.best_form(self._sample(reduction.reduce()), self.wilson, self.evaporator).constants
        factor = math.exp(rough.get("water", 0))
        deviation = reduction.scatter(lambda reduced: regression.misfit(rough, self._sample(reduced)), factor)
        sample = regression.with_weights(self._sample(reduction.reduce(factor)), deviation)
        return regression.best_form(sample, self.wilson, self.evaporator), sample

    def _faults_after_fit(self) -> dict[int, str]:
        impossible = np.flatnonzero(~(self.measured > 0)).tolist()
        if impossible:
            return dict.fromkeys(impossible, "the wall and the water side alone exceed the measured resistance")
        # Outliers go one at a time, judged against the larger of the data's own scatter and the instruments'. The
        # residuals are in units of the instruments' scatter, and 1.4826 turns a median into a standard deviation.
        size = np.abs(self.form.residuals)
        scatter = max(1.4826 * float(np.median(size)), 1)
        times = np.maximum(size / scatter, self.form.deleted_residuals())
        worst = int(times.argmax())
        outliers = sum("scatter" in point.reason for point in self.left_out)
        most_outliers = min(max(len(size) // 10, 1), 20)
        if times[worst] > OUTLIER and outliers < most_outliers and len(size) > LEAST_POINTS:
            return {worst: f"it lies {times[worst]:.0f} times the scatter from the fit"}
        return {}

    def _require_determined(self) -> None:
        constants = self.form.constants
        if self.form.errors()["exponent"] > _VAGUE_EXPONENT:
            raise self._missing(
                "does not determine the exponent of heat flux", "more heat fluxes, at one film flow and water velocity"
            )
        if "threshold" not in constants and constants.get("reynolds_exponent", 0) > _STEEPEST_PLATEAU:
            raise self._missing(
                "shows no plateau: h still climbs with the film flow", "higher film flows, until h levels off"
            )
