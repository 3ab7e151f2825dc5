"""Schedules: a table of streets, or a layer of zones, with frequencies or days."""

import re
from collections.abc import Iterator, Mapping

from prpp.model.calendar import Calendar
from prpp.model.errors import InputError
from prpp.model.files import AnyPath
from prpp.model.network import Network
from prpp.sources.layers import Layer
from prpp.sources.points.amounts import read_amounts
from prpp.sources.schedules.finder import Finder
from prpp.sources.schedules.preview import BAD, BLANK, Preview, Row, new_row
from prpp.sources.schedules.rows import SERVICE_ROLES, read_services, service_notes
from prpp.sources.schedules.zones import guess_zones, read_zones
from prpp.sources.tables.columns import (
    Columns,
    by_content,
    by_heading,
    corrected,
    guess_amounts,
    share,
    with_service,
)
from prpp.sources.tables.inputs import open_input
from prpp.sources.tables.table import Table

_PLACE_ROLES = ("id", "street", "from", "to")
_AMOUNT_ROLES = ("households", "waste_kg")


def read_schedule(
    source: AnyPath | Table,
    network: Network,
    week: Calendar,
    *,
    columns: Mapping[str, str | None] | None = None,
    where: Mapping[str, str] | None = None,
    labels: Mapping[str, str] | None = None,
    pin: bool = True,
) -> Preview:
    """Match a schedule to a town's streets.

    `columns` corrects the guess, `where` keeps only some rows, and `labels` gives zones their
    days or frequency by name. Days become pins; without `pin`, only their number is taken.
    """
    table = source if isinstance(source, Table) else open_input(source, network)
    if isinstance(table, Layer) and table.shape == "polygon":
        chosen = corrected(table, guess_zones(table), columns)
        return read_zones(table.where(where), network, week, chosen, labels or {}, pin)
    finder = Finder(network)
    chosen = corrected(table, _guess(table, finder), columns)
    if (heading := chosen["street"]) and finder.names.exact(heading).names:
        raise InputError(
            f"'{table.name}' starts with the street '{heading}' and not with a header. Add a "
            "first row such as: street,days"
        )
    _require_columns(table, chosen)
    table = table.where(where)
    rows = tuple(_rows(table, chosen, finder, week))
    notes = service_notes(table, [row.service for row in rows], week)
    return Preview(
        name=table.name,
        network=network,
        columns=chosen,
        rows=rows,
        notes=(*table.notes, *notes),
        pin=pin,
    )


def guess_schedule(table: Table, network: Network) -> Columns:
    """The likeliest column for each role that a schedule of this kind has."""
    if isinstance(table, Layer) and table.shape == "polygon":
        return guess_zones(table)
    return _guess(table, Finder(network))


def read_labels(path: AnyPath, *, encoding: str | None = None) -> dict[str, str]:
    """Each zone's days or frequency, from a table that lists them by the zone's name."""
    table = open_input(path, encoding=encoding)
    columns = guess_zones(table)
    service = columns["days"] or columns["frequency"]
    if not (columns["label"] and service):
        raise InputError(
            f"'{table.name}' needs a column 'zone' and a column 'days' or 'frequency'. "
            f"{table.column_list()}"
        )
    labels: dict[str, str] = {}
    for label, text in zip(table.cells(columns["label"]), table.cells(service), strict=True):
        if text and labels.setdefault(label, text) != text:
            raise InputError(
                f"'{table.name}' gives '{label}' both '{labels[label]}' and '{text}'. Keep one."
            )
    return labels


def _guess(table: Table, finder: Finder) -> Columns:
    columns = with_service(table, by_heading(table, ("street", "id", "from", "to")))
    columns |= guess_amounts(table)

    def is_name(cell: str) -> bool:
        return not cell.isdigit() and bool(finder.names.exact(cell).names)

    if not columns["street"] or not share(table, columns["street"], is_name):
        columns["street"] = by_content(table, columns, is_name, 0.1) or columns["street"]
    if columns["id"] and columns["street"] and not _ids_agree(table, columns, finder):
        columns["id"] = None
    for role in ("from", "to"):  # they may as well be hours, dates or house numbers
        column = columns[role]
        if column and share(table, column, re.compile(r"[\d\W]+([ap]m|h)?").fullmatch) > 0.5:
            columns[role] = None
    return columns


def _ids_agree(table: Table, columns: Columns, finder: Finder) -> bool:
    """Whether a column holds the town's ids, and not the table's own serial numbers."""
    pairs = zip(table.cells(columns["id"]), table.cells(columns["street"]), strict=True)
    known = [(streets[0], name) for ids, name in pairs if (streets := finder.with_ids(ids))]
    wrong = sum(finder.is_other_street(street, name) for street, name in known)
    return len(known) > 2 * wrong


def _require_columns(table: Table, columns: Columns) -> None:
    if isinstance(table, Layer) and table.shape == "point" and not columns["street"]:
        raise InputError(f"'{table.name}' holds points. Import it as addresses or bins (--points).")
    hint = ""
    if columns["days"] or columns["frequency"]:
        hint = " If its rows are districts, use it for the labels of a layer of zones (--labels)."
    needs = {
        "the streets' names or ids. Head it 'street'": ("street", "id"),
        "a frequency or days. Head it 'frequency' or 'days'": (*SERVICE_ROLES, *_AMOUNT_ROLES),
    }
    for need, roles in needs.items():
        if not any(columns[role] for role in roles):
            raise InputError(
                f"'{table.name}' has no column that is known to hold {need}, or choose it "
                f"(--column {roles[0]}=NAME). {table.column_list()}{hint}"
            )


def _rows(table: Table, columns: Columns, finder: Finder, week: Calendar) -> Iterator[Row]:
    places = zip(*(table.cells(columns[role]) for role in _PLACE_ROLES), strict=True)
    amounts = (read_amounts(table, columns[role]) for role in _AMOUNT_ROLES)
    asked = zip(read_services(table, columns, week), *amounts, strict=True)
    for number, (ids, name, start, end), asks in zip(table.row_numbers, places, asked, strict=True):
        text = (name or ids) + f", from {start}" * bool(start) + f" to {end}" * bool(end)
        row = new_row(number, text, week, *asks)
        if row.status in (BAD, BLANK):
            yield row
        elif name or ids:
            yield row._replace(**finder.find(ids, name, start, end)._asdict())
        else:
            yield row._replace(status=BAD, remark="it names no street")
