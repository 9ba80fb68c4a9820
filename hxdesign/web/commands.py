"""The commands that give an answer in a terminal, and the files that must be saved before they will."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property, partial
from pathlib import Path
from typing import Any

from hxdesign.errors import HxError
from hxdesign.files.documents import parse_value
from hxdesign.files.text import decode
from hxdesign.machines.machine import missing_keys
from hxdesign.spec.loading import load_spec
from hxdesign.studies.rows import set_on_machine
from hxdesign.web.bench import Workbench
from hxdesign.web.folder import as_bytes, data_of
from hxdesign.web.requests import Request
from hxdesign.web.tubes import price_settings
from hxdesign.web.values import as_typed

BUILT = "built.yaml"
# With more unsaved edits than this, a command is easier to read if the spec is saved first.
_MOST_SETTINGS = 12
Settings = Mapping[str, str | None]


def differences(old: Mapping[str, Any], new: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """The dotted keys that turn the `old` data into the `new`, with their new values. None unsets a key."""
    for name in dict.fromkeys((*new, *old)):
        before, after = old.get(name), new.get(name)
        # These two may be mappings, but each is one value.
        is_a_section = isinstance(after, dict) and bool(after) and name not in ("inside", "efficiency")
        if is_a_section and isinstance(before, dict):
            yield from differences(before, after or {}, f"{prefix}{name}.")
        elif before != after:
            yield prefix + name, after


def repeated(option: str, values: Settings) -> Iterator[str]:
    for key, value in values.items():
        yield from (option, f"{key}={value or 'null'}")


def as_a_path(name: str) -> str:
    """A file's name in a command, where it must not look like an option."""
    return f"./{name}" if name.startswith("-") else name


@dataclass
class Script:
    """The commands for one answer, to be run in the spec's folder."""

    bench: Workbench
    request: Request
    commands: list[list[str]] = field(default_factory=list)
    to_save: dict[str, Callable[[], str | bytes]] = field(default_factory=dict)
    """What makes the content of each file that the commands read and the disk lacks, by its path."""

    @cached_property
    def spec(self) -> Any:
        """The spec on the screen. It is read once, for the answer and for its commands."""
        return self.bench.spec_of(self.request)

    def add(self, *words: str) -> None:
        units = ["--units", "ip"] if self.request.units == "ip" else []
        self.commands.append(["hxdesign", *words, *units])

    def needs(self, written: str, content: str) -> None:
        if not self.bench.folder.has(written, content):
            self.to_save[written] = partial(as_bytes, content)

    def on_the_spec(self, command: str, *words: str, sizes: bool = False, settings: Settings | None = None) -> None:
        """Add a command on the spec that is on the screen. `sizes` says that it reads the spec as a new design."""
        for written, content in self.bench.folder.held_files(self.request).items():
            self.needs(written, content)
        file, edits = self._file_and_edits(sizes)
        self.add(command, as_a_path(file), *repeated("--set", {**edits, **(settings or {})}), *words)

    def on_the_machine(self, command: str, *words: str, settings: Settings) -> None:
        """Add a command on the machine that the spec builds. One that is not built yet is sized and saved first."""
        if not missing_keys(self.spec):
            self.on_the_spec(command, *words, settings=settings)
            return
        is_taken = BUILT in (self.request.name, *self.request.files)
        built = self.bench.folder.free_name("built-again.yaml" if is_taken else BUILT)
        self.on_the_spec("size", "--save-spec", built, sizes=True)
        self.add(command, built, *repeated("--set", settings), *words)

    def _file_and_edits(self, sizes: bool) -> tuple[str, Settings]:
        """The file on the disk with the unsaved edits as settings, if those give the same. Otherwise, one to save."""
        request, folder = self.request, self.bench.folder
        prices = price_settings(request)
        name = request.name
        if saved := folder.on_disk(name):
            try:
                saved_text = decode(saved, name)
            except HxError:
                saved_text = ""
            found = differences(data_of(saved_text), data_of(request.text))
            edits = {key: as_typed(value) for key, value in found}
            if not edits or (len(edits) <= _MOST_SETTINGS and self._gives_the_same(saved_text, edits | prices, sizes)):
                return name, edits | prices
            name = folder.free_name(f"{Path(name).stem}-edited.yaml", request.text)
        self.needs(name, request.text)
        return name, prices

    def _gives_the_same(self, saved_text: str, settings: Mapping[str, str], sizes: bool) -> bool:
        """Settings change a machine after it is built, where an edit changes what is built. So they may differ."""
        bench, request, spec = self.bench, self.request, self.spec

        def check() -> bool:
            read = load_spec if sizes else set_on_machine
            try:
                values = {key: parse_value(value) for key, value in settings.items()}
                with bench.folder.reading(request.model_copy(update={"text": saved_text})):
                    found = read(bench.folder.resolved(request.name), values).to_dict()
                return bool(found == spec.to_dict() or (not sizes and found == bench.built(spec).to_dict()))
            except HxError:
                return False

        return bool(bench.kept(spec, (saved_text, settings, sizes), check))
