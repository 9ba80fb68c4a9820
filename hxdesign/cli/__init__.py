"""The command line. Commands import what they need when they run, so that --help is quick."""

from __future__ import annotations

import sys
from typing import Annotated

import typer

from hxdesign._progress import listening
from hxdesign._version import __version__
from hxdesign.cli import design, fitting, reference, serve, studies
from hxdesign.cli.output import emit
from hxdesign.cli.progress import for_terminal
from hxdesign.errors import HxError, InputError

__all__: list[str] = []

# Typer exits with this code on Ctrl-C.
INTERRUPTED = 130
app = typer.Typer(add_completion=False, no_args_is_help=True, rich_markup_mode=None, pretty_exceptions_enable=False)
for _command in (
    design.size,
    design.rate,
    studies.compare,
    studies.sweep,
    studies.sensitivity,
    studies.part_load,
    fitting.fit,
    fitting.calibrate,
    reference.tubes,
    reference.fluids,
    reference.validate,
    reference.init,
    reference.schema,
):
    app.command()(_command)
app.command("map")(studies.performance_map)
app.command()(serve.serve)


def _show_version(wanted: bool) -> None:
    if wanted:
        emit(f"hxdesign {__version__}\n")
        raise typer.Exit


@app.callback(context_settings={"help_option_names": ["--help", "-h"]})
def _about(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Size and rate falling-film evaporators and condensers for water chillers.

    Exit codes: 0 success; 2 bad input; 3 no design, a failed solve, or a warning under --strict.
    """


def main(arguments: list[str] | None = None) -> None:
    line = for_terminal()
    try:
        with listening(line):
            app(arguments, prog_name="hxdesign")
    except SystemExit as stop:
        if stop.code == INTERRUPTED:
            if line:
                line.clear()
            emit("Stopped.\n", to_stderr=True)
        raise
    except HxError as error:
        if line:
            line.clear()
        messages = error.problems if isinstance(error, InputError) else [error]
        emit("".join(f"error: {message}\n" for message in messages), to_stderr=True)
        sys.exit(error.exit_code)
