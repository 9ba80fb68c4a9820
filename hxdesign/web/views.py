"""What each view asks of the public functions, and the command that gives the same."""

from __future__ import annotations

import shlex
import threading
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated, Any, Literal, NamedTuple

from pydantic import BaseModel, ConfigDict, Field

from hxdesign.comparison.compare import compare
from hxdesign.errors import refuse
from hxdesign.files.documents import parse_document, parse_value
from hxdesign.files.text import revision_of
from hxdesign.machines.machine import missing_keys
from hxdesign.operating.build import machine
from hxdesign.operating.rate import rate
from hxdesign.report.page import Page
from hxdesign.report.pages import page_of
from hxdesign.report.pages.side_by_side import side_by_side
from hxdesign.selection.size import size
from hxdesign.spec.editing import keys_of, names_a_file, value_at
from hxdesign.spec.loading import load_spec
from hxdesign.spec.writing import typed_in
from hxdesign.studies.axes import axis_values
from hxdesign.studies.part_load import part_load
from hxdesign.studies.performance_map import performance_map
from hxdesign.studies.rows import Template
from hxdesign.studies.sweep import sweep
from hxdesign.tubes.catalogue import built_in_name
from hxdesign.units.display import Display
from hxdesign.web.conditions import held

MOST_PINS = 4
_MOST_KEPT = 16
_MOST_ITEMS = 50
Short = Annotated[str, Field(max_length=1000)]
# A name may not include a folder, so that a file that was opened cannot stand in for one elsewhere.
FileName = Annotated[str, Field(pattern=r"^[^/\\\x00-\x1f]{1,200}$")]
Texts = Annotated[dict[Short, Short], Field(max_length=_MOST_ITEMS)]
BUILT = "built.yaml"


class Pin(BaseModel):
    text: str
    conditions: Texts = {}


class Request(Pin):
    model_config = ConfigDict(extra="ignore")

    name: FileName = "spec.yaml"
    files: Annotated[dict[FileName, str], Field(max_length=_MOST_ITEMS)] = {}
    """Tube files that were opened in the browser."""
    units: Literal["si", "ip"] = "si"
    changes: Texts = {}
    view: Literal["design", "run", "pins", "compare", "part-load", "map", "sweep"] = "design"
    pins: Annotated[list[Pin], Field(max_length=MOST_PINS)] = []
    tubes: Texts = {}
    """Those to compare, each with its price or none."""
    options: Texts = {}
    download: Short = ""


class Answer(NamedTuple):
    result: Any
    page: Page
    command: str
    design: Any = None
    """The result at the design point, in the view that lets the user move its conditions."""


@dataclass
class Workbench:
    root: Path
    """No file outside this folder is read."""
    folder: Path
    """The spec's own folder. The files that it names are relative to this."""
    _kept: dict[str, Any] = field(default_factory=dict)
    _lock: threading.Lock = field(default_factory=threading.Lock)

    def path_of(self, request: Request, pin: int | None = None) -> Path:
        return self.folder / (request.name if pin is None else f"{chr(ord('A') + pin)}.yaml")

    def opened(self, request: Request) -> dict[Path, bytes]:
        """The contents of the files that the browser holds, by the paths that they stand in for."""
        texts = {self.folder / name: text for name, text in request.files.items()}
        texts |= {self.path_of(request, place): pin.text for place, pin in enumerate(request.pins)}
        texts[self.path_of(request)] = request.text
        return {path: text.encode(errors="replace") for path, text in texts.items()}

    def kept(self, spec: Any, purpose: object, work: Callable[[], Any]) -> Any:
        """Call `work`, and remember its result for this `purpose` until the spec or one of its files changes."""
        model: Any = type(spec)
        values = {key: value_at(spec, key) for key in keys_of(model)}
        files = [value for key, value in values.items() if names_a_file(key, value)]
        name = repr((spec.to_yaml(), [revision_of(file) for file in files], purpose))
        found = self._kept.get(name)
        if found is None:
            found = work()
            with self._lock:
                self._kept = dict(list(self._kept.items())[-_MOST_KEPT:]) | {name: found}
        return found

    def design(self, spec: Any) -> Any:
        return self.kept(spec, "design", lambda: size(spec) if missing_keys(spec) else rate(spec))

    def built(self, spec: Any) -> Any:
        return self.kept(spec, "machine", lambda: machine(self.design(spec).spec))

    def at(self, spec: Any, conditions: dict[str, str]) -> Any:
        """Rate the machine that the spec builds, at the conditions that the user has set."""
        settings = held(self.design(spec)) | {key: parse_value(value) for key, value in conditions.items()}
        return self.kept(spec, settings, lambda: rate(Template(self.built(spec)).at(settings)))

    def answer(self, request: Request) -> Answer:
        if request.view == "pins":
            return self._pins(request)
        spec = load_spec(self.path_of(request))
        design = None
        file = request.name
        sweep_mode = "size" if request.options.get("mode") == "size" else "rate"
        needs_geometry = request.view == "run" or (request.view == "sweep" and sweep_mode == "rate")
        commands = []
        if needs_geometry and missing_keys(spec):
            # On the command line, the spec must be sized and saved before it can be rated.
            commands.append(_command(request, "size", request.name, "--save-spec", BUILT))
            file = BUILT
        if request.view == "design":
            result = self.design(spec)
            words = ["size" if missing_keys(spec) else "rate", file]
        elif request.view == "run":
            design = self.design(spec)
            result = self.at(spec, request.conditions)
            words = ["rate", file, *_repeated("--set", held(design) | request.conditions)]
        elif request.view == "compare":
            result, words = self._compare(spec, request)
        elif request.view == "sweep":
            key = request.options.get("key", "")
            values = request.options.get("values", "")
            axis = {key: axis_values(type(spec), key, values)}
            base = spec if sweep_mode == "size" else self.built(spec)
            result = self.kept(spec, (axis, sweep_mode), lambda: sweep(base, axis, sweep_mode))
            words = ["sweep", file, "--vary", f"{key}={values}", "--mode", sweep_mode]
        elif request.view == "map":
            form = "reformulated" if request.download == "reformulated.idf" else "eir"
            result = self.kept(spec, form, lambda: performance_map(self.built(spec), form=form))
            words = ["map", file]
        else:
            result = self.kept(spec, "part-load", lambda: part_load(self.built(spec)))
            words = ["part-load", file]
        commands.append(_command(request, *words))
        return Answer(result, page_of(result), " && ".join(commands), design)

    def _compare(self, spec: Any, request: Request) -> tuple[Any, list[str]]:
        if not request.tubes:
            raise refuse("no tube is chosen", "tick the tubes to compare")
        tubes = {name: name if built_in_name(name) else str(self.folder / name) for name in request.tubes}
        prices = {name: price for name, price in request.tubes.items() if price.strip()}
        options: dict[str, Any] = {
            name: request.options[name] for name in ("vessel", "rank_by") if request.options.get(name)
        }
        priced = {tubes[name]: price for name, price in prices.items()}
        purpose = request.tubes, options, request.files
        result = self.kept(spec, purpose, lambda: compare(spec, list(tubes.values()), prices=priced, **options))
        flags = []
        for name, value in options.items():
            flags += [f"--{name.replace('_', '-')}", value]
        return result, ["compare", request.name, "--tubes", ",".join(tubes), *_repeated("--price", prices), *flags]

    def _pins(self, request: Request) -> Answer:
        if not request.pins:
            raise refuse("nothing is pinned", "press Pin under Design or Run")
        results = []
        typed = []
        commands = []
        paths = [self.path_of(request, place) for place in range(len(request.pins))]
        for path, pin in zip(paths, request.pins, strict=True):
            spec = load_spec(path)
            results.append(self.at(spec, pin.conditions) if pin.conditions else self.design(spec))
            typed.append(typed_in(parse_document(pin.text, path.name).data) | pin.conditions)
            commands.append(_command(request, "rate", path.name))
        page = side_by_side([path.stem for path in paths], results, typed, Display(request.units))
        return Answer(results, page, "; ".join(commands))


def _repeated(option: str, values: dict[str, Any]) -> Iterator[str]:
    for key, value in values.items():
        yield from (option, f"{key}={'null' if value is None else value}")


def _command(request: Request, *words: str) -> str:
    units = ("--units", "ip") if request.units == "ip" else ()
    return shlex.join(("hxdesign", *words, *units))
