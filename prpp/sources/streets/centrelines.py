"""A town's own street centrelines."""

import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np

from prpp.model.arrays import Ints
from prpp.model.calendar import Calendar
from prpp.model.errors import InputError, listing
from prpp.model.files import AnyPath
from prpp.model.marks import Marks
from prpp.model.project import Project
from prpp.model.settings import Settings
from prpp.sources.layers import Layer, read_layer
from prpp.sources.schedules.rows import Service, flag, read_services, service_notes
from prpp.sources.streets.builder import Way, build, require_street_count
from prpp.sources.streets.gaps import gap_notes
from prpp.sources.streets.joining import join
from prpp.sources.tables.columns import (
    HEADINGS,
    Columns,
    by_heading,
    corrected,
    describe,
    share,
    with_service,
)
from prpp.sources.tables.header import heading_key
from prpp.sources.tables.table import Table, row_list
from prpp.sources.tables.text import fold

DIRECTIONS = {"both": 0, "forward": 1, "backward": -1}
_DIRECTION_WORDS = {
    "both": "both b bi two-way twoway 2-way tw bidirectional beide double doble",
    "forward": "forward ft f-t from-to with w+ one-way oneway positive direct",
    "backward": "backward -1 tf t-f to-from against reverse reversed negative inverse",
}
_MOTORWAYS = ("freeway", "interstate", "autobahn", "autoroute", "autopista")
_MAX_TOLERANCE_M = 50


def guess_centrelines(layer: Table) -> Columns:
    """The likeliest column for each thing that a line can say about its street."""
    roles = ("street", "id", "direction", "class", "level", "from_level", "to_level")
    columns = with_service(layer, by_heading(layer, roles))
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
    return columns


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
    layer = source if isinstance(source, Table) else read_layer(source, shape="line")
    if not isinstance(layer, Layer):
        raise InputError(f"'{layer.name}' is a table. Streets must come as a map layer of lines.")
    week = week or Calendar()
    chosen = corrected(layer, guess_centrelines(layer), columns)
    layer = replace(layer.where(where), shape="line")
    lines, rows = layer.pieces()
    require_street_count(len(lines), layer.name)

    direction = _directions(layer.cells(chosen["direction"]), directions or {})
    services = read_services(layer, chosen, week)
    _require_readable(layer, chosen, direction, services)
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
        )
        for row, nodes in zip(rows.tolist(), joined.nodes, strict=True)
    ]
    network, way, _ = build(ways, joined.points, title=layer.name)

    asked = [s if isinstance(s, Service) else Service(0) for s in services]
    per_street = np.array([(s.frequency, s.days) for s in asked], np.int64)[rows[way]]
    served = network.collectable
    marks = Marks.blank(len(network)).edit(
        served, frequency=per_street[served, 0], pinned=per_street[served, 1]
    )
    notes = (
        *layer.notes,
        describe(chosen),
        *_row_notes(layer, chosen, rows[way]),
        *service_notes(layer, asked, week),
        *gap_notes(network, tolerance_m),
    )
    if barred := sorted(set(rows[way][~served & (per_street[:, 0] > 0)].tolist())):
        numbers = row_list([layer.row_numbers[row] for row in barred])
        notes += (f"{numbers}: motorways are driven and never served, so they are not marked.",)
    network = replace(network, title=Path(layer.name).stem, notes=notes)
    mode = "truck" if week.weeks <= 2 else "postman"
    return Project(
        network, marks, Settings(mode=mode, days=week.days, first_weekday=week.first_weekday)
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


def _require_readable(
    layer: Layer,
    columns: Columns,
    direction: list[int | None],
    services: list[Service | ValueError | None],
) -> None:
    faults: dict[str, list[int]] = {}
    cells = layer.cells(columns["direction"])
    for number, cell, way, service in zip(
        layer.row_numbers, cells, direction, services, strict=True
    ):
        if way is None:
            fault = (
                f"'{cell}' under '{columns['direction']}' is no known direction; say what it "
                f"means (--direction {cell}=both, forward or backward)"
            )
            faults.setdefault(fault, []).append(number)
        if isinstance(service, ValueError):
            faults.setdefault(str(service), []).append(number)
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
