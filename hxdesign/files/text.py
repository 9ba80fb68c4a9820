"""Reading a file within a limit, and decoding it."""

import codecs
import contextlib
from collections.abc import Iterator, Mapping
from contextvars import ContextVar
from pathlib import Path

from hxdesign._arguments import path_of
from hxdesign.errors import refuse

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


_BUILT_IN = Path(__file__).resolve().parents[1] / "tubes" / "data"
_confinement: ContextVar[tuple[Path, Mapping[Path, bytes]] | None] = ContextVar("confinement", default=None)


@contextlib.contextmanager
def confined_to(folder: Path, opened: Mapping[Path, bytes]) -> Iterator[None]:
    """Let no file outside the folder be read meanwhile. The `opened` files are read from memory."""
    token = _confinement.set((folder.resolve(), {path.resolve(): data for path, data in opened.items()}))
    try:
        yield
    finally:
        _confinement.reset(token)


def _opened(path: Path) -> bytes | None:
    """Give the content of a file that is held in memory, or None if it is on disk.

    It raises InputError for a file that `confined_to` does not allow.
    """
    if (confinement := _confinement.get()) is None:
        return None
    folder, opened = confinement
    real = path_of(path).resolve()
    # A built-in tube is read once and then kept for everyone, so no opened file may stand in for it.
    if real in opened and real.parent != _BUILT_IN:
        return opened[real]
    if not real.is_relative_to(folder) and real.parent != _BUILT_IN:
        fix = "open it with the Open button and give its name alone, or start the workbench in a folder that holds it"
        raise refuse("is outside the folder in which the workbench was started", fix, file=str(path))
    if not real.is_file():  # reading a pipe would never end
        raise refuse("cannot be read (no such file)", "check the path, or open it with the Open button", file=str(path))
    return None


def read_bytes(path: Path, limit: int) -> bytes:
    """Read a file, and refuse it if it has more than `limit` bytes."""
    try:
        if (data := _opened(path)) is None:
            with path_of(path).open("rb") as stream:
                data = stream.read(limit + 1)
    except OSError as error:
        raise refuse(f"cannot be read ({error.strerror})", "check the path", file=str(path)) from None
    if len(data) > limit:
        raise refuse(f"is over the limit of {limit / 1e6:g} MB", "check that it is the right file", file=str(path))
    return data


def revision_of(path: Path) -> tuple[int, int, int] | None:
    """Give a value that changes when the file does, so that what was read from it can be kept until then."""
    if (data := _opened(path)) is not None:
        return 0, hash(data), len(data)
    status = path.stat() if path_of(path).is_file() else None
    return (status.st_ino, status.st_mtime_ns, status.st_size) if status else None


def _likely_encodings(data: bytes) -> list[str]:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return [encoding]
    # UTF-16 that has no mark shows itself by the zero byte of each Latin letter.
    head = data[:400]
    if head.count(0) > len(head) / 4:
        zeros_come_second = head[1::2].count(0) > head[::2].count(0)
        return ["utf-16-le" if zeros_come_second else "utf-16-be"]
    return ["utf-8", "cp1252"]


def decode(data: bytes, name: str) -> str:
    """Decode UTF-8, UTF-16, UTF-32 or Windows-1252, and give every line the same ending."""
    for encoding in _likely_encodings(data):
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            return text.replace("\ufeff", "").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
    raise refuse("is not text in UTF-8, UTF-16 or Windows-1252", "save it as UTF-8 text", file=name)
