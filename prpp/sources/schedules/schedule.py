"""Schedules: a table of streets, or a layer of zones, with frequencies or days."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

from prpp.model.errors import InputError, listing
from prpp.model.files import AnyPath
from prpp.model.service.calendar import Calendar
from prpp.model.town.network import Network
from prpp.model.wording import remedy
from prpp.sources.layers import Layer
from prpp.sources.points.amounts import read_amounts
from prpp.sources.points.places import facing_town
from prpp.sources.schedules.asks import Asked, Caveats
from prpp.sources.schedules.cells.dates import season_in
from prpp.sources.schedules.choices import SEASON, Choices
from prpp.sources.schedules.contents import Contents
from prpp.sources.schedules.finder import Finder
from prpp.sources.schedules.kerbs import on_kerbs
from prpp.sources.schedules.marking import guessed_note
from prpp.sources.schedules.places import AMOUNT_ROLES, LIMIT_ROLES, street_names, table_columns
from prpp.sources.schedules.preview import Preview
from prpp.sources.schedules.rows import BAD, BLANK, MATCHED, Row, new_row
from prpp.sources.schedules.service import gives_service, read_service
from prpp.sources.schedules.sites import split_sites
from prpp.sources.schedules.stretches import Stretch, stretch_of
from prpp.sources.schedules.unused import unused_notes
from prpp.sources.schedules.zones import read_listed, read_zones, zone_columns
from prpp.sources.tables.columns import ROLES, Columns
from prpp.sources.tables.inputs import open_input
from prpp.sources.tables.table import Table


def read_schedule(
    source: AnyPath | Table, network: Network, calendar: Calendar, **options: Any
) -> Preview:
    """Match a schedule to a town's streets.

    The options are the fields of `Choices`, and `label_table`, a table of zones and their days.
    """
    choices = _choices(calendar, options)
    table = source if isinstance(source, Table) else open_input(source, network)
    if isinstance(table, Layer):
        table = facing_town(table, network)
    if holds_zones(table):
        assert isinstance(table, Layer)
        columns = zone_columns(table, choices)
        return read_zones(table.where(choices.where), network, calendar, columns, choices)
    finder = Finder(network)
    columns = table_columns(table, finder, choices)
    _require_columns(table, columns, choices)
    table, sites = split_sites(table.where(choices.where), columns, calendar)
    service, caveats = read_service(table, columns, calendar, choices), Caveats()
    rows = tuple(_rows(table, columns, finder, calendar, service.rows, caveats))
    notes = [*table.notes, *service.notes]
    if choices.postman and any(ask.left or ask.right for row in rows for ask in row.asks):
        rows = tuple(map(_on_whole_streets, rows))
        notes.append("Postman mode has no kerbs, so each street gets the days of both its sides.")
    else:
        notes += [
            *caveats.notes(),
            *guessed_note([r for r in rows if r.status == MATCHED], calendar),
        ]
    return Preview(
        name=table.name,
        network=network,
        columns=columns,
        rows=rows,
        notes=tuple(notes),
        calendar=calendar,
        streams=service.streams,
        weeks_wanted=service.weeks_wanted,
        sites=tuple(sites),
        by_parity=service.by_parity,
        pin=choices.pin,
    )


def holds_zones(table: Table) -> bool:
    """Whether a file's rows are areas."""
    return isinstance(table, Layer) and table.shape == "polygon"


def guess_schedule(table: Table, network: Network, **options: Any) -> Columns:
    """The column for each role that a schedule of this kind has, as `read_schedule` takes them."""
    choices = Choices(**options)
    if holds_zones(table):
        return zone_columns(table, choices)
    return table_columns(table, Finder(network), choices)


def _choices(calendar: Calendar, options: dict[str, Any]) -> Choices:
    """The choices in some options, with the table of labels and the label of the season read."""
    given = {name: value for name, value in options.items() if value is not None}
    listed, labels = given.pop("label_table", None), dict(given.pop("labels", {}))
    season = None
    if (text := labels.pop(SEASON, "").strip()) and not (season := season_in(text)):
        raise InputError(f"'{text}' is no season. Write it like 'Apr-Nov' or 'Apr 15 - Nov 15'.")
    choices = Choices(labels=labels, season=season, **given)
    if listed is None:
        return choices
    return replace(choices, listed=read_listed(listed, calendar, choices))


def _require_columns(table: Table, columns: Columns, choices: Choices) -> None:
    shape = table.shape if isinstance(table, Layer) else ""
    if shape == "point" and not columns["street"]:
        how = remedy(app="Choose 'Addresses or bins'", command="Import it with --points")
        raise InputError(f"'{table.name}' holds points. {how}.")
    if not (columns["street"] or columns["id"] or shape == "line"):
        need, role = "the streets' names or ids. Head it 'street'", "street"
    elif not (gives_service(columns) or choices.zones or any(columns[r] for r in AMOUNT_ROLES)):
        need, role = "a frequency or days. Head it 'frequency' or 'days'", "frequency"
    else:
        return
    how = remedy(app=f"under '{ROLES[role]}'", command=f"(--column {role}=NAME)")
    hint = ""
    if gives_service(columns):
        hint = " If its rows are districts, use it for the labels of a layer of zones" + remedy(
            app=": import the zones, and give them this table.", command=" (--labels)."
        )
    elif likely := unused_notes(Contents(table), columns):
        hint = f"\n{listing(likely)}"
    raise InputError(
        f"'{table.name}' has no column that is known to hold {need}, or choose it {how}. "
        f"{table.column_list()}{hint}"
    )


def _rows(
    table: Table,
    columns: Columns,
    finder: Finder,
    calendar: Calendar,
    asked: list[Asked],
    caveats: Caveats,
) -> Iterator[Row]:
    limits = (table.cells(columns[role]) for role in LIMIT_ROLES)
    cells = list(zip(street_names(table, columns), *limits, strict=True))
    stretches = {own: stretch_of(finder.names, *own) for own in set(cells)}
    paired = _with_both_parities(stretches.values())
    ids = table.cells(columns["id"])
    lines = (
        table.shapes if isinstance(table, Layer) and table.shape == "line" else [None] * len(table)
    )
    households, waste = (read_amounts(table, columns[role]) for role in AMOUNT_ROLES)
    for at, number in enumerate(table.row_numbers):
        name, start, end, between, numbers = cells[at]
        text = (name or ids[at]) + f", from {start}" * bool(start) + f" to {end}" * bool(end)
        text = ", ".join(filter(None, (text, numbers, between)))
        stretch, asks = stretches[cells[at]], asked[at]
        if isinstance(asks, tuple) and stretch.side:
            asks = tuple(ask._replace(side=ask.side or stretch.side) for ask in asks)
        row = new_row(number, text, calendar, asks, households[at], waste[at])
        if row.status in (BAD, BLANK):
            yield row
        elif not (name or ids[at] or lines[at] is not None):
            drawn = ", and has no line that can be read" * isinstance(table, Layer)
            yield row._replace(status=BAD, remark=f"it names no street{drawn}")
        else:
            sides = {ask.side for ask in row.asks} & {"odd", "even"}
            parities = (
                {numbers.parity for numbers in stretch.numbers} if stretch.name in paired else set()
            )
            implied = parities.pop() if len(parities) == 1 else ""
            side = sides.pop() if len(sides) == 1 else implied
            found = finder.find(ids[at], stretch._replace(side=side), lines[at])
            remarks: list[str] = []
            placed = tuple(on_kerbs(ask, implied, found, finder, remarks) for ask in row.asks)
            caveats.add(number, remarks)
            yield row._replace(
                status=found.status,
                streets=found.streets,
                offer=found.offer,
                remark=found.remark,
                asks=placed,
            )


def _on_whole_streets(row: Row) -> Row:
    return row._replace(asks=tuple(ask._replace(left=(), right=(), guessed=()) for ask in row.asks))


def _with_both_parities(stretches: Iterable[Stretch]) -> set[str]:
    """The names that have a range of odd numbers and one of even. Only there does 1-41 mean odd."""
    parities: dict[str, set[str]] = defaultdict(set)
    for stretch in stretches:
        parities[stretch.name] |= {numbers.parity for numbers in stretch.numbers}
    return {name for name, own in parities.items() if {"odd", "even"} <= own}
