"""Addresses or bins, snapped to streets as households or waste."""

from collections.abc import Mapping

import numpy as np
import shapely

from prpp.model.arrays import Bools, Floats
from prpp.model.calendar import Calendar
from prpp.model.errors import InputError
from prpp.model.files import AnyPath
from prpp.model.network import Network
from prpp.sources.layers import Layer
from prpp.sources.layers.crs import to_degrees
from prpp.sources.points.amounts import read_amounts
from prpp.sources.points.nearest import nearest_streets
from prpp.sources.schedules.preview import BAD, MATCHED, UNMATCHED, Preview, new_row
from prpp.sources.tables.columns import Columns, by_heading, corrected, guess_amounts
from prpp.sources.tables.inputs import open_input
from prpp.sources.tables.numbers import parse_number
from prpp.sources.tables.table import Table


def guess_points(table: Table) -> Columns:
    """The likeliest columns for a point's place and its waste."""
    place = () if isinstance(table, Layer) else ("latitude", "longitude")
    return by_heading(table, place) | guess_amounts(table)


def read_points(
    source: AnyPath | Table,
    network: Network,
    *,
    columns: Mapping[str, str | None] | None = None,
    where: Mapping[str, str] | None = None,
    crs: str | None = None,
    among: Bools | None = None,
    within_m: float = 100.0,
    kg_each: float | None = None,
) -> Preview:
    """Give each point to the nearest street `among` some, if one lies `within_m` of it.

    A point with no amount of its own counts as one household, or as `kg_each` a week.
    """
    if not within_m > 0 or not 0 <= (kg_each or 0) < np.inf:
        raise InputError("The distance to a street and the waste per point must be above 0.")
    table = source if isinstance(source, Table) else open_input(source, crs=crs)
    chosen = corrected(table, guess_points(table), columns)
    table = table.where(where)
    places, faults = (
        _layer_places(table) if isinstance(table, Layer) else _places(table, chosen, crs)
    )
    among = network.collectable if among is None else among & network.collectable
    placed = np.isfinite(places[:, 0])
    nearest = np.full(len(table), -1)
    nearest[placed] = nearest_streets(network, places[placed], among, within_m)

    far = f"it lies more than {within_m:g} m from any street to be served"
    if (nearest < 0).all() and (
        nearest_streets(network, places[placed, ::-1], among, within_m) >= 0
    ).any():
        far += "; latitude and longitude look swapped"
    households, waste = (read_amounts(table, chosen[role]) for role in ("households", "waste_kg"))
    rows, week = [], Calendar()
    for at, (number, street) in enumerate(zip(table.row_numbers, nearest.tolist(), strict=True)):
        amounts = households[at], waste[at]
        if amounts == (None, None):
            amounts = (1.0, None) if kg_each is None else (None, kg_each)
        text = f"{places[at, 1]:.6f}, {places[at, 0]:.6f}" if placed[at] else ""
        row = new_row(number, text, week, faults.get(at), *amounts)
        if row.status != BAD:
            found = (MATCHED, (street,), "") if street >= 0 else (UNMATCHED, (), far)
            row = row._replace(status=found[0], streets=found[1], remark=found[2])
        rows.append(row)
    return Preview(
        name=table.name, network=network, columns=chosen, rows=tuple(rows), notes=table.notes
    )


def _layer_places(layer: Layer) -> tuple[Floats, dict[int, ValueError]]:
    """A building's outline counts as the point in its middle."""
    if layer.shape == "line":
        raise InputError(f"'{layer.name}' holds lines. Choose a layer of addresses or bins.")
    points, rows = shapely.get_coordinates(shapely.centroid(layer.shapes), return_index=True)
    places = np.full((len(layer), 2), np.nan)
    places[rows] = points
    lost = np.flatnonzero(np.isnan(places[:, 0])).tolist()
    return places, dict.fromkeys(lost, ValueError("its place is missing or broken"))


def _places(
    table: Table, columns: Columns, crs: str | None
) -> tuple[Floats, dict[int, ValueError]]:
    if not (columns["latitude"] and columns["longitude"]):
        raise InputError(
            f"'{table.name}' has no columns that are known to hold coordinates. Head them "
            f"'latitude' and 'longitude', or choose them. {table.column_list()}"
        )
    places, faults = np.full((len(table), 2), np.nan), {}
    pairs = zip(table.cells(columns["longitude"]), table.cells(columns["latitude"]), strict=True)
    for at, cells in enumerate(pairs):
        try:
            # No coordinate is a whole number of thousands below a million: 42,373 has decimals.
            places[at] = [parse_number(c, "," if "," in c else ".") for c in cells]
        except ValueError as error:
            faults[at] = ValueError(f"in its coordinates, {error}")
    placed = np.isfinite(places[:, 0])
    off = placed & ~(np.abs(places) <= (180, 90)).all(axis=1)
    if off.sum() < placed.sum() / 2:  # slips of the pen, not another system
        faults |= dict.fromkeys(np.flatnonzero(off).tolist(), ValueError("it is not on Earth"))
        places[off], placed = np.nan, placed & ~off
    places[placed] = to_degrees(places[placed], None, crs, table.name)
    return places, faults
