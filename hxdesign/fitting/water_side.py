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
from hxdesign.fitting.records import Constant, with_interval
from hxdesign.fitting.rig import Rig
from hxdesign.fluids.liquids import Liquid
from hxdesign.fluids.refrigerants import Refrigerant
from hxdesign.tubes.inside import SMOOTH_SIEDER_TATE, Inside

_BORES = {"gnielinski": Inside(), "sieder-tate": Inside(sieder_tate=SMOOTH_SIEDER_TATE)}
# Sieder and Tate's form is preferred if it leads by this much in Schwarz's criterion (Kass and Raftery's scale).
_PREFERRED = 2.0
# A lead of this much, either way, rules the other form out.
_DECISIVE = 10.0
# Friction is fitted only to this many pressure drops or more.
_FEWEST_DROPS = 3


class Forms(NamedTuple):
    best: Analysis
    others: list[Analysis]
    undecided: bool
    """This is true if the data cannot tell the others from the best."""


def analyse(rig: Rig, readings: Readings, fluid: Refrigerant, liquid: Liquid) -> Forms:
    """Fit each form of the water side that the rig file leaves open, and choose between them."""
    stated = "sieder-tate" if rig.tube.inside and rig.tube.inside.sieder_tate else "both"
    form = stated if rig.water_side == "both" else rig.water_side
    found = []
    errors = []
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
    # The two may have left out different points, so their criteria are compared point for point.
    gnielinski, sieder_tate = (each.form.criterion / len(each.measured) for each in found)
    lead = (gnielinski - sieder_tate) * min(len(each.measured) for each in found)
    best, other = reversed(found) if lead > _PREFERRED else found
    return Forms(best, [other], undecided=abs(lead) < _DECISIVE)


def friction(analysis: Analysis, liquid: Liquid) -> list[Constant]:
    """Fit Darcy's f = C·Re^-n to the pressure drops, or a factor on a smooth bore's if the velocity hardly varied."""
    from scipy.stats import linregress, t

    values = analysis.readings.values
    tube = analysis.rig.tube
    given = np.isfinite(values["dp"])
    if given.sum() < _FEWEST_DROPS:
        return []
    density = liquid.density((values["T_in"] + values["T_out"]) / 2)
    head = (values["flow"] / (math.pi / 4 * tube.inner_diameter**2)) ** 2 / (2 * density)
    length = tube.tap_length or tube.length or math.nan
    log_darcy = np.log(values["dp"] / head * tube.inner_diameter / length)[given]
    reynolds = analysis.sample.reduced.water_reynolds[given]
    width = float(t.ppf(0.975, given.sum() - 2))
    line = linregress(np.log(reynolds), log_darcy) if reynolds.max() >= LEAST_SPAN * reynolds.min() else None
    if line is None or not -1 <= line.slope <= 0:
        over = log_darcy - np.log(petukhov_friction.formula(reynolds))
        error = over.std(ddof=1) / math.sqrt(len(over))
        return [with_interval("friction_factor", over.mean(), width * error, is_logarithm=True)]
    return [
        with_interval("friction_coefficient", line.intercept, width * line.intercept_stderr, is_logarithm=True),
        with_interval("friction_exponent", -line.slope, width * line.stderr, is_logarithm=False),
    ]
