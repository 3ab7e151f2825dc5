"""Tables that hold each row's shape in a cell, as WKT or as GeoJSON."""

import json
import re
import warnings
from dataclasses import replace
from typing import Any

import numpy as np
import shapely

from prpp.model.errors import InputError
from prpp.model.limits import MAX_NESTING, MAX_POINTS
from prpp.sources.layers import Layer
from prpp.sources.layers.crs import shapes_in_degrees
from prpp.sources.layers.features import SHAPES, too_many_points
from prpp.sources.tables.columns import by_content, by_heading
from prpp.sources.tables.table import Table

_WKT = re.compile(
    r"(?:SRID=(\d{1,6});)?((?:MULTI)?(?:POINT|LINESTRING|POLYGON)|GEOMETRYCOLLECTION)\b[\sZM]*\(",
    re.IGNORECASE,
)
_GEOJSON = re.compile(r'\{.*"coordinates"')


def with_shapes(table: Table, shape: str | None, crs: str | None) -> Table:
    """The table as a layer, if one of its columns holds shapes. That column is taken out."""
    column = by_content(table, {}, lambda cell: _WKT.match(cell) or _GEOJSON.match(cell), 0.5)
    if column is None:
        return table
    cells = [" ".join(cell.split()) for cell in table.cells(column)]
    if sum(cell.count(",") for cell in cells) > 2 * MAX_POINTS:
        raise too_many_points(table.name)
    shapes = np.fromiter(map(_shape, cells), object, len(cells))
    points, rows = shapely.get_coordinates(shapes, return_index=True)
    shapes[rows[~np.isfinite(points).all(axis=1)]] = None
    dimensions = shapely.get_dimensions(shapes)
    if (dimensions < 0).all():
        raise InputError(
            f"No shape under '{column}' in '{table.name}' can be read. Export the file again."
        )
    own = next((f"EPSG:{found[1]}" for c in cells if (found := _WKT.match(c)) and found[1]), None)

    try:
        shapes, notes = shapes_in_degrees(shapes, own, crs, table.name)
    except InputError as error:
        if crs or shape or not by_heading(table, ["street"])["street"]:
            raise
        return replace(
            table, notes=(*table.notes, f"The shapes under '{column}' are not used. {error}")
        )
    at = table.columns.index(column)
    return Layer(
        name=table.name,
        columns=table.columns[:at] + table.columns[at + 1 :],
        rows=[[*row[:at], *row[at + 1 :]] for row in table.rows],
        row_numbers=table.row_numbers,
        notes=(*table.notes, f"The rows' shapes are taken from '{column}'.", *notes),
        parts=table.parts,
        usual_decimal=table.usual_decimal,
        has_header=table.has_header,
        shapes=shapes,
        shape=shape or SHAPES[np.bincount(dimensions[dimensions >= 0]).argmax()],
    )


def _shape(cell: str) -> Any:
    """A cell's shape, or None if it has none or a broken one."""
    depth = np.cumsum([1 if bracket in "([{" else -1 for bracket in re.findall(r"[][(){}]", cell)])
    if not len(depth) or depth.max() > MAX_NESTING:
        return None
    with warnings.catch_warnings(action="ignore"):  # about coordinates that are no numbers
        try:
            if found := _WKT.match(cell):
                shape = shapely.from_wkt(cell[found.start(2) :])
            else:
                shape = _from_geojson(json.loads(cell))
        except (shapely.errors.ShapelyError, ValueError, TypeError, LookupError, AttributeError):
            return None
    return None if shape is None or shape.is_empty else shape


def _from_geojson(member: Any) -> Any:
    if member["type"] == "FeatureCollection":
        parts = [_from_geojson(feature) for feature in member["features"]]
        return shapely.GeometryCollection([part for part in parts if part is not None])
    if member["type"] == "Feature":
        return member["geometry"] and _from_geojson(member["geometry"])
    return shapely.from_geojson(json.dumps(member))
