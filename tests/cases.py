"""Specs that the tests start from. Keyword arguments are spec keys, with __ for the dot."""

from pathlib import Path

import hxdesign as hx
from hxdesign.files.documents import dump_document
from hxdesign.report.pages import page_of
from hxdesign.report.terminal import render
from hxdesign.spec.editing import assign
from hxdesign.units.display import Display

ROOT = Path(__file__).parents[1]
EXAMPLES = ROOT / "examples"
_TUBE = {"type": "smooth", "outer_diameter": "19.05 mm", "inner_diameter": "17.19 mm", "conductivity": "390 W/m/K"}


def keys(changes):
    return {key.replace("__", "."): value for key, value in changes.items()}


def evaporator(**changes):
    data = {
        "kind": "evaporator",
        "refrigerant": {"fluid": "R134a", "saturation_temperature": "4 degC", "feed_flow": "12 kg/s"},
        "water": {"inlet_temperature": "12 degC", "flow": "50 kg/s", "fouling": 0},
        "tube": _TUBE,
        "bundle": {"rows": 20, "columns": 20, "passes": 2, "length": "4 m"},
    }
    return hx.load_spec(data, keys(changes))


def condenser(**changes):
    data = {
        "kind": "condenser",
        "refrigerant": {"fluid": "R134a", "saturation_temperature": "38 degC"},
        "water": {"inlet_temperature": "30 degC", "flow": "60 kg/s", "fouling": 0},
        "tube": _TUBE,
        "bundle": {"rows": 16, "columns": 20, "passes": 2, "length": "4 m"},
    }
    return hx.load_spec(data, keys(changes))


def example(file, **changes):
    return hx.load_spec(EXAMPLES / f"{file}.yaml", keys(changes))


def codes(result):
    return {warning.code for warning in result.warnings}


def chiller(**changes):
    """Small and built, so that it is quick. Its prices are made up."""
    vessel = {"bundle": {"rows": 8, "columns": 8, "passes": 2, "length": "4 m"}, "model": {"slices": 2}}
    data = {
        "kind": "chiller",
        "capacity": "250 kW",
        "refrigerant": {"fluid": "R134a"},
        "compressor": {"efficiency": "78 %"},
        "evaporator": {
            "water": {"inlet_temperature": "12 degC", "outlet_temperature": "7 degC"},
            "tube": {"type": "turbo-b", "inside": "ribbed", "price": "11 USD/m"},
            **vessel,
        },
        "condenser": {
            "water": {"inlet_temperature": "30 degC", "outlet_temperature": "35 degC"},
            "tube": {"type": "low-fin", "inside": "ribbed", "price": "8 USD/m"},
            **vessel,
        },
        "economics": {"electricity": "0.1 USD/kWh", "hours": 2000, "years": 10, "discount_rate": "8 %"},
    }
    return hx.load_spec(data, keys(changes))


def write_tube(folder, like, **changes):
    """A copy of a built-in tube's file, with some of its keys changed."""
    data = hx.load_tube(like).to_dict()
    assign(data, keys(changes))
    path = folder / f"{data['name']}.yaml"
    path.write_text(dump_document(data), "utf-8")
    return path


def screen(result, units="si"):
    """A result's first screen, with its lines joined."""
    return " ".join(render(page_of(result).first_screen(), Display(units), 120).split())
