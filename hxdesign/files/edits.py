"""Changing the values of a YAML text in place, so that its comments and its layout stay as they are."""

from __future__ import annotations

import json
import re
from typing import Any

from ruamel.yaml import YAML, MappingNode, Node

from hxdesign.files.documents import plain_key, tidied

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

    A value of None removes the key, and any section that this leaves empty.
    """
    text = tidied(text)
    mapping = YAML(typ="safe", pure=True).compose(text)
    path = key.split(".")
    for depth, name in enumerate(path):
        rest = path[depth + 1 :]
        place = next((at for at, (each, _) in enumerate(mapping.value) if plain_key(each.value) == name), None)
        if place is None:
            return text if value is None else _added(text, mapping, name, _nested(rest, value))
        key_node, node = mapping.value[place]
        if rest and isinstance(node, MappingNode) and node.value:
            mapping = node
        elif value is not None:
            before, after = text[: key_node.start_mark.index], text[_end(key_node, node) :]
            return f"{before}{name}: {flow_text(_nested(rest, value))}{after}"
        elif rest:
            return text
        elif len(mapping.value) == 1 and depth:
            return with_value(text, ".".join(path[:depth]), None)
        else:
            return _removed(text, mapping, place)
    raise AssertionError(key)


def _nested(path: list[str], value: Any) -> Any:
    return {path[0]: _nested(path[1:], value)} if path else value


def _end(key: Node, node: Node) -> int:
    """Find where a value's own text ends. The parser's mark for a block lies past any comments that follow it."""
    if isinstance(node.value, list) and not getattr(node, "flow_style", False):
        last = node.value[-1]
        return _end(*last) if isinstance(node, MappingNode) else _end(key, last)
    return int(node.end_mark.index)


def _added(text: str, mapping: Any, name: str, value: Any) -> str:
    entry = f"{name}: {flow_text(value)}"
    end = _end(*mapping.value[-1])
    if mapping.flow_style:
        return f"{text[:end]}, {entry}{text[end:]}"
    line_end = (text + "\n").index("\n", end - 1)
    first_key, _ = mapping.value[0]
    indent = " " * first_key.start_mark.column
    return f"{text[:line_end]}\n{indent}{entry}{text[line_end:]}"


def _removed(text: str, mapping: Any, place: int) -> str:
    key_node, node = mapping.value[place]
    before, after = text[: key_node.start_mark.index], text[_end(key_node, node) :]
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
