"""GeoJSON, with the `crs` member of its older edition."""

import json
import re
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from prpp.model.errors import InputError
from prpp.model.limits import MAX_CELLS, MAX_NESTING, MAX_POINTS, MAX_ROWS
from prpp.sources.layers.features import Features, Request, too_many_points
from prpp.sources.tables.table import too_large
from prpp.sources.tables.text import decode, read_bytes

_STRING = re.compile(rb'"(?:[^"\\]++|\\.)*+"?', re.DOTALL)
_NOT_BRACKETS = bytes(set(range(256)) - set(b"[]{}"))


def read_geojson(path: Path, request: Request) -> Features:
    """Read a collection, a list of features, one feature or one geometry."""
    data = read_bytes(path)
    if data.count(b"[") > MAX_POINTS + 2 * MAX_ROWS:
        raise too_many_points(request.name)
    if data.count(b"{") > 3 * MAX_ROWS + 3 or data.count(b",") > MAX_CELLS + 3 * MAX_POINTS:
        raise too_large(request.name)
    text, notes = decode(data, request.name, request.encoding)
    if _depth(text) > MAX_NESTING:
        raise request.too_deep()
    try:
        content = json.loads(text, strict=False)
    except ValueError as error:
        raise request.damaged(f"at line {getattr(error, 'lineno', 1)}") from None

    top = content if isinstance(content, dict) else {"features": content}
    features = top.get("features", [top])
    if not isinstance(features, list) or not ("type" in top or content is features):
        raise InputError(f"'{request.name}' is JSON, but not GeoJSON. Export the layer as GeoJSON.")
    if len(features) > MAX_ROWS:
        raise too_large(request.name)
    features = [_members(feature) for feature in features]
    return Features(
        shapes=[_shape(feature.get("geometry", feature)) for feature in features],
        records=[_record(feature) for feature in features],
        crs=_crs(top.get("crs")),
        notes=notes,
    )


def _depth(text: str) -> int:
    brackets = _STRING.sub(b"", text.encode(errors="replace")).translate(None, _NOT_BRACKETS)
    steps = np.where(np.isin(np.frombuffer(brackets, np.uint8), list(b"[{")), 1, -1)
    return int(steps.cumsum().max(initial=0))


def _members(value: Any) -> dict[str, Any]:
    return value if isinstance(value, dict) else {}


def _record(feature: dict[str, Any]) -> dict[str, Any]:
    record = {
        key: ", ".join(map(str, value)) if isinstance(value, list) else value
        for key, value in _members(feature.get("properties")).items()
    }
    if "id" in feature and "id" not in map(str.lower, record):
        record["id"] = feature["id"]
    return record


def _crs(member: Any) -> str | None:
    if not member:
        return None
    properties = _members(_members(member).get("properties"))
    return str(properties.get("name") or properties.get("code") or member)


def _shape(geometry: Any) -> Any:
    try:
        kind = geometry["type"].lower()
        if kind == "geometrycollection":
            return shapely.GeometryCollection([_shape(part) for part in geometry["geometries"]])
        if kind.startswith("multi"):
            parts = [_simple(kind.removeprefix("multi"), c) for c in geometry["coordinates"]]
            return shapely.GeometryCollection(parts)
        return _simple(kind, geometry["coordinates"])
    except (ArithmeticError, AttributeError, LookupError, TypeError, ValueError):
        return None
    except shapely.errors.ShapelyError:
        return None


def _simple(kind: str, coordinates: Any) -> Any:
    if kind == "polygon":
        outer, *holes = map(_positions, coordinates)
        return shapely.Polygon(outer, holes)
    if kind == "linestring":
        return shapely.linestrings(_positions(coordinates))
    return shapely.points(_positions([coordinates])[0]) if kind == "point" else None


def _positions(coordinates: Any) -> Any:
    rows = [(p[0], p[1], (p[2] or 0) if len(p) > 2 else 0) for p in coordinates]
    positions = np.array(rows, float)
    if positions.ndim != 2 or not np.isfinite(positions).all():
        raise ValueError("not positions")
    return positions
