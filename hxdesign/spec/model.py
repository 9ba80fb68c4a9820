"""The spec of one exchanger, and what it shares with a chiller's: changing and saving."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, PrivateAttr

from hxdesign._arguments import mapping, path_of
from hxdesign._atomic import write_atomically
from hxdesign.errors import InputError, Problem, refuse
from hxdesign.files.documents import Origin, dump_document
from hxdesign.files.validation import validate
from hxdesign.spec.editing import SIDES, assign, expand, given, tube_by_name, value_at
from hxdesign.spec.sections import (
    Bundle,
    Calibrated,
    Limits,
    ModelOptions,
    Refrigerant,
    Tube,
    TubeInTube,
    Vessel,
    Water,
)
from hxdesign.spec.settings import with_what_gives_way
from hxdesign.spec.writing import as_written, typed_in
from hxdesign.units.display import Display
from hxdesign.units.fields import FormatVersion, Model, Text, choice, quantity

OBJECTIVES = ("area", "cost", "shell", "charge")


class AnySpec(Model):
    format: FormatVersion = 1
    name: Text = ""
    _origin: Origin = PrivateAttr(Origin())

    def with_values(self, values: Mapping[str, Any]) -> Self:
        """A copy with dotted keys set, as in {"bundle.length": "3 m"}. None unsets a key."""
        values = mapping(values, "values", "{'bundle.length': 3.0}")
        data, origin = given(self), self._origin
        changes = with_what_gives_way(data, expand(type(self), values))
        assign(data, changes)
        spec, problems = validate(type(self), data)
        typed = {key: text for key, text in origin.typed.items() if changes.get(key, text) is not None}
        typed |= typed_in(changes)
        origin = replace(origin, overridden=origin.overridden | frozenset(changes), typed=typed)
        if spec is None:
            raise origin.error(*problems)
        spec._origin = origin
        return spec

    def _typed_as(self, key: str, other: str) -> Self:
        """A new spec's `key` is to be saved in the words in which `other` was typed."""
        typed = self._origin.typed
        self._origin = replace(self._origin, typed={**typed, key: typed.get(other, "")})
        return self

    def to_dict(self) -> dict[str, Any]:
        """The spec as a file may hold it, in SI with units."""
        data = self.model_dump(mode="json", exclude_defaults=True)
        for path, place in (("tube", data), *((f"{side}.tube", data.get(side, {})) for side in SIDES)):
            if inside := value_at(self, f"{path}.inside"):
                place["tube"]["inside"] = inside.model_dump(mode="json", exclude_defaults=True)
        for prefix, place in (("", data), *((f"{side}.", data.get(side, {})) for side in SIDES)):
            # A limit that was typed is the user's own, even where it equals our default.
            if limits := value_at(self, f"{prefix}limits"):
                typed = {name for name in vars(limits) if f"{prefix}limits.{name}" in self._origin.typed}
                if stated := limits.model_dump(mode="json", include=typed, exclude_none=True):
                    place["limits"] = place.get("limits", {}) | stated
        return {"format": self.format} | data

    def to_yaml(self, folder: Path | None = None, units: str = "si") -> str:
        """The spec as a file. Values stay as they were typed, and others are in `units`.

        Files that it names are written relative to `folder`.
        """
        return dump_document(as_written(type(self), self.to_dict(), self._origin.typed, Display(units).system, folder))

    def save(self, path: str | Path, units: str = "si") -> None:
        """Write a YAML file that `load_spec` reads back."""
        for key in ("tube.surface", *(f"{side}.tube.surface" for side in SIDES)):
            if value_at(self, key):
                raise refuse("a surface written in Python cannot be saved", "describe it in a tube file", key)
        write_atomically(path_of(path), self.to_yaml(Path(path).parent, units))


class Sections(Model):
    """What describes a vessel, alone or in a chiller."""

    refrigerant: Refrigerant
    water: Water
    tube: Annotated[Tube, BeforeValidator(tube_by_name)]
    bundle: Bundle = Field(default_factory=Bundle)
    tube_in_tube: TubeInTube | None = None
    """In place of a bundle: the refrigerant inside a tube, and water in the annulus round it."""
    vessel: Vessel | None = None
    limits: Limits = Field(default_factory=Limits)
    model: ModelOptions = Field(default_factory=ModelOptions)
    calibration: Calibrated | None = None


class _Duty(AnySpec):
    """A base of its own, so that these keys come first in a saved file."""

    kind: Annotated[str, choice(*SIDES, what="kind")]
    duty: Annotated[float, quantity("power", 1, 1e9)] | None = None
    """Heat to move."""


class Spec(Sections, _Duty):
    """An exchanger and its duty. Frozen: `with_values` gives a changed copy."""

    objective: Annotated[str, choice(*OBJECTIVES, what="objective")] = "area"
    """What `size` makes least."""


def located(spec: AnySpec, *problems: Problem) -> InputError:
    """An error that points into the file that `spec` came from."""
    return spec._origin.error(*problems)


def states_limit(spec: Spec, name: str) -> bool:
    """Whether the user gave one of the `limits`, which is then theirs and not our default."""
    return getattr(spec.limits, name) != Limits.model_fields[name].default or f"limits.{name}" in spec._origin.typed
