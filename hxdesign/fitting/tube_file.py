"""A finished analysis as a tube file."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from hxdesign._arrays import Array
from hxdesign.correlations.falling_film import fujita_tsutsui
from hxdesign.correlations.single_phase import petukhov_friction
from hxdesign.fitting import regression
from hxdesign.fitting.analysis import Analysis
from hxdesign.fitting.records import Constant
from hxdesign.fitting.rig import Rig
from hxdesign.tubes.catalogue import built_in_name
from hxdesign.tubes.definition import TubeDefinition
from hxdesign.tubes.inside import Inside

# A test stands for saturation temperatures this near to its own.
TEMPERATURE_ALLOWANCE = 1.0


def _short(value: float, rounding: Callable[[float], int] = round, digits: int = 5) -> float:
    scale = 10.0 ** (math.floor(math.log10(abs(value) or 1)) + 1 - digits)
    return float(f"{rounding(value / scale) * scale:.{digits}g}")


def _span(values: Array) -> tuple[float, float]:
    """The least and the greatest value, rounded outwards to three figures."""
    return _short(float(values.min()), math.floor, 3), _short(float(values.max()), math.ceil, 3)


def band(analysis: Analysis, held_out_deviation: Array, rivals: Sequence[Analysis]) -> float:
    """The half-width that holds 95 % of the held-out points, twice the typical uncertainty, and any rival's curve."""
    width = max(float(np.quantile(np.abs(held_out_deviation), 0.95)), 2 * float(np.median(analysis.uncertainty())))
    for rival in rivals:
        apart = math.expm1(abs(rival.form.constants["level"] - analysis.form.constants["level"]))
        width = max(width, apart + 2 * rival.form.errors()["level"])
    return min(math.ceil(100 * width) / 100, 0.9)


def build(analysis: Analysis, width: float, base: TubeDefinition | None, drops: Sequence[Constant]) -> TubeDefinition:
    """The tube file. `width` is its band, `base` lends the other duty's curve, and `drops` are the fitted friction."""
    rig = analysis.rig
    tube = {name: value for name, value in vars(rig.tube).items() if value is not None and not name.endswith("length")}
    tube["inside"] = _inside(analysis, drops)
    if analysis.wilson:
        error = analysis.form.errors()["water"]
        tube["inside_band"] = (round(max(1 - 2 * error, 0.5), 3), round(1 + 2 * error, 3))
        # A bore that tested as smooth can still be ordered with ribs.
        tube["inside_fixed"] = analysis.water_factor > 1.2
    section = _section(analysis, width)
    if analysis.evaporator:
        tube["boiling"] = section | _film(analysis)
    else:
        tube["condensing"] = section | _column(analysis)
    if base:
        other = "condensing" if analysis.evaporator else "boiling"
        tube[other] = _borrowed(base, other, rig)
    return TubeDefinition.model_validate({"name": rig.name, "description": "Fitted to rig data", **tube})


def _inside(analysis: Analysis, drops: Sequence[Constant]) -> dict[str, Any]:
    """The bore as the rig file states it, with whatever the test measured in its place."""
    inside = {name: value for name, value in vars(analysis.rig.tube.inside or Inside()).items() if value is not None}
    if analysis.wilson:
        inside = {name: value for name, value in inside.items() if name.startswith("friction")}
        if analysis.bore.sieder_tate:
            inside["sieder_tate"] = _short(analysis.water_factor * analysis.bore.sieder_tate)
        else:
            inside["heat_transfer_factor"] = _short(analysis.water_factor)
    found = {constant.name.removeprefix("friction_"): _short(constant.value) for constant in drops}
    if "exponent" in found:
        inside |= {"friction": found, "friction_factor": None}
    elif found and "rib_height" in inside:
        inside |= {"friction": _as_law(analysis, found["factor"]), "friction_factor": None}
    elif found:
        inside |= {"friction": None, "friction_factor": found["factor"]}
    return inside


def _borrowed(base: TubeDefinition, duty: str, rig: Rig) -> Any:
    """The section of `base` for the duty that was not tested. Another tube's is marked as a stand-in."""
    section = getattr(base, duty)
    if not section:
        return section
    if base.name != rig.name:
        source = f"The curve of {base.name} stands in: this tube was not tested in this duty."
        curve = section.curve
        if curve.model in ("kang", "beatty-katz"):  # these need the fins of the tube that they belong to
            curve = {"model": "built-in", "tube": base.name}
        evidence = {
            "source": source,
            "stand_in": True,
            "rests_on": section.evidence.rests_on or built_in_name(base.name),
        }
        section = {**vars(section), "curve": curve, "evidence": evidence}
        section["pool_evidence" if duty == "boiling" else "kang"] = None
    if duty == "boiling" and not rig.tube.fins:  # this tube has no fins to credit
        section = dict(section) | {"finned_film": False}
    return section


def _as_law(analysis: Analysis, factor: float) -> dict[str, float]:
    """A ribbed bore takes no friction factor, so the factor is written as Blasius' law through the same point."""
    reynolds = float(np.median(analysis.sample.reduced.water_reynolds))
    return {"coefficient": _short(factor * float(petukhov_friction(reynolds)) * reynolds**0.25), "exponent": 0.25}


def _gaps(temperatures: Array) -> list[list[float]]:
    """The ranges of saturation temperature that lie between the tested ones, too far from any of them."""
    ends = [
        (round(low + TEMPERATURE_ALLOWANCE - 273.15, 1), round(high - TEMPERATURE_ALLOWANCE - 273.15, 1))
        for low, high in itertools.pairwise(np.sort(temperatures).tolist())
    ]
    return [[low + 273.15, high + 273.15] for low, high in ends if low < high]


def _section(analysis: Analysis, width: float) -> dict[str, Any]:
    """The fitted curve and its evidence, which the sections for boiling and for condensing both have."""
    rig = analysis.rig
    constants = analysis.form.constants
    sample = analysis.sample
    fluxes = _span(np.concatenate((sample.reduced.heat_flux, analysis.reference_flux * np.exp(sample.log_flux))))
    temperatures = analysis.readings.values["T_sat"]
    ranges: dict[str, Any] = {
        "heat_flux": fluxes,
        "saturation_temperature": [
            round(end - 273.15, 1) + 273.15
            for end in (temperatures.min() - TEMPERATURE_ALLOWANCE, temperatures.max() + TEMPERATURE_ALLOWANCE)
        ],
        "outer_diameter": (rig.tube.outer_diameter - 1e-4, rig.tube.outer_diameter + 1e-4),
    }
    if analysis.evaporator or rig.row_exponent is None:
        ranges["film_reynolds"] = _span(np.exp(sample.log_reynolds))
    source = f"{rig.source or Path(analysis.readings.file).name}: {len(temperatures)} points on a single tube."
    curve = {
        "model": "power-law",
        "coefficient": _short(math.exp(constants["level"])),
        "reference_heat_flux": analysis.reference_flux,
        "exponent": _short(constants["exponent"]),
        "reynolds_exponent": _short(constants.get("reynolds_exponent", 0)),
        "lowest_heat_flux": fluxes[0],
        "fluid": analysis.fluid.name,
        "saturation_temperature": analysis.reference_temperature,
    }
    evidence = {
        "source": source[:1000],
        "tested": True,
        "fluids": [analysis.fluid.name],
        "ranges": ranges,
        "untested_temperatures": _gaps(temperatures),
        "band": (round(1 - width, 2), round(1 + width, 2)),
    }
    return {"curve": curve, "evidence": evidence}


def _film(analysis: Analysis) -> dict[str, Any]:
    constants = analysis.form.constants
    sample = analysis.sample
    # With no dryout in the data, the thinnest film tested is the only safe bound.
    thinnest, _ = _span(np.exp(sample.log_reynolds))
    threshold: dict[str, Any] = {"model": "reynolds", "reynolds": thinnest}
    if "threshold" in constants:
        threshold |= {
            "reynolds": _short(math.exp(constants["threshold"])),
            "exponent": _short(constants["dryout_exponent"]),
            "level": regression.THRESHOLD_LEVEL,
        }
    if "threshold_exponent" in constants:
        threshold |= {
            "flux_exponent": _short(constants["threshold_exponent"]),
            "reference_heat_flux": analysis.reference_flux,
        }
    # The floor of a film that does not boil must not lie above what was measured.
    wet = np.maximum(sample.log_reynolds, regression.log_threshold(constants, sample))
    state = analysis.fluid.at(analysis.readings.values["T_sat"])
    floor = fujita_tsutsui.formula(np.exp(wet), state) * np.exp(sample.log_reynolds - wet)
    room = float((np.exp(regression.log_coefficient(constants, sample)) / floor).min())
    return {"threshold": threshold, "film_factor": min(max(_short(room, math.floor, 3), 0.01), 1)}


def _column(analysis: Analysis) -> dict[str, Any]:
    return {} if analysis.rig.row_exponent is None else {"row_exponent": analysis.rig.row_exponent}
