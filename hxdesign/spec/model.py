"""The spec, and changing or saving one."""

from __future__ import annotations

import os
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, Field, PrivateAttr

from hxdesign._atomic import write_atomically
from hxdesign.errors import InputError, Problem, refuse
from hxdesign.files.documents import Origin, dump_document, plain_key
from hxdesign.files.validation import field_paths, unknown_key, validate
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
from hxdesign.tubes.catalogue import built_in_name
from hxdesign.units.fields import FormatVersion, Model, Text, choice, quantity

OBJECTIVES = ("area", "cost", "shell", "charge")
SATURATION_KEYS = ("refrigerant.saturation_temperature", "refrigerant.saturation_pressure", "refrigerant.approach")
# Setting one key of a group unsets the others, which say the same thing another way.
_GROUPS = (
    SATURATION_KEYS,
    ("refrigerant.recirculation_ratio", "refrigerant.feed_flow"),
    ("tube.type", "tube.file"),
    ("tube.inner_diameter", "tube.wall"),
    ("bundle.pitch", "bundle.pitch_ratio"),
)
_RIVALS = {key: [other for other in group if other != key] for group in _GROUPS for key in group}
# A new material brings its own conductivity, but a conductivity says nothing of the material.
_RIVALS["tube.material"] = ["tube.conductivity"]


def _tube_by_name(value: Any) -> Any:
    if not isinstance(value, str | Path):
        return value
    return {"file": value} if is_file_name(value) else {"type": value}


def is_file_name(value: object) -> bool:
    return isinstance(value, Path) or (isinstance(value, str) and not built_in_name(value) and "." in value)


class Spec(Model):
    """An exchanger and its duty. Frozen: `with_values` gives a changed copy."""

    format: FormatVersion = 1
    name: Text = ""
    kind: Annotated[str, choice("evaporator", "condenser", what="kind")]
    duty: Annotated[float, quantity("power", 1, 1e9)] | None = None
    """Heat to move."""
    refrigerant: Refrigerant
    water: Water
    tube: Annotated[Tube, BeforeValidator(_tube_by_name)]
    bundle: Bundle = Field(default_factory=Bundle)
    tube_in_tube: TubeInTube | None = None
    """In place of a bundle: the refrigerant inside a tube, and water in the annulus round it."""
    vessel: Vessel | None = None
    limits: Limits = Field(default_factory=Limits)
    model: ModelOptions = Field(default_factory=ModelOptions)
    objective: Annotated[str, choice(*OBJECTIVES, what="objective")] = "area"
    """What `size` makes least."""
    calibration: Calibrated | None = None
    _origin: Origin = PrivateAttr(Origin())

    def with_values(self, values: Mapping[str, Any]) -> Spec:
        """A copy with dotted keys set, as in {"bundle.length": "3 m"}. None unsets a key."""
        changes = expand(values)
        data = _given(self)
        assign(data, changes)
        spec, problems = validate(Spec, data)
        origin = Origin(self._origin.file, self._origin.lines, self._origin.overridden | frozenset(changes))
        if spec is None:
            raise origin.error(*problems)
        spec._origin = origin
        return spec

    def to_dict(self) -> dict[str, Any]:
        """The spec as a file holds it, with units."""
        data = self.model_dump(mode="json", exclude_defaults=True)
        if self.tube.inside:
            data["tube"]["inside"] = self.tube.inside.model_dump(mode="json", exclude_defaults=True)
        return {"format": self.format} | data

    def to_yaml(self, folder: Path | None = None) -> str:
        """The spec as a file. Files that it names are written relative to `folder`."""
        data = self.to_dict()
        for section, key in (("tube", "file"), ("refrigerant", "properties")):
            if folder and key in data[section] and Path(data[section][key]).drive == folder.resolve().drive:
                data[section][key] = Path(os.path.relpath(data[section][key], folder.resolve())).as_posix()
        return dump_document(data)

    def save(self, path: str | Path) -> None:
        """Write a YAML file that `load_spec` reads back."""
        if self.tube.surface:
            raise refuse("a surface written in Python cannot be saved", "describe it in a tube file", "tube.surface")
        write_atomically(Path(path), self.to_yaml(Path(path).parent))


@cache
def spec_keys() -> dict[str, str | None]:
    """Every dotted key, with its kind of quantity where it has one."""
    return field_paths(Spec)


def dotted(key: str) -> str:
    path = ".".join(map(plain_key, key.split(".")))
    if path not in spec_keys():
        raise InputError(unknown_key(Spec, path))
    return path


def expand(values: Mapping[str, Any]) -> dict[str, Any]:
    """The changes that `values` ask for, with keys spelt out and rivals unset."""
    changes = {}
    for key, value in values.items():
        path = dotted(key)
        if path in ("tube", "tube.type") and isinstance(value, str | Path):
            path = "tube.file" if is_file_name(value) else "tube.type"
        changes[path] = value
    unset = [rival for path, value in changes.items() if value is not None for rival in _RIVALS.get(path, ())]
    return dict.fromkeys(unset) | changes


def assign(data: dict[str, Any], changes: Mapping[str, Any]) -> None:
    for path, value in changes.items():
        *sections, key = path.split(".")
        place = data
        for section in sections:
            inner = _tube_by_name(place.get(section)) if section == "tube" else place.get(section)
            if inner is None and value is None:
                break
            place[section] = (
                _given(inner) if isinstance(inner, BaseModel) else dict(inner) if isinstance(inner, dict) else {}
            )
            place = place[section]
        else:
            place.pop(key, None)
            if value is not None:
                place[key] = value


def value_at(spec: Spec, path: str) -> Any:
    value: Any = spec
    for key in path.split("."):
        value = getattr(value, key, None)
    return value


def located(spec: Spec, *problems: Problem) -> InputError:
    """An error that points into the file that `spec` came from."""
    return spec._origin.error(*problems)


def _given(model: BaseModel) -> dict[str, Any]:
    return {name: value for name, value in vars(model).items() if value is not None}
