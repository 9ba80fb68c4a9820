"""The commands that take no spec: `tubes`, `fluids`, `validate`, `init` and `schema`."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated, Any

import typer

from hxdesign.cli.options import Force, Json, Out, Report, Strict, Units
from hxdesign.cli.output import SPEC_EXTENSIONS, Output, emit, print_page, refuse_overwrite
from hxdesign.errors import printable, quoted, refuse, suggest

_KINDS = ("evaporator", "condenser", "chiller", "tube")


def _emit_json(data: Any) -> None:
    from hxdesign.report.exports import to_json

    emit(to_json(data))


def tubes(
    name: Annotated[str | None, typer.Argument(help="A built-in tube or a tube file.", show_default=False)] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE.yaml", help="Write that tube's file, to start your own from.")
    ] = None,
    force: Force = False,
    fluid: Annotated[
        str | None, typer.Option(metavar="NAME", help="Give the tubes' coefficients with this refrigerant.")
    ] = None,
    report: Report = None,
    json: Json = False,
    units: Units = "si",
) -> None:
    """List the tubes, show or write one, or draw their curves."""
    from hxdesign.report.exports import check_extension
    from hxdesign.report.pages.catalogue import tube_page, tubes_page
    from hxdesign.tubes.catalogue import NAMES, load_tube

    if report and not fluid:
        raise refuse("draws the tubes' curves, which need a refrigerant", "add --fluid R134a, or your own", "--report")
    output = Output(json, units, report).check([Path(name) if name else None])
    if out:
        if not name:
            raise refuse("needs a tube to write", "write it like `hxdesign tubes smooth --out my-tube.yaml`", "--out")
        check_extension(out, SPEC_EXTENSIONS)
        refuse_overwrite(out, force)
        load_tube(name).save(out)
    if fluid:
        from hxdesign.comparison.curves import tube_curves

        output.deliver(tube_curves(fluid, [name] if name else None))
    elif json and name:
        _emit_json(load_tube(name).to_dict())
    elif json:
        _emit_json({"schema": 1, "tubes": [load_tube(each).to_dict() for each in NAMES]})
    else:
        print_page(tube_page(load_tube(name)) if name else tubes_page(), units)


def fluids(
    name: Annotated[str | None, typer.Argument(help="A refrigerant.", show_default=False)] = None,
    at: Annotated[str, typer.Option(metavar="TEMPERATURE", help="Saturation temperature.")] = "5 degC",
    properties: Annotated[Path | None, typer.Option(metavar="FILE", help="Your own table of its properties.")] = None,
    json: Json = False,
    units: Units = "si",
) -> None:
    """List the fluids, or show one's properties."""
    from hxdesign.fluids.names import COMMON
    from hxdesign.fluids.refrigerants import refrigerant, saturation
    from hxdesign.report.pages.catalogue import PROPERTIES, fluid_note, fluid_page, fluids_page
    from hxdesign.units.values import to_si

    if name:
        fluid = refrigerant(name, properties)
        temperature = to_si(at, "temperature")
        state = saturation(name, temperature, properties)
        values = {key: float(getattr(state, key)) for key in PROPERTIES if key in fluid.sources}
        data = {"name": fluid.name, "temperature": temperature, **values, "sources": fluid.sources}
        page = fluid_page(fluid, temperature)
    else:
        listed = [
            {"name": each.name, "aliases": each.aliases, "note": fluid_note(each.name, each.coolprop)}
            for each in COMMON
        ]
        data = {"fluids": listed}
        page = fluids_page()
    if json:
        _emit_json({"schema": 1} | data)
    else:
        print_page(page, units)


def validate(
    markdown: Annotated[bool, typer.Option("--markdown", help="Print the table as the manual has it.")] = False,
    json: Json = False,
    report: Report = None,
    out: Out = None,
    strict: Strict = False,
) -> None:
    """Compare the models with published figures."""
    import hxdesign
    from hxdesign.report import markdown as writer
    from hxdesign.report.pages import page_of

    output = Output(json=json, report=report, out=out, strict=strict).check([])
    result = hxdesign.validate()
    if markdown:
        about = (
            "This page says how well the model matches measurements. It is the output of "
            "`hxdesign validate --markdown`, and the papers are listed under [sources](model.md#sources). "
            "`hxdesign validate` also prints the rows that constants were fitted to, the checks of our arithmetic, "
            "and the fluids' properties."
        )
        emit(f"# Validation\n\n{about}\n\n{writer.markdown(page_of(result))}")
    else:
        output.deliver(result, any(row.verdict != "agrees" for row in result.rows))


def starter(kind: str) -> str:
    return (Path(__file__).parent / "starters" / f"{kind}.yaml").read_text("utf-8")


def init(
    file: Annotated[
        Path | None, typer.Argument(help="The file to write. Without one, the spec is printed.", show_default=False)
    ] = None,
    kind: Annotated[str, typer.Option(metavar="|".join(_KINDS), help="The kind of file.")] = "evaporator",
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="The same as the argument.")] = None,
    force: Force = False,
) -> None:
    """Write a commented spec or tube file to start from."""
    from hxdesign._atomic import write_atomically

    if str(file) in _KINDS:  # the kind, typed where the file goes
        kind = str(file)
        file = None
    if kind.lower() not in _KINDS:
        raise refuse(f"unknown kind {quoted(kind)}", suggest(kind, _KINDS), "--kind")
    text = starter(kind.lower())
    if target := out or file:
        refuse_overwrite(target, force)
        write_atomically(target, text)
        command = "tubes" if kind.lower() == "tube" else "size"
        emit(printable(f"Wrote {target}. Edit it, then run: hxdesign {command} {target}\n"), to_stderr=True)
    else:
        emit(text)


def schema(
    of: Annotated[str, typer.Argument(metavar="[spec|chiller|tube|rig]", help="The kind of file.")] = "spec",
    out: Annotated[Path | None, typer.Option(metavar="FILE.json", help="Write it to a file.")] = None,
) -> None:
    """Print a JSON schema for your editor."""
    from pydantic import BaseModel

    from hxdesign._atomic import write_atomically
    from hxdesign.fitting.rig import Rig
    from hxdesign.report.exports import check_extension, to_json
    from hxdesign.spec.chiller import ChillerSpec
    from hxdesign.spec.model import Spec
    from hxdesign.tubes.definition import TubeDefinition

    models: dict[str, type[BaseModel]] = {"spec": Spec, "chiller": ChillerSpec, "tube": TubeDefinition, "rig": Rig}
    if of not in models:
        raise refuse(f"unknown kind of file {quoted(of)}", suggest(of, models))
    data = {"$schema": "https://json-schema.org/draft/2020-12/schema"} | models[of].model_json_schema()
    if out:
        check_extension(out, (".json",))
        write_atomically(out, to_json(data))
    else:
        _emit_json(data)
