"""Finding a tube: a built-in by name, or a file."""

from __future__ import annotations

from functools import cache, lru_cache
from pathlib import Path
from typing import Annotated, Any

from hxdesign._arguments import path_of
from hxdesign.errors import InputError, Problem, quoted, refuse, suggest
from hxdesign.files.documents import read_document
from hxdesign.files.text import revision_of
from hxdesign.files.validation import load_model, validate_document
from hxdesign.fluids.refrigerants import refrigerant
from hxdesign.tubes.definition import Curve, TubeDefinition
from hxdesign.units.fields import choice, name_key

_DATA = Path(__file__).parent / "data"
NAMES = tuple(sorted(path.stem for path in _DATA.glob("*.yaml")))
_ALIASES = {"turbo-c": "turbo-c-2", "plain": "smooth", "bare": "smooth", "integral low-fin": "low-fin"}
_ALIASES |= dict.fromkeys(("turbo-bii", "turbo-bii hp", "turbo-b2"), "turbo-b")
TubeName = Annotated[str, choice(*NAMES, aliases=_ALIASES, what="tube")]
_BY_KEY = {name_key(name): name for name in NAMES} | {name_key(alias): name for alias, name in _ALIASES.items()}


def tube_names() -> tuple[str, ...]:
    """List the built-in tubes.

    Returns
    -------
    tuple of str
        Their names in alphabetical order, as `load_tube` and a spec's `tube.type` take them.

    Examples
    --------
    >>> import hxdesign as hx
    >>> "turbo-b" in hx.tube_names()
    True
    """
    return NAMES


def built_in_name(spelling: str | Path) -> str | None:
    return _BY_KEY.get(name_key(spelling)) if isinstance(spelling, str) and "/" not in spelling else None


def load_tube(tube: str | Path) -> TubeDefinition:
    """Load a built-in tube by its name, or a tube file by its path.

    Parameters
    ----------
    tube : str or pathlib.Path
        One of `tube_names` in any letter case, or the path of a tube file. A Path is always taken as a file.

    Returns
    -------
    TubeDefinition
        The tube's geometry in SI, its curves, and the evidence for them.

    Raises
    ------
    InputError
        If there is no such tube, or if the file cannot be read or is faulty.

    Examples
    --------
    >>> import hxdesign as hx
    >>> tube = hx.load_tube("Turbo-C")
    >>> print(tube.name, f"{1000 * tube.outer_diameter:.2f} mm")
    turbo-c-2 19.05 mm
    """
    if name := built_in_name(tube):
        return _built_in(name)
    path = path_of(tube, "tube")
    if isinstance(tube, str) and not path.suffix and not path.is_file():
        raise refuse(f"unknown tube {quoted(tube)}", suggest(tube, NAMES) + ", or name a tube file")
    return _from_file(path, revision_of(path))


@cache
def _built_in(name: str) -> TubeDefinition:
    return load_model(TubeDefinition, _DATA / f"{name}.yaml")


@lru_cache(maxsize=64)
def _from_file(path: Path, revision: object) -> TubeDefinition:
    document = read_document(path)
    tube = validate_document(TubeDefinition, document, path.parent)
    problems = []
    for place in ("boiling.curve", "boiling.pool_curve", "condensing.curve", "condensing.kang.curve"):
        if curve := _part(tube, place):
            problems += _borrowing_problems(curve, place) or _reference_problems(curve, place)
    for place in ("boiling.evidence.band_down_to", "boiling.pool_evidence.band_down_to"):
        name = _part(tube, place)
        if name and not built_in_name(name):
            problems.append(Problem(f"unknown tube {quoted(name)}", suggest(name, NAMES), place))
    if problems:
        raise document.origin.error(*problems)
    return tube


def _part(tube: TubeDefinition, place: str) -> Any:
    part: Any = tube
    for key in place.split("."):
        part = getattr(part, key, None)
    return part


def _borrowing_problems(curve: Curve, place: str) -> list[Problem]:
    if curve.tube is None or curve.model not in ("built-in", "beatty-katz"):
        return []
    if not built_in_name(curve.tube):
        return [Problem(f"unknown tube {quoted(curve.tube)}", suggest(curve.tube, NAMES), f"{place}.tube")]
    if curve.model == "beatty-katz" and not load_tube(curve.tube).fins:
        return [Problem(f"{curve.tube} has no fins", "name a finned tube, such as low-fin", f"{place}.tube")]
    return []


def _reference_problems(curve: Curve, place: str) -> list[Problem]:
    if not curve.saturation_temperature:
        return []
    try:
        table = refrigerant(curve.fluid or "R134a")
    except InputError:
        return []  # The fluid comes from the user's own table, and such a curve serves that fluid alone.
    if not table.lowest <= curve.saturation_temperature <= table.highest:
        field = f"{place}.saturation_temperature"
        return [Problem(f"{table.name} is not saturated at this temperature", "check the value", field)]
    return []
