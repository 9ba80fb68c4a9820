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
    """No file outside the folder can be read meanwhile. The `opened` ones are read from memory."""
    token = _confinement.set((folder.resolve(), {path.resolve(): data for path, data in opened.items()}))
    try:
        yield
    finally:
        _confinement.reset(token)


def _opened(path: Path) -> bytes | None:
    """Raises InputError for a file that may not be read."""
    if (confinement := _confinement.get()) is None:
        return None
    (folder, opened), real = confinement, path_of(path).resolve()
    if real in opened:
        return opened[real]
    if not real.is_relative_to(folder) and real.parent != _BUILT_IN:
        fix = "open it with the Open button, or start the workbench in a folder that holds it"
        raise refuse("is outside the folder in which the workbench was started", fix, file=str(path))
    if not real.is_file():  # reading a pipe would never end
        raise refuse("cannot be read (no such file)", "check the path, or open it with the Open button", file=str(path))
    return None


def read_bytes(path: Path, limit: int) -> bytes:
    """The file's content, refused past `limit` bytes."""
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
    """Changes when the file does, so that what was read from it can be kept until then."""
    if (data := _opened(path)) is not None:
        return 0, hash(data), len(data)
    status = path.stat() if path_of(path).is_file() else None
    return (status.st_ino, status.st_mtime_ns, status.st_size) if status else None


def decode(data: bytes, name: str) -> str:
    """Text with \\n line ends, from UTF-8, UTF-16, UTF-32 or Windows-1252."""
    encodings = [encoding for mark, encoding in _MARKS if data.startswith(mark)][:1]
    if not encodings and data[:400].count(0) > len(data[:400]) / 4:
        encodings = ["utf-16-le" if data[1:400:2].count(0) > data[:400:2].count(0) else "utf-16-be"]
    for encoding in encodings or ["utf-8", "cp1252"]:
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            return text.replace("\ufeff", "").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
    raise refuse("is not text in UTF-8, UTF-16 or Windows-1252", "save it as UTF-8 text", file=name)
