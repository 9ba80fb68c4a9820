"""YAML and JSON files as plain data with line numbers.

The tree is built from parser events, so no tag constructs anything and limits apply as the file is
read. Scalars stay text: each field knows how to read its own.
"""

from __future__ import annotations

import io
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML, events
from ruamel.yaml.error import YAMLError

from hxdesign.errors import InputError, Problem, quoted, refuse
from hxdesign.files.text import decode, read_bytes

MAX_BYTES = 1_000_000
MAX_VALUES = 20_000
MAX_DEPTH = 20
MAX_ALIASES = 100
_SPACES = str.maketrans(dict.fromkeys("\u00a0\u202f\u2009\u2007\u3000", " ") | {"\u200b": ""})
_PLAIN_TAGS = {None, "!"} | {f"tag:yaml.org,2002:{tag}" for tag in ("str", "int", "float", "bool", "map", "seq")}


@dataclass(frozen=True)
class Origin:
    """Where a document's values came from. It takes no part in comparing the things that hold it."""

    file: str = field(default="", compare=False)
    lines: Mapping[str, int] = field(default_factory=dict, compare=False)
    overridden: frozenset[str] = field(default=frozenset(), compare=False)
    typed: Mapping[str, str] = field(default_factory=dict, compare=False)
    """This holds each value as it was written, by its key."""
    old_tubes: Mapping[str, str] = field(default_factory=dict, compare=False)
    """This names the tube that a key was given for, where the spec has since been changed to another tube."""

    def locate(self, problem: Problem) -> Problem:
        """Give a problem the file and line of its field, or of the section that should hold that field."""
        if problem.file or not self.file:
            return problem
        path = problem.field
        if path in self.overridden:
            return replace(problem, file=f"{self.file} (overridden)", _in_spec=True)
        while path and path not in self.lines:
            path = path.rpartition(".")[0]
        return replace(problem, file=self.file, line=self.lines.get(path, 1), _in_spec=True)

    def error(self, *problems: Problem) -> InputError:
        located = sorted(map(self.locate, dict.fromkeys(problems)), key=lambda problem: problem.line or 0)
        return InputError(*located)


@dataclass(frozen=True)
class Document:
    data: dict[str, Any]
    origin: Origin
    problems: tuple[Problem, ...] = ()


def plain_key(key: object) -> str:
    """Spell a key as the models do, whatever its letter case, and whether spaces or hyphens part its words."""
    return re.sub(r"[\s-]+", "_", str(key).strip()).lower()


def read_document(path: Path) -> Document:
    return parse_document(decode(read_bytes(path, MAX_BYTES), str(path)), str(path))


def parse_document(text: str, name: str) -> Document:
    builder = _Builder(name)
    data = builder.build(text)
    if not isinstance(data, dict):
        what = "is empty" if data is None else "does not hold 'key: value' lines"
        raise refuse(what, "`hxdesign init` writes a spec to start from", file=name, line=1)
    return Document(data, Origin(name, builder.lines), tuple(builder.problems))


def parse_value(text: str) -> Any:
    """Read a value that was typed on the command line: text, nothing, or a list or mapping in brackets."""
    if text.strip() in ("", "null", "~"):
        return None
    return _Builder("--set").build(text) if text.lstrip()[0] in "[{" else text.strip()


def anchored_values(text: str) -> dict[str, Any]:
    """The value that each anchor of a text stands for."""
    builder = _Builder("")
    builder.build(text)
    return {anchor: value for anchor, (value, _) in builder.anchors.items()}


def dump_document(data: Mapping[str, Any], heading: str = "") -> str:
    yaml = YAML(typ="rt")
    yaml.width = 110
    stream = io.StringIO()
    yaml.dump(dict(data), stream)
    return "".join(f"# {line}\n" for line in heading.splitlines()) + stream.getvalue()


def tidied(text: str) -> str:
    """Remove what pasting from a web page leaves in a text, and turn its tabs into spaces."""
    text = re.sub(r"(?m)^```\w*$", "", text.translate(_SPACES))
    # A tab is one level, as wide as the file's other levels.
    level = min(map(len, re.findall(r"(?m)^ +(?=[^\s#])", text)), default=2)
    text = re.sub(r"(?m)^[ \t]+", lambda indent: indent[0].expandtabs(min(level, 8)), text)
    return text.replace("\t", " ")


def _scalar(event: Any, path: str) -> Any:
    # JSON writes characters beyond U+FFFF as two escapes.
    text = event.value.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
    if event.style:  # It is in quotes, or is a block.
        return text
    if not text:
        # A key with nothing under it is an empty section, so a value that was forgotten is not taken as a default.
        return {} if path else None
    return None if text.lower() in ("~", "null") else text


class _Builder:
    """A builder turns one text's parser events into plain data, and notes the line of each key."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.lines: dict[str, int] = {}
        self.problems: list[Problem] = []
        self.anchors: dict[str, tuple[Any, int]] = {}
        self.values = 0
        self.aliases = 0

    def build(self, text: str) -> Any:
        text = tidied(text)
        stream = iter(YAML(typ="safe", pure=True).parse(text))
        data = None
        try:
            for event in stream:
                if isinstance(event, events.DocumentStartEvent):
                    self._count(event, 1)
                    document = self._node(next(stream), stream, "", 0)
                    if document is None:
                        continue
                    if data is not None:
                        raise self._refuse(event, "holds more than one document", "keep one in each file")
                    data = document
        except (YAMLError, AssertionError) as error:  # ruamel asserts on a bad %YAML version
            raise self._syntax_error(error, text) from None
        return data

    def _syntax_error(self, error: Exception, text: str) -> InputError:
        mark = getattr(error, "problem_mark", None)
        line = mark.line + 1 if mark else text.count("\n", 0, getattr(error, "position", 0)) + 1
        cause = getattr(error, "problem", None) or str(error).splitlines()[0]
        fix = (
            "on this line and the one above, check the indentation and the space after each colon, "
            "and put quotes round text that holds ': ' or starts with a symbol"
        )
        if "\\" in "".join(text.splitlines()[line - 1 : line]) and re.search("escape", cause + str(error)):
            fix = "a backslash between double quotes starts an escape, so write the path with / or in single quotes"
        return refuse(f"is not valid YAML or JSON ({cause})", fix, file=self.name, line=line)

    def _refuse(self, event: Any, message: str, fix: str) -> InputError:
        return refuse(message, fix, file=self.name, line=event.start_mark.line + 1)

    def _count(self, event: Any, values: int) -> None:
        self.values += values
        if self.values > MAX_VALUES or self.aliases > MAX_ALIASES:
            limit = f"is over the limit of {MAX_VALUES} values or {MAX_ALIASES} aliases"
            raise self._refuse(event, limit, "write the values out once, without nested aliases")

    def _node(self, event: Any, stream: Iterator[Any], path: str, depth: int) -> Any:
        value: Any
        if isinstance(event, events.AliasEvent):
            if event.anchor not in self.anchors:
                raise self._refuse(event, f"the alias {quoted(event.anchor)} has no anchor", "put the text in quotes")
            value, size = self.anchors[event.anchor]
            self.aliases += 1
            self._count(event, size)
            return value
        if depth > MAX_DEPTH:
            raise self._refuse(event, f"is nested deeper than the limit of {MAX_DEPTH}", "check the brackets")
        if event.tag not in _PLAIN_TAGS:
            raise self._refuse(event, f"the tag {quoted(event.tag)} is not allowed", "write a plain value")
        before = self.values
        self._count(event, 1)
        if isinstance(event, events.ScalarEvent):
            value = _scalar(event, path)
        elif isinstance(event, events.SequenceStartEvent):
            value = []
            while not isinstance(item := next(stream), events.SequenceEndEvent):
                self.lines[f"{path}.{len(value)}"] = item.start_mark.line + 1
                value.append(self._node(item, stream, f"{path}.{len(value)}", depth + 1))
        else:
            value = self._mapping(stream, path, depth)
        if event.anchor:
            self.anchors[event.anchor] = (value, self.values - before)
        return value

    def _mapping(self, stream: Iterator[Any], path: str, depth: int) -> dict[str, Any]:
        entries: dict[str, Any] = {}
        while not isinstance(event := next(stream), events.MappingEndEvent):
            key = self._node(event, stream, path, depth + 1)
            if not isinstance(key, str):
                raise self._refuse(event, "a key must be a name", "write 'key: value'")
            key = plain_key(key)
            place = f"{path}.{key}".lstrip(".")
            line = event.start_mark.line + 1
            if key in entries:
                message = f"is given twice (also on line {self.lines[place]})"
                self.problems.append(Problem(message, "keep one of them", place, self.name, line))
            self.lines[place] = line
            entries[key] = self._node(next(stream), stream, place, depth + 1)
        merged = entries.pop("<<") if isinstance(entries.get("<<"), dict) else {}
        return {key: value for key, value in (merged | entries).items() if value is not None}
