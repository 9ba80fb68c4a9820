"""The tube file: one format for the catalogue's tubes and the user's."""

from __future__ import annotations

import itertools
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import AfterValidator, ConfigDict, Field, model_validator

from hxdesign._arguments import path_of
from hxdesign._atomic import write_atomically
from hxdesign.errors import refuse
from hxdesign.files.documents import dump_document
from hxdesign.tubes.inside import Inside
from hxdesign.tubes.materials import MaterialName
from hxdesign.tubes.wall import Wall, Weight, bore_of
from hxdesign.units.fields import (
    Conductivity,
    Cost,
    Diameter,
    Factor,
    FormatVersion,
    Model,
    Temperature,
    Text,
    choice,
    fill_in,
    quantity,
)

HeatFlux = Annotated[float, quantity("heat flux", 0, 1e7)]
Coefficient = Annotated[float, quantity("coefficient", 1e-3, 1e7)]
Number = Annotated[float, quantity("number", 0, 1e7)]
MassFlux = Annotated[float, quantity("mass flux", 0, 1e5)]
FinSize = Annotated[float, quantity("diameter", 1e-5, 0.02)]


ASSUMED_FIN_FILL = 0.3
NO_EVIDENCE = "The tube file states no evidence."
_MODELS = ("jin", "jung", "nusselt", "kang", "beatty-katz", "power-law", "table", "film-reynolds", "built-in")
RowExponent = Annotated[float, quantity("number", 0, 0.5)]


def _ascending(pair: tuple[float, float]) -> tuple[float, float]:
    if pair[0] > pair[1]:
        raise refuse("the low end is above the high end", "write [low, high]")
    return pair


def _about_one(band: tuple[float, float]) -> tuple[float, float]:
    if not band[0] <= 1 <= band[1]:
        raise refuse("a band is two multipliers, either side of 1", "write it like [0.8, 1.2]")
    return band


_Span = AfterValidator(_ascending)
Band = Annotated[tuple[Factor, Factor], AfterValidator(_about_one)]


class Ranges(Model):
    """What was tested, each as [low, high]."""

    heat_flux: Annotated[tuple[HeatFlux, HeatFlux], _Span] | None = None
    film_reynolds: Annotated[tuple[Number, Number], _Span] | None = None
    condensate_reynolds: Annotated[tuple[Number, Number], _Span] | None = None
    boiling_number: Annotated[tuple[Number, Number], _Span] | None = None
    prandtl: Annotated[tuple[Number, Number], _Span] | None = None
    saturation_temperature: Annotated[tuple[Temperature, Temperature], _Span] | None = None
    outer_diameter: Annotated[tuple[Diameter, Diameter], _Span] | None = None
    wall_conductivity: Annotated[tuple[Conductivity, Conductivity], _Span] | None = None
    mass_flux: Annotated[tuple[MassFlux, MassFlux], _Span] | None = None
    quality: Annotated[tuple[Number, Number], _Span] | None = None


class Evidence(Model):
    source: Text
    tested: bool = False
    """Whether this surface was tested in this duty. If not, results are graded `estimate`."""
    stand_in: bool = False
    """Whether the tube has no figures for this duty, and borrows another tube's curve or another duty's factor."""
    rests_on: Text | None = None
    """A built-in tube that this one was measured beside or borrows from, or a name for a test of several tubes. In a
    comparison, tubes that rest on one source share its error. If it is left out, the source is the tube's own."""
    fluids: tuple[Text, ...] = ()
    ranges: Ranges = Field(default_factory=Ranges)
    dryout_ranges: Ranges | None = None
    """Replace `ranges` for cells under the threshold, where they name the same quantity."""
    untested_temperatures: tuple[Annotated[tuple[Temperature, Temperature], _Span], ...] = ()
    """Gaps in the range of saturation temperatures."""
    band: Band = (0.5, 1.5)
    extrapolated_band: Band | None = None
    band_down_to: Text | None = None
    """A built-in tube. The band of a boiling curve reaches down to that tube's curve."""


class Point(Model):
    heat_flux: Annotated[float, quantity("heat flux", 1, 1e7)] = 0
    film_reynolds: Annotated[float, quantity("number", 1, 1e5)] = 0
    """In place of the heat flux, in the model film-reynolds."""
    coefficient: Coefficient


class Curve(Model):
    """h against heat flux for one tube, fully wet or with no inundation."""

    model: Annotated[str, choice(*_MODELS, what="model")]
    factor: Factor = 1
    """Multiplier at equal heat flux."""
    gain: Factor = 1
    """Of beatty-katz: multiplier at equal wall temperature."""
    tube: Text | None = None
    """The built-in tube whose curve this is; for beatty-katz, whose fins it takes."""
    coefficient: Coefficient | None = None
    reference_heat_flux: Annotated[float, quantity("heat flux", 1, 1e7)] = 1
    exponent: Annotated[float, quantity("number", -1.5, 0.95)] | None = None
    reference_reynolds: Annotated[float, quantity("number", 1, 1e5)] = 1000
    reynolds_exponent: Annotated[float, quantity("number", 0, 1)] = 0
    points: tuple[Point, ...] = ()
    lowest_heat_flux: HeatFlux | None = None
    """Under this flux h follows the smooth tube's slope: Jung's or Nusselt's."""
    fluid: Text | None = None
    saturation_temperature: Temperature | None = None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        state = ("fluid", "saturation_temperature")
        law = ("coefficient", "exponent", *state)
        needs = {
            "power-law": law,
            "table": ("points", *state),
            "kang": state,
            "film-reynolds": state if self.points else law,
            "built-in": ("tube",),
        }
        for name in needs.get(self.model, ()):
            if getattr(self, name) in (None, ()):
                raise refuse(f"is needed by the model '{self.model}'", f"add '{name}:' with its value", name)
        if self.gain != 1 and self.model != "beatty-katz":
            raise refuse(f"is not used by the model '{self.model}'", "remove it", "gain")
        along = "film_reynolds" if self.model == "film-reynolds" else "heat_flux"
        if not all(getattr(point, along) for point in self.points):
            fix = f"give {along} in each; h against the film's Re is 'model: film-reynolds'"
            raise refuse(f"need a {along} each in the model '{self.model}'", fix, "points")
        if self.model == "film-reynolds" and not self.points and not -0.9 <= (self.exponent or 0) <= 0:
            raise refuse("must lie from -0.9 to 0 in h = coefficient × Re^exponent", "write n as -n", "exponent")
        for low, high in itertools.pairwise(self.points):
            first, second = getattr(low, along), getattr(high, along)
            if second <= first or second / high.coefficient <= first / low.coefficient:
                fix = f"list the points so that both {along.replace('_', ' ')} and its ratio to the coefficient rise"
                raise refuse("the points give no single flux for each wall temperature", fix, "points")
        return self


class Threshold(Model):
    """The film flow under which the tube starts to dry."""

    model: Annotated[str, choice("fluid", "reynolds", "lin", "evaporation", what="model")] = "fluid"
    reynolds: Annotated[float, quantity("number", 1, 2e4)] | None = None
    flux_exponent: Annotated[float, quantity("number", -1, 2)] = 0
    reference_heat_flux: Annotated[float, quantity("heat flux", 1, 1e7)] = 30e3
    """Re_thr is `reynolds` × (q/reference_heat_flux)^flux_exponent."""
    multiple: Annotated[float, quantity("number", 1, 100)] | None = None
    lowest_film_flow: Annotated[float, quantity("film flow", 0, 1)] = 0
    exponent: Annotated[float, quantity("number", 0.05, 3)] = 1
    level: Annotated[float, quantity("number", 0.5, 1)] = 1
    """h is the wet curve × min(1, level·(Re/Re_thr)^exponent)."""

    @model_validator(mode="after")
    def _complete(self) -> Self:
        name = {"reynolds": "reynolds", "evaporation": "multiple"}.get(self.model)
        if name and getattr(self, name) is None:
            raise refuse(f"is needed by the model '{self.model}'", f"add '{name}:' with its value", name)
        if self.reynolds and self.model != "reynolds":
            raise refuse(f"is not used by the model '{self.model}'", "add 'model: reynolds'", "reynolds")
        return self


def _one_of(*models: str) -> AfterValidator:
    def check(curve: Curve) -> Curve:
        allowed = (*models, "power-law", "table", "built-in")
        if curve.model not in allowed:
            raise refuse(f"'{curve.model}' is not a model of this duty", "use one of " + ", ".join(allowed), "model")
        return curve

    return AfterValidator(check)


def _from_the_sheet(curve: Curve) -> Evidence:
    """Make the evidence for a curve whose file states none. Its band is an assumption."""
    if curve.model not in ("power-law", "table", "film-reynolds"):
        return Evidence(source=NO_EVIDENCE, stand_in=curve.model == "built-in")
    along = "film_reynolds" if curve.model == "film-reynolds" else "heat_flux"
    listed = {along: (getattr(curve.points[0], along), getattr(curve.points[-1], along))} if curve.points else {}
    source = f"The tube file's own figures, for {curve.fluid}. It states no test, so no fluid counts as tested."
    ranges = Ranges.model_validate(listed)
    return Evidence(source=source, tested=True, ranges=ranges, band=(0.8, 1.2), extrapolated_band=(0.75, 1.25))


class _WithEvidence(Model):
    @model_validator(mode="after")
    def _default_evidence(self) -> Self:
        if "evidence" not in self.model_fields_set:
            fill_in(self, evidence=_from_the_sheet(vars(self)["curve"]))
        return self


_UNSTATED = Field(default_factory=lambda: Evidence(source=""))


class Boiling(_WithEvidence):
    curve: Annotated[Curve, _one_of("jin", "jung")]
    threshold: Threshold = Field(default_factory=Threshold)
    film_factor: Factor = 1
    """Multiplier on the floor that a film gives without boiling."""
    finned_film: bool = False
    """Whether that floor is also multiplied by the square root of the fins' area ratio."""
    activated_factor: Factor | None = None
    cavity_radius: Annotated[float, quantity("diameter", 1e-9, 1e-3)] | None = None
    evidence: Evidence = _UNSTATED
    pool_curve: Annotated[Curve, _one_of("jung")] | None = None
    pool_evidence: Evidence | None = None


class CondensingLevel(_WithEvidence):
    curve: Annotated[Curve, _one_of("nusselt", "kang", "beatty-katz", "film-reynolds")]
    row_exponent: RowExponent = 1 / 6
    row_exponent_band: Annotated[tuple[RowExponent, RowExponent], _Span] | None = None
    """The least and the most that the exponent may be."""
    evidence: Evidence = _UNSTATED

    @model_validator(mode="after")
    def _inside_its_band(self) -> Self:
        low, high = self.row_exponent_band or (0, 1)
        if not low <= self.row_exponent <= high or (self.row_exponent_band and not self.row_exponent):
            raise refuse("must hold a row_exponent that is above zero", "widen it, or remove it", "row_exponent_band")
        return self


class Condensing(CondensingLevel):
    kang: CondensingLevel | None = None
    """What `model.condensation: kang` takes instead."""


class FactorPoint(Model):
    mass_flux: MassFlux
    factor: Factor


class FluidFactor(Model):
    fluid: Text
    factor: Factor


class InTubeDuty(Model):
    """Factor over a smooth bore: by fluid where listed, or else by mass flux."""

    by_mass_flux: tuple[FactorPoint, ...] = ()
    by_fluid: tuple[FluidFactor, ...] = ()
    evidence: Evidence


class InTube(Model):
    """The refrigerant inside the tube, and water in an annulus round it."""

    annulus_factor: Factor = 1
    annulus_reynolds: Annotated[tuple[Number, Number], _Span] | None = None
    evaporation: InTubeDuty
    condensation: InTubeDuty


class Fins(Model):
    height: FinSize
    pitch: FinSize = 0
    per_inch: Annotated[float, quantity("number", 2, 200)] | None = Field(None, exclude=True)
    """In place of the pitch."""
    thickness: FinSize | None = None

    @property
    def fill(self) -> float:
        """The share of the pitch that is metal."""
        return self.thickness / self.pitch if self.thickness else ASSUMED_FIN_FILL

    def area_ratio(self, outer_diameter: Any) -> Any:
        """Tips, roots and flanks, over the area of a plain tube as wide as the fins."""
        root = outer_diameter - 2 * self.height
        flanks = (outer_diameter**2 - root**2) / (2 * self.pitch)
        return (self.fill * outer_diameter + (1 - self.fill) * root + flanks) / outer_diameter

    @model_validator(mode="after")
    def _gap(self) -> Self:
        if bool(self.pitch) == bool(self.per_inch):
            raise refuse("needs exactly one of pitch and per_inch", "give one of the two")
        if self.per_inch:
            fill_in(self, pitch=0.0254 / self.per_inch, per_inch=None)
        if self.thickness and self.thickness >= self.pitch:
            raise refuse("leaves no gap between the fins", "give a thickness under the pitch", "thickness")
        return self


def _summary_only(schema: dict[str, Any]) -> None:
    """An editor shows the schema's description in a tooltip, so it gets only the docstring's first paragraph."""
    schema["description"] = schema.get("description", "").partition("\n\n")[0]


class TubeDefinition(Model):
    """A tube: its geometry, its curves, and the evidence for them.

    It is a tube file in memory, frozen and in SI. `load_tube` returns one, and docs/tubes.md describes each section.

    Attributes
    ----------
    format : int
        The version of the file's format, which is 1.
    name : str
        The name that results give the tube.
    description : str
        A remark for the reader.
    outer_diameter : float
        The diameter over any fins, in m. Outside coefficients are on the area of a plain tube of this diameter.
    inner_diameter : float
        The nominal bore, in m.
    wall : None
        A file may give the wall under the fins in place of the bore. It is turned into `inner_diameter` on loading.
    weight : float or None
        The mass per length, in kg/m. If it is None, it follows from the dimensions and the material.
    fins : Fins or None
        The `height`, `pitch` and `thickness` of the outside fins, in m.
    material : str
        The wall's material, such as "copper".
    conductivity : float or None
        The wall's thermal conductivity, in W/(m·K). If it is None, the material's is used.
    inside : Inside
        The bore: smooth, ribbed, or described by a Sieder-Tate constant or by factors on a smooth one.
    inside_fixed : bool
        Whether the bore is part of the tube's form, so that a spec cannot ask for another.
    inside_band : tuple of float
        The least and the most multiplier within which the water's coefficient is believed to lie.
    price : Price or None
        The cost `per_metre` or `per_kilogram`, and its `currency`.
    boiling : Boiling or None
        The curves for a film and a pool outside the tube, the threshold of dryout, and their evidence.
    condensing : Condensing or None
        The curve for condensation outside the tube, the row exponent, and their evidence.
    in_tube : InTube or None
        The factors over a smooth bore for a refrigerant inside the tube, and their evidence.

    Examples
    --------
    >>> import hxdesign as hx
    >>> tube = hx.load_tube("low-fin")
    >>> print(f"{tube.material}, {0.0254 / tube.fins.pitch:.0f} fins per inch")
    copper, 26 fins per inch
    """

    model_config = ConfigDict(json_schema_extra=_summary_only)

    format: FormatVersion = 1
    name: Text
    description: Text = ""
    outer_diameter: Diameter
    inner_diameter: Diameter = 0
    wall: Wall | None = Field(None, exclude=True)
    """Under the fins, in place of the bore: a thickness, or like 18 BWG."""
    weight: Weight | None = None
    fins: Fins | None = None
    material: MaterialName = "copper"
    conductivity: Conductivity | None = None
    inside: Inside = Field(default_factory=Inside)
    inside_fixed: bool = False
    """The bore is part of the tube's form, so a spec cannot ask for another."""
    inside_band: Band = (1, 1)
    price: Cost | None = None
    boiling: Boiling | None = None
    condensing: Condensing | None = None
    in_tube: InTube | None = None

    @property
    def _root_diameter(self) -> float:
        return self.outer_diameter - 2 * (self.fins.height if self.fins else 0)

    @model_validator(mode="after")
    def _buildable(self) -> Self:
        root = self._root_diameter
        fill_in(self, inner_diameter=bore_of(root, self.inner_diameter, self.wall), wall=None)
        if self.inner_diameter >= root:
            fix = "give a bore under the outer diameter less the fins"
            raise refuse("the bore is wider than the tube", fix, "inner_diameter")
        if self.boiling and self.boiling.finned_film and not self.fins:
            raise refuse("are needed by boiling.finned_film", "add 'fins:' with height and pitch", "fins")
        for level in filter(None, (self.condensing, self.condensing and self.condensing.kang)):
            model = level.curve.model
            if not self.fins and (model == "kang" or (model == "beatty-katz" and not level.curve.tube)):
                raise refuse(f"are needed by the model '{model}'", "add 'fins:' with height and pitch", "fins")
        return self

    def __hash__(self) -> int:
        # Hashing every curve would cost more than rating a point of a sweep.
        return hash(self.name)

    def to_dict(self) -> dict[str, Any]:
        """Give the tube as its file holds it.

        Returns
        -------
        dict
            Plain data, in which each quantity is text with its SI unit. Keys at their defaults are left out.

        Examples
        --------
        >>> import hxdesign as hx
        >>> hx.load_tube("smooth").to_dict()["outer_diameter"]
        '19.05 mm'
        """
        return {"format": self.format} | self.model_dump(mode="json", exclude_defaults=True)

    def to_yaml(self) -> str:
        """Give the text of the tube's file.

        Returns
        -------
        str
            The YAML that `save` writes.

        Examples
        --------
        >>> import hxdesign as hx
        >>> "name: smooth" in hx.load_tube("smooth").to_yaml().splitlines()
        True
        """
        return dump_document(self.to_dict(), "An hxdesign tube file. Name it in a spec as tube.file.")

    def save(self, path: str | Path) -> None:
        """Write the tube file, which `load_tube` and a spec's `tube.file` can read.

        Parameters
        ----------
        path : str or pathlib.Path
            The file to write. One that exists is replaced whole, or else not at all.

        Raises
        ------
        InputError
            If the file cannot be written.

        Examples
        --------
        >>> import hxdesign as hx
        >>> hx.load_tube("low-fin").save("my-tube.yaml")  # doctest: +SKIP
        """
        write_atomically(path_of(path), self.to_yaml())
