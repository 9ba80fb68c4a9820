"""Reading a spec from a file, with all of its errors at once."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from hxdesign._arguments import mapping, path_of
from hxdesign.errors import Problem
from hxdesign.files.documents import Origin, read_document
from hxdesign.files.validation import meant_by, validate
from hxdesign.spec.checks import find_problems
from hxdesign.spec.chiller import ChillerSpec
from hxdesign.spec.chiller_checks import chiller_problems
from hxdesign.spec.derived import Derived
from hxdesign.spec.editing import assign, expand, names_a_file
from hxdesign.spec.model import Spec
from hxdesign.spec.old_tube import left_by_old_tubes
from hxdesign.spec.settings import with_what_gives_way
from hxdesign.spec.writing import typed_in
from hxdesign.units.fields import name_key

# These replace required values that are faulty, so that the rest of the spec can still be checked.
# No problem that rests on one of them is reported.
_STAND_INS = {
    "kind": "evaporator",
    "refrigerant.fluid": "R134a",
    "water.inlet_temperature": 285.0,
    "tube.type": "smooth",
}


def load_spec(source: str | Path | Mapping[str, Any], overrides: Mapping[str, Any] | None = None) -> Any:
    """Read a spec, convert its values to SI, and check it.

    Parameters
    ----------
    source : str, Path or mapping
        A YAML or JSON file, a result that was saved as JSON, or a mapping with the keys of such a file. A value is
        text with its unit, like "54 F", or a number in SI. A file that the spec names is relative to the spec's own
        folder, or for a mapping to the working folder. docs/spec.md describes the keys.
    overrides : mapping, optional
        Dotted keys to set before the spec is checked, as in ``{"bundle.length": "3 m"}``. None unsets a key. A file
        that is named here is relative to the working folder.

    Returns
    -------
    Spec or ChillerSpec
        A `ChillerSpec` if the `kind` is "chiller", and otherwise a `Spec`.

    Raises
    ------
    InputError
        If the file cannot be read, a key is unknown or missing, or a value is impossible or contradicts another.
        Its `problems` hold every fault that was found.

    Examples
    --------
    >>> import hxdesign as hx
    >>> spec = hx.load_spec("examples/evaporator.yaml")
    >>> spec.kind, spec.duty
    ('evaporator', 800000.0)
    >>> hx.load_spec("examples/evaporator.yaml", {"duty": "600 kW"}).duty
    600000.0
    """
    if isinstance(source, Mapping):
        data = dict(source)
        origin = Origin()
        problems = []
        folder = Path()
    else:
        document = read_document(path_of(source, "source"))
        data = document.data
        origin = document.origin
        problems = list(document.problems)
        folder = Path(source).parent
    if "schema" in data and isinstance(data.get("spec"), dict):
        # A saved result holds the spec that gave it.
        data = dict(data["spec"])
    data.pop("$schema", None)
    model = model_of(data)
    changes = expand(model, mapping(overrides, "overrides", "{'bundle.length': 3.0}"))
    changes |= {key: Path.cwd() / path_of(value, key) for key, value in changes.items() if names_a_file(key, value)}
    changes = with_what_gives_way(data, changes)
    old_tubes = left_by_old_tubes(data, changes, {})
    assign(data, changes)
    origin = replace(origin, overridden=frozenset(changes), typed=typed_in(data), old_tubes=old_tubes)
    spec, invalid = validate(model, data, folder)
    problems += invalid
    if isinstance(spec, ChillerSpec):
        spec._origin = origin
        problems += chiller_problems(spec)
    elif isinstance(spec, Spec):
        problems += find_problems(Derived(spec))
    elif model is Spec:
        problems += _other_problems(data, invalid, folder)
    if spec is None or problems:
        raise origin.error(*problems)
    spec._origin = origin
    return spec


def _other_problems(data: dict[str, Any], invalid: list[Problem], folder: Path) -> list[Problem]:
    """Check what is left of a vessel's spec once its `invalid` keys are taken out."""
    wrong = {".".join(problem.field.split(".")[:2]) for problem in invalid}
    for problem in invalid:
        # A misspelt key leaves the key that was meant unset.
        if problem.message == "unknown key":
            wrong |= {meant_by(Spec, problem.field) or problem.field, *re.findall(r"'(\w+\.\w+)'", problem.fix)}
    sound = dict(data)
    assign(sound, dict.fromkeys(problem.field for problem in invalid) | dict.fromkeys(sorted(wrong)))
    assign(sound, {key: value for key, value in _STAND_INS.items() if key in wrong or key.split(".")[0] in wrong})
    spec, _ = validate(Spec, sound, folder)
    return find_problems(Derived(spec), wrong) if spec else []


def model_of(data: Mapping[str, Any]) -> type[Spec | ChillerSpec]:
    return ChillerSpec if name_key(data.get("kind")) == "chiller" else Spec
