"""Speed, as ratios taken in one run. Needs the `benchmark` extra. Exits 1 if a target is missed.

python tests/benchmarks/speed.py
"""

import itertools
import platform
import statistics
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1]))

from synthetic import hourly_year
from workbench import serving

import hxdesign as hx
from hxdesign.chiller import profile
from hxdesign.geometry import layout, outline, packing

EXAMPLE = Path(__file__).parents[2] / "examples" / "evaporator.yaml"
COMMAND = str(Path(sys.executable).with_name("hxdesign"))
BUNDLE = {
    "kind": "evaporator",
    "refrigerant": {"fluid": "R134a", "saturation_temperature": "4 degC", "feed_flow": "12 kg/s"},
    "water": {"inlet_temperature": "12 degC", "flow": "50 kg/s", "fouling": 0},
    "tube": "smooth",
    "bundle": {"rows": 20, "columns": 20, "passes": 2, "length": "4 m"},
}
ROUND = {
    "kind": "condenser",
    "duty": "6955 MBH",
    "refrigerant": {"fluid": "R134a", "approach": "2 F", "superheat": "15 F"},
    "water": {"inlet_temperature": "85 F", "outlet_temperature": "94.3 F"},
    "tube": {"type": "turbo-c", "inside": "ribbed"},
    "bundle": {"shape": "round"},
}
ROUND_EVAPORATOR = ROUND | {
    "kind": "evaporator",
    "duty": "500 tons",
    "refrigerant": {"fluid": "R134a", "approach": "2 F"},
    "water": {"inlet_temperature": "54 F", "outlet_temperature": "44 F"},
    "tube": {"type": "turbo-b", "inside": "ribbed"},
}
# Wide enough for most tubes to have a design, which costs more than having none.
TWO_PASSES = {"bundle.passes": 2, "bundle.length": "14 ft", "refrigerant.approach": "5 F"}
# No hybrid does this duty in tubes so short, so every way out must be sought.
TOO_SHORT = {
    "kind": "evaporator",
    "duty": "1200 kW",
    "refrigerant": {"fluid": "R1233zd(E)", "approach": "1 K", "recirculation_ratio": 1},
    "water": {"inlet_temperature": "12 degC", "outlet_temperature": "6 degC"},
    "tube": {"type": "turbo-b", "inside": "ribbed"},
    "bundle": {"shape": "segment", "flooded_rows": "auto", "passes": 2},
    "limits": {"max_length": "3.8 m"},
}
DUTY = {"vessel": None, "duty": "1000 kW", "refrigerant.saturation_temperature": "4.5 degC"}


def tespy_evaporator():
    from tespy.components import SectionedHeatExchanger, Sink, Source
    from tespy.connections import Connection
    from tespy.networks import Network

    network, exchanger = Network(iterinfo=False), SectionedHeatExchanger("evaporator")
    water_in = Connection(Source("water in"), "out1", exchanger, "in1")
    water_out = Connection(exchanger, "out1", Sink("water out"), "in1")
    liquid = Connection(Source("liquid"), "out1", exchanger, "in2")
    vapour = Connection(exchanger, "out2", Sink("vapour"), "in1")
    network.add_conns(water_in, water_out, liquid, vapour)
    water_in.set_attr(fluid={"water": 1}, T=285.15, p=3e5)
    water_out.set_attr(T=280.15)
    liquid.set_attr(fluid={"R134a": 1}, x=0.18, T=277.65)
    vapour.set_attr(x=1)
    exchanger.set_attr(Q=-1e6, pr1=1, pr2=1)
    network.solve("design")
    assert network.converged


def seconds(work):
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def medians(rounds, **works):
    """Taken in turn, after one warm-up each, so that a busy spell on the machine falls on all alike."""
    times = [[seconds(work) for work in works.values()] for _ in range(rounds + 1)][1:]
    return dict(zip(works, map(statistics.median, zip(*times, strict=True)), strict=True))


def sweep(points):
    """Lengths and feeds that take the bundle from wet to partly dry."""
    grid = {"bundle.length": np.linspace(3, 5, points // 100), "refrigerant.feed_flow": np.linspace(6, 16, 100)}
    assert hx.sweep(hx.load_spec(BUNDLE), grid, mode="rate")["error"].isna().all()


def refused(spec):
    try:
        hx.size(spec)
    except hx.NoDesignError as error:
        assert error.ways_out
    else:
        raise AssertionError("The spec has a design, so it does not time a refusal.")


def studies():
    """Label, work and target in TESPy solves."""
    whole = hx.load_spec(EXAMPLE.with_name("chiller.yaml"))
    yield "sizing examples/chiller.yaml", partial(hx.size, whole), 40
    yield "rating it, once built, with its year", partial(hx.rate, hx.size(whole).spec), 2
    yield "its part load and IPLV", partial(hx.part_load, hx.size(whole).spec), 8
    built, towers = hx.size(whole).spec, np.linspace(290, 303, 10)
    grid = {"capacity": np.linspace(0.3, 1, 10) * built.capacity, "condenser.water.inlet_temperature": towers}
    yield "a sweep of it over 100 operating points", partial(hx.sweep, built, grid), 20
    yield "`compare` of all 18 options in it", partial(hx.compare, built), 50
    no_pump = hx.load_spec(EXAMPLE.with_name("no-pump-chiller.yaml"))
    yield "sizing examples/no-pump-chiller.yaml", partial(hx.size, no_pump), 25
    yield "rating it, once built", partial(hx.rate, hx.size(no_pump).spec), 2
    yield "its part load and IPLV", partial(hx.part_load, hx.size(no_pump).spec), 8
    yield "a map of it", partial(hx.performance_map, hx.size(no_pump).spec), 150
    yield "a hybrid with no design, and its ways out", partial(refused, hx.load_spec(TOO_SHORT)), 150
    with tempfile.TemporaryDirectory() as folder, serving(folder) as served:
        loads, text = itertools.count(300), EXAMPLE.with_name("chiller.yaml").read_text("utf-8")

        def moved():
            assert served.first(text=text, view="run", conditions={"capacity": f"{next(loads)} tons"})["answer"]

        moved()
        yield "a changed condition of examples/chiller.yaml in the workbench", moved, 10
    with tempfile.TemporaryDirectory() as folder:
        hourly_year(year := Path(folder) / "year.csv", built.capacity)
        yield (
            "rating it over a year of 8,760 hours",
            partial(hx.rate, built.with_values({"economics.profile": year})),
            300,
        )
    for kind, data in (("condenser", ROUND), ("evaporator", ROUND_EVAPORATOR)):
        free, fixed = hx.load_spec(data), hx.load_spec(data, TWO_PASSES)
        yield f"one sizing, round {kind}, 500 tons, length and passes free", partial(hx.size, free), 15
        yield "`compare` of nine tubes in it, two passes of 14 ft", partial(hx.compare, fixed), 80
        yield "`size --confidence 90%` on that", partial(hx.size_with_confidence, fixed, 0.9), 80


def afresh(work):
    """Without the layouts and the profile that the last round left in memory."""
    for cached in (
        layout.rectangular,
        packing.circular,
        packing.segment,
        packing.tubes_in_shell,
        outline.outline_of,
        profile._from_file,
    ):
        cached.cache_clear()
    work()


def process(*command):
    return lambda: subprocess.run(command, check=True, capture_output=True)


def large_sweep():
    import resource

    sweep(1000)
    before, large, after = (seconds(lambda points=points: sweep(points)) for points in (10_000, 100_000, 10_000))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**30 if sys.platform == "darwin" else 2**20)
    print(2 * large / (before + after), large, peak)


def main():
    # First, while this process is small: a child's peak memory starts from its parent's.
    growth, large, peak = map(float, process(sys.executable, __file__, "large")().stdout.split())
    bundle, duty = hx.load_spec(BUNDLE), hx.load_spec(EXAMPLE, DUTY)
    took = medians(7, tespy=tespy_evaporator, rate=lambda: hx.rate(bundle), size=lambda: hx.size(duty))
    swept = medians(3, tespy=lambda: [tespy_evaporator() for _ in range(10)], sweep=lambda: sweep(10_000))
    heavy = []
    for label, work, target in studies():
        times = medians(3, tespy=lambda: [tespy_evaporator() for _ in range(5)], work=partial(afresh, work))
        heavy.append((label, times["work"], 5 * times["work"] / times["tespy"], "at most", target))
    importing = process(sys.executable, "-c", "import CoolProp")
    whole = medians(5, coolprop=importing, size=process(COMMAND, "size", str(EXAMPLE)), help=process(COMMAND, "--help"))
    rows = [
        ("one rating", took["rate"], took["rate"] / took["tespy"], "at most", 0.4),
        (
            "one TESPy solve, over a point of 10,000",
            swept["sweep"] / 1e4,
            1e3 * swept["tespy"] / swept["sweep"],
            "at least",
            250,
        ),
        ("one sizing, rectangular", took["size"], took["size"] / took["tespy"], "at most", 4),
        *heavy,
        ("`hxdesign size`, over importing CoolProp", whole["size"], whole["size"] / whole["coolprop"], "at most", 0.7),
        ("`hxdesign --help`, over the same", whole["help"], whole["help"] / whole["coolprop"], "at most", 0.2),
        ("100,000 points, over 10,000", large, growth, "at most", 12),
        ("peak memory of 100,000 points, GiB", large, peak, "at most", 1),
    ]
    print(f"Python {platform.python_version()}, {platform.machine()}.", end=" ")
    print(f"One TESPy solve: {1e3 * took['tespy']:.0f} ms. Importing CoolProp: {whole['coolprop']:.1f} s.\n")
    print("| Work | Our time | Figure | Target | |\n| --- | --: | --: | --- | --- |")
    missed = False
    for name, duration, figure, side, target in rows:
        met = figure <= target if side == "at most" else figure >= target
        missed |= not met
        shown = f"{duration:.3g} s" if duration >= 1 else f"{1e3 * duration:.3g} ms"
        print(f"| {name} | {shown} | {figure:.3g} | {side} {target} | {'met' if met else 'MISSED'} |")
    return missed


if __name__ == "__main__":
    sys.exit(large_sweep() if sys.argv[1:] == ["large"] else main())
