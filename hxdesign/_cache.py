"""What CoolProp and pint answered, kept on disk so that their slow imports are paid once.

A cache that is missing, damaged or unwritable only costs time.
"""

from __future__ import annotations

import contextlib
import hashlib
import io
import os
from collections.abc import Callable
from functools import cache
from importlib.metadata import version
from pathlib import Path

import numpy as np
import platformdirs

from hxdesign._arrays import Array
from hxdesign._atomic import write_atomically
from hxdesign._progress import report
from hxdesign.errors import InputError

# Raise this whenever a table's content or layout changes.
LAYOUT = 6
# A file starts with a SHA-256 digest of its key and its content, which shows up any damage.
_DIGEST_BYTES = 32
Tables = dict[str, Array]


@cache
def version_of(library: str) -> str:
    return version(library)


def folder(library: str) -> Path:
    root = os.environ.get("HXDESIGN_CACHE") or platformdirs.user_cache_dir("hxdesign", appauthor=False)
    return Path(root) / f"{library.lower()}-{version_of(library)}-layout-{LAYOUT}"


def cached(library: str, key: str, build: Callable[[], Tables]) -> Tables:
    """Read the tables that are stored under `key`, or else `build` and store them."""
    path = folder(library) / f"{hashlib.sha256(key.encode()).hexdigest()[:20]}.table"
    with contextlib.suppress(OSError):
        stored = path.read_bytes()
        digest = stored[:_DIGEST_BYTES]
        content = stored[_DIGEST_BYTES:]
        if hashlib.sha256(key.encode() + content).digest() == digest:
            with np.load(io.BytesIO(content), allow_pickle=False) as archive:
                return dict(archive)
    report(f"Asking {library}, once")
    tables = build()
    report("Working")
    stream = io.BytesIO()
    np.savez(stream, **tables)  # type: ignore[arg-type]
    with contextlib.suppress(OSError, InputError):
        path.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(path, hashlib.sha256(key.encode() + stream.getvalue()).digest() + stream.getvalue())
    return tables
