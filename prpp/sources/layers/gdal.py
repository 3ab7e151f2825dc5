"""GeoPackage and Shapefile, read by GDAL.

GDAL opens whatever a file turns out to be, and some formats name other files and addresses. So it
sees only copies, under our own names in an empty folder, that start with their format's binary
signature and have lost every part that could refer to anything else.
"""

import re
import sqlite3
import warnings
from contextlib import closing
from pathlib import Path
from shutil import copyfile
from typing import Any

import shapely

from prpp.model.errors import InputError
from prpp.model.limits import MAX_CELLS, MAX_POINTS, MAX_ROWS, MAX_TEXT_BYTES
from prpp.sources.layers.features import Features, Request, too_many_points
from prpp.sources.tables.archive import first_bytes
from prpp.sources.tables.table import choose_parts, part_notes, too_large
from prpp.sources.tables.text import decode, read_bytes

SHAPEFILE_START = b"\0\0\x27\x0a"
SIDE_FILES = (".shx", ".dbf", ".prj", ".cpg")

_SHAPEFILE_TYPES = {"point": (1, 8), "line": (3,), "polygon": (5,)}  # add 10 for Z, 20 for M
_TYPE_WORDS = {"point": ("POINT",), "line": ("LINE", "CURVE"), "polygon": ("POLYGON", "SURFACE")}
_MAX_SHAPE_BYTES = 32 * MAX_POINTS + 100 * MAX_ROWS


def shapefile_fits(start: bytes, shape: str | None) -> bool:
    """Whether a file that starts with these bytes may hold a kind of shape."""
    if shape is None or not start.startswith(SHAPEFILE_START) or len(start) < 36:
        return True
    return start[32] % 10 in _SHAPEFILE_TYPES[shape]


def read_shapefile(path: Path, request: Request, folder: Path) -> Features:
    """Read a .shp with the files of the same name beside it."""
    beside = {
        suffix: found
        for suffix in SIDE_FILES
        for found in (path.with_suffix(suffix.upper()), path.with_suffix(suffix))
        if found.is_file() and found.stat().st_size
    }
    if missing := [suffix for suffix in (".shx", ".dbf") if suffix not in beside]:
        raise InputError(
            f"'{request.name}' comes without its {' and '.join(missing)}. Zip the Shapefile's "
            ".shp, .shx, .dbf and .prj together."
        )
    size = path.stat().st_size
    if size > _MAX_SHAPE_BYTES:
        raise too_many_points(request.name)
    if beside[".shx"].stat().st_size > 100 + 8 * MAX_ROWS:
        raise too_large(request.name)
    if not _whole(first_bytes(path), size, read_bytes(beside[".shx"])):
        raise request.damaged()
    copyfile(path, folder / "layer.shp")
    for suffix in (".shx", ".dbf"):
        copyfile(beside[suffix], folder / f"layer{suffix}")

    # Latin-1 hands the bytes through, so that text is decoded like that of every other file.
    shapes, records = _read(folder / "layer.shp", request, encoding="ISO-8859-1")
    prj, cpg = (_side_text(beside.get(suffix), request) for suffix in (".prj", ".cpg"))
    records, notes = _recode(records, request, _code_page(cpg))
    return Features(shapes, records, prj, notes)


def _whole(header: bytes, size: int, index: bytes) -> bool:
    """Whether the records of a .shp are all there, and the index lists none of them twice."""
    words = sum(int.from_bytes(index[at : at + 4]) for at in range(104, len(index), 8))
    return 2 * max(int.from_bytes(header[24:28]), words) <= size


def _side_text(path: Path | None, request: Request) -> str | None:
    return decode(read_bytes(path), request.name).content.strip() if path else None


def _code_page(declared: str | None) -> str | None:
    """Python's name for a .cpg's code page. UTF-8 is often claimed wrongly, and shows itself."""
    word = (declared or "").upper().removeprefix("ANSI").removeprefix("OEM").strip()
    if word.startswith("8859"):
        return f"iso8859-{word[4:].lstrip('-')}"
    if not word or word.startswith(("UTF", "65001", "SYSTEM", "LDID")):
        return None
    return f"cp{word}" if word.isdigit() else word


def _recode(
    records: list[dict[str, Any]], request: Request, declared: str | None
) -> tuple[list[dict[str, Any]], tuple[str, ...]]:
    texts = (text for record in records for item in record.items() for text in item)
    foreign = sorted({text for text in texts if isinstance(text, str) and not text.isascii()})
    data = b"".join(
        re.sub(rb"[\0-\x1f]", b" ", t.encode("latin-1", "replace")) + b"\n" for t in foreign
    )
    decoded, notes = decode(data, request.name, request.encoding or declared)
    real = dict(zip(foreign, decoded.split("\n"), strict=False))
    return [{real.get(k, k): real.get(v, v) for k, v in r.items()} for r in records], notes


def read_geopackage(path: Path, request: Request, folder: Path) -> Features:
    """Read one of a GeoPackage's tables of features."""
    copy = folder / "layer.gpkg"
    copyfile(path, copy)
    try:
        _keep_plain_tables(copy)
        layers = _take_layers(copy, request)
    except (sqlite3.Error, UnicodeError):
        raise request.damaged("or is no GeoPackage") from None
    if not layers:
        raise InputError(
            f"'{request.name}' holds no layer of its own; views and virtual tables are not "
            "opened. Export the layer to a new GeoPackage."
        )
    names = choose_parts(list(layers), request.part, request.name)
    words = _TYPE_WORDS.get(request.shape or "", ())
    names = [name for name in names if any(word in layers[name][0] for word in words)] or names
    _require_small(copy, names[0], request)
    shapes, records = _read(copy, request, layer=names[0])
    crs = layers[names[0]][1]
    return Features(shapes, records, crs, part_notes(names[0], names), tuple(layers))


def _keep_plain_tables(copy: Path) -> None:
    """Remove the views, triggers and virtual tables, without running any of them."""
    with closing(sqlite3.connect(copy)) as database, database:
        database.execute("PRAGMA writable_schema = ON")
        database.execute("DELETE FROM sqlite_master WHERE sql NOT LIKE 'CREATE TABLE %'")
        database.execute(
            "DELETE FROM sqlite_master WHERE sql IS NULL AND tbl_name NOT IN "
            "(SELECT name FROM sqlite_master WHERE sql IS NOT NULL)"
        )


def _take_layers(copy: Path, request: Request) -> dict[str, tuple[str, str | None]]:
    """Each layer's kind of geometry and coordinate system; the copy is left with no systems."""
    with closing(sqlite3.connect(copy)) as database, database:
        if database.execute(
            "SELECT 1 FROM sqlite_master, pragma_table_xinfo(sqlite_master.name) WHERE hidden = 2"
        ).fetchone():
            raise InputError(
                f"'{request.name}' has columns that are computed on reading, which are not run. "
                "Export the layer to a new GeoPackage."
            )
        rows = database.execute(
            "SELECT table_name, geometry_type_name, organization, organization_coordsys_id, "
            "definition FROM gpkg_geometry_columns LEFT JOIN gpkg_spatial_ref_sys USING (srs_id) "
            "WHERE table_name IN (SELECT name FROM sqlite_master) ORDER BY table_name"
        ).fetchall()
        database.execute("DELETE FROM gpkg_spatial_ref_sys")
    return {str(name): (str(kind).upper(), _crs(*system)) for name, kind, *system in rows}


def _require_small(copy: Path, table: str, request: Request) -> None:
    """Measure row by row, since a column's default can make a small file read as a huge one."""
    quoted = table.replace('"', '""')
    size = 0
    with closing(sqlite3.connect(copy)) as database:
        database.text_factory = bytes
        try:
            for row in database.execute(f'SELECT * FROM "{quoted}"'):
                size += sum(len(value) if isinstance(value, bytes) else 4 for value in row)
                if size > MAX_TEXT_BYTES:
                    raise too_large(request.name)
        except (sqlite3.Error, UnicodeError):
            raise request.damaged() from None


def _crs(organization: Any, code: Any, definition: Any) -> str | None:
    if str(organization).upper() in ("EPSG", "ESRI"):
        return f"{organization}:{code}"
    return (
        definition
        if isinstance(definition, str) and "undefined" not in definition.lower()
        else None
    )


def _read(path: Path, request: Request, **options: Any) -> tuple[Any, list[dict[str, Any]]]:
    import pyogrio

    try:
        with warnings.catch_warnings(action="ignore"):
            info = pyogrio.read_info(path, force_feature_count=True, **options)
            if (
                max(info["features"] - MAX_ROWS, info["features"] * len(info["fields"]) - MAX_CELLS)
                > 0
            ):
                raise too_large(request.name)
            meta, _, geometry, columns = pyogrio.raw.read(path, datetime_as_string=True, **options)
            shapes = shapely.from_wkb(geometry, on_invalid="ignore")
        names, values = meta["fields"].tolist(), [column.tolist() for column in columns]
        rows = zip(*values, strict=True) if values else [()] * len(shapes)
        return list(shapes), [dict(zip(names, row, strict=True)) for row in rows]
    except InputError:
        raise
    except Exception:  # pyogrio raises many kinds, and their words name the temporary copy
        raise request.damaged() from None
