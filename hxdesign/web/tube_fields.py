"""The fields of a tube's form: what a maker's sheet gives. The rest of a tube file is edited as YAML."""

from __future__ import annotations

from functools import cache
from typing import Any

from hxdesign.files.validation import field_readers
from hxdesign.tubes.definition import TubeDefinition
from hxdesign.web.fields import Field, choices_of

DUTIES = ("boiling", "condensing")
# Each row has a key, a label, the default, whether the field is always shown, and its help.
Row = tuple[str, str, Any, bool, str]
_TUBE: tuple[Row, ...] = (
    ("name", "Name", "needed", True, "What results call this tube."),
    ("outer_diameter", "Outer diameter", "needed", True, "Over the fins."),
    ("wall", "Wall", "by the bore", True, "Under the fins, in place of the bore: a thickness, or like 22 BWG."),
    ("inner_diameter", "Bore", "by the wall", True, "The nominal bore, in place of the wall."),
    ("price", "Price", "none", True, "Per length or per mass, like 12 USD/m or 6.5 USD/lb."),
    ("fins.per_inch", "Fins per inch", "none", True, "In place of their pitch."),
    ("fins.pitch", "Fin pitch", "none", True, "From one fin to the next."),
    ("fins.height", "Fin height", "none", True, "From the root to the tip."),
    ("material", "Material", "copper", False, "It sets the wall's conductivity and density."),
    ("weight", "Weight", "found", False, "Mass per length, in place of the one that follows from the dimensions."),
    ("description", "Description", "none", False, "A line for your own records."),
)
_BORE: tuple[Row, ...] = (
    ("inside.sieder_tate", "Sieder-Tate constant", "smooth", True, "STC in Nu = STC·Re^0.8·Pr^(1/3)·(μ/μ_wall)^0.14."),
    ("inside.friction.coefficient", "Friction: C", "by the gain", False, "Darcy's f = C·Re^-n: 4 times Fanning's."),
    ("inside.friction.exponent", "Friction: n", "by the gain", False, "The n in Darcy's f = C·Re^-n."),
    ("inside.rib_height", "Rib height", "none", False, "Of helical ribs, in place of a Sieder-Tate constant."),
    ("inside.starts", "Rib starts", "none", False, "The number of ribs round the bore."),
    ("inside.helix_angle", "Helix angle", "none", False, "Between the ribs and the tube's axis."),
)
_DUTY: tuple[Row, ...] = (
    (
        "curve.points",
        "Points",
        "none",
        True,
        "A heat flux and its coefficient on each line, both on the plain area over the fins. Paste two columns from a "
        "spreadsheet, or type them with a space between. They replace any other curve.",
    ),
    ("curve.fluid", "Fluid", "none", True, "The refrigerant that the figures are for."),
    ("curve.saturation_temperature", "Saturation temperature", "none", True, "At which the figures were taken."),
    ("curve.factor", "Factor", 1, True, "A multiplier on the whole curve."),
    ("curve.model", "Model", "no curve", False, "The form of the curve. Points make a table."),
    ("curve.coefficient", "Coefficient", "none", False, "Of a power law, at its reference heat flux."),
    ("curve.reference_heat_flux", "Reference heat flux", 1.0, False, "At which a power law has its coefficient."),
    ("curve.exponent", "Exponent", "none", False, "Of a power law: the coefficient follows the flux to this power."),
    ("evidence.source", "Source", "none", False, "The report or the sheet that the figures come from."),
    ("evidence.tested", "Tested", False, False, "Whether this surface was tested in this duty."),
    ("evidence.fluids", "Tested fluids", "none", False, "Results with these fluids can be graded as measured."),
    ("evidence.band", "Band", "by the source", False, "The least and most multiplier on the curve, like 0.9, 1.1."),
    ("evidence.rests_on", "Rests on", "its own", False, "A built-in tube or a test whose error this curve shares."),
)
_OF_ONE_DUTY: dict[str, tuple[Row, ...]] = {
    "boiling": (
        ("threshold.model", "Dryout model", "fluid", False, "How the film flow at which it starts to dry is found."),
        ("threshold.reynolds", "Dryout Re", "none", False, "For the dryout model called reynolds."),
    ),
    "condensing": (("row_exponent", "Row exponent", 1 / 6, False, "N tubes in a column have the mean h·N^-n."),),
}


@cache
def tube_fields() -> dict[str, Field]:
    readers = field_readers(TubeDefinition)
    groups = {("Tube", ""): _TUBE, ("Bore", ""): _BORE}
    groups |= {(duty.capitalize(), f"{duty}."): _DUTY + _OF_ONE_DUTY[duty] for duty in DUTIES}
    fields = {}
    for (group, prefix), rows in groups.items():
        for name, label, default, is_usual, text in rows:
            key = prefix + name
            reader = readers[key]
            choices = choices_of(isinstance(default, bool), reader)
            kind = reader.kind if reader else None
            fields[key] = Field(key, group, label, text, reader, kind, default, choices, is_usual)
    return fields
