"""Choosing among a maker's standard bundles, and saying why each of the others is not chosen."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from hxdesign._progress import tracked
from hxdesign.errors import InputError, NoDesignError, Problem, mark_key
from hxdesign.results.design import StockVerdict
from hxdesign.sizing.choice import Choice, preferred
from hxdesign.sizing.no_design import NEAREST, refusal
from hxdesign.spec.editing import given
from hxdesign.spec.model import Spec, located
from hxdesign.spec.sections import Bundle, StockBundle
from hxdesign.units.display import SI, mark

# These keys of a bundle are quantities. The others that sizing chooses are counts.
_KINDS = {"length": "length", "shell_diameter": "diameter"}


def best_in_stock(spec: Spec, choose: Callable[[Spec], Choice]) -> Choice:
    """Return the best stock bundle, with a verdict on each, or raise NoDesignError.

    `choose` sizes whatever a stock bundle leaves free.
    """
    bundles = spec.limits.stock_bundles
    names = [bundle.name or f"bundle {place + 1}" for place, bundle in enumerate(bundles)]
    outcomes = [_outcome(spec, place, choose) for place in tracked(range(len(bundles)), "Trying the stock bundles")]
    choices = [outcome for outcome in outcomes if isinstance(outcome, Choice)]
    if not choices:
        raise _none_in_stock(names, [outcome for outcome in outcomes if isinstance(outcome, NoDesignError)])

    best = choices[preferred([[choice] for choice in choices])]
    verdicts = []
    for name, bundle, outcome in zip(names, bundles, outcomes, strict=True):
        meets_limits = isinstance(outcome, Choice)
        if outcome is best:
            reason = f"chosen.{_left_free(spec, bundle, best)}"
        else:
            reason = _how_it_compares(outcome, best) if isinstance(outcome, Choice) else _why_it_fails(outcome)
        verdicts.append(StockVerdict(name, outcome is best, meets_limits, SI.render(reason), reason))
    return replace(best, stock=tuple(verdicts))


def _outcome(spec: Spec, place: int, choose: Callable[[Spec], Choice]) -> Choice | NoDesignError:
    """Size the spec with the stock bundle at this place in its list, unless it contradicts what the spec fixes."""
    stocked = given(spec.limits.stock_bundles[place])
    del stocked["name"]
    for key, value in stocked.items():
        if not _is_free(spec.bundle, key) and getattr(spec.bundle, key) != value:
            return refusal(f"its {key.replace('_', ' ')} is not that of {mark_key(f'bundle.{key}')}.")
    try:
        return choose(spec.with_values({f"bundle.{key}": value for key, value in stocked.items()}))
    except NoDesignError as error:
        return error
    except InputError as error:
        problems = [_blamed_on_stock(problem, place, stocked) for problem in error.problems]
        raise located(spec, *problems) from None


def _is_free(bundle: Bundle, key: str) -> bool:
    return getattr(bundle, key) in (getattr(Bundle(), key), "auto")


def _blamed_on_stock(problem: Problem, place: int, stocked: dict[str, object]) -> Problem:
    """A problem with a key that came from a stock bundle must point there, since that is where the user wrote it."""
    key = problem.field.removeprefix("bundle.")
    if key not in stocked:
        return problem
    return Problem(problem.message, problem.fix, f"limits.stock_bundles.{place}.{key}")


def _none_in_stock(names: list[str], errors: list[NoDesignError]) -> NoDesignError:
    """Give each bundle's reason. The nearest design is the one that breaks the fewest limits."""
    lines = [f"None of {mark_key('limits.stock_bundles')} meets the limits."]
    for name, error in zip(names, errors, strict=True):
        lines.append(f"  {name}: {_why_it_fails(error)}")
    template = "\n".join(lines)
    with_nearest = [error for error in errors if error.nearest]
    if not with_nearest:
        return refusal(template)
    closest = min(with_nearest, key=lambda error: len(error.limits))
    return refusal(template, closest.limits, closest.nearest)


def _why_it_fails(error: NoDesignError) -> str:
    return error._template.removeprefix(NEAREST)


def _left_free(spec: Spec, stocked: StockBundle, best: Choice) -> str:
    """Name the keys that sizing chose for a stock bundle. Another duty may get other values, and so other metal."""
    chosen = best.search.table.candidates.spec_values(best.index, float(best.rating.asked.tubes.length[0]))
    if best.rating.vessels:
        chosen["bundle.shell_diameter"] = float(best.rating.vessels.diameter[0])
    parts = []
    for dotted, value in chosen.items():
        key = dotted.removeprefix("bundle.")
        if key != dotted and _is_free(spec.bundle, key) and getattr(stocked, key) in (None, "auto"):
            parts.append(f"{key}: {mark(value, _KINDS[key]) if key in _KINDS else value}")
    if not parts:
        return ""
    return (
        f" For the keys that it leaves free, sizing chose {', '.join(parts)}."
        " Another duty may get others, so give them in the stock bundle to keep it one part."
    )


def _how_it_compares(choice: Choice, best: Choice) -> str:
    """Say why a bundle that meets the limits is not the one chosen."""
    extra_area = choice.rating.solution.area[0] / best.rating.solution.area[0] - 1
    more_or_less = "more" if extra_area >= 0 else "less"
    text = f"it meets the limits, with {mark(abs(extra_area), 'fraction')} {more_or_less} area"
    objective = choice.search.table.derived.spec.objective
    if choice.objective < best.objective:
        return f"{text}, but has a larger shell."
    if objective == "area":
        return f"{text}."
    return f"{text}, but is no better by {objective}."
