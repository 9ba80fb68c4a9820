"""The command `serve`, which opens the workbench."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from hxdesign._progress import listening
from hxdesign.cli.output import emit
from hxdesign.cli.reference import starter


def serve(
    spec: Annotated[Path | None, typer.Argument(help="A spec to open. Without one, it offers the starters.")] = None,
    port: Annotated[
        int, typer.Option(min=0, max=65535, help="On 127.0.0.1; 0 for the folder's usual one, or any free.")
    ] = 0,
    browser: Annotated[bool, typer.Option(help="Open the address in your browser.")] = True,
) -> None:
    """Open the workbench in a browser."""
    import threading
    import webbrowser

    from hxdesign.web import server

    def ready(address: str, has_moved: bool) -> None:
        emit(f"{address}\n")
        emit("Open that address in a browser on this computer. Ctrl-C stops the workbench.\n", to_stderr=True)
        if has_moved:
            emit("This folder's usual port is taken, so the page will not have your earlier work.\n", to_stderr=True)
        if browser:  # a browser in a terminal would not return until it was closed
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()

    with listening(None):
        starters = {kind: starter(kind) for kind in ("chiller", "evaporator", "condenser")}
        server.serve(spec, starters, port, ready)
