"""The tubes that a comparison tries, their prices, and the changes that put each in a spec."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from hxdesign._arguments import listed, mapping
from hxdesign.errors import quoted, refuse, suggest
from hxdesign.spec.derived import Derived
from hxdesign.spec.model import Spec
from hxdesign.tubes.catalogue import NAMES, built_in_name, load_tube
from hxdesign.tubes.inside import Inside
from hxdesign.units.fields import name_key, read_price
from hxdesign.units.values import Price

MAX_TUBES = 100
Tubes = Iterable[str | Path] | None
Prices = Mapping[str, str | float] | None
# These keys describe the spec's own tube. Its diameter, material and inside are asked of every tube.
OF_ITS_OWN_TUBE = ("inner_diameter", "conductivity", "outside_factor", "activated", "price", "surface", "weight")


class Entrant(NamedTuple):
    """One tube, to be tried in one vessel."""

    side: str
    label: str
    tube: str | Path
    """A built-in tube's name, or a tube file."""
    is_own: bool
    price: Price | None = None
    outside_factor: float = 1.0
    """A multiplier on its refrigerant-side coefficient, by which the tube is tried as better or worse than it is."""


def entrants_of(vessels: Mapping[str, Spec], sides: Sequence[str], tubes: Tubes) -> list[Entrant]:
    """The spec's own tube and each of the others, in each of these vessels. By default they are the built-in ones."""
    named = None if tubes is None else listed(tubes, "tubes", MAX_TUBES)
    entrants = []
    for side in sides:
        spec = vessels[side]
        for label, tube in _by_label([*(named or _built_in_tubes(spec)), own_tube(spec)]).items():
            entrants.append(Entrant(side, label, tube, is_own=tube == _resolved(own_tube(spec))))
    return entrants


def own_tube(spec: Spec) -> str | Path:
    return spec.tube.file or spec.tube.type or ""


def _built_in_tubes(spec: Spec) -> list[str]:
    return [name for name in NAMES if not spec.tube_in_tube or load_tube(name).in_tube]


def _by_label(tubes: Sequence[str | Path]) -> dict[str, str | Path]:
    """Each tube once, under a label of its own. Two files that give one name are told apart by their paths."""
    labelled: dict[str, str | Path] = {}
    for given in tubes:
        label = load_tube(given).name
        tube = _resolved(given)
        if tube not in labelled.values():
            labelled[f"{label} ({given})" if label in labelled else label] = tube
    return labelled


def _resolved(tube: str | Path) -> str | Path:
    return built_in_name(tube) or Path(tube).resolve()


def prices_by_label(prices: Prices, labels: Iterable[str]) -> dict[str, Price]:
    known = {name_key(label): label for label in labels}
    read = {}
    for name, price in mapping(prices, "prices", "{'smooth': '8 USD/m'}").items():
        label = known.get(name_key(built_in_name(name) or name))
        if label is None:
            raise refuse(f"{quoted(name)} is not among the tubes compared", suggest(name, known.values()), "prices")
        read[label] = read_price(price, {})
    return read


def with_tube(spec: Spec, entrant: Entrant, keeps_bundle: bool) -> dict[str, Any]:
    """The changes that put an entrant in a vessel's spec."""
    definition = load_tube(entrant.tube)
    is_file = isinstance(entrant.tube, Path)
    changes: dict[str, Any] = {"tube.type": entrant.tube}
    if not entrant.is_own:
        changes |= {f"tube.{key}": None for key in OF_ITS_OWN_TUBE}
        if entrant.outside_factor != 1:
            changes["tube.outside_factor"] = entrant.outside_factor
        if keeps_bundle:
            changes["tube.outer_diameter"] = Derived(spec).outer_diameter
        if definition.inside_fixed:
            changes["tube.inside"] = None
        if is_file:
            changes["tube.wall"] = None
        if spec.calibration:
            changes["calibration"] = None
            if "water_side_factor" in spec.calibration.fitted:
                changes["model.water_side_factor"] = None
    if is_file and definition.inside != Inside():
        changes["tube.inside"] = None
    if entrant.price:
        changes["tube.price"] = entrant.price
    elif spec.objective == "cost" and not (definition.price or changes.get("tube.price", spec.tube.price)):
        changes["objective"] = "area"
    return changes


def unbuilt(spec: Spec) -> dict[str, None]:
    """The changes that leave a built vessel to be sized again. Its passes, and a given shell or ratio, are kept."""
    if spec.tube_in_tube:
        return dict.fromkeys(("tube_in_tube.circuits", "tube_in_tube.length"))
    chosen = ["rows", "columns", "tube_count", "length"]
    if spec.refrigerant.subcooling:
        chosen.append("subcooler_tubes")
    if spec.bundle.shape == "segment":
        chosen.append("shell_diameter")
    for bundle in spec.limits.stock_bundles:
        chosen += [key for key, value in bundle if value is not None and key != "name"]
    return dict.fromkeys((*(f"bundle.{key}" for key in chosen), "refrigerant.feed_flow"))
