"""A town's own street centrelines."""

import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np

from prpp.model.arrays import Bools, Ints
from prpp.model.errors import InputError, listing
from prpp.model.files import AnyPath
from prpp.model.limits import MAX_TRUCK_DAYS
from prpp.model.project import Project
from prpp.model.service.calendar import Calendar
from prpp.model.service.settings import Settings
from prpp.model.wording import remedy
from prpp.sources.layers import Layer
from prpp.sources.schedules.cells.flags import flag
from prpp.sources.schedules.lines import line_columns, mark_lines
from prpp.sources.streets.builder import Way, build, require_street_count
from prpp.sources.streets.gaps import gap_notes
from prpp.sources.streets.joining import join
from prpp.sources.streets.number_ranges import RANGE_ROLES, guess_ranges, range_addresses
from prpp.sources.tables.columns import HEADINGS, Columns, by_heading, describe, share
from prpp.sources.tables.header import heading_key
from prpp.sources.tables.inputs import open_input
from prpp.sources.tables.table import Table, row_list
from prpp.sources.tables.text import fold

# What the app calls the roles that only centrelines have.
LINE_ROLES = RANGE_ROLES
DIRECTIONS = {"both": 0, "forward": 1, "backward": -1}
_DIRECTION_WORDS = {
    "both": "both b bi two-way twoway 2-way tw bidirectional beide double doble",
    "forward": "forward ft f-t from-to with w+ one-way oneway positive direct",
    "backward": "backward -1 tf t-f to-from against reverse reversed negative inverse",
}
_MOTORWAYS = ("freeway", "interstate", "autobahn", "autoroute", "autopista")
_MAX_TOLERANCE_M = 50


def guess_centrelines(layer: Table, chosen: Mapping[str, str | None] | None = None) -> Columns:
    """The column for each thing that a line can say about its street: `chosen`, or likeliest."""
    roles = ("street", "id", "direction", "class", "level", "from_level", "to_level")
    columns = by_heading(layer, roles) | guess_ranges(layer)
    columns["street"] = columns["street"] or layer.find("label")
    ids = filter(None, map(layer.find, HEADINGS["id"]))
    columns["id"] = next((c for c in ids if len(set(layer.cells(c)) - {""}) == len(layer)), None)
    # "Direction" may be the N or W of a street's name, and "Layer" a drawing's.
    direction = columns["direction"]
    if direction and share(layer, direction, re.compile("[NSEW]{1,2}").fullmatch) > 0.9:
        columns["direction"] = direction if "oneway" in heading_key(direction) else None
    for role in ("level", "from_level", "to_level"):
        if (column := columns[role]) and any(_level(c) is None for c in set(layer.cells(column))):
            columns[role] = None
    return line_columns(layer, columns, chosen)


def read_centrelines(
    source: AnyPath | Table,
    *,
    week: Calendar | None = None,
    columns: Mapping[str, str | None] | None = None,
    where: Mapping[str, str] | None = None,
    directions: Mapping[str, str] | None = None,
    tolerance_m: float = 2.0,
) -> Project:
    """Make streets of a layer's lines, marked if the layer has a frequency or days.

    `columns` corrects the guess, and `directions` says what the town's own codes for one-way
    streets mean. The network's notes tell the columns used and the gaps that remain.
    """
    if not 0 <= tolerance_m <= _MAX_TOLERANCE_M:
        raise InputError(f"The tolerance is {tolerance_m} m; use 0 to {_MAX_TOLERANCE_M}.")
    layer = source if isinstance(source, Table) else open_input(source, shape="line")
    if not isinstance(layer, Layer):
        raise InputError(
            f"'{layer.name}' is a table with no shapes. Streets must come as a map layer of lines, "
            "or with WKT or GeoJSON in a column."
        )
    calendar = week or Calendar()
    chosen = guess_centrelines(layer, columns)
    layer = replace(layer.where(where), shape="line")
    lines, rows = layer.pieces()
    require_street_count(len(lines), layer.name)

    direction = _directions(layer.cells(chosen["direction"]), directions or {})
    _require_directions(layer, chosen, direction)
    levels, end_levels = _levels(layer, chosen, rows)
    joined = join(lines, levels, end_levels, max(tolerance_m, 0.01))
    ids, names, classes = (layer.cells(chosen[role]) for role in ("id", "street", "class"))
    ways = [
        Way(
            key=re.sub(r"[\s,;]+", "-", ids[row]) or str(layer.row_numbers[row]),
            nodes=nodes,
            name=" ".join(names[row].split()),
            highway=_road_class(classes[row]),
            direction=direction[row] or 0,
            kerbless=off_the_ground,
        )
        for row, nodes, off_the_ground in zip(
            rows.tolist(), joined.nodes, _off_the_ground(levels).tolist(), strict=True
        )
    ]
    network, way, _ = build(ways, joined.points, title=layer.name)

    marks, service_notes = mark_lines(layer, chosen, network, rows[way], calendar, columns)
    notes = (
        *layer.notes,
        describe(chosen),
        *_row_notes(layer, chosen, rows[way]),
        *service_notes,
        *gap_notes(network, tolerance_m),
    )
    addresses = range_addresses(layer, chosen, network, rows[way])
    network = replace(network, title=Path(layer.name).stem, notes=notes, addresses=addresses)
    return Project(network, marks, _settings(calendar))


def _settings(calendar: Calendar) -> Settings:
    """The usual settings, in the period for which the layer's days were read."""
    return Settings(
        mode="truck" if calendar.weekdays or calendar.days <= MAX_TRUCK_DAYS else "postman",
        days=calendar.days,
        first_weekday=calendar.first_weekday,
        weekdays=calendar.weekdays,
        weeks=calendar.weeks if calendar.weekdays else None,
        start_date=calendar.start,
        holidays=calendar.holidays,
    )


def _directions(cells: list[str], own: Mapping[str, str]) -> list[int | None]:
    """Each row's direction, or None where its code is unknown."""
    if wrong := [meaning for meaning in own.values() if meaning not in DIRECTIONS]:
        raise InputError(f"'{wrong[0]}' is no direction. Use {', '.join(DIRECTIONS)}.")
    codes = {cell: re.sub(r"[.,]0+$", "", fold(cell)).replace(" ", "-") for cell in set(cells)}
    meanings = {word: m for m, words in _DIRECTION_WORDS.items() for word in words.split()}
    if "b" in codes.values():  # beside B for both, F and T are "from" and "to", not false and true
        meanings |= {"f": "forward", "t": "backward"}
    meanings |= {fold(code).replace(" ", "-"): meaning for code, meaning in own.items()}

    def read(code: str) -> int | None:
        if code in meanings:
            return DIRECTIONS[meanings[code]]
        return None if (one_way := flag(code)) is None else int(one_way)

    known = {cell: read(code) for cell, code in codes.items()}
    return [known[cell] for cell in cells]


def _require_directions(layer: Layer, columns: Columns, direction: list[int | None]) -> None:
    faults: dict[str, list[int]] = {}
    cells = layer.cells(columns["direction"])
    for number, cell, way in zip(layer.row_numbers, cells, direction, strict=True):
        if way is None:
            how = remedy(
                app="under 'What the direction codes mean'",
                command=f"(--direction {cell}=both, forward or backward)",
            )
            fault = f"'{cell}' under '{columns['direction']}' is no known direction"
            faults.setdefault(f"{fault}; say what it means {how}", []).append(number)
    if faults:
        lines = [f"{row_list(numbers)}: {fault}." for fault, numbers in faults.items()]
        raise InputError(
            f"'{layer.name}' has rows that cannot be read. Correct them, or choose other "
            f"columns. {describe(columns)}\n{listing(lines)}"
        )


def _row_notes(layer: Layer, columns: Columns, used: Ints) -> list[str]:
    notes = []
    if lost := [layer.row_numbers[row] for row in np.setdiff1d(np.arange(len(layer)), used)]:
        notes.append(f"{row_list(lost)}: left out, for want of a line with any length.")
    if not columns["direction"]:
        notes.append("No column is known to give one-way streets, so all are taken as two-way.")
    elif blank := layer.cells(columns["direction"]).count(""):
        notes.append(f"Lines with no direction, which are taken as two-way: {blank:,}.")
    return notes


def _road_class(cell: str) -> str:
    """The town's own classes keep their names, so that streets can be marked by them."""
    name = " ".join(cell.lower().split()) or "residential"
    return "motorway" if name in _MOTORWAYS else name


def _level(cell: str) -> int | None:
    if re.fullmatch(r"-?\d", cell):
        return int(cell)
    raised = flag(cell)
    return (
        {"bridge": 1, "viaduct": 1, "tunnel": -1}.get(fold(cell)) if raised is None else int(raised)
    )


def _off_the_ground(levels: Ints) -> Bools:
    """The bridges and tunnels. Towns number levels differently, so the commonest is ground."""
    found, lines = np.unique(levels, return_counts=True)
    return levels != found[lines.argmax()]


def _levels(layer: Layer, columns: Columns, rows: Ints) -> tuple[Ints, Ints | None]:
    """The level of each line, and of its two ends if the layer tells them."""

    def read(role: str) -> Ints:
        cells = layer.cells(columns[role])
        levels = {cell: _level(cell) or 0 for cell in set(cells)}
        return np.array([levels[cell] for cell in cells], np.int64)[rows]

    if not (columns["from_level"] and columns["to_level"]):
        return read("level"), None
    ends = np.column_stack([read("from_level"), read("to_level")])
    return ends.min(axis=1), ends
