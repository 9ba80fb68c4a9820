"""Plain data to a pydantic model, with every error worded and located."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from hxdesign.errors import InputError, Problem, nearest, quoted
from hxdesign.files.documents import Document, read_document
from hxdesign.files.synonyms import SYNONYMS
from hxdesign.units.fields import Parsed

_RIVAL_SECTIONS = {"refrigerant": "water", "water": "refrigerant", "evaporator": "condenser", "condenser": "evaporator"}
ModelType = TypeVar("ModelType", bound=BaseModel)


def load_model(model: type[ModelType], path: Path) -> ModelType:
    return validate_document(model, read_document(path), path.parent)


def validate_document(model: type[ModelType], document: Document, folder: Path) -> ModelType:
    value, problems = validate(model, document.data, folder)
    if value is None or document.problems:
        raise document.origin.error(*document.problems, *problems)
    return value


def validate(
    model: type[ModelType], data: Mapping[str, Any], folder: Path | None = None
) -> tuple[ModelType | None, list[Problem]]:
    """Give the model and no problems, or else None and everything that is wrong."""
    try:
        return model.model_validate(data, context={"folder": folder or Path()}), []
    except ValidationError as error:
        problems = [problem for details in error.errors() for problem in _explain(model, details)]
    # A misspelt key would otherwise be reported twice: as unknown, and as missing.
    meant = {meant_by(model, problem.field) for problem in problems if problem.message == "unknown key"}
    return None, [problem for problem in problems if problem.message != "is missing" or problem.field not in meant]


def field_readers(model: type[BaseModel], prefix: str = "") -> dict[str, Parsed | None]:
    """Map every dotted key of a model to what reads its value, or to None for a section or a switch."""
    readers: dict[str, Parsed | None] = {}
    for name, info in model.model_fields.items():
        parts = [*_parts(info.annotation), *info.metadata]
        readers[prefix + name] = next((part for part in parts if isinstance(part, Parsed)), None)
        for part in parts:
            if isinstance(part, type) and issubclass(part, BaseModel):
                readers |= field_readers(part, f"{prefix}{name}.")
    return readers


def field_paths(model: type[BaseModel]) -> dict[str, str | None]:
    """Map every dotted key of a model to its kind of quantity, where it has one."""
    return {key: reader.kind if reader else None for key, reader in field_readers(model).items()}


def without_places(path: str) -> str:
    """Drop the places in lists from a path, as in points.2.factor, to leave the key that the model has."""
    return re.sub(r"\.\d+(?=\.)", "", path)


def last_part(path: str) -> str:
    return path.rpartition(".")[2]


def _keys_in(paths: Iterable[str], section: str) -> list[str]:
    parts = (path.rpartition(".") for path in paths)
    return [key for parent, _, key in parts if parent == section]


def meant_by(model: type[BaseModel], path: str) -> str | None:
    """The key of the same section that an unknown one is a synonym of, or a slip for."""
    section, _, key = path.rpartition(".")
    model_section, _, _ = without_places(path).rpartition(".")
    siblings = _keys_in(field_paths(model), model_section)
    synonyms = [name for name in SYNONYMS.get(key, ()) if name in siblings]
    found = synonyms[0] if synonyms else nearest(key, siblings)
    return f"{section}.{found}".lstrip(".") if found else None


def _homes(model: type[BaseModel], path: str) -> list[str]:
    """List the other sections that have this key.

    A key of the water is never sent to the refrigerant, nor one vessel's key to the other vessel.
    """
    *sections, key = path.split(".")
    # A machine's records are written by the program, so a key from outside them never belongs there.
    barred = {"calibration", "stock_bundles"} | ({"built", "design"} - set(sections))
    barred |= {_RIVAL_SECTIONS[section] for section in sections if section in _RIVAL_SECTIONS}
    same = [other for other in field_paths(model) if last_part(other) == key]
    return [other for other in same if barred.isdisjoint(other.split("."))]


def unknown_key(model: type[BaseModel], path: str) -> Problem:
    paths = field_paths(model)
    section, _, key = without_places(path).rpartition(".")
    if meant := meant_by(model, path):
        advice = "write" if key in SYNONYMS else "the nearest is"
        fix = f"{advice} '{last_part(meant)}'"
    elif homes := _homes(model, path):
        fix = "it belongs at " + " or ".join(f"'{other}'" for other in homes)
    else:
        fix = "use one of " + ", ".join(_keys_in(paths, section) or _keys_in(paths, ""))
    return Problem("unknown key", fix, path)


def _parts(annotation: Any) -> Iterator[Any]:
    yield annotation
    for argument in get_args(annotation):
        yield from _parts(argument)


def _explain(model: type[BaseModel], details: ErrorDetails) -> Iterator[Problem]:
    """Word one of pydantic's errors as the problems that a user can act on."""
    path = ".".join(map(str, details["loc"]))
    cause = details.get("ctx", {}).get("error")
    found = quoted(details["input"])
    if isinstance(details["input"], dict) and not details["input"] and details["type"] != "missing":
        yield Problem("has no value", "give one, or remove the line", path)
    elif isinstance(cause, InputError):
        for problem in cause.problems:
            place = ".".join(part for part in (path, problem.field) if part)
            yield problem if problem.file else Problem(problem.message, problem.fix, place)
    elif details["type"] == "extra_forbidden":
        yield unknown_key(model, path)
        # Its value is read too, so that mending the key does not only bring up the next error.
        reader = field_readers(model).get(meant_by(model, path) or "")
        if reader and reader.kind:
            try:
                reader.read(details["input"], {})
            except InputError as error:
                yield from (Problem(problem.message, problem.fix, path) for problem in error.problems)
    elif details["type"] == "missing":
        yield Problem("is missing", f"add '{details['loc'][-1]}:' with its value", path)
    elif details["type"] in ("model_type", "dict_type"):
        fix = "write indented 'key: value' lines under it, with a space after each colon"
        yield Problem(f"expected a section, not {found}", fix, path)
    elif details["type"].startswith("bool"):
        yield Problem(f"expected true or false, not {found}", "write true or false", path)
    elif details["type"] in ("tuple_type", "list_type"):
        yield Problem(f"expected a list, not {found}", "write it in brackets, like [a, b]", path)
    else:
        yield Problem(f"{found} is not allowed here", details["msg"].lower(), path)
