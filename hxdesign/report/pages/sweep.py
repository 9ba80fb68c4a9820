"""The page of a sweep. Its table may have lost columns since it was made."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from hxdesign.errors import quoted, refuse, suggest
from hxdesign.operating.columns import CHILLER_COLUMNS
from hxdesign.rating.columns import COLUMNS
from hxdesign.report.page import Block, Cell, Column, Lines, Page, Table
from hxdesign.spec.chiller import key_kind
from hxdesign.spec.editing import SATURATION_KEYS, by_side
from hxdesign.units.kinds import duty_kind

if TYPE_CHECKING:
    import pandas as pd

SHOWN_POINTS = 200
_MOST_NAMED = 20
# Temperatures that are closer than this, in K, count as the same.
_SAME_TEMPERATURE = 0.05
# These map a result's column to the key that would show it as an input. A water's other temperature follows from them.
_CONDITIONS = {"volume_flow_m3_s": "water.flow", "inlet_temperature_K": "water.inlet_temperature"}
_CHILLER_CONDITIONS = {
    "capacity_W": "capacity",
    "evaporator_outlet_temperature_K": "evaporator.water.outlet_temperature",
    "evaporator_volume_flow_m3_s": "evaporator.water.flow",
    "condenser_inlet_temperature_K": "condenser.water.inlet_temperature",
    "condenser_volume_flow_m3_s": "condenser.water.flow",
}


def sweep_inputs(frame: pd.DataFrame) -> list[str]:
    return [key for key in frame.attrs["inputs"] if key in frame]


def input_kind(frame: pd.DataFrame, key: str) -> str | None:
    kind = duty_kind(frame.attrs["spec"]["kind"]) if key == "duty" else key_kind(key)
    if key in frame.attrs.get("_shares", ()):
        kind = "fraction"
    return (kind or "number") if frame[key].dtype.kind == "f" else None


def sweep_column(frame: pd.DataFrame, name: str) -> tuple[str, str]:
    """A result's label and kind of quantity."""
    known = {key: column for key, column in (COLUMNS | CHILLER_COLUMNS).items() if key in frame}
    if name not in known:
        raise refuse(f"unknown result {quoted(name)}", suggest(name, known))
    label, kind = known[name]
    shown = label if label == "kW/ton" else label[0].upper() + label[1:]
    return shown, duty_kind(frame.attrs["spec"]["kind"]) if name == "duty_W" else kind


def sweep_outputs(frame: pd.DataFrame) -> list[str]:
    """The results that matter most, the main one first."""
    spec = frame.attrs["spec"]
    inputs = frame.attrs["inputs"]
    given = {f"refrigerant.{key}" for key in spec["refrigerant"]} | set(inputs)
    if spec["kind"] == "chiller":
        each = "area_m2" if frame.attrs["mode"] == "size" else "approach_K"
        cost = []
        if "life_cycle_cost" in frame and differ(frame["life_cycle_cost"], by=0.5):
            cost.append("life_cycle_cost")
        first = ["heating_cop", *cost] if "heating_capacity" in (*spec, *inputs) else ["kw_per_ton", *cost, "cop"]
        names = [*first, f"evaporator_{each}", f"condenser_{each}"]
        if "charge" in inputs:
            names = [first[0], f"evaporator_{each}", "charge_kg", "pool_rows", "bare_tubes"]
    elif frame.attrs["mode"] == "size":
        names = ["area_m2", "tube_count", "length_m", "water_loss_Pa"]
    elif not given & set(SATURATION_KEYS):
        names = ["approach_K", "saturation_temperature_K", "u_W_m2K", "water_loss_Pa"]
    else:
        has_target = "duty" in spec or "duty" in inputs
        names = ["duty_W", "overdesign" if has_target else "approach_K", "u_W_m2K", "water_loss_Pa"]
    if "refrigerant.charge" in inputs:
        names[2:] = ["vessel_charge_kg", "pool_rows", "bare_tubes"]
    return [name for name in names if name in frame]


def differ(values: Iterable[float | None], by: float = 0) -> bool:
    """Whether the known values spread over more than `by`, or over more than 1 % if `by` is zero."""
    known = [value for value in values if value is not None and not math.isnan(value)]
    return bool(known) and max(known) - min(known) > (by or 0.01 * abs(max(known)))


def other_conditions(frame: pd.DataFrame) -> list[str]:
    """Results that say what each point was asked, where they differ between the points and no input shows them."""
    conditions = _CHILLER_CONDITIONS if frame.attrs["spec"]["kind"] == "chiller" else _CONDITIONS
    names = []
    for name, key in conditions.items():
        by = _SAME_TEMPERATURE if name.endswith("_K") else 0
        if name in frame and key not in frame.attrs["inputs"] and differ(frame[name], by):
            names.append(name)
    return names


def _texts(frame: pd.DataFrame, name: str) -> list[str]:
    """The texts of a column, with an empty one wherever a cell or the whole column is missing."""
    if name not in frame:
        return [""] * len(frame)
    return [text if isinstance(text, str) else "" for text in frame[name]]


def broken_limits(frame: pd.DataFrame) -> list[list[str]]:
    """For each point, the warnings that say that it cannot be built as it is."""
    return [
        [code for code in listed.split(", ") if code.startswith("limit-") or code in ("undersized", "dryout")]
        for listed in _texts(frame, "warnings")
    ]


def _columns(frame: pd.DataFrame) -> Iterator[Column]:
    inputs = sweep_inputs(frame)
    words = [key.rpartition(".")[2] for key in inputs]
    for key, word in zip(inputs, words, strict=True):
        kind = input_kind(frame, key)
        whole = kind == "number" and bool((frame[key].dropna() % 1 == 0).all())
        label = key if words.count(word) > 1 or word in ("type", "file") else by_side(key)[0] + word
        yield Column(label.replace("_", " ").replace(".", " ").capitalize(), "count" if whole else kind)
    yield from (Column(*sweep_column(frame, name)) for name in other_conditions(frame))
    for place, name in enumerate(sweep_outputs(frame)):
        label, kind = sweep_column(frame, name)
        yield Column(label, "count" if name == "tube_count" else kind, detail=place > 0 and place + len(inputs) > 4)


def _listed(items: list[str]) -> list[str]:
    """Cut a long list short, and say how many items were left out."""
    if len(items) <= _MOST_NAMED:
        return items
    return [*items[:_MOST_NAMED], f"and {len(items) - _MOST_NAMED} more"]


def _rows(frame: pd.DataFrame, broken: list[list[str]], errors: list[str]) -> list[list[Cell]]:
    """The table's rows for the points that are shown: each one's number, its figures and its evidence."""
    shown = frame.head(SHOWN_POINTS)
    names = [*sweep_inputs(frame), *other_conditions(frame), *sweep_outputs(frame)]
    evidence = _texts(shown, "evidence")
    rows: list[list[Cell]] = []
    for place, values in enumerate(zip(*(shown[name] for name in names), strict=True)):
        number = f"{place + 1}!" if broken[place] else f"{place + 1}"
        cells = [value if value is None or isinstance(value, float) else str(value) for value in values]
        rows.append([number, *cells, "failed" if errors[place] else evidence[place]])
    return rows


def sweep_page(frame: pd.DataFrame) -> Page:
    broken = broken_limits(frame)
    errors = _texts(frame, "error")
    rows = _rows(frame, broken, errors)
    by_code: dict[str, list[str]] = {}
    for place, codes in enumerate(broken, 1):
        for code in codes:
            by_code.setdefault(code, []).append(str(place))
    counts = Counter(code for listed in _texts(frame, "warnings") for code in listed.split(", ") if code)
    failed = [f"Point {place}: {error}" for place, error in enumerate(errors, 1) if error]
    notes = list(frame.attrs["notes"])
    if len(frame) > SHOWN_POINTS:
        notes.append(f"The first {SHOWN_POINTS} points are shown; --out writes them all.")
    others = [f"{each['message']} [{each['code']}]" for each in frame.attrs.get("warnings", ())]
    others += [f"{code}: {count} of the points" for code, count in counts.items() if code not in by_code]
    breaches = [f"{code}: point {', '.join(_listed(places))}" for code, places in by_code.items()]
    appendix: list[Block] = [
        Table("Points", [Column("#"), *_columns(frame), Column("Evidence")], rows),
        Lines("Points that break a limit, marked !", breaches, warning=True),
        Lines("Points that failed", _listed(failed), warning=True),
        Lines("Warnings", others, warning=True),
        Lines("Notes", notes),
    ]
    subtitle = (
        f"{len(frame)} points {frame.attrs['mode']}d; {len(failed)} failed, and {sum(map(bool, broken))} broke a limit."
    )
    return Page(frame.attrs["spec"].get("name") or "Sweep", subtitle, [], appendix)
