"""Changing a tube file's text from its form, without letting it claim evidence that it no longer has."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any

from hxdesign.errors import InputError, quoted, refuse
from hxdesign.files.documents import parse_document
from hxdesign.files.edits import with_value
from hxdesign.spec.editing import value_at
from hxdesign.tubes.catalogue import NAMES, load_tube
from hxdesign.tubes.definition import TubeDefinition
from hxdesign.units.display import Display, mark
from hxdesign.units.values import to_si, to_text
from hxdesign.web.folder import data_of
from hxdesign.web.requests import Entry
from hxdesign.web.tube_fields import DUTIES, tube_fields
from hxdesign.web.values import as_typed, in_units, typed_value, with_unit

NEW_TUBE = """\
# An hxdesign tube file. Name it in a spec as tube.file.
name: my-tube
outer_diameter: 19.05 mm
wall: 0.7 mm
"""
_RIBS = ("inside.rib_height", "inside.starts", "inside.helix_angle")
# Setting a key unsets these others, which say the same thing another way.
_RIVALS: dict[str, tuple[str, ...]] = {
    "wall": ("inner_diameter",),
    "inner_diameter": ("wall",),
    "fins.pitch": ("fins.per_inch",),
    "fins.per_inch": ("fins.pitch",),
    "material": ("conductivity",),
    "inside.sieder_tate": (*_RIBS, "inside.heat_transfer_factor"),
    "inside.friction.coefficient": ("inside.friction_factor",),
    **dict.fromkeys(_RIBS, ("inside.sieder_tate", "inside.heat_transfer_factor", "inside.friction_factor")),
}
# These parts of a duty's section are further curves of the same surface, which a new curve would contradict.
_OTHER_CURVES = ("pool_curve", "pool_evidence", "activated_factor", "kang")
# The two numbers of a point are parted by the first of these that gives two. A comma comes last, as it may be decimal.
_SEPARATORS = (r"[\t;]", r",\s+", r"\s+(?=[\d.,]+\s+\S)", r"\s+", ",")
# This stands between the two units that are shown beside the points.
_BETWEEN_UNITS = ", "
# In W/m²K. A refrigerant that boils or condenses gives several times this on any tube.
_LEAST_LIKELY_COEFFICIENT = 200.0


def _abscissa(curve: Any) -> tuple[str, str]:
    """The key and the kind of the first number of each of a curve's points."""
    return ("film_reynolds", "number") if value_at(curve, "model") == "film-reynolds" else ("heat_flux", "heat flux")


def shown_points(curve: Any, display: Display) -> tuple[str, str]:
    """A curve's points as lines of two numbers, and their two units."""
    along, kind = _abscissa(curve)
    points = value_at(curve, "points")
    lines = []
    for point in points if isinstance(points, list) else ():
        cells = []
        for value, own_kind in ((value_at(point, along), kind), (value_at(point, "coefficient"), "coefficient")):
            try:
                cells.append(in_units(to_si(value, own_kind), own_kind, display))
            except InputError:
                cells.append(as_typed(value))
        lines.append("\t".join(cells))
    return "\n".join(lines), _BETWEEN_UNITS.join((display.unit(kind) or "Re", display.unit("coefficient")))


def _typed_points(entry: Entry, curve: Any) -> list[dict[str, str]]:
    along, kind = _abscissa(curve)
    first_unit, _, second_unit = entry.unit.partition(_BETWEEN_UNITS)
    points = []
    for line in filter(None, map(str.strip, entry.value.splitlines())):
        splits = (re.split(separator, line) for separator in _SEPARATORS)
        pair = next((parts for parts in splits if len(parts) == 2), None)
        if pair is None:
            raise refuse(f"{quoted(line)} is not two numbers", "put one point on each line, like 20 18500", entry.key)
        first = pair[0].strip() if kind == "number" else with_unit(pair[0], first_unit)
        points.append({along: first, "coefficient": with_unit(pair[1], second_unit)})
    return points


def _with_points(entry: Entry, duty: str, data: Mapping[str, Any]) -> dict[str, Any]:
    """The changes that make a duty's curve the typed points. With none typed, a table's whole duty goes."""
    curve = value_at(data, f"{duty}.curve")
    points = _typed_points(entry, curve)
    model = value_at(curve, "model")
    if not points:
        return {duty if model == "table" else entry.key: None}
    if value_at(curve, "points"):
        return {entry.key: points}
    state = {key: value for key in ("fluid", "saturation_temperature") if (value := value_at(curve, key))}
    return {f"{duty}.curve": {"model": model if model == "film-reynolds" else "table", **state, "points": points}}


@cache
def _built_in_sources() -> dict[str, str]:
    """The built-in tube that each statement of evidence belongs to."""
    return {source: name for name in NAMES for duty in DUTIES if (source := _source(load_tube(name), duty))}


def _source(tube: Any, duty: str) -> str:
    return as_typed(value_at(tube, f"{duty}.evidence.source"))


def _assumed_factor(name: str) -> str:
    return f"The curve of {name}, with a factor that is assumed."


def _without_borrowed_evidence(key: str, duty: str, data: Mapping[str, Any]) -> dict[str, Any]:
    """The changes that stop a copy from citing the tests of a built-in tube, once it has another curve or source."""
    source = _source(data, duty)
    name = _built_in_sources().get(source)
    if key.endswith(".factor"):
        if name is None:
            return {}
        kept = {each: value_at(data, f"{duty}.evidence.{each}") for each in ("rests_on", "band", "stand_in")}
        evidence = {"source": _assumed_factor(name)} | {each: value for each, value in kept.items() if value}
        changes: dict[str, Any] = {f"{duty}.evidence": evidence}
    elif name or source in map(_assumed_factor, NAMES):
        changes = {f"{duty}.evidence": None}
    else:
        return {}
    return changes | {f"{duty}.{each}": None for each in _OTHER_CURVES}


def edited_tube(text: str, entry: Entry) -> str:
    """A tube file's text with one entry of its form, and with what follows from it."""
    data = parse_document(text, entry.tube).data
    if entry.key not in tube_fields():
        raise refuse("is not a field of a tube", "discard it", entry.key)
    duty, _, rest = entry.key.partition(".")
    if rest == "curve.points":
        changes = _with_points(entry, duty, data)
    else:
        value = typed_value(entry.value, entry.unit, tube_fields()[entry.key])
        changes = dict.fromkeys(_RIVALS.get(entry.key, ()) if value else ()) | {entry.key: value}
    if rest.startswith("curve.") or (rest == "evidence.source" and _source(data, duty) in _built_in_sources()):
        changes = _without_borrowed_evidence(entry.key, duty, data) | changes
    for key, value in changes.items():
        text = with_value(text, key, value)
    return text


def copy_of_built_in(name: str) -> str:
    """A built-in tube's file as the start of another. Until its curves change, it shares the errors of the first."""
    tube = load_tube(name)
    text = with_value(tube.to_yaml(), "description", f"Started from a copy of {name}")
    # With its wall stated in place of its bore, the copy keeps that wall if it is given another diameter.
    text = with_value(text, "wall", to_text(round((tube._root_diameter - tube.inner_diameter) / 2, 9), "diameter"))
    text = with_value(text, "inner_diameter", None)
    for duty in DUTIES:
        evidence = value_at(data_of(text), f"{duty}.evidence")
        if evidence and not evidence.get("rests_on") and not evidence.get("stand_in"):
            text = with_value(text, f"{duty}.evidence.rests_on", name)
    return text


def doubts_about(tube: TubeDefinition) -> Iterator[str]:
    """What is allowed in a tube file, but is more likely a slip."""
    for duty in DUTIES:
        curve = value_at(tube, f"{duty}.curve")
        original = _built_in_sources().get(_source(tube, duty))
        is_tested = value_at(tube, f"{duty}.evidence.tested")
        # Several built-in tubes may cite one source, so the curve is sought among them all.
        if original and is_tested and all(curve != value_at(load_tube(name), f"{duty}.curve") for name in NAMES):
            yield f"The {duty} curve has been changed, but still cites the tests of {original}. Give it its own source."
        least = min((point.coefficient for point in curve.points), default=None) if curve else None
        if least is not None and least < _LEAST_LIKELY_COEFFICIENT:
            yield f"A {duty} coefficient of {mark(least, 'coefficient')} is very low. Check the unit of the points."
