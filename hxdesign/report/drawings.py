"""The tube sheet for a draughtsman: DXF, SVG, PNG, or a CSV of hole centres. The origin is the shell's centre."""

from __future__ import annotations

import html
import io
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from hxdesign._arguments import path_of
from hxdesign._arrays import Array
from hxdesign._atomic import write_atomically
from hxdesign.errors import printable_line, refuse
from hxdesign.report.exports import DRAWING_EXTENSIONS, check_extension
from hxdesign.results.chiller import ChillerResult
from hxdesign.results.design import Result, Sheet
from hxdesign.units.display import Display

# AutoCAD's colour numbers for the passes, and the same for SVG.
_COLOURS = {
    5: "#0050c8",
    30: "#e07000",
    3: "#009040",
    1: "#d02020",
    6: "#b030b0",
    4: "#0098a8",
    42: "#a07800",
    8: "#707070",
}
_CYAN = 4
_BLACK = 7
_GREY = 8
# A picture is this many inches wide, at so many dots to the inch.
_PICTURE_WIDTH = 8.0
_DOTS = 200


@dataclass(frozen=True)
class _Layer:
    name: str
    colour: int = _BLACK
    circles: tuple[tuple[float, float, float], ...] = ()
    lines: tuple[Array, ...] = ()


def save_drawing(result: Result | ChillerResult, path: str | Path, units: str = "si") -> None:
    """Write a design's tube sheet for a draughtsman. The origin is the centre of the shell.

    Parameters
    ----------
    result : Result or ChillerResult
        A sized or rated bundle. A chiller's two sheets go to NAME-evaporator and NAME-condenser.
    path : str or pathlib.Path
        The file to write, or to replace. It ends in .dxf, .svg or .png for a drawing, or in .csv for the
        tubes' centres.
    units : {"si", "ip"}, default "si"
        Whether a drawing is in millimetres or in inches. The .csv is always in metres.

    Returns
    -------
    None

    Raises
    ------
    InputError
        If the result has no bundle, the extension or the units are unknown, or the file cannot be written.

    Examples
    --------
    >>> import hxdesign as hx
    >>> from pathlib import Path
    >>> result = hx.rate(hx.load_spec("examples/built-condenser.yaml"))
    >>> hx.save_drawing(result, "sheet.csv")
    >>> Path("sheet.csv").read_text().splitlines()[0]
    'x_m,y_m,row,pass,subcooler'
    """
    extension = check_extension(path_of(path), DRAWING_EXTENSIONS)
    if isinstance(result, ChillerResult):
        for design in (result.evaporator, result.condenser):
            save_drawing(design, Path(path).with_stem(f"{Path(path).stem}-{design.kind}"), units)
    else:
        write_atomically(Path(path), drawing_of(result, extension, Display(units)))


def drawing_of(result: Result, extension: str, display: Display) -> str | bytes:
    if not isinstance(result, Result) or (sheet := result._drawing.sheet) is None:
        raise refuse("only a bundle has a tube sheet", "pass a sized or rated bundle")
    if extension == ".csv":
        rows = zip(sheet.x, sheet.y, sheet.row, sheet.pass_, sheet.subcools, strict=True)
        lines = (f"{x:z.7f},{y:z.7f},{row},{number},{int(subcools)}\n" for x, y, row, number, subcools in rows)
        return "x_m,y_m,row,pass,subcooler\n" + "".join(lines)
    writers: dict[str, Callable[..., str | bytes]] = {".dxf": _dxf, ".svg": _svg, ".png": _png}
    write = writers[extension]
    scale = display.convert(1.0, "diameter")
    return write(_layers(result, sheet, scale), _notes(result, sheet, display), sheet.diameter * scale, display)


def _layers(result: Result, sheet: Sheet, scale: float) -> list[_Layer]:
    radius = scale * sheet.diameter / 2
    hole = scale * result.tube.outer_diameter_m / 2

    def holes(chosen: Array) -> tuple[tuple[float, float, float], ...]:
        return tuple((scale * x, scale * y, hole) for x, y in zip(sheet.x[chosen], sheet.y[chosen], strict=True))

    shell = [(0, 0, radius)]
    if result.vessel:
        shell.append((0, 0, radius + scale * result.vessel.shell_thickness_m))
    layers = [
        _Layer("SHELL", circles=tuple(shell)),
        _Layer("PARTITIONS", lines=tuple(scale * points for points in sheet.partitions)),
    ]
    for number, colour in zip(range(1, result.geometry.passes + 1), _COLOURS, strict=False):
        layers.append(_Layer(f"PASS_{number}", colour, holes((sheet.pass_ == number) & ~sheet.subcools)))
    if sheet.subcooler_cover is not None:
        layers.append(_Layer("SUBCOOLER", _CYAN, holes(sheet.subcools), (scale * sheet.subcooler_cover,)))
    if sheet.room and result.kind == "evaporator":
        width, floor, roof = sheet.room
        layers.append(_Layer("DISTRIBUTOR", _GREY, lines=(scale * _box(-width / 2, width / 2, floor, roof),)))
        if result.vessel and (tray := result.vessel.tray):
            level = min(floor + tray.head_m, roof)
            surface = scale * np.array([(-width / 2, level), (width / 2, level)])
            drilled = tuple((scale * x, scale * floor, scale * tray.hole_diameter_m / 2) for x in sheet.holes)
            layers.append(_Layer("TRAY", _CYAN, drilled, (surface,)))
    if sheet.pads:
        layers.append(_Layer("MIST_ELIMINATOR", _GREY, lines=tuple(scale * _box(*pad) for pad in sheet.pads)))
    return layers


def _box(left: float, right: float, bottom: float, top: float) -> Array:
    return np.array([(left, bottom), (right, bottom), (right, top), (left, top), (left, bottom)])


def _notes(result: Result, sheet: Sheet, display: Display) -> list[str]:
    geometry = result.geometry
    shell = display.brief(sheet.diameter, "diameter")
    tube = display.brief(result.tube.outer_diameter_m, "diameter")
    pitch = display.brief(geometry.pitch_m or 0, "diameter")
    by_pass = np.bincount(sheet.pass_)[1:]  # passes are numbered from 1
    counts = f"Tubes by pass: {', '.join(map(str, by_pass))}."
    if geometry.subcooler_tubes:
        counts += f" Subcooler: {geometry.subcooler_tubes}."
    of_tray = []
    if result.vessel and (tray := result.vessel.tray):
        hole, apart, head = (
            display.text(each, "diameter", 3) for each in (tray.hole_diameter_m, tray.hole_pitch_m, tray.head_m)
        )
        of_tray.append(
            f"Tray: {tray.holes} holes of {hole}, {apart} apart along {tray.lines} lines, under {head} of liquid."
        )
    return [
        printable_line(result.name or result.kind)[:70],
        f"Shell bore {shell}. {geometry.tube_count} tubes of {tube} at {pitch}, {geometry.layout}.",
        counts,
        *of_tray,
        "Preliminary. Circles are the tubes' diameter over the fins, not the holes'.",
    ]


def _note_places(diameter: float, count: int) -> tuple[float, list[float]]:
    """The height of the notes' letters, and where the foot of each line stands under the shell."""
    return diameter / 55, [-diameter * (0.57 + line / 33) for line in range(count)]


def _dxf(layers: list[_Layer], notes: list[str], diameter: float, display: Display) -> str:
    from ezdxf import units
    from ezdxf.filemanagement import new

    document = new("R2010", units=units.MM if display.system == "si" else units.IN)
    space = document.modelspace()
    for layer in (*layers, _Layer("NOTES")):
        document.layers.add(layer.name, color=layer.colour)
        for x, y, radius in layer.circles:
            space.add_circle((x, y), radius, dxfattribs={"layer": layer.name})
        for points in layer.lines:
            space.add_lwpolyline(points.tolist(), dxfattribs={"layer": layer.name})
    height, feet = _note_places(diameter, len(notes))
    for note, foot in zip(notes, feet, strict=True):
        # These would start CAD's own control codes.
        plain = note.translate(str.maketrans("\\^", "/'")).replace("%", "% ")
        space.add_text(plain, height=0.8 * height, dxfattribs={"layer": "NOTES", "insert": (-diameter / 2, foot)})
    document.set_modelspace_vport(1.4 * diameter, (0, -0.08 * diameter))
    stream = io.StringIO()
    document.write(stream)
    return stream.getvalue()


def _svg(layers: list[_Layer], notes: list[str], diameter: float, display: Display) -> str:
    unit = display.unit("diameter")
    wide, tall = 1.1 * diameter, 1.27 * diameter
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{wide:.2f}{unit}" height="{tall:.2f}{unit}" '
        f'viewBox="{-wide / 2:.3f} {-wide / 2:.3f} {wide:.3f} {tall:.3f}">'
    ]
    for layer in layers:
        colour = _COLOURS.get(layer.colour, "#000")
        parts.append(f'<g id="{layer.name}" fill="none" stroke="{colour}" stroke-width="{diameter / 700:.4f}">')
        parts += [f'<circle cx="{x:.4f}" cy="{-y:.4f}" r="{radius:.4f}"/>' for x, y, radius in layer.circles]
        for points in layer.lines:
            listed = " ".join(f"{x:.4f},{-y:.4f}" for x, y in points)
            parts.append(f'<polyline points="{listed}"/>')
        parts.append("</g>")
    height, feet = _note_places(diameter, len(notes))
    for note, foot in zip(notes, feet, strict=True):
        place = f'x="{-diameter / 2:.3f}" y="{-foot:.3f}" font-size="{height:.3f}" font-family="sans-serif"'
        parts.append(f"<text {place}>{html.escape(note)}</text>")
    return "\n".join([*parts, "</svg>\n"])


def _png(layers: list[_Layer], notes: list[str], diameter: float, display: Display) -> bytes:
    from matplotlib.collections import LineCollection, PatchCollection
    from matplotlib.figure import Figure
    from matplotlib.patches import Circle

    wide, tall = 1.1 * diameter, 1.27 * diameter
    figure = Figure(figsize=(_PICTURE_WIDTH, _PICTURE_WIDTH * tall / wide))
    ax = figure.add_axes((0, 0, 1, 1), xlim=(-wide / 2, wide / 2), ylim=(wide / 2 - tall, wide / 2))
    ax.set_axis_off()
    for layer in layers:
        colour = _COLOURS.get(layer.colour, "#000")
        circles = [Circle((x, y), radius) for x, y, radius in layer.circles]
        ax.add_collection(PatchCollection(circles, facecolor="none", edgecolor=colour, linewidth=0.7), autolim=False)
        ax.add_collection(LineCollection(layer.lines, colors=colour, linewidth=0.7), autolim=False)
    height, feet = _note_places(diameter, len(notes))
    points = 72 * _PICTURE_WIDTH * height / wide
    for note, foot in zip(notes, feet, strict=True):
        ax.text(-diameter / 2, foot, note, fontsize=points, parse_math=False)
    stream = io.BytesIO()
    with warnings.catch_warnings():
        # A letter that the font lacks is drawn as a box.
        warnings.filterwarnings("ignore", "Glyph")
        figure.savefig(stream, format="png", dpi=_DOTS)
    return stream.getvalue()
