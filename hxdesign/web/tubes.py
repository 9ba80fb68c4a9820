"""The tubes that the page knows, and their prices.

The page calls a tube by its built-in name, by the name of its opened file, or else by the path that the spec gives.
A price in the spec comes first, then one in the page's own list, and then one in the tube's file.
"""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from hxdesign.errors import InputError
from hxdesign.report.pages.catalogue import best_grade, duties_of
from hxdesign.spec.editing import SIDES, value_at
from hxdesign.tubes.catalogue import NAMES, built_in_name, load_tube
from hxdesign.tubes.definition import Evidence, TubeDefinition
from hxdesign.units.display import Display
from hxdesign.units.fields import write_price
from hxdesign.web.fields import kind_of_spec
from hxdesign.web.folder import Folder, data_of, is_a_tube_file, opened_for
from hxdesign.web.requests import Work
from hxdesign.web.tube_fields import tube_fields
from hxdesign.web.values import as_typed, currency_in, shown


class Fitted(NamedTuple):
    """The tube that a spec puts in one vessel."""

    vessel: str
    section: str
    """The key of its section in the spec."""
    tube: str
    written: str
    """Its name or its path, as the spec has it."""
    price: str
    """As the spec states it. It is empty if the spec does not."""


def fitted_tubes(work: Work) -> Iterator[Fitted]:
    data = data_of(work.text)
    kind = kind_of_spec(data)
    sections = {side: f"{side}.tube" for side in SIDES} if kind == "chiller" else {kind: "tube"}
    for vessel, section in sections.items():
        file, name, price = (as_typed(value_at(data, f"{section}.{key}")) for key in ("file", "type", "price"))
        if file:
            yield Fitted(vessel, section, opened_for(file, work) or file, file, price)
        elif built_in := built_in_name(name):
            yield Fitted(vessel, section, built_in, built_in, price)


def written_as(tube: str, work: Work) -> str:
    """A tube's name or path in a command. An opened file that the spec names in a subfolder has that path."""
    return next((each.written for each in fitted_tubes(work) if each.tube == tube), tube)


def located(tube: str, work: Work, folder: Folder) -> str | Path:
    """What `load_tube` takes for this tube."""
    return built_in_name(tube) or folder.resolved(written_as(tube, work))


def price_settings(work: Work) -> dict[str, str]:
    """The settings that give the spec's tubes their prices from the page's list, where the spec states none."""
    unpriced = (each for each in fitted_tubes(work) if not each.price)
    return {f"{each.section}.price": work.prices[each.tube] for each in unpriced if each.tube in work.prices}


def stated_price(tube: str, work: Work) -> str:
    return next((each.price for each in fitted_tubes(work) if each.tube == tube and each.price), "")


def own_price(tube: str, definition: TubeDefinition | None, work: Work) -> str:
    """A tube's price where the spec states none."""
    if tube in work.prices:
        return work.prices[tube]
    if tube in work.files:
        return as_typed(data_of(work.files[tube]).get("price"))
    return str(write_price(definition.price)) if definition and definition.price else ""


def definition_of(tube: str, work: Work, folder: Folder) -> TubeDefinition | None:
    """The tube, or None while its file has a fault."""
    try:
        return load_tube(located(tube, work, folder))
    except InputError:
        return None


def tube_names(work: Work) -> list[str]:
    """Every tube that the page lists, with the user's own first."""
    opened = [name for name in work.files if is_a_tube_file(name)]
    in_spec = [each.tube for each in fitted_tubes(work) if each.tube not in NAMES]
    return list(dict.fromkeys((*opened, *in_spec, *NAMES)))


def _grade(evidence: Evidence | None) -> str:
    return "stand-in" if evidence and evidence.stand_in else best_grade(evidence) or "-"


def tube_rows(work: Work, folder: Folder, display: Display) -> Iterator[dict[str, Any]]:
    """A row of the list for each tube."""
    currency = currency_in(data_of(work.text))
    for tube in tube_names(work):
        definition = definition_of(tube, work, folder)
        price = stated_price(tube, work) or own_price(tube, definition, work)
        row = {
            "tube": tube,
            "name": definition.name if definition else tube,
            "isOpened": tube in work.files,
            "fitted": [each.vessel for each in fitted_tubes(work) if each.tube == tube],
            "price": shown(price or None, tube_fields()["price"], display, currency),
            "cells": [],
        }
        if definition:
            diameters = definition.outer_diameter, definition.inner_diameter
            duties = duties_of(definition)
            row["cells"] = [
                *(_grade(duties[duty]) for duty in ("Falling film", "Pool", "Condensing")),
                *(display.text(diameter, "diameter") for diameter in diameters),
                display.render(definition.inside.label),
            ]
        yield row
