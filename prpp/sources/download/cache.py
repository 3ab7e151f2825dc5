"""Replies kept on disk: whole ones, and the parts of a download that has not finished.

The cache only saves time, so a file that cannot be written or read is passed over.
"""

import gzip
import hashlib
import json
import zlib
from contextlib import suppress
from datetime import date
from pathlib import Path
from typing import Any

from prpp.model.errors import InputError
from prpp.model.files import home, write_atomically

# Parts of different ages may not fit together, so a part from before yesterday is fetched again.
PART_DAYS = 1
_FORMAT = 1

Request = dict[str, Any]


def saved_on(request: Request) -> date | None:
    """The day on which a request's whole reply was kept, if it was."""
    return _day(_path(request))


def recall(request: Request) -> Any:
    """A request's whole reply, or None."""
    return _read(_path(request))


def keep(request: Request, reply: Any) -> None:
    """Keep a request's whole reply."""
    _write(_path(request), reply)


def recall_part(request: Request, number: int) -> list[Any] | None:
    """A recent part of a request's reply, or None."""
    path = _path(request, f".part{number}")
    day = _day(path)
    part = _read(path) if day and (date.today() - day).days <= PART_DAYS else None
    return part if isinstance(part, list) else None


def keep_part(request: Request, number: int, part: list[Any]) -> None:
    """Keep one part of a request's reply."""
    _write(_path(request, f".part{number}"), part)


def parts(request: Request) -> list[Path]:
    """The files of the parts that are kept for a request."""
    pattern = _path(request, ".part*")
    try:
        return list(pattern.parent.glob(pattern.name))
    except OSError:
        return []


def drop_parts(request: Request) -> None:
    """Forget the parts of a request's reply."""
    for path in parts(request):
        with suppress(OSError):
            path.unlink()


def _path(request: Request, part: str = "") -> Path:
    key = hashlib.sha256(json.dumps([_FORMAT, request]).encode()).hexdigest()
    return home("cache") / f"{key[:32]}{part}.json.gz"


def _day(path: Path) -> date | None:
    try:
        return date.fromtimestamp(path.stat().st_mtime)
    except OSError:
        return None


def _read(path: Path) -> Any:
    try:
        return json.loads(gzip.decompress(path.read_bytes()))
    except (OSError, EOFError, zlib.error, ValueError):
        return None


def _write(path: Path, content: Any) -> None:
    with suppress(OSError, InputError):
        path.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(path, gzip.compress(json.dumps(content).encode(), compresslevel=3))
