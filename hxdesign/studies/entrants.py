"""The tubes that a comparison tries, their prices, and the spec with each of them."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from hxdesign._arguments import listed, mapping
from hxdesign.errors import quoted, refuse, suggest
from hxdesign.results.design import Result
from hxdesign.spec.derived import Derived
from hxdesign.spec.model import Spec
from hxdesign.tubes.catalogue import NAMES, built_in_name, load_tube
from hxdesign.tubes.inside import Inside
from hxdesign.units.fields import name_key, read_price

MAX_TUBES = 100
Tubes = Iterable[str | Path] | None
Prices = Mapping[str, str | float] | None


def entries_of(derived: Derived, tubes: Tubes) -> dict[str, str | Path]:
    """Each tube under a label of its own."""
    if tubes is None:
        usable = [name for name in NAMES if not derived.spec.tube_in_tube or load_tube(name).in_tube]
        tubes = [*usable, *filter(None, [derived.spec.tube.file])]
    entries: dict[str, str | Path] = {}
    for given in listed(tubes, "tubes", MAX_TUBES):
        label, tube = load_tube(given).name, built_in_name(given) or Path(given).resolve()
        if tube not in entries.values():
            entries[f"{label} ({given})" if label in entries else label] = tube
    return entries


def prices_of(prices: Prices, entries: Mapping[str, str | Path]) -> dict[str, Any]:
    labels = {name_key(label): label for label in entries}
    costs = {}
    for name, price in mapping(prices, "prices", "{'smooth': '8 USD/m'}").items():
        label = labels.get(name_key(built_in_name(name) or name))
        if label is None:
            raise refuse(f"{quoted(name)} is not among the tubes compared", suggest(name, entries), "prices")
        costs[label] = read_price(price, {})
    return costs


def with_tube(derived: Derived, tube: str | Path, price: Any, same_geometry: bool) -> dict[str, Any]:
    """The changes to the spec."""
    spec, definition = derived.spec, load_tube(tube)
    values: dict[str, Any] = {"tube.type": tube}
    if tube != (spec.tube.file or spec.tube.type):
        # These describe the spec's own tube. Its diameter, material and inside are asked of every tube.
        own = ("inner_diameter", "conductivity", "outside_factor", "activated", "price", "surface", "weight")
        values |= dict.fromkeys(f"tube.{key}" for key in own)
        if same_geometry:
            values["tube.outer_diameter"] = derived.outer_diameter
        if definition.inside_fixed:
            values["tube.inside"] = None
        if isinstance(tube, Path):
            values["tube.wall"] = None
        if spec.calibration:
            values["calibration"] = None
        if spec.calibration and "water_side_factor" in spec.calibration.fitted:
            values["model.water_side_factor"] = None
    if isinstance(tube, Path) and definition.inside != Inside():
        values["tube.inside"] = None
    if price:
        values["tube.price"] = price
    elif spec.objective == "cost" and not (definition.price or values.get("tube.price", spec.tube.price)):
        values["objective"] = "area"
    return values


def unbuilt(spec: Spec) -> dict[str, None]:
    """The changes that leave a built vessel to be sized again. Its passes, and a given shell or ratio, are kept."""
    if spec.tube_in_tube:
        return dict.fromkeys(("tube_in_tube.circuits", "tube_in_tube.length"))
    sizes = ("rows", "columns", "tube_count", "length", *["subcooler_tubes"] * bool(spec.refrigerant.subcooling))
    chosen = ["shell_diameter"] * (spec.bundle.shape == "segment")
    chosen += [
        key for bundle in spec.limits.stock_bundles for key, value in bundle if value is not None and key != "name"
    ]
    return dict.fromkeys((*(f"bundle.{key}" for key in (*sizes, *chosen)), "refrigerant.feed_flow"))


def broken_limits(design: Result) -> list[str]:
    """Those of the hardware. A retubed bundle is ranked on its duty, and so is not put back for lacking some."""
    return [limit.name for limit in design.limits if not limit.met and limit.name not in ("overdesign", "subcooling")]


def place_of(design: Result, value: float, otherwise: float) -> tuple[float, ...]:
    """In a ranking by `value`, which is NaN for a tube with no price."""
    is_unknown = math.isnan(value)
    return bool(broken_limits(design)), design.trust.stand_in, is_unknown, otherwise if is_unknown else value


def with_results(data: dict[str, Any], options: Sequence[Any]) -> dict[str, Any]:
    """A comparison's JSON, in which each option has its whole result or its error."""
    for option, record in zip(data["options"], options, strict=True):
        del option["error" if record.result else "result"]
        option |= {"result": record.result.to_dict()} if record.result else {}
    return data


def approach_range(design: Result) -> list[float]:
    """The least and the most over its bands; infinite where there is no solution."""
    ends = design.trust.saturation_temperature_range_K or (None, None)
    return sorted(math.inf if end is None else abs(end - design.water.outlet_temperature_K) for end in ends)
