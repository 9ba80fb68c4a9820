"""Seeded random specs over every fluid, tube, shape and feed rule, and what must hold of their answers."""

import contextlib
import math
import random

import numpy as np

import hxdesign as hx
from hxdesign.geometry.lattice import Lattice

# Tests name their seeds, so a longer list would change what they draw.
FLUIDS = [
    *("R134a", "R1234ze(E)", "R1234yf", "R1233zd(E)", "R513A", "R515B", "R32", "R410A", "R290", "R600a"),
    *("R1270", "R600", "R245fa", "R123", "R22", "R11", "ammonia", "steam", "R744"),
]
FORMS = ("size", "size", "size", "duty", "saturation", "overdesign")
LEAST_DUTY, MOST_DUTY = 30e3, 8e6
# Up to this duty, every bundle can be tried.
SMALL = 120e3


def draw(seed):
    """What to do, and the spec as a mapping."""
    chance = random.Random(seed)
    pick, between = chance.choice, chance.uniform
    form, evaporator = pick(FORMS), chance.random() < 0.7
    duty = math.exp(between(math.log(LEAST_DUTY), math.log(MOST_DUTY)))
    sign, fluid = (1 if evaporator else -1), pick(FLUIDS)
    # Carbon dioxide is critical at 31 °C.
    saturation = between(275, 285) if evaporator else between(293, 299) if fluid == "R744" else between(303, 320)
    approach, change = between(0.5, 4), between(2, 7)
    data = {
        "kind": "evaporator" if evaporator else "condenser",
        "duty": duty,
        "refrigerant": {"fluid": fluid, "saturation_temperature": saturation},
        "water": {
            "inlet_temperature": saturation + sign * (approach + change),
            "outlet_temperature": saturation + sign * approach,
            **pick([{}, {}, {}, {"fouling": 1.8e-4}, {"fluid": "ethylene-glycol", "concentration": 0.3}]),
        },
        "tube": {"type": pick(hx.tube_names()), "inside": pick(["smooth", "ribbed", "ribbed"])},
        "bundle": {
            "shape": pick(["rectangular", "round"]),
            "layout": pick(["triangular", "square"]),
            "water_inlet": pick(["top", "bottom"]),
        },
        "limits": {},
    }
    if evaporator:
        evaporated = duty / float(hx.saturation(fluid, saturation).latent_heat)
        ratio = {"recirculation_ratio": pick([1, between(1, 1.05), between(1.05, 1.5), between(1.5, 5)])}
        data["refrigerant"] |= pick([{}, ratio, ratio, {"feed_flow": evaporated * between(1.02, 4)}])
        data["bundle"] |= {"maldistribution": pick([0, 0, between(0, 0.5)]), "flooded_rows": pick([0, 0, 0, 2, "all"])}
        data["limits"]["allow_dryout"] = chance.random() < 0.5
    else:
        data["refrigerant"]["superheat"] = pick([0, 8])
    if form == "size":
        data["bundle"] |= pick([{}, {}, {"passes": pick([1, 2, 3, 4])}, {"length": between(2, 6)}])
        data["limits"] |= pick(
            [{}, {}, {"max_length": between(2, 6)}, {"stock_lengths": [3, 4.2]}, {"overdesign": 0.1}]
        )
    else:
        _build(data, form, duty / (4190 * change), chance)
    if data["tube"]["type"] in ("smooth", "1eht", "3eht") and fluid != "steam" and chance.random() < 0.1:
        _in_tube(data, form, duty / (4190 * change), chance)
        return form, data
    if chance.random() < 0.25:
        data["vessel"] = {}
    if evaporator and chance.random() < 0.2:
        data["bundle"]["distributor"] = "matched"
    elif not evaporator and form == "size" and data["bundle"]["water_inlet"] == "bottom" and chance.random() < 0.5:
        data["refrigerant"]["subcooling"] = between(0.2, 0.7) * (approach + change)
    return form, data


def spec_of(seed, changes=None):
    return hx.load_spec(draw(seed)[1], changes)


def with_a_pool(seed):
    """A hybrid or flooded evaporator to size, with a vessel, at a chiller's conditions and of 200 kW to 2 MW."""
    chance = random.Random(seed)
    pick, between = chance.choice, chance.uniform
    outlet, tube = between(278, 283), pick(["turbo-b", "turbo-b", "thermal-spray", "low-fin"])
    data = {
        "kind": "evaporator",
        "duty": math.exp(between(math.log(200e3), math.log(2e6))),
        "refrigerant": {
            "fluid": pick(["R134a", "R134a", "R513A", "R1234ze(E)", "R1234yf", "R515B", "R1233zd(E)", "R290"]),
            "approach": between(1, 2.5) if tube == "turbo-b" else between(2.5, 4),
            "recirculation_ratio": 1,
            "inlet_quality": between(0.1, 0.25),
        },
        "water": {"inlet_temperature": outlet + between(4, 7), "outlet_temperature": outlet},
        "tube": {"type": tube, "inside": "ribbed"},
        "bundle": {
            "shape": pick(["segment", "segment", "segment", "round", "rectangular"]),
            "flooded_rows": pick(["auto", "auto", "all"]),
            "layout": pick(["triangular", "triangular", "square"]),
            "passes": pick([2, 2, 3]),
        },
        "vessel": {"shell": pick(["standard", "standard-inch"])},
        "limits": pick([{}, {"max_length": between(3.5, 5.5)}, {"stock_lengths": [3, 3.6, 4.2]}]),
    }
    return hx.load_spec(data)


def _build(data, form, water_flow, chance):
    """A bundle of about the right size, and only what this form of rating is given."""
    passes = chance.choice([1, 2, 2, 3, 4])
    tubes = max(round(passes * water_flow / chance.uniform(0.15, 0.55)), 8 * passes)
    rows = max(round(math.sqrt(tubes * chance.uniform(0.5, 2))), passes, 3)
    size = {"tube_count": tubes} if data["bundle"]["shape"] == "round" else {"rows": rows, "columns": -(-tubes // rows)}
    data["bundle"] |= size | {"passes": passes, "length": chance.uniform(1.5, 6)}
    if form == "saturation":
        del data["refrigerant"]["saturation_temperature"]
    elif form == "duty":
        del data["duty"]
        if chance.random() < 0.8:
            del data["water"]["outlet_temperature"]
            data["water"]["flow"] = water_flow


def _in_tube(data, form, water_flow, chance):
    built = {"circuits": math.ceil(water_flow / chance.uniform(0.15, 0.5)), "length": chance.uniform(2, 8)}
    data["tube_in_tube"] = {} if form == "size" else built
    del data["bundle"]
    for key in ("recirculation_ratio", "feed_flow"):
        data["refrigerant"].pop(key, None)


def answer(form, data):
    """The result, or the error that is the answer. Anything else is raised."""
    try:
        return (hx.size if form == "size" else hx.rate)(hx.load_spec(data))
    except hx.HxError as error:
        if "did not settle" in str(error):
            raise
        return error


def warm(data):
    """Tabulate the spec's fluids, which is done once for each and is no part of a solve."""
    with contextlib.suppress(hx.InputError):
        hx.load_spec(data)


def check_no_design(data, error):
    """If the spec is small, follow each way out, and try every bundle. Returns whether it was."""
    if data["duty"] > SMALL or "tube_in_tube" in data:
        return False
    spec = hx.load_spec(data)
    for way in error.ways_out:
        assert all(limit.met for limit in hx.size(spec.with_values({way.key: way.value})).limits)
    if spec.refrigerant.subcooling:
        return False
    found = refutation(spec)
    assert found is None, found
    return True


def every_bundle(spec):
    """Each bundle whose water could be within the velocity limits."""
    tube, bundle = hx.load_tube(spec.tube.type), spec.bundle
    change = abs(spec.water.inlet_temperature - spec.water.outlet_temperature)
    at_unit_speed = spec.duty / (4e6 * change * math.pi / 4 * tube.inner_diameter**2)
    lattice = Lattice(tube.outer_diameter, 1.25 * tube.outer_diameter, bundle.layout == "triangular", 0.012, 0.010)
    for passes in [bundle.passes] if bundle.passes else range(1, 9):
        fewest = int(0.9 * passes * at_unit_speed / spec.limits.max_water_velocity)
        for count in range(max(fewest, passes), int(1.1 * passes * at_unit_speed / spec.limits.min_water_velocity) + 2):
            if bundle.shape == "round":
                yield {"bundle.tube_count": count, "bundle.passes": passes}
                continue
            least_rows = max(passes, 1 if bundle.flooded_rows == "all" else bundle.flooded_rows + 1)
            for rows in range(least_rows, count + 1):
                lanes = (passes - 1) * lattice.lane
                if count % rows == 0 and 0.5 <= np.divide(*lattice.block(rows, count // rows, lanes)[:2]) <= 2:
                    yield {"bundle.rows": rows, "bundle.columns": count // rows, "bundle.passes": passes}


def refutation(spec):
    """A design within the limits, found by rating every bundle at a ladder of lengths; None if there is none."""
    limits = spec.limits
    lengths = limits.stock_lengths or np.geomspace(0.1, 1, 8) * (limits.max_length or 6)
    lengths = [spec.bundle.length] if spec.bundle.length else lengths
    points = [shape | {"bundle.length": length} for shape in every_bundle(spec) for length in lengths]
    if not points:
        return None
    # Without the duty a rating is quick, and it rules out most.
    water = hx.rate(spec.with_values({"bundle": {"rows": 2, "columns": 2, "passes": 1, "length": 1}} | _WET)).water
    blind = spec.with_values({"duty": None, "water.outlet_temperature": None, "water.flow": water.flow_kg_s})
    table = hx.sweep(blind, points, "rate")
    hopeful = (table["duty_W"] >= spec.duty) & ~table["warnings"].fillna("").str.contains("limit")
    if not hopeful.any():
        return None
    table = hx.sweep(spec, [point for point, keep in zip(points, hopeful, strict=True) if keep], "rate")
    broken = "limit|undersized" + ("" if limits.allow_dryout else "|dryout")
    sound = table[~table["warnings"].fillna("limit").str.contains(broken)]
    return None if sound.empty else sound.iloc[0].to_dict()


_WET = {"refrigerant.recirculation_ratio": None, "refrigerant.feed_flow": None}
