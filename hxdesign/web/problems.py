"""An error as the page shows it: each problem at its field, and each way out as a button."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from hxdesign.errors import HxError, InputError, NoDesignError, Problem, WayOut
from hxdesign.sizing.no_design import describe, kind_of_way
from hxdesign.units.display import Display
from hxdesign.units.values import to_ip_text, to_text
from hxdesign.web.fields import Field, fields_of, kind_of_spec
from hxdesign.web.folder import base_name, data_of, is_a_tube_file
from hxdesign.web.requests import Request, Work
from hxdesign.web.tube_fields import tube_fields
from hxdesign.web.wording import in_page_words

Event = dict[str, Any]
# A problem may be with an argument of a function, for which the page has one of these controls.
_CONTROLS = {"rank_by": "Rank by", "prices": "Prices", "tubes": "Tubes", "--test-plan": "Test plan", "--set": ""}


def spec_fields(work: Work) -> dict[str, Field]:
    return fields_of(kind_of_spec(data_of(work.text)))


def failure(error: HxError, request: Request) -> Event:
    display = Display(request.units)
    if isinstance(error, InputError):
        return {"problems": placed(error, request)}

    def worded(template: str) -> str:
        return in_page_words(display.render(template), spec_fields(request))

    if not isinstance(error, NoDesignError):
        return {"problems": [{"text": worded(str(error))}]}
    template = error._template
    if error.ways_out:  # the page offers them as buttons, so their list is cut from the text
        template, _, _ = template.partition("\nEach of these")
    ways = [{"key": way.key, "value": _typed(way, display), "label": worded(describe(way))} for way in error.ways_out]
    return {"problems": [{"text": worded(template)}], "ways": ways}


def placed(error: InputError, work: Work, tube: str = "") -> list[Event]:
    """The problems of an error. One that names no file is in this `tube`, or else in the spec."""
    return [_placed(problem, work, tube) for problem in error.problems]


def _placed(problem: Problem, work: Work, tube: str) -> Event:
    file = base_name(problem.file)
    if file in (work.name, f"{work.name} (overridden)"):
        file = ""
    file = file or tube
    is_in_a_tube = bool(tube) or is_a_tube_file(file)
    fields: Mapping[str, Field] = tube_fields() if is_in_a_tube else spec_fields(work)
    text = str(Problem(problem.message, problem.fix))
    # A misspelt key is mended in the YAML, where keys are the right words.
    if problem.message != "unknown key":
        text = in_page_words(text, fields)
    place = [file, f"line {problem.line}" if problem.line else "", _label(problem.field, fields)]
    return {
        "text": text[:1].upper() + text[1:],
        "place": ", ".join(filter(None, place)),
        "field": "" if file else problem.field,
        "line": None if file else problem.line,
        "tube": file if is_in_a_tube else "",
        "key": problem.field,
    }


def _label(key: str, fields: Mapping[str, Field]) -> str:
    """The label of the field that holds a key, or of the section that it is. Any other key is left as it is."""
    for own, field in fields.items():
        if f"{key}.".startswith(f"{own}."):
            return field.full_label
    if any(own.startswith(f"{key}.") for own in fields):
        return key.replace("_", " ").replace(".", " ").capitalize()
    return _CONTROLS.get(key, key)


def _typed(way: WayOut, display: Display) -> str:
    """A way out's value, as a user would type it into its field."""
    kind = kind_of_way(way)
    if not kind or isinstance(way.value, int | str):
        return str(way.value).lower()
    text = str(to_text(way.value, kind))
    return to_ip_text(text, kind) if display.system == "ip" else text
