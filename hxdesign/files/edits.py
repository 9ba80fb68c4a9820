"""Changing the values of a YAML text in place, so that its comments and its layout stay as they are."""

from __future__ import annotations

import contextlib
import json
import re
from collections.abc import Iterator
from typing import Any

from ruamel.yaml import YAML, AliasEvent, MappingNode, Node

from hxdesign.errors import InputError
from hxdesign.files.documents import anchored_values, dump_document, parse_document, plain_key, tidied

_PLAIN = re.compile(r"-?[\w.°(][\w.°()%/*·+ -]*(?<! )")


def flow_text(value: Any) -> str:
    """Write a value as YAML on one line."""
    if isinstance(value, dict):
        return "{" + ", ".join(f"{flow_text(key)}: {flow_text(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(flow_text, value)) + "]"
    is_plain = isinstance(value, str) and _PLAIN.fullmatch(value) and value.lower() != "null"
    return value if is_plain else json.dumps(value, ensure_ascii=False)


def with_value(text: str, key: str, value: Any) -> str:
    """Set a dotted key in a text that `parse_document` has already accepted.

    A value of None removes the key, and any section that this leaves empty. The new text is read back, and is taken
    only if it holds the old data with that one change.
    """
    text = tidied(text)
    path = key.split(".")
    as_read = parse_document(f"value: {flow_text(value)}", "").data.get("value")
    data = parse_document(text, "").data
    meant = _assigned(data, path, as_read)
    if meant == data:
        return text
    for edited in _edits(text, path, meant):
        with contextlib.suppress(InputError):
            if _pruned(parse_document(edited, "").data) == _pruned(meant):
                return edited
    comments = re.findall(r"(?m)(?:^| )#(.*)", text)
    return dump_document(meant, "\n".join(map(str.strip, comments)))


def _assigned(data: Any, path: list[str], value: Any) -> Any:
    """A copy of the data with the value at the path. None removes it, and any section that held nothing else."""
    if not path:
        return value
    name, *rest = path
    section = dict(data) if isinstance(data, dict) else {}
    if value is None and name not in section:
        return data
    inner = _assigned(section.get(name), rest, value)
    if inner is None or (inner == {} and rest and section[name]):
        del section[name]
    else:
        section[name] = inner
    return section


def _pruned(data: Any) -> Any:
    """The data without their empty sections."""
    if not isinstance(data, dict):
        return data
    entries = {key: _pruned(value) for key, value in data.items()}
    return {key: value for key, value in entries.items() if value != {}}


def _edits(text: str, path: list[str], meant: Any) -> Iterator[str]:
    """Ways to make the change, starting with the one that disturbs the text least."""
    values = []
    for name in path:
        meant = meant.get(name) if isinstance(meant, dict) else None
        values.append(meant)
    yield _with_entry(text, path, values[-1])
    # A section that an alias shares must be written out before one of its users can differ from the other.
    text = _without_aliases(text)
    for depth in range(len(path), 0, -1):
        yield _with_entry(text, path[:depth], values[depth - 1])


def _without_aliases(text: str) -> str:
    values = anchored_values(text)
    aliases = [event for event in YAML(typ="safe", pure=True).parse(text) if isinstance(event, AliasEvent)]
    for alias in reversed(aliases):
        text = text[: alias.start_mark.index] + flow_text(values[alias.anchor]) + text[alias.end_mark.index :]
    return text


def _with_entry(text: str, path: list[str], value: Any) -> str:
    mapping = next(each for each in YAML(typ="safe", pure=True).compose_all(text) if isinstance(each, MappingNode))
    for depth, name in enumerate(path):
        rest = path[depth + 1 :]
        place = next((at for at, (each, _) in enumerate(mapping.value) if plain_key(each.value) == name), None)
        if place is None:
            return text if value is None else _added(text, mapping, name, _nested(rest, value))
        key_node, node = mapping.value[place]
        if rest and isinstance(node, MappingNode) and node.value:
            mapping = node
        elif value is not None:
            before, after = text[: key_node.start_mark.index], text[_end(text, key_node, node) :]
            return f"{before}{name}: {flow_text(_nested(rest, value))}{after}"
        elif rest:
            return text
        elif len(mapping.value) == 1 and depth:
            return _with_entry(text, path[:depth], None)
        else:
            return _removed(text, mapping, place)
    raise AssertionError(path)


def _nested(path: list[str], value: Any) -> Any:
    return {path[0]: _nested(path[1:], value)} if path else value


def _end(text: str, key: Node, node: Node) -> int:
    """Find where a value's own text ends. The parser's mark for a block lies past any comments that follow it."""
    if isinstance(node.value, list) and not getattr(node, "flow_style", False):
        last = node.value[-1]
        return _end(text, *last) if isinstance(node, MappingNode) else _end(text, key, last)
    if node.value == "" and not getattr(node, "style", None):
        # A value that was left out is marked where the next key starts, so it is taken to end at its own colon.
        return text.find(":", key.end_mark.index) + 1
    return len(text[: node.end_mark.index].rstrip())


def _added(text: str, mapping: Any, name: str, value: Any) -> str:
    entry = f"{name}: {flow_text(value)}"
    if not mapping.value:
        return entry
    end = _end(text, *mapping.value[-1])
    if mapping.flow_style:
        return f"{text[:end]}, {entry}{text[end:]}"
    line_end = (text + "\n").index("\n", end - 1)
    first_key, _ = mapping.value[0]
    indent = " " * first_key.start_mark.column
    return f"{text[:line_end]}\n{indent}{entry}{text[line_end:]}"


def _removed(text: str, mapping: Any, place: int) -> str:
    key_node, node = mapping.value[place]
    before, after = text[: key_node.start_mark.index], text[_end(text, key_node, node) :]
    if mapping.flow_style:
        # One comma goes with the entry: the one after it if it is the first, and otherwise the one before.
        if place == 0:
            return before + re.sub(r"^\s*,\s*", "", after)
        return re.sub(r",\s*$", "", before) + after
    if after.lstrip(" ").startswith("#"):
        # A comment on the entry's line is kept, on a line of its own.
        return before + after.lstrip(" ")
    _, _, later_lines = after.partition("\n")
    return before.rstrip(" ") + later_lines
