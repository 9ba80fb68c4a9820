"""The forms of the spec and of a tube. Their texts are the only state: an entry edits a text, and the values follow."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, TypeVar

from hxdesign.comparison.entrants import OF_ITS_OWN_TUBE
from hxdesign.errors import InputError, refuse
from hxdesign.files.documents import MAX_BYTES, dump_document, parse_document, parse_value
from hxdesign.files.edits import with_value
from hxdesign.files.text import decode, read_bytes
from hxdesign.spec.editing import by_side, expand, tube_by_name, value_at
from hxdesign.spec.loading import model_of
from hxdesign.spec.settings import with_what_gives_way
from hxdesign.tubes.catalogue import NAMES, load_tube
from hxdesign.tubes.inside import Inside
from hxdesign.units.display import Display
from hxdesign.units.fields import read_price
from hxdesign.web.fields import Field, fields_of, in_groups, kind_of_spec
from hxdesign.web.folder import Folder, data_of
from hxdesign.web.problems import Event, placed
from hxdesign.web.requests import Entry, Request, Work
from hxdesign.web.tube_edits import copy_of_built_in, edited_tube, shown_points
from hxdesign.web.tube_fields import tube_fields
from hxdesign.web.tubes import definition_of, fitted_tubes, own_price, stated_price, tube_names, tube_rows
from hxdesign.web.values import currency_in, default_text, shown, typed_value, with_unit
from hxdesign.web.wording import in_page_words

AnyWork = TypeVar("AnyWork", bound=Work)


@cache
def groups_of(kind: str) -> dict[str, list[Field]]:
    """The fields of the form for a tube or for this kind of spec, by the title of their group."""
    fields = tube_fields() if kind == "tube" else fields_of(kind)
    return in_groups({key: field._replace(help=in_page_words(field.help, fields)) for key, field in fields.items()})


def form_events(folder: Folder, request: Request) -> Iterator[Event]:
    """The spec's form or its problems, then the work with the entries in it, and then the tubes."""
    display = Display(request.units)
    work, refused = _with_entries(folder, _as_a_spec(request))
    with folder.reading(work):
        try:
            read_bytes(folder.resolved(work.name), MAX_BYTES)
            work = work.model_copy(update={"text": edited(work.text, work.name, request.changes)})
            yield {"form": _spec_form(folder, work, display)}
        except InputError as error:
            yield {"problems": placed(error, work)}
        yield {"work": work.model_dump(include={"name", "text", "files", "prices"}), "refused": refused}
        yield {"tubes": list(tube_rows(work, folder, display)), "tube": _tube_form(folder, work, display)}


def _as_a_spec(request: Request) -> Request:
    """A result that was saved as JSON is opened as the spec that gave it."""
    data = data_of(request.text)
    if "schema" not in data or not isinstance(data.get("spec"), dict):
        return request
    text = dump_document(data["spec"], "The spec of a saved result.")
    return request.model_copy(update={"name": f"{Path(request.name).stem}.yaml", "text": text})


def _with_entries(folder: Folder, request: Request) -> tuple[Request, list[Event]]:
    """The request with its entries made. Each that cannot be is returned by its place, so that the page keeps it."""
    work = request
    refused = []
    for place, entry in enumerate(request.entries):
        try:
            work = _in_a_tube(work, entry) if entry.tube else _in_the_spec(folder, work, entry)
        except InputError as error:
            at_its_field = InputError(*(replace(each, field=entry.key, file="", line=None) for each in error.problems))
            refused.append({"place": place, "problems": placed(at_its_field, work, entry.tube)})
    return work, refused


def _in_a_tube(work: AnyWork, entry: Entry) -> AnyWork:
    if entry.key == "price":
        price = with_unit(entry.value, entry.unit)
        if price:
            read_price(price, {})
        stated = [each for each in fitted_tubes(work) if each.tube == entry.tube and each.price]
        text = with_values(work.text, work.name, {f"{each.section}.price": price or None for each in stated})
        return _with_price(work.model_copy(update={"text": text}), entry.tube, price)
    if entry.tube not in work.files:
        raise refuse("this tube cannot be changed", "press Copy, and change the copy")
    text = edited_tube(work.files[entry.tube], entry)
    return work.model_copy(update={"files": work.files | {entry.tube: text}})


def _with_price(work: AnyWork, tube: str, price: str) -> AnyWork:
    """The work with a tube's own price: in its file if that is open, and otherwise in the page's list."""
    prices = {other: each for other, each in work.prices.items() if other != tube}
    if tube in work.files and data_of(work.files[tube]):
        text = with_value(work.files[tube], "price", price or None)
        return work.model_copy(update={"files": work.files | {tube: text}, "prices": prices})
    return work.model_copy(update={"prices": prices | {tube: price} if price else prices})


def _in_the_spec(folder: Folder, work: AnyWork, entry: Entry) -> AnyWork:
    field = fields_of(kind_of_spec(data_of(work.text))).get(entry.key)
    value = typed_value(entry.value, entry.unit, field) if field else parse_value(entry.value)
    changed = work.model_copy(update={"text": with_values(work.text, work.name, {entry.key: value})})
    now = {each.section: each.tube for each in fitted_tubes(changed)}
    was = {each.section: each for each in fitted_tubes(work)}
    for section in was.keys() | now.keys():
        old, new = was.get(section), now.get(section)
        if old and old.tube == new:
            continue
        # What the spec said of the old tube alone leaves with it, as it does in a comparison.
        leaving = list(OF_ITS_OWN_TUBE) if old else []
        if new and _has_a_bore_of_its_own(folder, changed, new):
            leaving.append("inside")
        text = changed.text
        for name in leaving:
            if value_at(data_of(text), f"{section}.{name}") is not None:
                text = with_value(text, f"{section}.{name}", None)
        changed = changed.model_copy(update={"text": text})
        # Each tube keeps its price. The new one may have been given its own in the other vessel.
        for tube in filter(None, (old and old.tube, new)):
            if price := stated_price(tube, work):
                changed = _with_price(changed, tube, price)
    return changed


def _has_a_bore_of_its_own(folder: Folder, work: Work, tube: str) -> bool:
    """A tube file that describes its bore keeps it, as it does in a comparison."""
    with folder.reading(work):
        definition = definition_of(tube, work, folder)
    return tube not in NAMES and definition is not None and definition.inside != Inside()


def edited(text: str, name: str, changes: Mapping[str, str]) -> str:
    """The spec's text with changes that are typed as `--set` takes them. An empty value removes its key."""
    return with_values(text, name, {key: parse_value(value) for key, value in changes.items()})


def with_values(text: str, name: str, values: Mapping[str, Any]) -> str:
    """The spec's text with these values, and without the keys that they replace."""
    if not values:
        return text
    data = parse_document(text, name).data
    for key, value in with_what_gives_way(data, expand(model_of(data), values)).items():
        text = with_key(text, key, value)
    return text


def with_key(text: str, key: str, value: Any) -> str:
    """The spec's text with one key set. A tube that is given by its name alone first becomes a section, to take it."""
    side, own = by_side(key)
    if own.startswith("tube."):
        tube = value_at(parse_document(text, "").data, f"{side}tube")
        if isinstance(tube, str):
            text = with_value(text, f"{side}tube", tube_by_name(tube))
    return with_value(text, key, value)


def _spec_form(folder: Folder, work: Work, display: Display) -> Event:
    # A text with no data is read again for its fault.
    data = data_of(work.text) or parse_document(work.text, work.name).data
    kind = kind_of_spec(data)
    fields = fields_of(kind)
    currency = currency_in(data)
    values = {key: shown(value_at(data, key), field, display, currency) for key, field in fields.items()}
    defaults = {key: field.default for key, field in fields.items()}
    for fitted in fitted_tubes(work):
        section = fitted.section
        tube = definition_of(fitted.tube, work, folder)
        if tube:
            own = {"outer_diameter": tube.outer_diameter, "material": tube.material, "inside": tube.inside.label}
            defaults |= {f"{section}.{name}": value for name, value in own.items()}
        if value_at(data, f"{section}.file"):
            defaults[f"{section}.type"] = fitted.written
        if not fitted.price and (price := own_price(fitted.tube, tube, work)):
            key = f"{section}.price"
            defaults[key], unit = shown(price, fields[key], display, currency)
            values[key] = "", unit
    texts = {key: display.render(default_text(value, fields[key].kind, display)) for key, value in defaults.items()}
    return {"text": work.text, "kind": kind, "values": values, "defaults": texts}


@cache
def _built_in_texts(name: str) -> tuple[str, str]:
    """A built-in tube's file, and the file that a copy of it starts from."""
    return load_tube(name).to_yaml(), copy_of_built_in(name)


@lru_cache(maxsize=16)
def _priced(text: str, price: str) -> str:
    return with_value(text, "price", price) if price and data_of(text) else text


def _tube_texts(folder: Folder, work: Work, tube: str) -> tuple[str, str]:
    if tube in NAMES:
        return _built_in_texts(tube)
    text = work.files[tube] if tube in work.files else decode(folder.on_disk(tube) or b"", tube)
    return text, text


def _tube_form(folder: Folder, work: Request, display: Display) -> Event | None:
    """The form of the tube that is selected, with its file and the file that a copy of it starts from."""
    tube = work.tube
    if tube not in tube_names(work):
        return None
    text, copy = _tube_texts(folder, work, tube)
    price = stated_price(tube, work) or own_price(tube, None, work)
    text = _priced(text, price)
    data = data_of(text)
    currency = currency_in(data_of(work.text))
    values = {}
    for key, field in tube_fields().items():
        if key.endswith(".points"):
            values[key] = shown_points(value_at(data, key.removesuffix(".points")), display)
        else:
            values[key] = shown(value_at(data, key), field, display, currency)
    defaults = {key: default_text(field.default, field.kind, display) for key, field in tube_fields().items()}
    return {"name": tube, "text": text, "copy": copy, "kind": "tube", "values": values, "defaults": defaults}
