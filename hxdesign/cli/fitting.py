"""The commands `fit` and `calibrate`."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from hxdesign.cli.options import DataFile, Json, Report, SaveSpec, Strict, Units, pairs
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

    output = Output(json=json, units=units, report=report, out=table, strict=strict).check([data, rig], yaml=out)
    result = hxdesign.fit(data, rig)
    if out:
        result.tube.save(out)
    output.deliver(result, bool(result.warnings))


@on_a_spec
def calibrate(
    run: Run,
    data: DataFile,
    parameter: Annotated[
        str | None,
        typer.Option(
            "--fit",
            metavar="A,B,...",
            help="Any of outside_factor, water_side_factor, fouling, gas_pressure, fed_share and compressor.",
        ),
    ] = None,
    column: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME=HEADER", help="The log's own header for a column, like 'T_in=TCI [F]'. Repeatable."),
    ] = None,
    steady: Annotated[bool, typer.Option("--steady", help="Find the steady plateaus, and average each.")] = False,
    check: Annotated[Path | None, typer.Option(metavar="LOG", help="A second log, to predict without fitting.")] = None,
    save_spec: SaveSpec = None,
) -> None:
    """Match a vessel or a whole chiller to a log."""
    import hxdesign

    spec = run.to_size()
    output = run.output(data, check, yaml=save_spec)
    columns = pairs(column, "--column", "T_in=TCI [F]")
    result = hxdesign.calibrate(spec, data, parameter, columns=columns, steady=steady, check=check)
    if save_spec:
        result.spec.save(save_spec, output.units.lower())
    output.deliver(result, bool(result.warnings))
