"""The files behind a request: those that the browser holds, and those on the disk."""

from __future__ import annotations

import base64
import contextlib
import itertools
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path, PureWindowsPath
from typing import Any

from hxdesign.errors import InputError, refuse
from hxdesign.files.documents import MAX_BYTES, parse_document
from hxdesign.files.text import confined_to, decode, read_bytes
from hxdesign.spec.editing import SIDES, names_a_file, tube_by_name
from hxdesign.spec.writing import typed_in
from hxdesign.units.fields import read_path
from hxdesign.web.requests import Work

# The page holds a file that is not text, such as a workbook, as this mark followed by base64.
BINARY = "data:;base64,"


def with_tubes(data: Mapping[str, Any]) -> dict[str, Any]:
    """The data, with each tube that is given by its name alone opened into the section that it stands for."""
    opened = dict(data)
    for side in SIDES:
        if isinstance(data.get(side), dict):
            opened[side] = with_tubes(data[side])
    if "tube" in data:
        opened["tube"] = tube_by_name(data["tube"])
    return opened


@lru_cache(maxsize=16)
def data_of(text: str) -> Mapping[str, Any]:
    """What a text holds, which is nothing while it is not YAML."""
    try:
        return with_tubes(parse_document(text, "").data)
    except InputError:
        return {}


def named_files(work: Work) -> dict[str, str]:
    """The files that the spec names, as they are written, by their keys."""
    return {key: value for key, value in typed_in(data_of(work.text)).items() if names_a_file(key, value)}


def base_name(written: str) -> str:
    # This class of path takes either kind of slash, as a spec does.
    return PureWindowsPath(written).name


def is_a_tube_file(name: str) -> bool:
    return name.lower().endswith((".yaml", ".yml", ".json"))


def opened_for(written: str, work: Work) -> str | None:
    """The opened file that stands for a path in the spec, if there is one.

    A browser does not say which folder a file came from. So a relative path is matched by its last part, unless the
    spec has two paths that end alike.
    """
    name = base_name(written)
    alike = {other for other in named_files(work).values() if base_name(other) == name}
    is_clear = written == name or (len(alike) == 1 and not PureWindowsPath(written).root)
    return name if name in work.files and is_clear else None


def as_bytes(content: str) -> bytes:
    if not content.startswith(BINARY):
        return content.encode(errors="replace")
    try:
        return base64.b64decode(content.removeprefix(BINARY))
    except ValueError:
        raise refuse("an opened file is damaged", "remove it, and open it again") from None


@dataclass(frozen=True)
class Folder:
    root: Path
    """No file outside this folder is read, except for `start`."""
    start: Path | None = None
    """The spec that the workbench was started with."""

    @property
    def path(self) -> Path:
        """The spec's own folder. The files that it names are relative to this."""
        return self.start.parent if self.start else self.root

    def resolved(self, written: str) -> Path:
        return read_path(written, {"folder": self.path})

    def held_files(self, work: Work) -> dict[str, str]:
        """The contents of the files that the spec names and the browser holds, by their paths as they are written."""
        held = {}
        for written in named_files(work).values():
            if written in work.disk:
                held[written] = work.disk[written]
            elif name := opened_for(written, work):
                held[written] = work.files[name]
        return held

    def reading(self, work: Work) -> contextlib.AbstractContextManager[None]:
        """Inside this block, the work's own files are read in place of those on the disk."""
        contents = work.files | self.held_files(work) | {work.name: work.text}
        opened = {}
        for written, content in contents.items():
            # A path that cannot be one is refused when the spec is read, where its line is known.
            with contextlib.suppress(InputError):
                opened[self.resolved(written)] = as_bytes(content)
        return confined_to(self.root, opened)

    def on_disk(self, written: str) -> bytes | None:
        """A file as it is on the disk, or None if it may not or cannot be read."""
        try:
            path = self.resolved(written)
            with confined_to(path if path == self.start else self.root, {}):
                return read_bytes(path, MAX_BYTES)
        except InputError:
            return None

    def has(self, written: str, content: str) -> bool:
        """Whether the disk has this content under this name, whatever its encoding and its ends of lines."""
        data = self.on_disk(written)
        if data is None or content.startswith(BINARY):
            return data == as_bytes(content)
        with contextlib.suppress(InputError):
            return decode(data, written) == content
        return False

    def read_from_disk(self, work: Work) -> dict[str, str]:
        """The files on the disk that the spec names. A pin or a download keeps them, since they may change."""
        found = dict(work.disk)
        held = self.held_files(work)
        for written in named_files(work).values():
            data = None if written in held else self.on_disk(written)
            if data is None:
                continue
            found[written] = BINARY + base64.b64encode(data).decode()
            if is_a_tube_file(written):
                with contextlib.suppress(InputError):
                    found[written] = decode(data, written)
        return found

    def free_name(self, name: str, content: str | None = None) -> str:
        """This name or a numbered one, under which saving overwrites nothing but the same content."""
        path = Path(name)
        numbered = (f"{path.stem}-{number}{path.suffix}" for number in itertools.count(2))
        for each in itertools.chain([name], numbered):
            if not (self.path / each).exists() or (content is not None and self.has(each, content)):
                break
        return each
