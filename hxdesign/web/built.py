"""The spec of a built machine as a download. It is made by editing the user's own text, so it keeps their comments."""

from __future__ import annotations

from typing import Any

from hxdesign.files.documents import parse_document
from hxdesign.operating.build import machine
from hxdesign.spec.loading import load_spec
from hxdesign.web.bench import Workbench
from hxdesign.web.commands import differences
from hxdesign.web.folder import Folder, base_name, named_files
from hxdesign.web.form import with_key
from hxdesign.web.requests import Pin, Work


def built_spec(bench: Workbench, work: Work, result: Any, units: str) -> str:
    """The work's text, changed to state the machine and the conditions of a result."""
    folder = bench.folder
    with folder.reading(work):
        given = load_spec(folder.resolved(work.name))
        built = machine(result.spec)
        old, new = (parse_document(spec.to_yaml(folder.path, units), "").data for spec in (given, built))
    text = work.text
    for key, value in differences(old, new):
        text = with_key(text, key, value)
    return text


def files_of_pin(folder: Folder, pin: Pin) -> dict[str, tuple[str, str]]:
    """A name and the content for each file of a pin that the disk does not have, by the key that names it.

    Two pins may hold different files of one name, so each name starts with its pin's letter.
    """
    held = folder.held_files(pin)
    files = {}
    for key, written in named_files(pin).items():
        if written in held and not folder.has(written, held[written]):
            files[key] = folder.free_name(f"{pin.letter}-{base_name(written)}", held[written]), held[written]
    return files


def built_pin(bench: Workbench, pin: Pin, result: Any, units: str) -> str:
    text = built_spec(bench, pin, result, units)
    for key, (name, _) in files_of_pin(bench.folder, pin).items():
        text = with_key(text, key, name)
    return text
