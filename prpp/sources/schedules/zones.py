"""Zones that give a frequency or days to the streets inside them."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import shapely

from prpp.model.arrays import Ints
from prpp.model.calendar import Calendar
from prpp.model.errors import InputError, listing
from prpp.model.network import Network
from prpp.sources.layers import Layer
from prpp.sources.points.nearest import street_lines
from prpp.sources.schedules.preview import BAD, MATCHED, UNMATCHED, Preview, new_row
from prpp.sources.schedules.rows import (
    SERVICE_ROLES,
    Service,
    parse_service,
    read_services,
    service_notes,
)
from prpp.sources.schedules.weekdays import DayReader
from prpp.sources.tables.columns import Columns, by_content, by_heading, with_service
from prpp.sources.tables.table import Table
from prpp.sources.tables.text import fold

_BORDER_M = 5.0  # borders are drawn along streets, give or take this much
_SAMPLES = np.linspace(0.1, 0.9, 5)  # the points of a street that decide its zone


def guess_zones(table: Table) -> Columns:
    """The likeliest columns for a zone's name and its service."""
    service = with_service(table, {})  # from any column, since a zone may be named after its day
    label = by_heading(table, ["label"])["label"] or by_content(table, service, _has_letters, 0.9)
    return {"label": label} | service


def read_zones(
    layer: Layer,
    network: Network,
    week: Calendar,
    columns: Columns,
    labels: Mapping[str, str],
    pin: bool,
) -> Preview:
    """Match zones to streets. Zones with nothing to say mark their unmarked streets once."""
    names = layer.cells(columns["label"])
    known = tuple(sorted(set(names) - {""}))
    silent = not labels and not any(columns[role] for role in SERVICE_ROLES)
    given = _label_services({"all": "1"} if silent else labels, known, layer.name, week)
    services = [
        given.get(fold(name)) or own or given.get("all")
        for name, own in zip(names, read_services(layer, columns, week), strict=True)
    ]
    polygons, owners = layer.pieces()
    asks = np.array([isinstance(service, Service) for service in services])[owners]
    streets = _streets_by_zone(network, polygons[asks], owners[asks])
    drawn = set(owners.tolist())

    rows = []
    for zone, (number, name) in enumerate(zip(layer.row_numbers, names, strict=True)):
        row = new_row(number, name, week, services[zone])
        if row.status == MATCHED and zone not in drawn:
            row = row._replace(status=BAD, remark="its outline is missing or broken")
        elif row.status == MATCHED and zone not in streets:
            row = row._replace(status=UNMATCHED, remark="no street of the town lies in it")
        rows.append(row._replace(streets=tuple(streets.get(zone, ()))))

    notes = [*layer.notes, *service_notes(layer, [row.service for row in rows], week)]
    if spare := [label for label in labels if fold(label) not in {"all", *map(fold, known)}]:
        notes.append(f"No zone is called {', '.join(spare[:40])}.")
    if silent:
        notes.append(
            f"'{layer.name}' gives its zones no frequency or days, so their streets keep the "
            "frequency that they have, and unmarked ones get 1. To change that, give each zone "
            f"its days or frequency (--label {known[0] if known else 'all'}=Mon), or all the "
            f"same (--label all=2). Its zones are: {', '.join(known[:40]) or 'unnamed'}."
        )
    if outside := network.collectable.sum() - len(set().union(*streets.values())):
        notes.append(f"Streets that no zone gives service, and that keep their marks: {outside:,}.")
    return Preview(
        name=layer.name,
        network=network,
        columns=columns,
        rows=tuple(rows),
        notes=tuple(notes),
        labels=known,
        pin=pin,
        keep_marked=silent,
    )


def _has_letters(cell: str) -> bool:
    return any(character.isalpha() for character in cell)


def _label_services(
    labels: Mapping[str, str], known: tuple[str, ...], name: str, week: Calendar
) -> dict[str, Service]:
    texts = {label: str(text).strip() for label, text in labels.items() if str(text).strip()}
    if texts and not {"all", *map(fold, known)} & set(map(fold, texts)):
        raise InputError(
            f"'{name}' has no zone '{next(iter(texts))}'. Use 'all', choose another column for "
            f"the zones' names, or use one of: {', '.join(known[:40])}."
        )
    read_days = DayReader(texts.values())
    services, problems = {}, []
    for label, text in texts.items():
        try:
            services[fold(label)] = parse_service(text, week, read_days)
        except ValueError as error:
            problems.append(f"{label}: {error}.")
    if problems:
        raise InputError(f"Correct what is given for these zones:\n{listing(problems)}")
    return services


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
