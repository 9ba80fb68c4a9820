"""Where a command's result goes."""

from __future__ import annotations

import csv
import os
import shutil
import sys
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hxdesign._arguments import path_of
from hxdesign._progress import current
from hxdesign.cli.progress import ProgressLine
from hxdesign.errors import HxError, refuse

if TYPE_CHECKING:
    from hxdesign.report.page import Page

SPEC_EXTENSIONS = (".yaml", ".yml")


def emit(text: str, to_stderr: bool = False) -> None:
    """Print, whatever the console's encoding, and carry on if the reader has gone."""
    stream = sys.stderr if to_stderr else sys.stdout
    if stream is None:
        return
    if isinstance(line := current(), ProgressLine):
        line.clear()
    if not text.isascii():
        from hxdesign.report.terminal import encodable

        text = encodable(text, stream.encoding or "ascii")
    try:
        stream.write(text)
        stream.flush()
    except OSError as error:
        # Python flushes again at exit, so the stream is pointed at nothing.
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        if not isinstance(error, BrokenPipeError) and not to_stderr:
            raise refuse(f"standard output cannot be written ({error.strerror})") from None


def print_page(page: Page, units: str = "si") -> None:
    from hxdesign.report.terminal import render
    from hxdesign.units.display import Display

    interactive = bool(sys.stdout and sys.stdout.isatty())
    width = 80
    if interactive or "COLUMNS" in os.environ:
        width = min(max(shutil.get_terminal_size().columns, 60), 120)
    colour = interactive and not os.environ.get("NO_COLOR") and os.environ.get("TERM", "dumb") != "dumb"
    encoding = getattr(sys.stdout, "encoding", None) or "ascii"
    emit(render(page, Display(units.lower()), width, encoding, colour))


def refuse_overwrite(path: Path, force: bool) -> None:
    if path_of(path).exists() and not force:
        raise refuse("already exists", "name another file, or add --force", file=str(path))


def _require_folder(path: Path) -> None:
    if not path.resolve().parent.is_dir():
        raise refuse("is in a folder that does not exist", "create the folder first", file=str(path))


def _is_blank_plan(path: Path) -> bool:
    """Whether a file is a test plan that has no coefficient in it yet, so that nothing is lost by replacing it."""
    try:
        header, *rows = csv.reader(path.read_text("utf-8-sig").splitlines())
    except (OSError, ValueError, csv.Error):
        return False
    names = [name.partition(" ")[0] for name in header]
    if "h" not in names or not set(names) <= {"T_sat", "q", "Gamma", "h", "vessel"}:
        return False
    return all(len(row) == len(names) and not row[names.index("h")] for row in rows)


@dataclass(frozen=True)
class Output:
    """The options that say what a command prints, and which files it writes."""

    json: bool = False
    units: str = "si"
    report: Path | None = None
    out: Path | None = None
    strict: bool = False
    drawing: Path | None = None
    brief: bool = False

    def check(self, inputs: Iterable[Path | None], yaml: Path | None = None, is_map: bool = False) -> Output:
        """Refuse before the work what would fail after it, or would overwrite an input."""
        from hxdesign.report.exports import (
            DATA_EXTENSIONS,
            DRAWING_EXTENSIONS,
            MAP_EXTENSIONS,
            PAGE_EXTENSIONS,
            check_extension,
        )
        from hxdesign.units.display import Display

        Display(self.units.lower())  # this refuses unknown units
        sources = [path for path in inputs if path and path_of(path).exists()]
        if self.out and self.drawing and self.out.resolve() == self.drawing.resolve():
            raise refuse("is named by both --out and --drawing", "give each a file of its own", file=str(self.out))
        for path, allowed in (
            (self.report, PAGE_EXTENSIONS),
            (self.out, MAP_EXTENSIONS if is_map else DATA_EXTENSIONS),
            (yaml, SPEC_EXTENSIONS),
            (self.drawing, DRAWING_EXTENSIONS),
        ):
            if path is None:
                continue
            check_extension(path, allowed)
            _require_folder(path)
            if path.exists() and any(path.samefile(source) for source in sources):
                raise refuse("is an input of this command", "write to another file", file=str(path))
        return self

    def check_test_plan(self, path: Path, force: bool) -> None:
        """Refuse a test plan's file before the work. One that exists may have been filled in, so it needs `force`."""
        from hxdesign.report.exports import check_extension

        check_extension(path, (".csv",))
        if self.out and self.out.resolve() == path.resolve():
            raise refuse("is named by both --out and --test-plan", "give each a file of its own", file=str(path))
        _require_folder(path)
        if not _is_blank_plan(path):
            refuse_overwrite(path, force)

    def show(self, page: Page) -> None:
        from hxdesign.report.pages import page_of

        if self.brief:
            page = page.first_screen()
        print_page(page, self.units)
        for part in page.parts:
            emit("\n\n")
            print_page(page_of(part), self.units)

    def deliver(self, result: Any, warned: bool = False) -> None:
        """Write the files and print the result. Under --strict, a result that is `warned` then fails the command."""
        from hxdesign.report.exports import save, to_json
        from hxdesign.report.pages import page_of

        for path in filter(None, (self.report, self.out)):
            save(result, path, self.units.lower())
        if self.drawing:
            from hxdesign.report.drawings import save_drawing

            save_drawing(result, self.drawing, self.units.lower())
        if self.json:
            emit(to_json(result))
        else:
            self.show(page_of(result))
        if self.strict and warned:
            raise HxError("--strict: the result has warnings.")
