"""fit and calibrate."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from hxdesign.cli.options import DataFile, Json, Report, SaveSpec, Strict, Units
from hxdesign.cli.output import Output
from hxdesign.cli.run import Run, on_a_spec


def fit(
    data: DataFile,
    rig: Annotated[
        Path, typer.Option(metavar="RIG.yaml", help="The tube, fluid and instruments of the test.", show_default=False)
    ],
    out: Annotated[Path | None, typer.Option(metavar="TUBE.yaml", help="Write the tube file.")] = None,
    table: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the reduced points as .xlsx, .csv or .json.")
    ] = None,
    json: Json = False,
    units: Units = "si",
    report: Report = None,
    strict: Strict = False,
) -> None:
    """Fit a tube file to single-tube test data."""
    import hxdesign

    output = Output(json, units, report, table, strict).check([data, rig], out)
    result = hxdesign.fit(data, rig)
    if out:
        result.tube.save(out)
    output.deliver(result, bool(result.warnings))


@on_a_spec
def calibrate(
    run: Run,
    data: DataFile,
    parameter: Annotated[
        str, typer.Option("--fit", metavar="outside_factor|fouling", help="What to fit.")
    ] = "outside_factor",
    save_spec: SaveSpec = None,
) -> None:
    """Match a whole exchanger to measured points."""
    import hxdesign

    spec, output = run.spec, run.output(data, yaml=save_spec)
    result = hxdesign.calibrate(spec, data, parameter)
    if save_spec:
        result.spec.save(save_spec)
    output.deliver(result, bool(result.warnings))
