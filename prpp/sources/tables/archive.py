"""Opening users' zip files, Excel workbooks among them, within the limits."""

import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from prpp.model.errors import InputError
from prpp.model.limits import MAX_UNPACKED_BYTES, MAX_ZIP_MEMBERS

# Python unpacks these in bounded pieces, and never past the size that the zip declares.
_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
_FAULTS = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, OSError, ValueError)


def first_bytes(path: Path) -> bytes:
    """Enough of a file to tell its kind."""
    with path.open("rb") as file:
        return file.read(1024)


def is_zip(path: Path) -> bool:
    """Whether a file starts like a zip, whatever its name."""
    return first_bytes(path).startswith((b"PK\x03\x04", b"PK\x05\x06"))


@contextmanager
def open_zip(path: Path, limit: int = MAX_UNPACKED_BYTES) -> Iterator[zipfile.ZipFile]:
    """Open a zip that unpacks to at most `limit` bytes; damage met while reading is reported."""
    try:
        with zipfile.ZipFile(path) as archive:
            _check(archive.infolist(), path.name, limit)
            yield archive
    except _FAULTS:
        raise InputError(
            f"'{path.name}' is cut off or damaged. Save or download it again."
        ) from None


def _check(members: list[zipfile.ZipInfo], name: str, limit: int) -> None:
    if len(members) > MAX_ZIP_MEMBERS:
        raise InputError(
            f"'{name}' holds {len(members):,} files, and the limit is {MAX_ZIP_MEMBERS:,}. "
            "Zip only the files that are needed."
        )
    if (size := sum(member.file_size for member in members)) > limit:
        raise InputError(
            f"'{name}' unpacks to {size / 1e6:,.0f} MB, and the limit is {limit / 1e6:,.0f} MB. "
            "Cut it down to the town."
        )
    if any(member.flag_bits & 1 or member.compress_type not in _METHODS for member in members):
        raise InputError(
            f"'{name}' has a password or an unusual kind of compression. Save it again as an "
            "ordinary zip with no password."
        )
