"""Turning a file's coordinates into longitude and latitude."""

import re
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray
from pyproj import CRS, Transformer
from pyproj.exceptions import ProjError

from prpp.model.arrays import Floats
from prpp.model.errors import InputError
from prpp.model.wording import remedy

SWAPPED_NOTE = "Latitude and longitude are swapped in the file, and are read the other way round."
_CODE = re.compile(r"(?:.*\b(EPSG|ESRI)\b.*?\D)?(\d{4,6})", re.IGNORECASE)
_OWN_CODE = re.compile(r'(?:AUTHORITY|ID)\["(EPSG|ESRI)",\s*"?(\d{4,6})"?\]\s*\]$')
# The ways in which a definition can make PROJ open a grid or a file of settings.
_NAMES_FILES = re.compile(r'FILE\s*[\[(]|EXTENSION|GEOIDMODEL|REMARK|"PROJ[ -]|=', re.IGNORECASE)


def to_degrees(points: Floats, own: str | None, given: str | None, name: str) -> Floats:
    """Longitude and latitude of (east, north) points.

    The system `given` by the user counts where the file's `own` is missing or does not work. With
    no system of their own, points that can be degrees are.
    """
    try:
        return _transform(points, own, name)
    except InputError:
        if not given:
            raise
    return _transform(points, given, name)


def shapes_in_degrees(
    shapes: NDArray[Any], own: str | None, given: str | None, name: str
) -> tuple[NDArray[Any], tuple[str, ...]]:
    """Shapes in longitude, latitude and height, and a note if they had the latitude first."""
    swapped = _are_swapped_degrees(shapely.get_coordinates(shapes), own or given)

    def place(xyz: Floats) -> Floats:
        east_north = xyz[:, 1::-1] if swapped else xyz[:, :2]
        return np.column_stack([to_degrees(east_north, own, given, name), xyz[:, 2:]])

    placed = shapely.transform(shapely.force_3d(shapes), place, include_z=True)
    return placed, (SWAPPED_NOTE,) if swapped else ()


def _are_swapped_degrees(points: Floats, crs: str | None) -> bool:
    """Whether some points can be degrees only with their latitude first."""
    first, second = np.abs(points).T
    fit = len(points) > 0 and (first <= 90).all() and ((second > 90) & (second <= 180)).all()
    try:
        return bool(fit) and (not crs or _system(crs.strip()).is_geographic)
    except (ProjError, ValueError):
        return False


def _remedy() -> str:
    how = remedy(
        app="such as EPSG:2249, under 'Coordinate system'", command="--crs EPSG:2249, for example"
    )
    return f"Name its coordinate system ({how}), or export it as WGS 84."


def _transform(points: Floats, crs: str | None, name: str) -> Floats:
    places = points
    if crs:
        try:
            transformer = Transformer.from_crs(_system(crs.strip()), 4326, always_xy=True)
            places = np.column_stack(transformer.transform(*points.T.tolist()))
        except (ProjError, ValueError):
            raise InputError(
                f"The coordinate system of '{name}' ({crs[:60]}) is unknown, or refers to other "
                f"files or addresses. {_remedy()}"
            ) from None
    off = ~(np.abs(places) <= (360, 90)).all(axis=1)
    if off.any():
        x, y = points[off][0]
        cause = (
            "do not fit the coordinate system that is named for it"
            if crs
            else "are not longitude and latitude, and it names no coordinate system (CRS)"
        )
        raise InputError(
            f"'{name}' has coordinates such as {x:.10g}, {y:.10g} that {cause}. {_remedy()}"
        )
    return places - np.outer(np.round(places[:, 0] / 360), (360, 0))


def _system(text: str) -> CRS:
    """A system from a code or from self-contained WKT. PROJ would take much more, even paths."""
    if text.upper().replace(" ", "").endswith(("CRS84", "CRS84H", "WGS84")):
        return CRS.from_epsg(4326)
    if code := (len(text) < 100 and _CODE.fullmatch(text)) or _OWN_CODE.search(text):
        system = CRS.from_authority((code[1] or "EPSG").upper(), code[2])
    elif re.match(r"[A-Za-z_]+\[", text) and not _NAMES_FILES.search(text):
        system = CRS.from_wkt(text)
    else:
        raise ValueError(text)
    if not (system.is_geographic or system.is_projected):
        raise ValueError(text)
    return system
