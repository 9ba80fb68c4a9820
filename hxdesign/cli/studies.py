"""compare, sweep, sensitivity, part-load and map."""

from __future__ import annotations

from contextlib import nullcontext
from pathlib import Path
from typing import Annotated

import typer

from hxdesign._arguments import path_of
from hxdesign.cli.options import Force, Seed, pairs
from hxdesign.cli.run import Run, on_a_spec
from hxdesign.errors import HxError, refuse

Points = Annotated[
    Path | None, typer.Option(metavar="FILE", help="A CSV or xlsx table of points, headed by spec keys.")
]
# Windows allows no more processes than this.
_MAX_WORKERS = 61


@on_a_spec
def compare(
    run: Run,
    tubes: Annotated[
        str | None, typer.Option(metavar="A,B,...", help="Names or tube files. All built-ins by default.")
    ] = None,
    same_geometry: Annotated[
        bool, typer.Option("--same-geometry", help="Rate each tube in the spec's bundle, for a retube.")
    ] = False,
    price: Annotated[
        list[str] | None, typer.Option(metavar="TUBE=PRICE", help="Like 'smooth=8 USD/m', or per mass. Repeatable.")
    ] = None,
    rank_by: Annotated[
        str | None,
        typer.Option(metavar="area|cost|life-cycle", help="By default, area; for a chiller, its life cycle."),
    ] = None,
    vessel: Annotated[
        str | None, typer.Option(metavar="evaporator|condenser", help="Of a chiller. Both by default.")
    ] = None,
    test_plan: Annotated[
        Path | None, typer.Option(metavar="FILE.csv", help="Write the points at which to test a tube, for `fit`.")
    ] = None,
    force: Force = False,
) -> None:
    """Say which tube to buy for a vessel or a chiller, and how sure that is."""
    import hxdesign

    found = None
    if tubes is not None:
        found = [_tube_or_file(name.strip(), run.file) for name in tubes.split(",") if name.strip()]
    spec, output = run.to_run(), run.output()
    if test_plan:
        output.check_test_plan(test_plan, force)
    result = hxdesign.compare(
        spec,
        found,
        same_geometry=same_geometry,
        prices=pairs(price, "--price", "smooth=8 USD/m"),
        rank_by=rank_by.lower() if rank_by else None,
        vessel=vessel.lower() if vessel else None,
    )
    has_a_design = any(option.result for option in result.options)
    if test_plan and has_a_design:
        result.save_test_plan(test_plan, output.units.lower())
    output.deliver(result, any(option.result is None or option.result.warnings for option in result.options))
    if not has_a_design:
        raise HxError("No tube gives a design.")


def _tube_or_file(name: str, spec_file: Path) -> str:
    """A tube file is looked for from here, and then beside the spec."""
    beside = spec_file.parent / name
    return str(beside) if not path_of(name).exists() and beside.is_file() else name


@on_a_spec
def sweep(
    run: Run,
    vary: Annotated[
        list[str] | None,
        typer.Option(metavar="KEY=VALUES", help="An axis of the grid: 'a, b, c' or 'first:last:count'. Repeatable."),
    ] = None,
    points: Points = None,
    mode: Annotated[
        str | None, typer.Option(metavar="rate|size", help="By default, rate if the geometry is complete.")
    ] = None,
    workers: Annotated[int, typer.Option(min=0, max=_MAX_WORKERS, help="Processes to use; 0 for every core.")] = 1,
) -> None:
    """Rate or size over a grid or a table of points."""
    from concurrent.futures import ProcessPoolExecutor

    import hxdesign
    from hxdesign.studies.axes import axis_values

    if bool(vary) == bool(points):
        raise refuse("a sweep needs --vary or --points, and not both", "add --vary 'bundle.length=3 m:4 m:5'")
    spec, output = run.to_size() if mode == "size" else run.to_run(), run.output(points)
    grid = {
        key: axis_values(type(spec), key, text)
        for key, text in pairs(vary, "--vary", "bundle.length=3, 3.5, 4 m").items()
    }
    with nullcontext() if workers == 1 else ProcessPoolExecutor(workers or None) as executor:
        frame = hxdesign.sweep(spec, points or grid, mode, executor=executor)
    output.deliver(frame, bool(frame.attrs["warnings"] or (frame["warnings"] != "").any()))
    if frame["error"].notna().all():
        raise HxError(f"Every point failed. The first: {frame['error'].iloc[0]}")


@on_a_spec
def sensitivity(
    run: Run,
    output: Annotated[
        str | None, typer.Option(metavar="NAME", help="area, duty or approach; of a chiller, power, cop or capacity.")
    ] = None,
    ranges: Annotated[
        list[str] | None,
        typer.Option("--range", metavar="KEY=LOW:HIGH", help="A range for the Sobol indices. Repeatable."),
    ] = None,
    samples: Annotated[int, typer.Option(help="Base samples, a power of two.")] = 256,
    seed: Seed = 0,
) -> None:
    """Show which inputs move the answer."""
    import hxdesign
    from hxdesign.studies.axes import with_shared_unit

    spec, target = run.to_run(), run.output()
    spans = {
        key: with_shared_unit(text.split(":"))
        for key, text in pairs(ranges, "--range", "tube.outside_factor=0.8:1.2").items()
    }
    result = hxdesign.sensitivity(spec, output, spans, samples=samples, seed=seed)
    target.deliver(result, bool(result.warnings))


@on_a_spec
def part_load(
    run: Run,
    loads: Annotated[
        str | None, typer.Option(metavar="A,B,...", help="Like '100, 60, 30 %'. By default 100, 75, 50 and 25 %.")
    ] = None,
    points: Points = None,
    standard: Annotated[
        str | None,
        typer.Option(
            metavar="551/591|550/590",
            help="AHRI schedule of the condenser's water: the nearer to the spec's, if left out.",
        ),
    ] = None,
    feed: Annotated[
        str, typer.Option(metavar="fixed|follows|both", help="A pump, or a feed that follows the load.")
    ] = "both",
) -> None:
    """Rate one exchanger at part load, or give a chiller's IPLV."""
    from hxdesign.chiller.ahri import LOADS
    from hxdesign.studies import part_load as study
    from hxdesign.studies.axes import with_shared_unit

    if loads and points:
        raise refuse("--loads and --points both give the points", "keep one of them")
    spec, output = run.to_run(), run.output(points)
    wanted = points or (with_shared_unit(loads.split(",")) if loads else LOADS)
    result = study.part_load(spec, wanted, standard=standard, feed=feed)
    output.deliver(result, bool(result.warnings) or any(point.warnings or point.error for point in result.points))
    if all(point.error for point in result.points):
        raise HxError(f"Every point failed. The first: {result.points[0].error}")


@on_a_spec
def performance_map(
    run: Run,
    form: Annotated[
        str, typer.Option(metavar="eir|reformulated", help="EnergyPlus's object, for --out FILE.idf.")
    ] = "eir",
    loads: Annotated[
        str | None, typer.Option(metavar="A,B,...", help="Shares of the most capacity, like '25, 50 %'.")
    ] = None,
    chilled_water: Annotated[str | None, typer.Option(metavar="A,B,...", help="Leaving, like '40, 44, 48 F'.")] = None,
    condenser_water: Annotated[
        str | None, typer.Option(metavar="A,B,...", help="Entering, like '65, 75, 85 F'.")
    ] = None,
) -> None:
    """Map a chiller over load and water temperatures. --out also writes .idf, .a205.json and .cbor."""
    import hxdesign
    from hxdesign.studies.axes import with_shared_unit

    spec, output = run.to_run(), run.output(is_map=True)
    given = {"loads": loads, "chilled_water": chilled_water, "condenser_water": condenser_water}
    axes = {name: with_shared_unit(text.split(",")) for name, text in given.items() if text is not None}
    result = hxdesign.performance_map(spec, form=form.lower(), **axes)
    output.deliver(result, bool(result.warnings))
