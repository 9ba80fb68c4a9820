"""The commands `size` and `rate`."""

from __future__ import annotations

from dataclasses import replace
from typing import Annotated, Any

import typer

from hxdesign.cli.options import Drawing, SaveSpec, Seed
from hxdesign.cli.output import Output, emit
from hxdesign.cli.run import Run, on_a_spec
from hxdesign.errors import NoDesignError

Uncertain = Annotated[
    bool,
    typer.Option("--uncertainty", help="Add P10, P50 and P90 of the duty or the COP, and the chance of meeting it."),
]


@on_a_spec
def size(
    run: Run,
    confidence: Annotated[
        str | None, typer.Option(metavar="90%", help="Add the area for this chance of the duty or the COP.")
    ] = None,
    exhaustive: Annotated[
        bool, typer.Option("--exhaustive", help="Solve every candidate, however long that takes.")
    ] = False,
    uncertainty: Uncertain = False,
    seed: Seed = 0,
    save_spec: SaveSpec = None,
    drawing: Drawing = None,
) -> None:
    """Find the least tube area, or other objective, that does the duty."""
    import hxdesign

    spec = run.to_size()
    output = run.output(yaml=save_spec, drawing=drawing)
    try:
        if confidence is None:
            result = hxdesign.size(spec, exhaustive=exhaustive)
        else:
            result = hxdesign.size_with_confidence(spec, confidence, seed=seed, exhaustive=exhaustive)
    except NoDesignError as error:
        _show_nearest(error, output)
        raise
    if save_spec:
        result.spec.save(save_spec, output.units.lower())
    if uncertainty and not result.uncertainty:
        result = _with_spread(result, seed)
    output.deliver(result, bool(result.warnings))


@on_a_spec
def rate(run: Run, uncertainty: Uncertain = False, seed: Seed = 0, drawing: Drawing = None) -> None:
    """Rate a given geometry.

    With the saturation temperature it finds the duty; with the duty, the saturation temperature;
    with both, the overdesign. For a chiller it finds both saturation temperatures, the power and the COP.
    """
    import hxdesign

    spec = run.to_run()
    output = run.output(drawing=drawing)
    result = hxdesign.rate(spec)
    if uncertainty:
        result = _with_spread(result, seed)
    output.deliver(result, bool(result.warnings))


def _with_spread(result: Any, seed: int) -> Any:
    import hxdesign

    return replace(result, uncertainty=hxdesign.uncertainty(result.spec, seed=seed))


def _show_nearest(error: NoDesignError, output: Output) -> None:
    from hxdesign.report.exports import save, to_json
    from hxdesign.report.pages import page_of
    from hxdesign.results.record import SCHEMA, plain

    if error.nearest and output.report:
        save(error.nearest, output.report, output.units.lower())
    if output.json:
        nearest = error.nearest and error.nearest.to_dict()
        data = {"error": str(error), "limits": list(error.limits), "ways_out": plain(error.ways_out)}
        emit(to_json({"schema": SCHEMA, **data, "nearest": nearest}))
    elif error.nearest:
        output.show(replace(page_of(error.nearest), appendix=()))
