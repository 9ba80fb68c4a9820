"""The spec of one exchanger, and what it shares with a chiller's: changing and saving."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, ConfigDict, Field, PrivateAttr, model_validator

from hxdesign._arguments import mapping, path_of
from hxdesign._atomic import write_atomically
from hxdesign.errors import InputError, Problem, refuse
from hxdesign.files.documents import Origin, dump_document
from hxdesign.files.validation import validate
from hxdesign.spec.editing import SIDES, assign, expand, given, tube_by_name, value_at
from hxdesign.spec.old_tube import left_by_old_tubes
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
from hxdesign.tubes.definition import _summary_only
from hxdesign.units.display import Display
from hxdesign.units.fields import FormatVersion, Model, Text, choice, fill_in, quantity

OBJECTIVES = ("area", "cost", "shell", "charge")


class AnySpec(Model):
    """The base of both kinds of spec, with the methods that change and save one."""

    model_config = ConfigDict(json_schema_extra=_summary_only)

    format: FormatVersion = 1
    name: Text = ""
    """The title of its reports."""
    _origin: Origin = PrivateAttr(Origin())

    def with_values(self, values: Mapping[str, Any]) -> Self:
        """Make a copy of the spec with some keys changed.

        Setting a key unsets any other that says the same thing another way: an approach replaces a saturation
        temperature, for example. Each value is checked alone. Whether the values agree with one another is checked
        when the copy is rated or sized.

        Parameters
        ----------
        values : mapping
            Dotted keys and their new values, as in ``{"bundle.length": "3 m"}``. A value is text with its unit, or a
            number in SI. None unsets a key.

        Returns
        -------
        Spec or ChillerSpec
            A new spec of the same class.

        Raises
        ------
        InputError
            If a key is unknown, a value cannot be read or is out of range, or a required key is unset.

        Examples
        --------
        >>> import hxdesign as hx
        >>> spec = hx.load_spec("examples/built-evaporator.yaml")
        >>> shorter = spec.with_values({"bundle.length": "10 ft"})
        >>> print(f"{spec.bundle.length:.3f} m, {shorter.bundle.length:.3f} m")
        4.000 m, 3.048 m
        """
        values = mapping(values, "values", "{'bundle.length': 3.0}")
        data = given(self)
        origin = self._origin
        changes = with_what_gives_way(data, expand(type(self), values))
        origin = replace(origin, old_tubes=left_by_old_tubes(data, changes, origin.old_tubes))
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
        """Have `key` saved in the words in which `other` was typed. This changes the spec, so it must be a new one."""
        typed = self._origin.typed
        self._origin = replace(self._origin, typed={**typed, key: typed.get(other, "")})
        return self

    def to_dict(self) -> dict[str, Any]:
        """Give the spec as plain data, which `load_spec` reads back.

        Returns
        -------
        dict
            The keys of a spec file, nested by section. A quantity is text with its SI unit. Keys at their defaults are
            left out, except for `format` and any limit that the user stated.

        Examples
        --------
        >>> import hxdesign as hx
        >>> data = hx.load_spec("examples/built-evaporator.yaml").to_dict()
        >>> data["bundle"]
        {'rows': 20, 'columns': 16, 'passes': 2, 'length': '4 m'}
        >>> hx.load_spec(data).bundle.length
        4.0
        """
        data = self.model_dump(mode="json", exclude_defaults=True)
        vessels = {"": data} | {f"{side}.": data.get(side, {}) for side in SIDES}
        for prefix, place in vessels.items():
            if inside := value_at(self, f"{prefix}tube.inside"):
                place["tube"]["inside"] = inside.model_dump(mode="json", exclude_defaults=True)
            # A limit that was typed is the user's own, even where it equals our default.
            if limits := value_at(self, f"{prefix}limits"):
                typed = {name for name in vars(limits) if f"{prefix}limits.{name}" in self._origin.typed}
                if stated := limits.model_dump(mode="json", include=typed, exclude_none=True):
                    place["limits"] = place.get("limits", {}) | stated
        return {"format": self.format} | data

    def to_yaml(self, folder: Path | None = None, units: str = "si") -> str:
        """Give the spec as the text of a YAML file.

        Parameters
        ----------
        folder : Path, optional
            The folder that the text is meant for. Files that the spec names are written relative to it.
        units : str, default "si"
            "si" or "ip", for the values that were not typed with a unit. The others stay as they were typed.

        Returns
        -------
        str
            The YAML text, without the comments of any file that the spec came from.

        Raises
        ------
        InputError
            If `units` is unknown.

        Examples
        --------
        >>> import hxdesign as hx
        >>> spec = hx.load_spec("examples/built-evaporator.yaml", {"bundle.length": "12 ft"})
        >>> "length: 12 ft" in spec.to_yaml()
        True
        """
        return dump_document(as_written(type(self), self.to_dict(), self._origin.typed, Display(units).system, folder))

    def save(self, path: str | Path, units: str = "si") -> None:
        """Write the spec as a YAML file, which `load_spec` reads back.

        Parameters
        ----------
        path : str or Path
            The file to write. One that exists is replaced. Files that the spec names are written relative to it.
        units : str, default "si"
            "si" or "ip", for the values that were not typed with a unit. The others stay as they were typed.

        Raises
        ------
        InputError
            If the file cannot be written, `units` is unknown, or a tube has a `CustomSurface`, which no file can hold.

        Examples
        --------
        >>> import hxdesign as hx
        >>> spec = hx.load_spec("examples/built-evaporator.yaml")
        >>> spec.with_values({"bundle.rows": 24}).save("taller.yaml")
        >>> hx.load_spec("taller.yaml").bundle.rows
        24
        """
        for key in ("tube.surface", *(f"{side}.tube.surface" for side in SIDES)):
            if value_at(self, key):
                raise refuse("a surface written in Python cannot be saved", "describe it in a tube file", key)
        write_atomically(path_of(path), self.to_yaml(Path(path).parent, units))


class Sections(Model):
    """These sections describe a vessel, whether it is alone or in a chiller."""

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
    """These keys have a base class of their own, so that they come first in a saved file."""

    kind: Annotated[str, choice(*SIDES, what="kind")]
    duty: Annotated[float, quantity("power", 1, 1e9)] | None = None
    """Heat to move."""


class Spec(Sections, _Duty):
    """An exchanger and its duty. Frozen: `with_values` gives a changed copy.

    `load_spec` returns one, with every value in SI. `size` chooses the geometry that it leaves out, and `rate` needs
    all of it. docs/spec.md describes the keys of each section.

    Attributes
    ----------
    format : int
        The version of the file's format, which is 1.
    name : str
        The title of its reports.
    kind : str
        "evaporator" or "condenser".
    duty : float or None
        The heat to move, in W. If it is None, it follows from the water, or is found by rating.
    refrigerant : Refrigerant
        The `fluid` and its state, such as its `saturation_temperature` in K, `saturation_pressure` in Pa or
        `approach` in K, and the feed of a falling film.
    water : Water
        The liquid that is cooled or heated: its `inlet_temperature` and `outlet_temperature` in K, its `flow`, and its
        `fouling` in m²·K/W.
    tube : Tube
        A built-in `type` or a tube `file`, and any changes to it, such as its diameters in m.
    bundle : Bundle
        The `shape`, `rows`, `columns` and `passes`, the `length` in m, and the rest of the layout.
    tube_in_tube : TubeInTube or None
        In place of a bundle, the `circuits` and the `length` in m of tubes that have the refrigerant inside them.
    vessel : Vessel or None
        The options for the shell, supports and nozzles, with sizes in m, and what was chosen for them as `built`.
    limits : Limits
        What a design must keep within, such as velocities in m/s, pressure drops in Pa and lengths in m.
    model : ModelOptions
        The choice of correlations, the multipliers on them, and the number of slices along a tube.
    calibration : Calibrated or None
        The record of what `calibrate` fitted this spec to.
    objective : str
        What `size` makes least: "area", "cost", "shell" or "charge".

    Examples
    --------
    >>> import hxdesign as hx
    >>> spec = hx.load_spec("examples/evaporator.yaml")
    >>> print(f"{spec.refrigerant.fluid} at {spec.refrigerant.saturation_temperature:.2f} K")
    R134a at 278.15 K
    """

    objective: Annotated[str, choice(*OBJECTIVES, what="objective")] = "area"
    """What `size` makes least."""

    @model_validator(mode="after")
    def _with_a_vessel_for_its_charge(self) -> Self:
        if self.refrigerant.charge and needs_a_vessel_for_a_charge(self):
            fill_in(self, vessel=Vessel())
        return self


def needs_a_vessel_for_a_charge(evaporator: Sections) -> bool:
    """Whether it has a pool and no `vessel` section. A pool's level depends on the shell that it stands in."""
    return bool(evaporator.bundle.flooded_rows and not evaporator.vessel and not evaporator.tube_in_tube)


def located(spec: AnySpec, *problems: Problem) -> InputError:
    """Make an error that points into the file that `spec` came from."""
    return spec._origin.error(*problems)


def states_limit(spec: Spec, name: str) -> bool:
    """Whether the user gave one of the `limits`, which is then theirs and not our default."""
    return getattr(spec.limits, name) != Limits.model_fields[name].default or f"limits.{name}" in spec._origin.typed
