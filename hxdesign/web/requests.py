"""What the page sends. A request holds all the state that its answer depends on, so the server remembers none."""

from __future__ import annotations

from typing import Annotated, Literal

from pydantic import BaseModel, Field

LETTERS = "ABCD"
MOST_PINS = len(LETTERS)
MOST_ITEMS = 50
Short = Annotated[str, Field(max_length=1000)]
# A name may not include a folder, so that a file that was opened cannot stand in for any file on the disk.
FileName = Annotated[str, Field(pattern=r"^[^/\\\x00-\x1f]{1,200}$")]
Texts = Annotated[dict[Short, Short], Field(max_length=MOST_ITEMS)]


class Work(BaseModel):
    """A spec, with everything else that decides its figures."""

    text: str
    name: FileName = "spec.yaml"
    files: Annotated[dict[FileName, str], Field(max_length=MOST_ITEMS)] = {}
    """The tube files and tables that were opened in the browser."""
    disk: Annotated[dict[Short, str], Field(max_length=MOST_ITEMS)] = {}
    """The files that the spec names on the disk, as they were when an answer was made."""
    prices: Texts = {}
    """The prices of tubes whose files the page cannot change, such as the built-in ones."""
    conditions: Texts = {}


class Pin(Work):
    letter: Literal["", "A", "B", "C", "D"] = ""
    title: Short = ""
    view: Literal["design", "run"] = "design"


class Entry(BaseModel):
    """What was typed into one field."""

    key: Short
    value: Annotated[str, Field(max_length=20_000)]
    unit: Short = ""
    """The unit that stood beside the field."""
    tube: Short = ""
    """The tube that the field belongs to. It is empty for a field of the spec."""


class Request(Work):
    units: Literal["si", "ip"] = "si"
    view: Literal["design", "run", "pins", "tubes", "compare", "part-load", "map", "sweep"] = "design"
    changes: Texts = {}
    """Keys to set in the spec, as `--set` takes them."""
    entries: Annotated[list[Entry], Field(max_length=10 * MOST_ITEMS)] = []
    pins: Annotated[list[Pin], Field(max_length=MOST_PINS)] = []
    tube: Short = ""
    """The tube that is selected in the list."""
    tubes: Texts = {}
    """The tubes that are ticked. Each may have a price, which then comes before any other."""
    options: Texts = {}
    download: Short = ""

    def pinned(self) -> list[Pin]:
        """The pins, each with a letter. One that brings no files of its own has those of the request."""
        pins = []
        for letter, pin in zip(LETTERS, self.pins, strict=False):
            files = pin.files if "files" in pin.model_fields_set else self.files
            pins.append(pin.model_copy(update={"letter": pin.letter or letter, "files": files}))
        return pins
