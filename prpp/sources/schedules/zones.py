"""Zones that give a frequency or days to the streets inside them."""

from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np
import shapely

from prpp.model.arrays import Ints
from prpp.model.errors import InputError
from prpp.model.service.calendar import Calendar
from prpp.model.town.network import Network
from prpp.model.wording import remedy
from prpp.sources.layers import Layer
from prpp.sources.points.nearest import street_lines
from prpp.sources.schedules.asks import Asked
from prpp.sources.schedules.choices import ALL, Choices, Listed
from prpp.sources.schedules.contents import Contents
from prpp.sources.schedules.guess import WHEN_ROLES
from prpp.sources.schedules.labels import label_column, require_readable
from prpp.sources.schedules.preview import Preview
from prpp.sources.schedules.rows import BAD, MATCHED, UNMATCHED, new_row
from prpp.sources.schedules.service import gives_service, read_service, with_service
from prpp.sources.tables.columns import Columns, by_content, by_heading, picked
from prpp.sources.tables.table import Table

_ROLES = ("label", *WHEN_ROLES, "stream")
_BORDER_M = 5.0  # borders are drawn along streets, give or take this much
_SAMPLES = np.linspace(0.1, 0.9, 5)  # the points of a street that decide its zone


def zone_columns(table: Table, choices: Choices) -> Columns:
    """The columns for a zone's name and its service: those chosen, or else the likeliest."""
    picks = picked(table, _ROLES, choices.columns)
    # Any column may hold the days, since a zone may be named after its day.
    service = with_service(Contents(table), {}, picks, choices)
    label = by_heading(table, ["label"])["label"] or by_content(table, service, _has_letters, 0.9)
    return {"label": label_column(table, choices.zones, label or service["round"])} | service


def read_listed(table: Table, calendar: Calendar, choices: Choices) -> Listed:
    """What a table gives each zone that it names. It is read as a schedule is."""
    choices = replace(choices, columns={}, labels={})
    columns = zone_columns(table, choices)
    if not (columns["label"] and gives_service(columns)):
        raise InputError(
            f"'{table.name}' needs a column 'zone' and a column 'days' or 'frequency'. "
            f"{table.column_list()}"
        )
    service = read_service(table, columns, calendar, choices, option="")
    zones: dict[str, Asked] = {}
    for name, asks in zip(table.cells(columns["label"]), service.rows, strict=True):
        earlier = zones.get(name, ())
        if isinstance(asks, ValueError) or isinstance(earlier, ValueError):
            zones[name] = earlier if isinstance(earlier, ValueError) else asks
            continue
        for one, other in product(earlier, asks):
            if one != other and (one.stream, one.side) == (other.stream, other.side):
                raise InputError(
                    f"'{table.name}' gives '{name}' both '{one.words(calendar)}' and "
                    f"'{other.words(calendar)}'. Keep one."
                )
        if asks:
            zones[name] = tuple(dict.fromkeys((*earlier, *asks)))
    require_readable(zones, f"'{table.name}' gives")
    read = ", ".join(dict.fromkeys(filter(None, columns.values())))
    notes = (f"In '{table.name}': {note}" for note in service.notes)
    return Listed(
        zones, service.streams, (*table.notes, f"Read from '{table.name}': {read}.", *notes)
    )


def read_zones(
    layer: Layer, network: Network, calendar: Calendar, columns: Columns, choices: Choices
) -> Preview:
    """Match zones to streets. Zones with nothing to say mark their unmarked streets once."""
    names = layer.cells(columns["label"])
    known = tuple(sorted(set(names) - {""}))
    silent = not choices.zones and not gives_service(columns)
    service = read_service(
        layer, columns, calendar, replace(choices, labels={ALL: "1"}) if silent else choices
    )
    polygons, owners = layer.pieces()
    # Zones of different streams lie over one another, and do not compete for a street.
    streams = [
        {ask.stream for ask in row} if isinstance(row, tuple) else set() for row in service.rows
    ]
    layers = (
        [{stream} for stream in service.streams] if columns["stream"] and service.streams else []
    )
    streets: dict[int, list[int]] = {}
    for wanted in layers or [set().union(*streams)]:
        asking = np.array([bool(own & wanted) for own in streams])[owners]
        streets |= _streets_by_zone(network, polygons[asking], owners[asking])
    drawn = set(owners.tolist())

    rows = []
    for zone, (number, name) in enumerate(zip(layer.row_numbers, names, strict=True)):
        row = new_row(number, name, calendar, service.rows[zone])
        if row.status == MATCHED and zone not in drawn:
            row = row._replace(status=BAD, remark="its outline is missing or broken")
        elif row.status == MATCHED and zone not in streets:
            row = row._replace(status=UNMATCHED, remark="no street of the town lies in it")
        rows.append(row._replace(streets=tuple(streets.get(zone, ()))))

    notes = [*layer.notes, *[_silent_note(layer.name, known)] * silent, *service.notes]
    if any(ask.side not in ("", "both") for row in rows for ask in row.asks):
        notes.append("Sides are not read for zones, so each street gets the days of both.")
    if outside := network.collectable.sum() - len(set().union(*streets.values())):
        notes.append(f"Streets that lie in no zone with service: {outside:,}.")
    return Preview(
        name=layer.name,
        network=network,
        columns=columns,
        rows=tuple(rows),
        notes=tuple(notes),
        labels=known,
        calendar=calendar,
        streams=service.streams,
        weeks_wanted=service.weeks_wanted,
        by_parity=service.by_parity,
        pin=choices.pin,
        keep_marked=silent,
    )


def _silent_note(name: str, zones: tuple[str, ...]) -> str:
    how = remedy(
        app="fill in 'Give the zones days or a frequency'",
        command=f"give each zone its days or frequency (--label {zones[0] if zones else ALL}=Mon), "
        f"or all the same (--label {ALL}=2)",
    )
    return (
        f"No column of '{name}' is known to hold a frequency or days, so its zones' streets keep "
        f"the frequency that they have, and unmarked ones get 1. To change that, {how}. Its zones "
        f"are: {', '.join(zones[:40]) or 'unnamed'}."
    )


def _has_letters(cell: str) -> bool:
    return any(character.isalpha() for character in cell)


def _streets_by_zone(network: Network, polygons: Any, owners: Ints) -> dict[int, list[int]]:
    """Each street goes to the zone that holds most of it, and to all that hold it well inside."""
    streets = np.flatnonzero(network.collectable)
    lines = street_lines(network)[streets]
    samples = shapely.line_interpolate_point(lines[:, None], _SAMPLES, normalized=True).ravel()
    tree = shapely.STRtree(samples)

    # Per sample, the best of: 1 near the zone, 2 inside it, 3 well inside.
    depth: dict[int, dict[int, int]] = {}
    for zone, polygon in zip(owners.tolist(), polygons, strict=True):
        area = shapely.make_valid(_in_metres(polygon, network), method="structure")
        if not len(tree.query(area.envelope.buffer(_BORDER_M))):
            continue
        depths = depth.setdefault(zone, {})
        for level, shape in enumerate((area.buffer(_BORDER_M), area, area.buffer(-_BORDER_M)), 1):
            for sample in tree.query(shape, predicate="intersects").tolist():
                depths[sample] = max(depths.get(sample, 0), level)

    covered = np.zeros(len(samples), bool)
    best, best_score = np.full(len(streets), -1), np.zeros(len(streets))
    within = {}
    for zone, depths in depth.items():
        at, level_at = np.fromiter(depths, np.int64), np.fromiter(depths.values(), np.int64)
        covered[at] = True
        touched, street = np.unique(at // len(_SAMPLES), return_inverse=True)
        score = np.bincount(street, 10 + level_at)
        better = score > best_score[touched]
        best[touched[better]], best_score[touched[better]] = zone, score[better]
        within[zone] = touched[np.bincount(street, level_at == 3) > len(_SAMPLES) / 2]
    best[covered.reshape(-1, len(_SAMPLES)).mean(axis=1) < 0.5] = -1
    found = {zone: np.union1d(deep, np.flatnonzero(best == zone)) for zone, deep in within.items()}
    return {zone: streets[held].tolist() for zone, held in found.items() if len(held)}


def _in_metres(polygon: Any, network: Network) -> Any:
    """A zone on the far side of the Earth must not be torn so that it spans the town."""
    flat = shapely.transform(polygon, network.to_metres)
    west, _, east, _ = flat.bounds
    half_turn = float(np.ptp(network.to_metres(np.add(network.centre, [[-90, 0], [90, 0]]))[:, 0]))
    return flat if east - west < half_turn else shapely.Polygon()
