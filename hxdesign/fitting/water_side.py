"""The bore behind a fit: which form its coefficient has, and its friction.

Gnielinski's coefficient rises as about Re^0.87, and Sieder and Tate's as Re^0.8. Over a rig's range of velocity
the two fit nearly alike, but give the outside a different share of the resistance. So both are fitted.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from hxdesign.correlations.single_phase import petukhov_friction
from hxdesign.errors import InputError
from hxdesign.fitting.analysis import LEAST_SPAN, Analysis
from hxdesign.fitting.readings import Readings
from hxdesign.fitting.records import Constant
from hxdesign.fitting.rig import Rig
from hxdesign.fluids.liquids import Liquid
from hxdesign.fluids.refrigerants import Refrigerant
from hxdesign.tubes.inside import SMOOTH_SIEDER_TATE, Inside

_BORES = {"gnielinski": Inside(), "sieder-tate": Inside(sieder_tate=SMOOTH_SIEDER_TATE)}
# Differences in Schwarz's criterion: one that is worth a mention, and one that decides (Kass and Raftery's scale).
_PREFERRED, _DECISIVE = 2.0, 10.0
_FEWEST_DROPS = 3


class Forms(NamedTuple):
    best: Analysis
    others: list[Analysis]
    undecided: bool
    """Whether the data cannot tell the others from the best."""


def analyse(rig: Rig, readings: Readings, fluid: Refrigerant, liquid: Liquid) -> Forms:
    stated = "sieder-tate" if rig.tube.inside and rig.tube.inside.sieder_tate else "both"
    form = stated if rig.water_side == "both" else rig.water_side
    found, errors = [], []
    for name in _BORES if form == "both" else [form]:
        try:
            found.append(Analysis(rig, readings, fluid, liquid, _BORES[name]))
        except InputError as error:
            errors.append(error)
        if found and not found[0].wilson:
            break
    if not found:
        raise errors[0]
    if len(found) == 1 or not found[1].wilson:
        return Forms(found[0], [], undecided=False)
    first, second = (each.form.criterion / len(each.measured) for each in found)
    lead = (first - second) * min(len(each.measured) for each in found)
    best, other = reversed(found) if lead > _PREFERRED else found
    return Forms(best, [other], undecided=abs(lead) < _DECISIVE)


def friction(analysis: Analysis, liquid: Liquid) -> list[Constant]:
    """Darcy's f = C·Re^-n from the pressure drops; a factor on a smooth bore's if the velocity hardly varied."""
    from scipy.stats import linregress, t

    values, tube = analysis.readings.values, analysis.rig.tube
    given = np.isfinite(values["dp"])
    if given.sum() < _FEWEST_DROPS:
        return []
    density = liquid.density((values["T_in"] + values["T_out"]) / 2)
    head = (values["flow"] / (math.pi / 4 * tube.inner_diameter**2)) ** 2 / (2 * density)
    darcy = np.log(values["dp"] / head * tube.inner_diameter / (tube.tap_length or tube.length or math.nan))[given]
    reynolds = analysis.sample.reduced.water_reynolds[given]
    width = float(t.ppf(0.975, given.sum() - 2))

    def constant(name: str, value: float, error: float, is_logarithm: bool = True) -> Constant:
        ends = [float(value + side * width * error) for side in (0, -1, 1)]
        return Constant(name, *(math.exp(min(end, 50)) if is_logarithm else end for end in ends))

    line = linregress(np.log(reynolds), darcy) if reynolds.max() >= LEAST_SPAN * reynolds.min() else None
    if line is None or not -1 <= line.slope <= 0:
        over = darcy - np.log(petukhov_friction.formula(reynolds))
        return [constant("friction_factor", over.mean(), over.std(ddof=1) / math.sqrt(len(over)))]
    return [
        constant("friction_coefficient", line.intercept, line.intercept_stderr),
        constant("friction_exponent", -line.slope, line.stderr, is_logarithm=False),
    ]
