"""The commands `fit` and `calibrate`."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from hxdesign.cli.options import DataFile, Json, Report, SaveSpec, Strict, Units, pairs
from hxdesign.cli.output import Output, emit
from hxdesign.cli.run import Run, on_a_spec
from hxdesign.errors import printable

if TYPE_CHECKING:
    from hxdesign.fitting.naming import ColumnsError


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
    context: typer.Context,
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
        typer.Option(
            metavar="NAME=HEADER",
            help="The log's own header for a column, like 'T_in=TCI [F]'; power=A+B adds two. Repeatable.",
        ),
    ] = None,
    steady: Annotated[bool, typer.Option("--steady", help="Find the steady plateaus, and average each.")] = False,
    check: Annotated[Path | None, typer.Option(metavar="LOG", help="A second log, to predict without fitting.")] = None,
    save_spec: SaveSpec = None,
    keep_fit: Annotated[
        bool, typer.Option("--keep-fit", help="Save a fit even if it is worse than none, or not believable.")
    ] = False,
) -> None:
    """Match a vessel or a whole chiller to a log."""
    import hxdesign
    from hxdesign.fitting.naming import ColumnsError
    from hxdesign.fitting.verdict import rejections

    spec = run.to_size()
    output = run.output(data, check, yaml=save_spec)
    columns = pairs(column, "--column", "T_in=TCI [F]")
    try:
        result = hxdesign.calibrate(spec, data, parameter, columns=columns, steady=steady, check=check)
    except ColumnsError as error:
        _show_command(error, context, columns)
        raise typer.Exit(error.exit_code) from None
    rejected = [] if keep_fit else rejections(result.warnings)
    if save_spec:
        (result._unfitted if rejected else result.spec).save(save_spec, output.units.lower())
    try:
        output.deliver(result, bool(result.warnings))
    finally:
        # It comes last, so that it is seen, and under --strict too.
        if save_spec and rejected:
            text = (
                f"{save_spec} holds the spec without this fit [{', '.join(rejected)}]. Add --keep-fit to save the fit."
            )
            emit(f"warning: {printable(text)}\n", to_stderr=True)


def _show_command(error: ColumnsError, context: typer.Context, named: dict[str, str]) -> None:
    """Print a refusal of a log's columns, and then the command as it was given, with those columns named."""
    from hxdesign.fitting.naming import options, shell_word
    from hxdesign.units.fields import name_key

    words = ["hxdesign", "calibrate"]
    for parameter in context.command.params:
        value = context.params.get(parameter.name or "")
        if parameter.name == "column" or not value or value == parameter.default:
            continue
        flag = [parameter.opts[0]] if parameter.opts[0].startswith("-") else []
        for each in value if isinstance(value, list | tuple) else [value]:
            words += flag if each is True else [*flag, shell_word(str(each))]
    renamed = {name_key(name) for name in error.columns}
    columns = {name: header for name, header in named.items() if name_key(name) not in renamed} | error.columns
    blanks = [word for word in ("HEADER", "UNIT") if any(word in each for each in error.columns.values())]
    fix = f"run this, with your own in place of each {' and '.join(blanks)}" if blanks else "run this"
    *problems, summary = error.problems
    problems.append(replace(summary, fix=summary.fix.replace(f"add {options(error.columns)}", fix)))
    command = printable(" ".join([*words, options(columns)]))
    emit("".join(f"error: {problem}\n" for problem in problems) + f"\n{command}\n", to_stderr=True)
