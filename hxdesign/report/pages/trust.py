"""The blocks that say how far a design can be trusted."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial

from hxdesign.report.page import Block, Lines, Page
from hxdesign.results.chiller import ChillerUncertainty
from hxdesign.results.design import Outcome, Result, Span, Uncertainty
from hxdesign.units.display import mark
from hxdesign.units.kinds import duty_kind

_GRADES = {
    "measured": "this surface was tested in this duty, with this fluid, over this range",
    "extrapolated": "this surface was tested in this duty, but measurements do not cover this fluid or range",
    "estimate": "this surface was not tested in this duty",
}


def range_text(result: Result) -> str:
    trust = result.trust
    spans = (
        ("the area required is", trust.area_range_m2, "area"),
        ("the duty is", trust.duty_range_W, duty_kind(result.kind)),
        ("the saturation temperature is", trust.saturation_temperature_range_K, "temperature"),
    )
    over = " and ".join(f"{label} {span_text(span, partial(mark, kind=kind))}" for label, span, kind in spans if span)
    return f"Over the tube's bands, {over}.{whole_machine(result)}"


def whole_machine(result: Result) -> str:
    """A sentence on what RP-1043 showed, if this is a finned condenser. Only those have a result at Kang's level."""
    if not result.trust.at_kang_level:
        return ""
    return " The one real finned condenser that we checked often fell short of its range."


def span_text(span: Span, write: Callable[[float], str]) -> str:
    """A range in words that can follow "is". An end that has no solution is None."""
    low, high = (None if end is None else write(end) for end in span)
    if low and high:
        return f"{low} to {high}"
    if low or high:
        return f"{low or high} at one end, and has no solution at the other"
    return "unknown, since neither end has a solution"


def _in_words(outcome: Outcome, kind: str) -> str:
    answers = (
        ("the area required is", outcome.area_m2, "area"),
        ("the duty is", outcome.duty_W, kind),
        ("the saturation temperature is", outcome.saturation_temperature_K, "temperature"),
    )
    found = " and ".join(f"{label} {mark(value, kind)}" for label, value, kind in answers if value)
    return found or "there is no solution"


def _at_kang_level(outcome: Outcome | None) -> Iterator[str]:
    if outcome:
        yield f"At the lower level of Kang's fig. 7 (model.condensation: kang), {_in_words(outcome, 'power')}."


def _unfed(result: Result) -> Iterator[str]:
    """What the distributor is taken to feed, and what a tenth less would cost."""
    outcome = result.trust.with_a_tenth_unfed
    if not outcome:
        return
    share = result.spec.bundle.fed_share
    fed = "all" if share == 1 else mark(share, "fraction")
    costs = []
    if outcome.saturation_temperature_K:
        wider = round(result.saturation_temperature_K - outcome.saturation_temperature_K, 2)
        costs.append(f"{mark(wider, 'temperature difference')} of approach")
    if outcome.duty_W:
        costs.append(f"{mark(1 - outcome.duty_W / result.duty_W, 'fraction')} of the duty")
    if outcome.area_m2 and result.required and result.required.area_m2:
        costs.append(f"{mark(outcome.area_m2 / result.required.area_m2 - 1, 'fraction')} more area")
    cost = f"would cost {', or '.join(costs)}" if costs else "leaves no solution"
    yield f"The distributor is taken to feed {fed} of the film's length (bundle.fed_share). An unfed tenth {cost}."


def _in_percent(band: tuple[float, float]) -> str:
    low, high = band
    return f"{100 * (low - 1):+.0f} % to {100 * (high - 1):+.0f} %"


def trust_block(result: Result) -> Lines:
    trust = result.trust
    band = f"Band on the refrigerant-side coefficient: {_in_percent(trust.outside_band)}"
    if result.evidence != "measured":
        band += " (assumed)"
    if trust.inside_band[0] < 1:
        band += f"; on the water's, {_in_percent(trust.inside_band)}"
    if trust.row_exponent_band:
        low, high = trust.row_exponent_band
        band += f"; on the row exponent of {trust.row_exponent or 0:g}, {low:g} to {high:g}"
    grade = _GRADES[result.evidence]
    if result.evidence == "estimate" and result.refrigerant.oil:
        grade += ", or not with oil"
    lines = [
        f"{result.evidence.capitalize()}: {grade}.",
        f"{band}.",
        *_at_kang_level(trust.at_kang_level),
        *_unfed(result),
        f"Source: {trust.source}",
        *(trust._templates or trust.notes),
    ]
    return Lines("How far to trust it", lines)


def spread_blocks(spread: Uncertainty | ChillerUncertainty, kind: str = "power") -> Iterator[Block]:
    """The block that shows an uncertainty. `kind` is the kind of quantity that a duty is shown as."""
    if isinstance(spread, Uncertainty):
        label = "Duty"
        percentiles = spread.duty_p10_W, spread.duty_p50_W, spread.duty_p90_W
        target = spread.target_duty_W
        chance = spread.chance_of_duty
    else:
        label, kind = "COP", "number"
        percentiles = spread.cop_p10, spread.cop_p50, spread.cop_p90
        target = spread.target_cop
        chance = spread.chance_of_cop
    listed = ", ".join(f"P{share} {mark(value, kind)}" for share, value in zip((10, 50, 90), percentiles, strict=True))
    lines = [f"{label}: {listed}.", f"Chance of {mark(target, kind)} or more: {100 * chance:.0f} %."]
    if spread.confidence and spread.nominal_area_m2 and spread.added_area_m2 is not None:
        added = f"{mark(spread.added_area_m2, 'area')} ({100 * spread.added_area_m2 / spread.nominal_area_m2:.1f} %)"
        lines.append(
            f"For a {100 * spread.confidence:g} % chance, {added} is added to the nominal "
            f"{mark(spread.nominal_area_m2, 'area')}."
        )
    assumed = "; ".join(f"{each.input} × {each.low:.2f} to {each.high:.2f}" for each in spread.assumptions)
    lines.append(
        f"Assumed independent and triangular about the nominal value: {assumed}. "
        f"{spread.samples} samples, seed {spread.seed}."
    )
    yield Lines("Uncertainty", lines)


def uncertainty_page(spread: Uncertainty | ChillerUncertainty) -> Page:
    figure = "duty" if isinstance(spread, Uncertainty) else "COP"
    return Page(f"Uncertainty of the {figure}", "", list(spread_blocks(spread)))
