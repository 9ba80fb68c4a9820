"""What every command on a spec shares: the spec, and where the result goes."""

from __future__ import annotations

import functools
import inspect
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any, Concatenate, ParamSpec

from hxdesign.cli.options import Brief, Json, Out, Report, Settings, SpecFile, Strict, Units, read_settings
from hxdesign.cli.output import Output

Own = ParamSpec("Own")


class Run:
    """The arguments that every command on a spec takes: its file, the settings on it, and the options for output."""

    def __init__(
        self,
        spec_file: SpecFile,
        settings: Settings = None,
        json: Json = False,
        units: Units = "si",
        report: Report = None,
        out: Out = None,
        strict: Strict = False,
        brief: Brief = False,
    ) -> None:
        self.file = spec_file
        self._settings = read_settings(settings)
        self._output = Output(json, units, report, out, strict, brief=brief)
        self._spec: Any = None

    def to_size(self) -> Any:
        """Load the spec with its settings, as a new design."""
        from hxdesign.spec.loading import load_spec

        self._spec = load_spec(self.file, self._settings)
        return self._spec

    def to_run(self) -> Any:
        """Load the spec to be run. A built spec is made a machine first, and the settings then change that machine."""
        from hxdesign.studies.rows import set_on_machine

        self._spec = set_on_machine(self.file, self._settings)
        return self._spec

    def output(
        self, *inputs: Path | None, yaml: Path | None = None, drawing: Path | None = None, is_map: bool = False
    ) -> Output:
        """Where the result goes, checked so that it overwrites neither the spec's files nor the other `inputs`."""
        from hxdesign.spec.editing import FILE_KEYS, SIDES, value_at

        keys = list(FILE_KEYS)
        for side in SIDES:
            keys += [f"{side}.{key}" for key in FILE_KEYS]
        keys.append("economics.profile")
        values = [value_at(self._spec, key) for key in keys]
        named = [value for value in values if isinstance(value, Path)]
        return replace(self._output, drawing=drawing).check([self.file, *named, *inputs], yaml, is_map)


def on_a_spec(command: Callable[Concatenate[Run, Own], None]) -> Callable[..., None]:
    """Give a command whose first parameter is a Run the parameters of Run, as well as its own."""
    spec_file, *options = inspect.signature(Run, eval_str=True).parameters.values()
    _, *own = inspect.signature(command, eval_str=True).parameters.values()

    @functools.wraps(command)
    def whole(*arguments: Any, **values: Any) -> None:
        from hxdesign.units.display import Display, errors_in

        with errors_in(Display("si" if values["json"] else values["units"].lower())):
            run = Run(**{each.name: values.pop(each.name) for each in (spec_file, *options)})
            command(run, *arguments, **values)

    parameters = [spec_file, *own, *options]
    whole.__dict__["__signature__"] = inspect.Signature(parameters)
    whole.__annotations__ = {each.name: each.annotation for each in parameters}
    return whole
