"""The tables at the end of a datasheet: passes, rows and the sources of properties."""

from __future__ import annotations

from hxdesign.report.page import Column, Lines, Table
from hxdesign.results.design import Result


def passes_table(result: Result) -> Table:
    losses = [Column(label, "pressure difference", 3) for label in ("Friction", "Entry", "Exit", "Return")]
    columns = [
        Column("Pass", "count"),
        Column("Tubes", "count"),
        Column("Outlet", "temperature"),
        Column("Velocity", "velocity", 3),
        Column("Re", "count"),
        *losses,
    ]
    rows = [
        [
            number,
            p.tubes,
            p.outlet_temperature_K,
            p.velocity_m_s,
            p.reynolds,
            p.friction_Pa,
            p.entry_Pa,
            p.exit_Pa,
            p.return_Pa,
        ]
        for number, p in enumerate(result.water.passes, 1)
    ]
    return Table("Water by pass (nozzles not included)", columns, rows)


def rows_table(result: Result) -> Table:
    columns = {
        "row": Column("Row", "count"),
        "pass_": Column("Pass", "count"),
        "tubes": Column("Tubes", "count", detail=True),
        "duty_W": Column("Duty", "power", 3),
        "film_reynolds": Column("Re", "count"),
        "threshold_reynolds": Column("Re_thr", "count"),
        "heat_flux_W_m2": Column("Flux", "heat flux", 3),
        "h_outside_W_m2K": Column("h_o", "coefficient", 3),
        "h_inside_W_m2K": Column("h_i", "coefficient", 3, detail=True),
        "wall_temperature_K": Column("Wall", "temperature"),
        "dryout_fraction": Column("Dryout", "fraction", 3),
        "flow_mode": Column("Flow"),
    }
    title = "Rows, from the top"
    if result.geometry.shape == "tube-in-tube":
        columns = {
            "row": Column("Step", "count"),
            "quality": Column("Quality", "number", 3),
            "heat_flux_W_m2": Column("Flux", "heat flux", 3),
            "h_inside_W_m2K": Column("h_i", "coefficient", 3),
            "h_outside_W_m2K": Column("h_o", "coefficient", 3),
            "wall_temperature_K": Column("Wall", "temperature"),
            "saturation_temperature_K": Column("Sat.", "temperature"),
            "water_temperature_K": Column("Water", "temperature"),
        }
        title = "Steps, from the refrigerant's inlet"
    elif result.kind == "condenser":
        del columns["threshold_reynolds"], columns["dryout_fraction"]
    rows = []
    for row in result.rows:
        # A row in which no liquid falls, as in a pool, shows its regime instead.
        figures = vars(row) | {"flow_mode": row.flow_mode or row.regime}
        rows.append([figures[name] for name in columns])
    return Table(title, list(columns.values()), rows)


def sources_block(result: Result) -> Lines:
    by_source: dict[str, list[str]] = {}
    for name, source in result.refrigerant.property_sources.items():
        by_source.setdefault(source, []).append(name.replace("_", " "))
    most = max(by_source, key=lambda source: len(by_source[source]))
    lines = [f"{', '.join(names).capitalize()}: {source}." for source, names in by_source.items() if source != most]
    return Lines("Properties", [*lines, f"All {'others' if lines else 'properties'}: {most}."])
