"""The designs that the workbench has worked out, kept so that moving a slider does not size a machine again."""

from __future__ import annotations

import threading
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from hxdesign.files.documents import parse_value
from hxdesign.files.text import revision_of
from hxdesign.machines.machine import missing_keys
from hxdesign.operating.build import machine
from hxdesign.operating.rate import rate
from hxdesign.selection.size import size
from hxdesign.spec.editing import keys_of, names_a_file, value_at
from hxdesign.spec.loading import load_spec
from hxdesign.studies.rows import Template
from hxdesign.web.conditions import settings_for
from hxdesign.web.folder import Folder
from hxdesign.web.requests import Work
from hxdesign.web.tubes import price_settings

_MOST_KEPT = 32


@dataclass
class Workbench:
    folder: Folder
    _kept: dict[str, Any] = field(default_factory=dict)
    _lock: threading.Lock = field(default_factory=threading.Lock)

    def spec_of(self, work: Work) -> Any:
        """The work's spec with its tubes' prices. Call this, and use the spec, while the folder is `reading` it."""
        return load_spec(self.folder.resolved(work.name), price_settings(work))

    def kept(self, spec: Any, purpose: object, work_out: Callable[[], Any]) -> Any:
        """Call `work_out`, and remember its result for this `purpose` until the spec or one of its files changes."""
        model: Any = type(spec)
        values = {key: value_at(spec, key) for key in keys_of(model)}
        files = [value for key, value in values.items() if names_a_file(key, value)]
        name = repr((spec.to_dict(), spec._origin.typed, [revision_of(file) for file in files], purpose))
        found = self._kept.get(name)
        if found is None:
            found = work_out()
        with self._lock:
            # What was used last goes to the end, so that a design outlasts the many points that are run on it.
            others = [item for item in self._kept.items() if item[0] != name]
            self._kept = dict([*others[-_MOST_KEPT:], (name, found)])
        return found

    def design(self, spec: Any) -> Any:
        return self.kept(spec, "design", lambda: size(spec) if missing_keys(spec) else rate(spec))

    def built(self, spec: Any) -> Any:
        return self.kept(spec, "machine", lambda: machine(self.design(spec).spec))

    def built_with(self, spec: Any, settings: Mapping[str, str | None]) -> Any:
        """The spec of the machine with these settings, which mean what they do after `--set`."""
        return Template(self.built(spec)).at({key: parse_value(value or "") for key, value in settings.items()})

    def at(self, spec: Any, conditions: Mapping[str, str]) -> Any:
        """Rate the machine that the spec builds, at the conditions that the user has set."""
        settings = settings_for(self.design(spec), conditions)
        return self.kept(spec, settings, lambda: rate(self.built_with(spec, settings)))
