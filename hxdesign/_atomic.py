"""Writing a file so that a failure leaves the old one whole."""

import os
import secrets
import shutil
from pathlib import Path

from hxdesign._arguments import path_of
from hxdesign.errors import refuse


def write_atomically(path: Path, content: bytes | str) -> None:
    """Replace the file whole or not at all."""
    data = content.encode("utf-8", "backslashreplace") if isinstance(content, str) else content
    target = path_of(path).resolve()
    if target.exists() and not target.is_file():
        raise refuse("is not a regular file", "name a file to write", file=str(path))
    scratch = target.with_name(f".hxdesign-{secrets.token_hex(6)}.tmp")
    try:
        try:
            with scratch.open("xb") as stream:
                stream.write(data)
                stream.flush()
                os.fsync(stream.fileno())
            if target.exists():
                shutil.copymode(target, scratch)
            scratch.replace(target)
        finally:
            scratch.unlink(missing_ok=True)
    except OSError as error:
        raise refuse(
            f"cannot be written ({error.strerror})",
            "check that the folder exists and that no other program holds the file",
            file=str(path),
        ) from None
