"""The pages that list tubes and fluids."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from hxdesign.checks.evidence import QUANTITIES, wide_band
from hxdesign.fluids.names import COMMON
from hxdesign.fluids.refrigerants import Refrigerant
from hxdesign.report.page import Block, Cell, Column, Fact, Facts, Lines, Page, Table
from hxdesign.tubes.catalogue import NAMES, load_tube
from hxdesign.tubes.definition import Evidence, TubeDefinition
from hxdesign.units.display import mark

if TYPE_CHECKING:
    from hxdesign.comparison.curves import TubeCurves

PROPERTIES = {
    "pressure": "pressure",
    "liquid_density": "density",
    "vapour_density": "density",
    "latent_heat": "latent heat",
    "liquid_heat_capacity": "heat capacity",
    "liquid_viscosity": "viscosity",
    "vapour_viscosity": "viscosity",
    "liquid_conductivity": "conductivity",
    "surface_tension": "surface tension",
}


def duties_of(tube: TubeDefinition) -> dict[str, Evidence | None]:
    """The evidence for each duty, or None where the tube has no curve for it."""
    pool = None
    if tube.boiling:
        pool = tube.boiling.pool_evidence or Evidence(
            source="The film curve stands in.", stand_in=tube.boiling.evidence.stand_in
        )
    return {
        "Falling film": tube.boiling.evidence if tube.boiling else None,
        "Pool": pool,
        "Condensing": tube.condensing.evidence if tube.condensing else None,
        "Evaporating inside": tube.in_tube.evaporation.evidence if tube.in_tube else None,
        "Condensing inside": tube.in_tube.condensation.evidence if tube.in_tube else None,
    }


def best_grade(evidence: Evidence | None) -> str | None:
    if evidence is None:
        return None
    if not evidence.tested:
        return "estimate"
    return "measured" if evidence.fluids else "extrapolated"


def tubes_page() -> Page:
    tubes = [load_tube(name) for name in NAMES]
    graded = ("Falling film", "Pool", "Condensing", "Evaporating inside")
    grades = [[tube.name, *(best_grade(duties_of(tube)[duty]) for duty in graded)] for tube in tubes]
    sizes: list[list[Cell]] = [
        [tube.name, tube.outer_diameter, tube.inner_diameter, tube.material, tube.inside.label] for tube in tubes
    ]
    blocks: list[Block] = [
        Table(
            "Dimensions",
            [
                Column("Tube"),
                Column("Outer", "diameter"),
                Column("Bore", "diameter"),
                Column("Material"),
                Column("Inside"),
            ],
            sizes,
        ),
        Table(
            "The best grade that each can earn",
            [Column(label) for label in ("Tube", "Falling film", "Pool", "Condensing", "Tube in tube")],
            grades,
        ),
    ]
    return Page("Built-in tubes", "turbo-c means turbo-c-2. `hxdesign tubes NAME` shows one tube's evidence.", blocks)


def _evidence_lines(evidence: Evidence) -> Iterator[str]:
    low, high = evidence.band
    band = f"Band × {low:g} to {high:g}"
    if evidence.tested:
        low, high = wide_band(evidence)
        band += f"; if extrapolated × {low:g} to {high:g}"
    yield f"At best {best_grade(evidence)}. {band}."
    yield evidence.source
    tested = [", ".join(evidence.fluids)] if evidence.fluids else []
    for name, span in vars(evidence.ranges).items():
        if span:
            label, kind = QUANTITIES[name]
            low, high = span
            tested.append(f"{label} {mark(low, kind)} to {mark(high, kind)}")
    if tested:
        yield f"Tested: {'; '.join(tested)}."


def tube_page(tube: TubeDefinition) -> Page:
    facts = [
        Fact("Outer diameter", tube.outer_diameter, "diameter"),
        Fact("Bore", tube.inner_diameter, "diameter"),
        Fact("Fin height", tube.fins.height if tube.fins else None, "diameter", 3),
        Fact("Fin pitch", tube.fins.pitch if tube.fins else None, "diameter", 3),
        Fact("Material", tube.material),
        Fact("Inside", tube.inside.label),
        Fact("Weight", tube.weight, "mass per length", 3),
    ]
    duties = [Lines(duty, list(_evidence_lines(evidence))) for duty, evidence in duties_of(tube).items() if evidence]
    return Page(tube.name, tube.description, [Facts("Dimensions", facts), *duties])


def curves_page(curves: TubeCurves) -> Page:
    blocks: list[Block] = []
    for duty in curves.curves:
        exposure = duty.exposure
        state = (
            f"{mark(exposure.heat_flux_W_m2, 'heat flux')} and {mark(exposure.saturation_temperature_K, 'temperature')}"
        )
        rows: list[list[Cell]] = []
        for tube in sorted(duty.tubes, key=lambda tube: (tube.stand_in, -tube.coefficient_W_m2K)):
            ends = [tube.coefficient_W_m2K * times for times in tube.band]
            rows.append([tube.tube, tube.coefficient_W_m2K, *ends, "stand-in" if tube.stand_in else "its own"])
        columns = [Column(label, "coefficient", 3) for label in ("Coefficient", "Band from", "to")]
        title = "Boiling in a wet film" if duty.vessel == "evaporator" else "Condensing on a single tube"
        blocks.append(Table(f"{title}, at {state}", [Column("Tube"), *columns, Column("Figures")], rows))
    subtitle = "Coefficients are on the area of a plain tube as wide as the fins. A report draws the whole curves."
    return Page(f"Tubes with {curves.fluid}", subtitle, blocks)


def fluid_note(name: str, coolprop: str) -> str:
    if coolprop.endswith(".mix"):
        return "transport by mixing rules"
    if name == "R1233zd(E)":
        return "surface tension from Kondou et al."
    if name.endswith("(Z)"):
        return "needs refrigerant.properties"
    return ""


def fluids_page() -> Page:
    rows = [[entry.name, ", ".join(entry.aliases), fluid_note(entry.name, entry.coolprop)] for entry in COMMON]
    notes = [
        "Any other pure fluid or blend that CoolProp has in full works too, up to a glide of 2 K.",
        "For the rest, give your own table as refrigerant.properties.",
        "In the tubes: water, ethylene-glycol, propylene-glycol, seawater and calcium-chloride.",
    ]
    table = Table("Refrigerants", [Column("Name"), Column("Also written"), Column("Note")], rows)
    return Page(
        "Fluids", "`hxdesign fluids NAME --at '5 degC'` shows one fluid's properties.", [table, Lines("Notes", notes)]
    )


def fluid_page(fluid: Refrigerant, temperature: float) -> Page:
    rows = [
        [name.replace("_", " ").capitalize(), mark(fluid.value(name, temperature), kind), fluid.sources[name]]
        for name, kind in PROPERTIES.items()
        if name in fluid.sources
    ]
    span = f"{mark(fluid.lowest, 'temperature')} to {mark(fluid.highest, 'temperature')}"
    table = Table(
        f"Saturated at {mark(temperature, 'temperature')}",
        [Column("Property"), Column("Value"), Column("Source")],
        rows,
    )
    return Page(
        fluid.name, f"Tabulated from {span}; critical at {mark(fluid.critical_temperature, 'temperature')}.", [table]
    )
