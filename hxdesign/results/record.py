"""What every result shares: its JSON form, its warnings, and showing itself in a notebook."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, fields, is_dataclass
from typing import Any

import numpy as np

from hxdesign._notebook import as_html
from hxdesign.spec.model import AnySpec
from hxdesign.units.display import SI

SCHEMA = 1


def plain(value: Any) -> Any:
    """A value as JSON holds it. A record's private fields are left out, and a number that is not finite is None."""
    if isinstance(value, AnySpec):
        return value.to_dict()
    if is_dataclass(value):
        public = [each.name for each in fields(value) if not each.name.startswith("_")]
        # A field that is named for a keyword, like pass_, loses its underscore.
        return {name.rstrip("_"): plain(getattr(value, name)) for name in public}
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, np.generic):
        value = value.item()
    return None if isinstance(value, float) and not math.isfinite(value) else value


class Record:
    """The base of every result, which gives it a JSON form and tables in a notebook."""

    def to_dict(self) -> dict[str, Any]:
        """Give the result as the JSON that ``--json`` prints.

        Returns
        -------
        dict
            Plain data in SI, with the format's version under "schema". A figure that is not finite is None.

        Examples
        --------
        >>> import hxdesign as hx
        >>> data = hx.rate(hx.load_spec("examples/built-evaporator.yaml")).to_dict()
        >>> data["schema"], data["geometry"]["length_m"]
        (1, 4.0)
        """
        return {"schema": SCHEMA} | dict(plain(self))

    def _repr_html_(self) -> str:
        return as_html(self)


@dataclass(frozen=True)
class Notice:
    """A warning that comes with a result.

    Attributes
    ----------
    code : str
        A short name that stays the same in later releases, such as "estimate".
    message : str
        The warning in words, in SI.
    """

    code: str
    message: str
    _template: str = field(default="", repr=False, compare=False)
    """This is the message before its units are chosen."""
    _cause: str = field(default="", repr=False, compare=False)
    """Range warnings that have the same cause are shown as one."""
    _subject: str = field(default="", repr=False, compare=False)
    """This names the quantity that a range warning is about."""

    @classmethod
    def _of(cls, code: str, template: str, cause: str = "", subject: str = "") -> Notice:
        return cls(code, SI.render(template), template, cause, subject)
