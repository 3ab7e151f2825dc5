"""Map layers: GeoJSON, GeoPackage, Shapefile and KML, bare or zipped.

A file's content decides its format, never its name. GeoJSON and KML can point at other files and
addresses, so they are parsed here and never reach GDAL; see `gdal` for the other two.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path, PurePosixPath
from shutil import copyfileobj
from tempfile import TemporaryDirectory
from typing import Any, Self

import numpy as np
import shapely
from numpy.typing import NDArray

from prpp.model.errors import InputError
from prpp.model.files import AnyPath, readable
from prpp.model.limits import MAX_CELLS, MAX_POINTS, MAX_ROWS
from prpp.model.wording import remedy
from prpp.sources.layers import gdal
from prpp.sources.layers.crs import shapes_in_degrees
from prpp.sources.layers.features import SHAPES, Features, Request, too_many_points
from prpp.sources.layers.geojson import read_geojson
from prpp.sources.layers.kml import read_kml
from prpp.sources.tables.archive import first_bytes, is_zip, open_zip
from prpp.sources.tables.table import (
    Table,
    cell_text,
    choose_parts,
    distinct,
    part_notes,
    too_large,
)
from prpp.sources.tables.text import fold

LAYER_SUFFIXES = (".geojson", ".json", ".gpkg", ".zip", ".shp", ".kml", ".kmz")


@dataclass(frozen=True, kw_only=True)
class Layer(Table):
    """A table whose rows lie on the map."""

    shapes: NDArray[Any]  # per row a shapely geometry in longitude and latitude, or None
    shape: str  # "point", "line" or "polygon": the kind that was asked for, or the commonest

    def take(self, positions: Sequence[int]) -> Self:
        return replace(super().take(positions), shapes=self.shapes[list(positions)])

    def pieces(self) -> tuple[NDArray[Any], NDArray[np.intp]]:
        """The single shapes of the layer's kind, and the position of each one's row."""
        pieces, rows = _single(self.shapes)
        wanted = shapely.get_dimensions(pieces) == SHAPES.index(self.shape)
        return pieces[wanted], rows[wanted]


def read_layer(
    path: AnyPath,
    *,
    shape: str | None = None,
    part: str | None = None,
    encoding: str | None = None,
    crs: str | None = None,
) -> Layer:
    """Read a layer, or from a file of several the `part` named or the first with a `shape`.

    `crs` is for a file whose own coordinate system is missing or does not work.
    """
    path = readable(path)
    request = Request(path.name, shape, part, encoding)
    try:
        with TemporaryDirectory(prefix="prpp-", ignore_cleanup_errors=True) as folder:
            read = _read_zip if is_zip(path) else _read_file
            return _layer(read(path, request, Path(folder)), request, crs)
    except OSError as error:
        raise InputError(
            f"'{path.name}' cannot be unpacked ({error.strerror}). Free some room on the disk."
        ) from None


def layer_format(path: Path) -> str | None:
    """The format that a file starts like, if it is a layer's."""
    start = first_bytes(path)
    if start.startswith(b"SQLite format 3\0"):
        return "geopackage"
    if start.startswith(gdal.SHAPEFILE_START):
        return "shapefile"
    text = start.replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n\x1e")
    if re.match(rb'(\[\s*)?\{\s*("|$)', text):
        return "geojson"
    return "kml" if re.match(rb"<[?!a-zA-Z]", text) else None


def _read_file(path: Path, request: Request, folder: Path) -> Features:
    form = layer_format(path)
    if request.part and form in ("geojson", "shapefile"):
        raise InputError(
            f"'{request.name}' holds a single layer, so '{request.part}' cannot be chosen from it. "
            f"Leave out {remedy(app='the choice of a layer', command='--sheet')}."
        )
    match form:
        case "geojson":
            return read_geojson(path, request)
        case "kml":
            return read_kml(path, request)
        case "geopackage":
            return gdal.read_geopackage(path, request, folder)
        case "shapefile":
            return gdal.read_shapefile(path, request, folder)
    raise InputError(
        f"'{request.name}' is not a map layer. Give GeoJSON, a GeoPackage, a zipped Shapefile "
        "or KML."
    )


def _read_zip(path: Path, request: Request, folder: Path) -> Features:
    with open_zip(path) as archive:
        members = {PurePosixPath(m.replace("\\", "/")): m for m in archive.namelist()}
        layers = {
            str(member.with_suffix("")): member
            for member in members
            if member.suffix.lower() in set(LAYER_SUFFIXES) - {".zip", ".kmz"}
            and not member.name.startswith("._")  # macOS adds these
        }
        if not layers:
            raise InputError(
                f"'{path.name}' holds no map layer. Zip a Shapefile's .shp, .shx, .dbf and .prj "
                "together, and not inside another zip."
            )
        names = list(layers)
        if len(names) > 1:
            names = choose_parts(names, request.part, path.name)
            starts = {name: archive.open(members[layers[name]]).read(100) for name in names}
            names = [n for n in names if gdal.shapefile_fits(starts[n], request.shape)] or names
            request = request._replace(part=None)
        elif request.part and fold(request.part) == fold(names[0]):
            request = request._replace(part=None)
        chosen = layers[names[0]]
        # The zip's own names are never used as paths.
        for member, stored in members.items():
            beside = member.suffix.lower() in gdal.SIDE_FILES
            if member == chosen or (beside and str(member.with_suffix("")) == names[0]):
                with (folder / f"unpacked{member.suffix.lower()}").open("wb") as copy:
                    copyfileobj(archive.open(stored), copy)
    unpacked = folder / f"unpacked{chosen.suffix.lower()}"
    if not unpacked.stat().st_size:
        raise request.damaged()
    features = _read_file(unpacked, request, folder)
    notes = (*features.notes, *part_notes(names[0], names))
    return features._replace(
        notes=notes, parts=tuple(layers) if len(layers) > 1 else features.parts
    )


def _single(shapes: NDArray[Any]) -> tuple[NDArray[Any], NDArray[np.intp]]:
    rows = np.arange(len(shapes))
    while True:
        shapes, parents = shapely.get_parts(shapes, return_index=True)
        rows = rows[parents]
        if not (shapely.get_type_id(shapes) > shapely.GeometryType.POLYGON).any():
            filled = ~shapely.is_empty(shapes)
            return shapes[filled], rows[filled]


def _layer(features: Features, request: Request, crs: str | None) -> Layer:
    name, count = request.name, len(features.shapes)
    headings = list(dict.fromkeys(key for record in features.records for key in record))
    if count > MAX_ROWS or count * len(headings) > MAX_CELLS:
        raise too_large(name)
    shapes = np.empty(count, object)
    shapes[:] = features.shapes
    if shapely.get_num_coordinates(shapes).sum() > MAX_POINTS:
        raise too_many_points(name)
    points, rows = shapely.get_coordinates(shapes, return_index=True)
    shapes[rows[~np.isfinite(points).all(axis=1)]] = None

    counts = np.bincount(shapely.get_dimensions(_single(shapes)[0]), minlength=len(SHAPES))
    commonest = SHAPES[len(SHAPES) - 1 - counts[::-1].argmax()]
    shape = request.shape or commonest
    if not counts[SHAPES.index(shape)]:
        found = f"{commonest}s and no {shape}s" if counts.any() else "nothing that lies on the map"
        raise InputError(
            " ".join([f"'{name}' holds {found}. Choose another layer.", *features.notes])
        )

    shapes, swap_notes = shapes_in_degrees(shapes, features.crs, crs, name)
    return Layer(
        name=name,
        columns=distinct(map(cell_text, headings)),
        rows=[[cell_text(record.get(key)) for key in headings] for record in features.records],
        row_numbers=range(1, count + 1),
        notes=(*features.notes, *swap_notes),
        parts=features.parts,
        shapes=shapes,
        shape=shape,
    )
