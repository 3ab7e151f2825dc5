"""Addresses or bins, snapped to streets as households or waste."""

from collections.abc import Mapping

import numpy as np

from prpp.model.arrays import Bools
from prpp.model.errors import InputError
from prpp.model.files import AnyPath
from prpp.model.service.ranges import RANGES
from prpp.model.service.settings import Settings
from prpp.model.town.network import Network
from prpp.model.wording import remedy
from prpp.sources.points.addresses import (
    ADDRESS_ROLES,
    AddressPreview,
    guess_address,
    read_addresses,
)
from prpp.sources.points.amounts import read_amounts
from prpp.sources.points.bins import BIN_ROLES, Bins, guess_bins, read_bins
from prpp.sources.points.kinds import guess_stream, unused_notes
from prpp.sources.points.nearest import nearest_streets
from prpp.sources.points.places import PLACE_ROLES, guess_place, read_places
from prpp.sources.schedules.rows import BAD, MATCHED, UNMATCHED, new_row
from prpp.sources.tables.columns import Columns, corrected, guess_amounts
from prpp.sources.tables.inputs import open_input
from prpp.sources.tables.table import Table

# What the app calls the roles that only points have.
POINT_ROLES = PLACE_ROLES | BIN_ROLES | ADDRESS_ROLES

Amount = float | ValueError | None


def guess_points(table: Table, crs: str | None = None) -> Columns:
    """The likeliest columns for a point's place and its waste."""
    columns = guess_place(table, crs) | guess_amounts(table)
    columns |= guess_bins(table, columns)
    return columns | guess_address(table, columns)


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
    settings: Settings | None = None,
) -> AddressPreview:
    """Give each point to the nearest street `among` some, if one lies `within_m` of it.

    A bin with a volume fills once a week, at the settings' `kg_per_litre`. A point with no amount
    of its own counts as one household, or as `kg_each` a week.
    """
    if not within_m > 0 or not 0 <= (kg_each or 0) < np.inf:
        raise InputError("The distance to a street and the waste per point must be above 0.")
    settings = settings or Settings()
    table = source if isinstance(source, Table) else open_input(source, crs=crs)
    chosen = corrected(table, guess_points(table, crs), columns)
    table = table.where(where)
    places = read_places(table, chosen, crs, network)
    among = network.collectable if among is None else among & network.collectable
    nearest = nearest_streets(network, places.points, among, within_m)

    households, waste = (read_amounts(table, chosen[role]) for role in ("households", "waste_kg"))
    bins, bin_notes = read_bins(table, chosen)
    far = f"it lies more than {within_m:g} m from any street to be served"
    rows, litres, calendar = [], 0.0, settings.calendar
    for at, (number, street) in enumerate(zip(table.row_numbers, nearest.tolist(), strict=True)):
        *amounts, own_litres = _amounts(households[at], waste[at], bins[at], kg_each, settings)
        row = new_row(number, places.text(at), calendar, places.faults.get(at), *amounts)
        if row.status != BAD and street < 0:
            row = row._replace(status=UNMATCHED, remark=far)
        elif row.status != BAD:
            row, litres = row._replace(status=MATCHED, streets=(street,)), litres + own_litres
        rows.append(row)

    served = {street for row in rows for street in row.streets}
    notes = (
        *table.notes,
        *places.notes,
        *bin_notes,
        _density_note(litres, settings),
        _mixed_note(table, chosen),
        *unused_notes(table, chosen, [guess_stream(table, chosen)]),
        _kept_note(int(among.sum()) - len(served), settings),
    )
    return AddressPreview(
        addresses=read_addresses(table, chosen, places.points, network),
        name=table.name,
        network=network,
        columns=chosen,
        rows=tuple(rows),
        notes=tuple(filter(None, notes)),
    )


def _amounts(
    households: Amount,
    waste_kg: Amount,
    bins: Bins | ValueError,
    kg_each: float | None,
    settings: Settings,
) -> tuple[Amount, Amount, float]:
    """A row's households, its kilograms a week, and the litres from which those were found."""
    if waste_kg is not None:
        return households, waste_kg, 0.0
    if isinstance(bins, ValueError):
        return households, bins, 0.0
    if bins.litres is not None:
        litres = bins.litres * bins.number
        return households, litres * settings.kg_per_litre, litres
    if households is not None:
        return households, None, 0.0
    return (bins.number, None, 0.0) if kg_each is None else (None, kg_each * bins.number, 0.0)


def _setting(name: str, value: str) -> str:
    return remedy(app=f"'{RANGES[name][0]}' in the settings", command=f"--set {name}={value}")


def _density_note(litres: float, settings: Settings) -> str:
    if not litres:
        return ""
    return (
        f"The bins hold {litres:,.0f} litres. Filled once a week at {settings.kg_per_litre:g} kg a "
        f"litre, that is {litres * settings.kg_per_litre:,.0f} kg. For another density, read the "
        f"file with {_setting('kg_per_litre', 'KG')}."
    )


def _mixed_note(table: Table, columns: Columns) -> str:
    column = guess_stream(table, columns)
    kinds = sorted(set(table.cells(column)) - {""})
    if len(kinds) < 2:
        return ""
    how = remedy(
        app=f"keep only the rows of one '{column}'", command=f'add --where "{column}={kinds[0]}"'
    )
    return (
        f"All kinds under '{column}' are added together: {', '.join(kinds[:8])}. To plan one, "
        f"{how}. To plan each, read the file as containers."
    )


def _kept_note(streets: int, settings: Settings) -> str:
    if not streets:
        return ""
    if settings.waste_from == "households":
        usual = f"{settings.kg_per_household:g} kg a week for each home on the map."
    else:
        usual = f"{settings.kg_per_km:,g} kg a week for each kilometre."
        usual += f" Change that with {_setting('kg_per_km', '0')}." * bool(settings.kg_per_km)
    return f"Streets with no point: {streets:,}. They keep their own figure, or else {usual}"
