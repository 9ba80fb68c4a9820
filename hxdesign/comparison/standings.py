"""What is reported of each tube in a race."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from hxdesign.comparison.break_even import break_even_factor
from hxdesign.comparison.contender import MONEY, Contender
from hxdesign.comparison.contest import Contest, Failure
from hxdesign.comparison.curves import DutyCurves, Exposure, Specimen, duty_curves
from hxdesign.comparison.options import BreakEven, ChillerOption, Standing, gain_of
from hxdesign.comparison.race import Race, middle_range
from hxdesign.comparison.savings import InChiller
from hxdesign.errors import NoDesignError
from hxdesign.rating.batch import Batch
from hxdesign.rating.exchanger import Exchanger
from hxdesign.results.design import Result
from hxdesign.solution.bundle import BundleSolution


def reference_of(race: Race) -> Contender | None:
    """The design whose conditions a tube is to be tested at: the spec's own, or else the best."""
    return race.own or next(iter(race.in_order), None)


def curves_of(race: Race, failures: list[Failure]) -> DutyCurves | None:
    """The curves of every tube that could be rated. A tube in tube has none."""
    reference = reference_of(race)
    if reference is None or not isinstance(solution := reference.batch.solution, BundleSolution):
        return None
    specimens = [Specimen.in_a_design(each.entrant.label, each.batch) for each in race.in_order]
    for failure in failures:
        if nearest := _nearest(failure):
            specimens.append(Specimen.in_a_design(failure.entrant.label, Batch([Exchanger(nearest.spec)], coarse=True)))
    return duty_curves(specimens, Exposure.of(solution))


def _nearest(failure: Failure) -> Result | None:
    return failure.error.nearest if isinstance(failure.error, NoDesignError) else None


def standing_of(contest: Contest, race: Race, trial: Contender | Failure, curves: DutyCurves | None) -> Standing:
    own = race.own
    if isinstance(trial, Failure):
        standing = Standing(nearest=_nearest(trial), _template=getattr(trial.error, "_template", ""))
    else:
        standing = Standing(group=race.group(trial), chance_best=race.chances.get(trial, 0.0))
    if own is None or trial is own:
        return standing
    if isinstance(trial, Failure):
        is_priced = standing.nearest and standing.nearest.geometry.cost is not None
        measure = race.measure_for(own) if is_priced or race.measure not in MONEY else race.fallback
    else:
        measure = race.measure_for(trial, own)
        standing = replace(
            standing,
            chance_better=race.chance_of_beating(trial, own),
            change=race.change(trial, own),
            change_range=race.change_range(trial, own),
            gain=gain_of(trial.vessel, own.vessel),
        )
    factor = break_even_factor(contest, trial, own, measure)
    request = _request(curves, trial.entrant.label, factor) if curves and factor else None
    return replace(standing, compared_on=measure, break_even_factor=factor, break_even=request)


def _request(curves: DutyCurves, tube: str, factor: float) -> BreakEven | None:
    exposure = curves.exposure
    for curve in curves.tubes:
        if curve.tube == tube:
            believed = curve.coefficient_W_m2K
            return BreakEven(factor * believed, exposure.heat_flux_W_m2, exposure.saturation_temperature_K, believed)
    return None


def with_savings(option: ChillerOption, race: Race, contender: InChiller, has_rating: bool) -> ChillerOption:
    """A chiller's option with what its tube changes in the efficiency and in money."""
    own = race.own
    assert isinstance(own, InChiller)
    cases, own_cases = race.multipliers(contender), race.multipliers(own)
    result = contender.result
    option = replace(
        option,
        kw_per_ton_change=result.kw_per_ton - own.result.kw_per_ton,
        kw_per_ton_change_range=middle_range(
            contender.figure("efficiency", cases) - own.figure("efficiency", own_cases)
        ),
    )
    if has_rating:
        iplv = float(contender.service.four_points.iplv[0])
        option = replace(
            option,
            iplv=iplv,
            iplv_change=iplv - float(own.service.four_points.iplv[0]),
            iplv_change_range=middle_range(contender.iplv(cases) - own.iplv(own_cases)),
        )
    if result.cost is not None and own.result.cost is not None:
        option = replace(option, cost_change=result.cost - own.result.cost)
    if not result.spec.economics:
        return option
    price, _ = result.spec.economics.electricity
    saving = price * float((own.energy({}) - contender.energy({}))[0])
    option = replace(option, yearly_saving=saving, payback_range_years=(None, None))
    if option.cost_change is None:
        return option
    option = replace(
        option,
        life_cycle_cost_change=float((contender.figure("life-cycle", {}) - own.figure("life-cycle", {}))[0]),
        life_cycle_cost_change_range=middle_range(
            contender.figure("life-cycle", cases) - own.figure("life-cycle", own_cases)
        ),
    )
    if contender is own:
        return option
    least, most = middle_range(np.asarray(price * (own.energy(own_cases) - contender.energy(cases))))
    paybacks = _payback(option.cost_change, most), _payback(option.cost_change, least)
    return replace(option, payback_years=_payback(option.cost_change, saving), payback_range_years=paybacks)


def _payback(cost: float | None, saving: float | None) -> float | None:
    if cost is None or saving is None or saving <= 0:
        return None
    return max(cost, 0) / saving
