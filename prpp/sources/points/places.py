"""Where each row of a file of points lies, whichever way round its coordinates are written."""

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import shapely

from prpp.model.arrays import Bools, Floats
from prpp.model.errors import InputError
from prpp.model.town.network import Network
from prpp.sources.layers import Layer
from prpp.sources.layers.crs import SWAPPED_NOTE, to_degrees
from prpp.sources.tables.columns import Columns, by_heading, share
from prpp.sources.tables.numbers import parse_number
from prpp.sources.tables.table import Table, row_list

PLACE_ROLES = {"position": "Latitude and longitude in one cell"}
TOWN_MARGIN_M = 1000.0  # a point this far outside the streets' bounds still counts as in town

_DEGREES = r"[-+−]?\d{1,3}[.,]\d{3,}"
_GRID = re.compile(r"[-+−]?(?:\d{4,}|\d{1,3}(?:[ .,]\d{3})+(?=[.,]))(?:[.,]\d+)?")
_PAIR = re.compile(rf"(?:.*[(\[])?\s*({_DEGREES})\s*[,;/ ]\s*({_DEGREES})\s*[)\]]?")
_COMPASS = re.compile(
    r"([NSEW]?)\s*([\d.,]+)\s*°?\s*(?:([\d.,]+)\s*['′’]\s*)?(?:([\d.,]+)\s*(?:\"|″|”|'')\s*)?([NSEW]?)"
)
_MOST_CELLS = 0.8  # the share of a column's cells that must look like coordinates


class Places(NamedTuple):
    """The rows' places."""

    points: Floats  # longitude and latitude, or NaN for a row with a fault
    faults: dict[int, ValueError]  # by the row's position
    notes: tuple[str, ...]

    def text(self, position: int) -> str:
        """A row's place as messages give it."""
        lon, lat = self.points[position]
        return "" if position in self.faults else f"{lat:.6f}, {lon:.6f}"


def guess_place(table: Table, crs: str | None = None) -> Columns:
    """The columns of coordinates, by their headings or else by their cells.

    Many files have a national grid beside degrees. The degrees are taken unless a `crs` is named.
    """
    if isinstance(table, Layer):
        return {}
    columns = by_heading(table, ("latitude", "longitude")) | {"position": None}
    north, east = columns["latitude"], columns["longitude"]
    if north and east and (crs or share(table, north, _GRID.fullmatch) < _MOST_CELLS):
        return columns

    def holding(pattern: re.Pattern[str]) -> list[str]:
        return [c for c in table.columns[:200] if share(table, c, pattern.fullmatch) >= _MOST_CELLS]

    degrees = holding(re.compile(_DEGREES))
    if len(degrees) > 1:
        headed = by_heading(replace(table, columns=tuple(degrees)), ("latitude", "longitude"))
        if all(headed.values()):
            return columns | headed
    if len(degrees) == 2:
        return columns | {"latitude": degrees[0], "longitude": degrees[1]}
    if pairs := holding(_PAIR):
        return {"latitude": None, "longitude": None, "position": pairs[0]}
    return columns


def read_places(table: Table, columns: Columns, crs: str | None, network: Network) -> Places:
    """Each row's place. A row that lies in town only with its coordinates swapped is turned."""
    if isinstance(table, Layer):
        points, faults = _middles(table)
        turned = points[:, ::-1]
    else:
        given, faults = _coordinates(table, columns)
        turned = _in_degrees_if_possible(given[:, ::-1], crs, table.name)
        try:
            points = _in_degrees(given, crs, table.name)
        except InputError:
            if not _in_town(network, turned).any():
                raise
            points = np.full_like(given, np.nan)
    swapped = _in_town(network, turned) & ~_in_town(network, points)
    notes: tuple[str, ...] = ()
    if swapped.any() and not _in_town(network, points).any():
        points, notes = turned, (SWAPPED_NOTE,)
    elif swapped.any():
        points = np.where(swapped[:, None], turned, points)
        rows = row_list([table.row_numbers[at] for at in np.flatnonzero(swapped).tolist()])
        notes = (f"{rows}: latitude and longitude are swapped, and are read the other way round.",)
    lost = np.flatnonzero(np.isnan(points[:, 0])).tolist()
    return Places(points, dict.fromkeys(lost, ValueError("it is not on Earth")) | faults, notes)


def facing_town(layer: Layer, network: Network) -> Layer:
    """The layer, turned if it reaches the town only with latitude and longitude swapped."""
    town = shapely.box(*network.node_points.min(axis=0), *network.node_points.max(axis=0))
    turned = shapely.transform(layer.shapes, lambda xy: xy[:, ::-1])
    as_given, swapped = (
        shapely.intersects(shapely.envelope(shapes), town).any()
        for shapes in (layer.shapes, turned)
    )
    if as_given or not swapped:
        return layer
    return replace(layer, shapes=turned, notes=(*layer.notes, SWAPPED_NOTE))


def _in_town(network: Network, points: Floats) -> Bools:
    junctions, metres = network.to_metres(network.node_points), network.to_metres(points)
    low, high = junctions.min(axis=0) - TOWN_MARGIN_M, junctions.max(axis=0) + TOWN_MARGIN_M
    return np.asarray(((metres >= low) & (metres <= high)).all(axis=1))


def _middles(layer: Layer) -> tuple[Floats, dict[int, ValueError]]:
    """A building's outline counts as the point in its middle."""
    if layer.shape == "line":
        raise InputError(f"'{layer.name}' holds lines. Choose a layer of addresses or bins.")
    points, rows = shapely.get_coordinates(shapely.centroid(layer.shapes), return_index=True)
    places = np.full((len(layer), 2), np.nan)
    places[rows] = points
    lost = np.flatnonzero(np.isnan(places[:, 0])).tolist()
    return places, dict.fromkeys(lost, ValueError("its place is missing or broken"))


def _coordinates(table: Table, columns: Columns) -> tuple[Floats, dict[int, ValueError]]:
    """Each row's east and north as the file has them."""
    if columns["latitude"] and columns["longitude"]:
        east, north = table.cells(columns["longitude"]), table.cells(columns["latitude"])
        pairs = list(zip(east, north, strict=True))
    elif columns["position"]:
        cells = table.cells(columns["position"])
        pairs = [(both[2], both[1]) if (both := _PAIR.fullmatch(c)) else (c, "") for c in cells]
    else:
        raise InputError(
            f"'{table.name}' has no columns that are known to hold coordinates. Head them "
            f"'latitude' and 'longitude', or choose them. {table.column_list()}"
        )
    given, faults = np.full((len(table), 2), np.nan), {}
    for at, pair in enumerate(pairs):
        try:
            given[at] = [_coordinate(cell) for cell in pair]
        except ValueError as error:
            faults[at] = ValueError(f"in its coordinates, {error}")
    return given, faults


def _coordinate(cell: str) -> float:
    """A number, or degrees such as 42°22'23"N."""
    angle = _COMPASS.fullmatch(cell.lstrip("-"))
    if not angle:
        return _number(cell)
    degrees = sum(_number(part or "0") / 60**n for n, part in enumerate(angle.groups()[1:4]))
    return -degrees if cell[0] == "-" or angle[1] + angle[5] in ("S", "W") else degrees


def _number(cell: str) -> float:
    # No coordinate is a whole number of thousands below a million: 42,373 has decimals.
    return parse_number(cell, "," if "," in cell else ".")


def _in_degrees(given: Floats, crs: str | None, name: str) -> Floats:
    points = given.copy()
    placed = np.isfinite(points[:, 0])
    off = placed & ~(np.abs(points) <= (180, 90)).all(axis=1)
    if off.sum() < placed.sum() / 2:  # slips of the pen, not another system
        points[off], placed = np.nan, placed & ~off
    points[placed] = to_degrees(points[placed], None, crs, name)
    return points


def _in_degrees_if_possible(given: Floats, crs: str | None, name: str) -> Floats:
    try:
        return _in_degrees(given, crs, name)
    except InputError:
        return np.where((np.abs(given) <= (180, 90)).all(axis=1, keepdims=True), given, np.nan)
