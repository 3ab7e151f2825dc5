"""A look through an OSM file before osmium gets it: its format, its size, and if it is whole."""

import bz2
import gzip
import io
import zlib
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import IO, Any, NamedTuple
from xml.parsers import expat

from prpp.model.errors import InputError
from prpp.model.limits import MAX_NESTING, MAX_UNPACKED_BYTES

_CHUNK = 1 << 20
_PACKINGS: dict[bytes, tuple[str, Callable[..., Any]]] = {
    b"\x1f\x8b": ("osm.gz", gzip.open),
    b"BZ": ("osm.bz2", bz2.open),
}
_LARGEST_BLOCK = 32 << 20
# Field numbers of the PBF format: in a blob's header, a blob, a block and a block's texts.
_KIND, _BLOB_SIZE = 1, 3
_RAW, _RAW_SIZE, _ZLIB = 1, 2, 3
_STRING_TABLE = 1
_TEXT = 1


class Screened(NamedTuple):
    """What osmium needs to be told about a file."""

    form: str
    deleted: set[tuple[str, int]]  # elements that an editor has marked, as ("w", id)


def screen(path: Path) -> Screened:
    """Refuse a file that is of another kind, cut off, or past a limit."""
    try:
        with path.open("rb") as file:
            start = file.read(32)
            if b"OSMHeader" in start:
                _screen_pbf(path, file)
                return Screened("pbf", set())
        form, opener = _PACKINGS.get(start[:2], ("osm", open))
        with opener(path, "rb") as file:
            _screen_size(path, file)
            file.seek(0)
            return Screened(form, _screen_xml(path, file))
    except (OSError, EOFError, zlib.error, expat.ExpatError, LookupError, ValueError) as error:
        raise damaged(path, str(error)) from None


def damaged(path: Path, detail: str) -> InputError:
    """The error for a file that starts as OSM data and then goes wrong."""
    return InputError(
        f"'{path.name}' is damaged or cut off ({detail[:120]}). Download or save it again."
    )


def _not_osm(path: Path) -> InputError:
    return InputError(
        f"'{path.name}' does not hold OpenStreetMap data. Use an .osm, .osm.gz, .osm.bz2 or "
        ".osm.pbf file, such as one exported from openstreetmap.org."
    )


def _require_unpacked(path: Path, size: int) -> None:
    if size > MAX_UNPACKED_BYTES:
        raise InputError(
            f"'{path.name}' unpacks to more than {MAX_UNPACKED_BYTES / 1e6:,.0f} MB, which is the "
            "limit. Cut it down to the town."
        )


def _chunks(file: IO[bytes]) -> Iterator[bytes]:
    return iter(partial(file.read, _CHUNK), b"")


def _screen_size(path: Path, file: IO[bytes]) -> None:
    size = 0
    for chunk in _chunks(file):
        size += len(chunk)
        _require_unpacked(path, size)


def _screen_xml(path: Path, file: IO[bytes]) -> set[tuple[str, int]]:
    deleted = set()
    depth, is_osm = 0, False

    def enter(name: str, attributes: dict[str, str]) -> None:
        nonlocal depth, is_osm
        depth += 1
        if depth == 1 and not (is_osm := name == "osm"):
            raise _not_osm(path)
        if depth > MAX_NESTING:
            raise damaged(path, f"it nests more than {MAX_NESTING} deep, which is the limit")
        if name == "remark":
            raise damaged(path, "the server that made it left a remark in place of some data")
        if depth == 2 and attributes.get("action") == "delete":
            deleted.add((name[0], int(attributes["id"])))

    def leave(name: str) -> None:
        nonlocal depth
        depth -= 1

    def refuse(*declaration: object) -> None:
        raise _not_osm(path)

    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler = enter, leave
    parser.EntityDeclHandler = refuse
    try:
        for count, chunk in enumerate(_chunks(file)):
            parser.Parse(chunk)
            if count * _CHUNK - parser.CurrentByteIndex > 4 * _CHUNK:
                raise damaged(path, "an element does not end")
        parser.Parse(b"", True)
    except expat.ExpatError:
        if not is_osm:
            raise _not_osm(path) from None
        raise
    return deleted


def _screen_pbf(path: Path, file: IO[bytes]) -> None:
    """Add up the sizes that the blocks declare, which osmium enforces, and check their texts."""
    unpacked = 0
    for _, blob in _blobs(file):
        unpacked += blob.numbers.get(_RAW_SIZE, 0) + sum(map(len, blob.strings[_RAW]))
        _require_unpacked(path, unpacked)
    for kind, blob in _blobs(file):
        if not blob.strings[_RAW] and not blob.strings[_ZLIB]:
            raise damaged(path, "a block is not packed with zlib")
        size = min(blob.numbers.get(_RAW_SIZE) or 1, _LARGEST_BLOCK)
        blocks = [zlib.decompressobj().decompress(data, size) for data in blob.strings[_ZLIB]]
        if kind != [b"OSMHeader"] and any(map(_has_null_in_text, blocks + blob.strings[_RAW])):
            raise damaged(path, "a text holds a null character")


def _has_null_in_text(block: bytes) -> bool:
    """Such a text makes osmium read past the end of a tag, which ends the whole process."""
    tables = _message(block).strings[_STRING_TABLE]
    # A table starts with the empty text, and as a rule has no other null byte to look into.
    suspect = (table for table in tables if b"\0" in table.removeprefix(b"\n\0"))
    return any(b"\0" in text for table in suspect for text in _message(table).strings[_TEXT])


class _Message(NamedTuple):
    """A protocol buffer, by field number."""

    numbers: dict[int, int]
    strings: defaultdict[int, list[bytes]]


def _blobs(file: IO[bytes]) -> Iterator[tuple[list[bytes], _Message]]:
    file.seek(0)
    while length := file.read(4):
        header = _message(_exactly(file, int.from_bytes(length, "big")))
        yield header.strings[_KIND], _message(_exactly(file, header.numbers.get(_BLOB_SIZE, 0)))


def _message(content: bytes) -> _Message:
    message, stream = _Message({}, defaultdict(list)), io.BytesIO(content)
    while stream.tell() < len(content):
        field, wire_type = divmod(_varint(stream), 8)
        if wire_type == 0:
            message.numbers[field] = _varint(stream)
        elif wire_type == 2:
            message.strings[field].append(_exactly(stream, _varint(stream)))
        else:
            raise ValueError("a block has a field of an unknown type")
    return message


def _varint(file: IO[bytes]) -> int:
    value = 0
    for shift in range(0, 70, 7):
        (byte,) = _exactly(file, 1)
        value |= (byte & 127) << shift
        if byte < 128:
            return value
    raise ValueError("a number is too long")


def _exactly(file: IO[bytes], size: int) -> bytes:
    if size > _LARGEST_BLOCK or len(content := file.read(size)) < size:
        raise EOFError("it ends within a block")
    return content
