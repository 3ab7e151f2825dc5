"""Turning a file's coordinates into longitude and latitude."""

import re

import numpy as np
from pyproj import CRS, Transformer
from pyproj.exceptions import ProjError

from prpp.model.arrays import Floats
from prpp.model.errors import InputError

_REMEDY = "Name its coordinate system (--crs EPSG:2249, for example), or export it as WGS 84."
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


def _transform(points: Floats, crs: str | None, name: str) -> Floats:
    places = points
    if crs:
        try:
            transformer = Transformer.from_crs(_system(crs.strip()), 4326, always_xy=True)
            places = np.column_stack(transformer.transform(*points.T.tolist()))
        except (ProjError, ValueError):
            raise InputError(
                f"The coordinate system of '{name}' ({crs[:60]}) is unknown, or refers to other "
                f"files or addresses. {_REMEDY}"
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
            f"'{name}' has coordinates such as {x:.10g}, {y:.10g} that {cause}. {_REMEDY}"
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
