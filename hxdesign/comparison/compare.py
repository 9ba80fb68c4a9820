"""The same duty with different tubes."""

from __future__ import annotations

import contextlib
from dataclasses import replace
from typing import overload

from hxdesign._arguments import one_of
from hxdesign._progress import tracked
from hxdesign.comparison import notes, ranking
from hxdesign.comparison.contest import Contest, Trial
from hxdesign.comparison.entrants import Prices, Tubes, with_tube
from hxdesign.comparison.options import ChillerComparison, ChillerOption, Comparison, Option
from hxdesign.comparison.savings import Baseline
from hxdesign.errors import HxError, one_line, refuse
from hxdesign.machines.machine import missing_keys
from hxdesign.operating.findings import untyped
from hxdesign.operating.schedule import rating_of
from hxdesign.rating.exchanger import require_spec
from hxdesign.results import money
from hxdesign.results.design import Result
from hxdesign.results.record import Notice
from hxdesign.spec.chiller import ChillerSpec
from hxdesign.spec.derived import Derived
from hxdesign.spec.editing import SIDES
from hxdesign.spec.model import Spec

RANKINGS = ("area", "cost", "life-cycle")


@overload
def compare(
    spec: Spec, tubes: Tubes = ..., *, same_geometry: bool = ..., prices: Prices = ..., rank_by: str | None = ...
) -> Comparison: ...
@overload
def compare(
    spec: ChillerSpec,
    tubes: Tubes = ...,
    *,
    same_geometry: bool = ...,
    prices: Prices = ...,
    rank_by: str | None = ...,
    vessel: str | None = ...,
) -> ChillerComparison: ...
def compare(
    spec: Spec | ChillerSpec,
    tubes: Tubes = None,
    *,
    same_geometry: bool = False,
    prices: Prices = None,
    rank_by: str | None = None,
    vessel: str | None = None,
) -> Comparison | ChillerComparison:
    """Size the spec's duty with each tube (names or files; all built-ins by default), and rank them.

    With `same_geometry`, rate each in the spec's bundle instead. `prices` maps tube names to costs per length
    or per mass. `rank_by` is "area", "cost" or, for a chiller, "life-cycle". In a chiller each tube is tried in
    either `vessel`, unless one is named.
    """
    one_of(rank_by, "rank_by", None, *RANKINGS)
    one_of(vessel, "vessel", None, *SIDES)
    if isinstance(spec, ChillerSpec):
        sides = [vessel] if vessel else list(SIDES)
        resizes = not same_geometry and (rank_by in ("area", "cost") or spec.objective == "life-cycle")
    else:
        require_spec(spec)
        if rank_by == "life-cycle" or vessel:
            fix = "leave it out, or use a spec of 'kind: chiller'"
            raise refuse("needs a whole chiller", fix, "vessel" if vessel else "rank_by")
        sides = [spec.kind]
        resizes = not same_geometry
    contest = Contest.of(spec, sides, tubes, prices, resizes)
    return _in_a_chiller(contest, rank_by) if contest.is_chiller else _in_a_vessel(contest, rank_by)


def _in_a_vessel(contest: Contest, rank_by: str | None) -> Comparison:
    spec = contest.spec
    options = [_option(spec, contest.trial(entrant)) for entrant in tracked(contest.entrants, "Comparing")]
    ranked_by = "area" if contest.resizes else "duty" if Derived(spec).has_saturation else "approach"
    if (rank_by or spec.objective) == "cost":
        ranked_by = "cost"
        money.require_prices([option.result for option in options if option.result])
    ranked = ranking.with_break_even(ranking.ranked(options, ranked_by))
    said = [*notes.verdicts(ranked, ranked_by), *notes.money_notes(ranked, ranked_by)]
    if contest.resizes and not missing_keys(spec):
        said.append("The spec's bundle is set aside, and each tube is sized again. --same-geometry keeps it.")
    if not contest.resizes and missing_keys(spec):
        said.append(f"The bundle is the one sized for {Derived(spec).tube.name}.")
    if not contest.resizes:
        said.append("Every tube has the bundle's outer diameter, and keeps its own wall thickness.")
    return Comparison(spec.name, ranked_by, ranked, tuple(said), spec)


def _option(spec: Spec, trial: Trial) -> Option:
    label, note = trial.entrant.label, None
    with contextlib.suppress(HxError):
        inside = Derived(spec.with_values(with_tube(spec, trial.entrant, keeps_bundle=False))).inside
        if spec.tube.inside and not spec.tube_in_tube and inside != spec.tube.inside:
            note = f"keeps its own inside, {inside.label}, and not the spec's ({spec.tube.inside.label})"
    if trial.design is None:
        assert trial.error
        return Option(label, error=one_line(trial.error), note=note, _template=getattr(trial.error, "_template", ""))
    batch = trial.design.operation.batch
    result = trial.design.result()
    assert isinstance(result, Result)
    return Option(label, result, note=note, stand_in=result.trust.stand_in, _batch=batch)


def _in_a_chiller(contest: Contest, rank_by: str | None) -> ChillerComparison:
    assert contest.baseline
    spec, baseline = contest.spec, Baseline(contest.baseline)
    own = baseline.result
    ranked_by = rank_by or ("efficiency" if own.life_cycle_cost is None else "life-cycle")
    if ranked_by in ("cost", "life-cycle") and (own.cost if ranked_by == "cost" else own.life_cycle_cost) is None:
        message = "needs a price for both of the spec's tubes, and life-cycle needs `economics`"
        raise refuse(message, "add them", "rank_by")
    contest = replace(contest, chooses_approach=contest.resizes and ranked_by == "life-cycle")
    options = [_chillers_option(baseline, contest.trial(entrant)) for entrant in tracked(contest.entrants, "Comparing")]
    vessels = [getattr(option.result, option.vessel) for option in options if option.result]
    if len(found := money.currencies([*vessels, own.condenser])) > 1:
        raise refuse(f"the prices are in {' and '.join(sorted(found))}", "give them all in one currency", "prices")
    options.sort(key=lambda option: (SIDES.index(option.vessel), *ranking.chillers_place(option, ranked_by)))
    rating = rating_of(contest.baseline.operation, baseline.schedule) if contest.baseline else None
    return ChillerComparison(
        name=spec.name,
        kind=spec.kind,
        ranked_by=ranked_by,
        rating=rating,
        iplv=float(baseline.service.four_points.iplv[0]) if rating else None,
        baseline=own,
        options=tuple(options),
        notes=tuple(notes.chillers_notes(contest, len(baseline.spread) > 1, options)),
        spec=spec,
        warnings=tuple(Notice._of(*worded) for worded in untyped(spec)),
        resized=contest.resizes,
    )


def _chillers_option(baseline: Baseline, trial: Trial) -> ChillerOption:
    entrant, error = trial.entrant, trial.error
    if trial.design:
        try:
            return baseline.option(entrant, trial.design)
        except HxError as raised:
            error = raised
    assert error
    return ChillerOption(entrant.side, entrant.label, entrant.is_own, error=one_line(error))
