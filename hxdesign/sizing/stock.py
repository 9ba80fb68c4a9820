"""Choosing among a maker's standard bundles, and saying why each of the others is not chosen."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from hxdesign._progress import tracked
from hxdesign.errors import InputError, NoDesignError, Problem, mark_key
from hxdesign.results.design import StockVerdict
from hxdesign.sizing.choice import Choice
from hxdesign.sizing.no_design import NEAREST, refusal
from hxdesign.spec.editing import given
from hxdesign.spec.model import Spec, located
from hxdesign.spec.sections import Bundle
from hxdesign.units.display import SI, mark


def best_in_stock(spec: Spec, choose: Callable[[Spec], Choice]) -> Choice:
    """`choose` sizes whatever a stock bundle leaves free. Raises NoDesignError."""
    bundles = spec.limits.stock_bundles
    names = [bundle.name or f"bundle {place + 1}" for place, bundle in enumerate(bundles)]
    outcomes = [_outcome(spec, place, choose) for place in tracked(range(len(bundles)), "Trying the stock bundles")]
    best = min((each for each in outcomes if isinstance(each, Choice)), key=lambda each: each.objective, default=None)
    reasons = [_reason(each, best) for each in outcomes]
    if best is None:
        lines = "".join(f"\n  {name}: {reason}" for name, reason in zip(names, reasons, strict=True))
        failed = [each for each in outcomes if isinstance(each, NoDesignError) and each.nearest]
        nearest = min(failed, key=lambda each: len(each.limits), default=NoDesignError(""))
        raise refusal(
            f"None of {mark_key('limits.stock_bundles')} meets the limits.{lines}", nearest.limits, nearest.nearest
        )
    verdicts = (
        StockVerdict(name, each is best, isinstance(each, Choice), SI.render(reason), reason)
        for name, each, reason in zip(names, outcomes, reasons, strict=True)
    )
    return replace(best, stock=tuple(verdicts))


def _outcome(spec: Spec, place: int, choose: Callable[[Spec], Choice]) -> Choice | NoDesignError:
    keys, own, plain = given(spec.limits.stock_bundles[place]), vars(spec.bundle), vars(Bundle())
    del keys["name"]
    for key, value in keys.items():
        if own[key] not in (value, plain[key], "auto"):
            return refusal(f"its {key.replace('_', ' ')} is not that of {mark_key(f'bundle.{key}')}.")
    try:
        return choose(spec.with_values({f"bundle.{key}": value for key, value in keys.items()}))
    except NoDesignError as error:
        return error
    except InputError as error:
        raise located(spec, *(_in_the_list(problem, place, keys) for problem in error.problems)) from None


def _in_the_list(problem: Problem, place: int, keys: dict[str, object]) -> Problem:
    key = problem.field.removeprefix("bundle.")
    return Problem(problem.message, problem.fix, f"limits.stock_bundles.{place}.{key}") if key in keys else problem


def _reason(outcome: Choice | NoDesignError, best: Choice | None) -> str:
    if isinstance(outcome, NoDesignError):
        return outcome._template.removeprefix(NEAREST)
    if outcome is best:
        return "chosen."
    assert best
    area = outcome.within.solution.area[0] / best.within.solution.area[0] - 1
    more = f"{mark(abs(area), 'fraction')} {'more' if area >= 0 else 'less'} area"
    objective = outcome.search.table.derived.spec.objective
    return f"it meets the limits, with {more}" + (f", but is no better by {objective}." if objective != "area" else ".")
