"""Plain data to a pydantic model, with every error worded and located."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from hxdesign.errors import InputError, Problem, nearest, quoted, suggest
from hxdesign.files.documents import Document, read_document
from hxdesign.units.fields import Parsed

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
    """The model, or None and what is wrong."""
    try:
        return model.model_validate(data, context={"folder": folder or Path()}), []
    except ValidationError as error:
        problems = [problem for details in error.errors() for problem in _explain(model, details)]
    # A misspelt key would otherwise be reported twice: as unknown, and as missing.
    meant = {(p.field.rpartition(".")[0], p.fix) for p in problems if p.message == "unknown key"}
    return None, [
        problem
        for problem in problems
        if problem.message != "is missing"
        or (problem.field.rpartition(".")[0], f"the nearest is '{problem.field.rpartition('.')[2]}'") not in meant
    ]


def field_readers(model: type[BaseModel], prefix: str = "") -> dict[str, Parsed | None]:
    """Every dotted key of a model, with what reads its value; None for a section or a switch."""
    readers: dict[str, Parsed | None] = {}
    for name, info in model.model_fields.items():
        parts = [*_parts(info.annotation), *info.metadata]
        readers[prefix + name] = next((part for part in parts if isinstance(part, Parsed)), None)
        for part in parts:
            if isinstance(part, type) and issubclass(part, BaseModel):
                readers |= field_readers(part, f"{prefix}{name}.")
    return readers


def field_paths(model: type[BaseModel]) -> dict[str, str | None]:
    """Every dotted key of a model, with its kind of quantity where it has one."""
    return {key: reader.kind if reader else None for key, reader in field_readers(model).items()}


def unknown_key(model: type[BaseModel], path: str) -> Problem:
    section, _, key = path.rpartition(".")
    paths = field_paths(model)
    siblings = [other.rpartition(".")[2] for other in paths if other.rpartition(".")[0] == section]
    elsewhere = [other for other in paths if other.rpartition(".")[2] == key]
    if elsewhere and not nearest(key, siblings, 0.8):
        return Problem("unknown key", "it belongs at " + " or ".join(f"'{other}'" for other in elsewhere), path)
    return Problem("unknown key", suggest(key, siblings) if siblings else suggest(path, paths), path)


def _parts(annotation: Any) -> Iterator[Any]:
    yield annotation
    for argument in get_args(annotation):
        yield from _parts(argument)


def _explain(model: type[BaseModel], details: ErrorDetails) -> Iterator[Problem]:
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
