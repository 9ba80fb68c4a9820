"""The same duty with different tubes."""

from __future__ import annotations

import contextlib
import itertools
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple, overload

from hxdesign._arguments import one_of
from hxdesign._progress import tracked
from hxdesign.chiller.profile import profile_of
from hxdesign.comparison import notes
from hxdesign.comparison.contender import MONEY, Contender
from hxdesign.comparison.contest import Contest, Failure
from hxdesign.comparison.curves import DutyCurves
from hxdesign.comparison.entrants import Entrant, Prices, Tubes, with_tube
from hxdesign.comparison.options import ChillerComparison, ChillerOption, Comparison, Option, Standing, with_band
from hxdesign.comparison.race import Race
from hxdesign.comparison.savings import InChiller
from hxdesign.comparison.standings import curves_of, reference_of, standing_of, with_savings
from hxdesign.comparison.verdict import source_in_words, verdict
from hxdesign.errors import HxError, one_line, refuse
from hxdesign.operating.findings import of_the_compressor, untyped
from hxdesign.operating.schedule import rating_of
from hxdesign.rating.exchanger import require_spec
from hxdesign.results import money
from hxdesign.results.design import Result
from hxdesign.results.record import Notice
from hxdesign.spec.chiller import ChillerSpec
from hxdesign.spec.derived import Derived
from hxdesign.spec.editing import SIDES
from hxdesign.spec.model import Spec

Trial = Contender | Failure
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
    """Try other tubes in a vessel or a chiller, and say which to buy and how sure that is.

    A lone vessel is sized again for each tube. A chiller keeps its bundles, unless it is ranked on area or cost or its
    objective is its life cycle. The chances come from cases in which tubes share the errors of their common sources.

    Parameters
    ----------
    spec : Spec or ChillerSpec
        What `load_spec` returns. Its own tube is always among those compared.
    tubes : iterable of str or pathlib.Path, optional
        Up to 100 built-in tubes by name, or tube files. By default they are all the built-in ones.
    same_geometry : bool, default False
        Whether to hold the spec's bundle and rate each tube in it, as for a retube.
    prices : mapping of str to str or float, optional
        Each tube's price by its name, like ``{"smooth": "8 USD/m"}``. It may be per mass, and a number is per metre.
    rank_by : {"area", "cost", "life-cycle"}, optional
        By default a vessel is ranked on its objective, or on its duty or approach if its bundle is held. A chiller is
        ranked on its life cycle where the tubes have prices, and otherwise on its efficiency.
    vessel : {"evaporator", "condenser"}, optional
        The one vessel of a chiller to try the tubes in. By default they are tried in each in turn.

    Returns
    -------
    Comparison or ChillerComparison
        The verdict, and an option for each tube. A tube that has no design is an option too, with its reason.

    Raises
    ------
    InputError
        If the spec, a tube or a price is faulty, or the ranking needs prices that are missing.
    NoDesignError
        If the bundle is to be held, and none can be sized for the spec's own tube.

    Examples
    --------
    >>> import hxdesign as hx
    >>> comparison = hx.compare(hx.load_spec("examples/built-condenser.yaml"), ["smooth"], same_geometry=True)
    >>> own, smooth = comparison.options
    >>> own.is_own, smooth.chance_better, smooth.gain.outside < 0
    (True, 0.0, True)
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


class Outcome(NamedTuple):
    """The comparison in one vessel."""

    race: Race
    curves: DutyCurves | None
    standings: list[tuple[Trial, Standing]]
    """Every tube that was tried, in the order in which they are listed."""


def _trials(contest: Contest) -> list[Trial]:
    return [contest.trial(entrant) for entrant in tracked(contest.entrants, "Comparing")]


def _contenders(trials: Sequence[Trial]) -> list[Contender]:
    return [trial for trial in trials if isinstance(trial, Contender)]


def _outcome(contest: Contest, trials: Sequence[Trial], race: Race) -> Outcome:
    failures = [trial for trial in trials if isinstance(trial, Failure)]
    curves = curves_of(race, failures)
    in_order: list[Trial] = [*race.in_order, *failures]
    standings = [(trial, standing_of(contest, race, trial, curves)) for trial in tracked(in_order, "Weighing")]
    return Outcome(race, curves, standings)


def _in_a_vessel(contest: Contest, rank_by: str | None) -> Comparison:
    spec = contest.spec
    trials = _trials(contest)
    measure = fallback = "area"
    if not contest.resizes:
        measure = fallback = "duty" if Derived(spec).has_saturation else "approach"
    if (rank_by or spec.objective) == "cost":
        measure = "cost"
        money.require_prices([each.vessel for each in _contenders(trials)])
    race, curves, standings = _outcome(contest, trials, Race(spec.kind, _contenders(trials), measure, fallback))
    said = [notes.terms(contest), *notes.left_out(race), *notes.on_doubts(race), *notes.on_money(race)]
    if not contest.resizes:
        said.append("Every tube has the bundle's outer diameter, and keeps its own wall thickness.")
    reference = reference_of(race)
    return Comparison(
        name=spec.name,
        ranked_by=measure,
        options=tuple(_option(spec, race, trial, standing) for trial, standing in standings),
        notes=tuple(said),
        spec=spec,
        resized=contest.resizes,
        verdict=verdict(race),
        curves=(curves,) if curves else (),
        _to_test=((reference.vessel.spec, spec.kind),) if reference else (),
    )


def _option(spec: Spec, race: Race, trial: Trial, standing: Standing) -> Option:
    entrant = trial.entrant
    option = Option(entrant.label, note=_note_on_bore(spec, entrant), is_own=entrant.is_own, **vars(standing))
    if isinstance(trial, Failure):
        return replace(option, error=one_line(trial.error), stand_in=_is_stand_in(standing.nearest))
    cheapest = _cheapest(race)
    return replace(
        option,
        result=trial.vessel,
        stand_in=trial.vessel.trust.stand_in,
        overlaps=_overlaps(race, trial),
        flips=_flips(race, trial),
        break_even_price=money.break_even(trial.vessel, cheapest.vessel) if cheapest else None,
    )


def _is_stand_in(nearest: Result | None) -> bool:
    return bool(nearest and nearest.trust.stand_in)


def _note_on_bore(spec: Spec, entrant: Entrant) -> str | None:
    asked = spec.tube.inside
    if asked and not spec.tube_in_tube:
        with contextlib.suppress(HxError):
            inside = Derived(spec.with_values(with_tube(spec, entrant, keeps_bundle=False))).inside
            if inside != asked:
                return f"keeps its own inside, {inside.label}, and not the spec's ({asked.label})"
    return None


def _overlaps(race: Race, contender: Contender) -> tuple[str, ...]:
    _, low, high = with_band(contender.vessel, race.measure)
    bands = {
        each.entrant.label: with_band(each.vessel, race.measure) for each in race.in_order if each is not contender
    }
    return tuple(tube for tube, (_, least, most) in bands.items() if least <= high and low <= most)


def _flips(race: Race, contender: Contender) -> tuple[str, ...]:
    behind = dict(itertools.pairwise(race.leaders)).get(contender)
    if behind is None:
        return ()
    return tuple(source_in_words(source, contender, behind) for source in race.reversing_sources(contender, behind))


def _cheapest(race: Race) -> Contender | None:
    """The cheapest tube, if the prices are in one currency. One with figures of its own comes before a stand-in."""
    priced = [each for each in race.in_order if each.is_priced]
    if len(money.currencies([each.vessel for each in priced])) > 1:
        return None
    return min(priced, key=lambda each: (each.vessel.trust.stand_in, money.cost_of(each.vessel)), default=None)


def _in_a_chiller(contest: Contest, rank_by: str | None) -> ChillerComparison:
    baseline = contest.own_chiller
    own = baseline.result
    wanted = rank_by or ("efficiency" if own.life_cycle_cost is None else "life-cycle")
    if wanted in MONEY and (own.cost if wanted == "cost" else own.life_cycle_cost) is None:
        message = "needs a price for both of the spec's tubes, and life-cycle needs `economics`"
        raise refuse(message, "add them", "rank_by")
    contest = replace(contest, chooses_approach=contest.resizes and wanted == "life-cycle")
    rating = rating_of(baseline.design.operation, baseline.schedule)
    trials = _trials(contest)
    if len(found := money.currencies([*(each.vessel for each in _contenders(trials)), own.condenser])) > 1:
        raise refuse(f"the prices are in {' and '.join(sorted(found))}", "give them all in one currency", "prices")

    outcomes = []
    for side in dict.fromkeys(entrant.side for entrant in contest.entrants):
        of_side = [trial for trial in trials if trial.entrant.side == side]
        fallback = "area" if contest.resizes else "efficiency"
        measure = wanted if wanted not in MONEY or _has_prices(_contenders(of_side), bool(rank_by)) else fallback
        outcomes.append(_outcome(contest, of_side, Race(side, _contenders(of_side), measure, fallback)))

    races = [outcome.race for outcome in outcomes]
    rankings = tuple((race.side, race.measure, f"In the {race.side}, {verdict(race)}") for race in races)
    said = [notes.terms(contest)]
    for race in races:
        said += [f"In the {race.side}, {note}" for note in (*notes.left_out(race), *notes.on_doubts(race))]
    said += notes.on_prices(races)
    said.append("Every option has the same compressor and water flows.")
    if any(race.measure == "efficiency" for race in races):
        said.append(
            "The efficiency is of the compressor alone. A higher Δp costs pumping, which a yearly saving counts."
        )
    of_compressor = [*untyped(contest.spec), *of_the_compressor(baseline.design.operation.machine)]
    profile = profile_of(contest.spec)
    warnings = [*of_compressor, *(profile.warnings if profile else ())]
    return ChillerComparison(
        name=contest.spec.name,
        kind=contest.spec.kind,
        ranked_by=wanted if any(race.measure == wanted for race in races) else races[0].measure,
        rating=rating,
        iplv=float(baseline.service.four_points.iplv[0]) if rating else None,
        baseline=own,
        options=tuple(
            _chillers_option(race, trial, standing, bool(rating))
            for race, _, standings in outcomes
            for trial, standing in standings
        ),
        notes=tuple(said),
        spec=contest.spec,
        warnings=tuple(Notice._of(*worded) for worded in warnings),
        resized=contest.resizes,
        verdict=" ".join(text for _, _, text in rankings),
        curves=tuple(outcome.curves for outcome in outcomes if outcome.curves),
        _to_test=tuple((own.spec, race.side) for race in races),
        _rankings=rankings,
    )


def _has_prices(contenders: Sequence[Contender], was_asked: bool) -> bool:
    """Whether a ranking on money would set the spec's own tube against any other.

    A tube has its price in both vessels, so unless that ranking was asked for, a stand-in's price does not call for it.
    """
    rivals = [each for each in contenders if not each.entrant.is_own]
    with_figures = [each for each in rivals if not each.vessel.trust.stand_in]
    if with_figures and not was_asked:
        rivals = with_figures
    return not rivals or any(each.is_priced for each in rivals)


def _chillers_option(race: Race, trial: Trial, standing: Standing, has_rating: bool) -> ChillerOption:
    entrant = trial.entrant
    option = ChillerOption(entrant.side, entrant.label, entrant.is_own, **vars(standing))
    if isinstance(trial, Failure):
        return replace(option, error=one_line(trial.error), stand_in=_is_stand_in(standing.nearest))
    assert isinstance(trial, InChiller)
    option = replace(option, result=trial.result, stand_in=trial.vessel.trust.stand_in, evidence=trial.vessel.evidence)
    return with_savings(option, race, trial, has_rating)
