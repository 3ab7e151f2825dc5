"""Guessing which columns of a table say where its rows lie."""

import re
from collections import defaultdict

from prpp.sources.schedules.cells.vocabulary import plain
from prpp.sources.schedules.choices import Choices
from prpp.sources.schedules.contents import Contents
from prpp.sources.schedules.finder import Finder
from prpp.sources.schedules.guess import WHEN_ROLES
from prpp.sources.schedules.labels import label_column
from prpp.sources.schedules.service import with_service
from prpp.sources.schedules.sides import side_named
from prpp.sources.schedules.stretches import cross_streets, house_numbers, is_dead_end, stretch_of
from prpp.sources.tables.columns import (
    NAME_ROLES,
    Columns,
    by_content,
    by_heading,
    guess_amounts,
    picked,
    share,
)
from prpp.sources.tables.table import Table

LIMIT_ROLES = ("from", "to", "limits", "numbers")
AMOUNT_ROLES = ("households", "waste_kg")
_PLACE_ROLES = ("street", "id", "from", "to", "limits", "numbers", "side")
_ROLES = (
    *NAME_ROLES,
    *_PLACE_ROLES[1:],
    *WHEN_ROLES,
    "stream",
    "label",
    *AMOUNT_ROLES,
)
_NAMES_TRIED = 300
_NAME_PART = re.compile(r"\D{1,20}")
_HOURS_IN_A_DAY, _DAYS_IN_A_MONTH = 24, 31


def table_columns(table: Table, finder: Finder, choices: Choices) -> Columns:
    """The column for each role: those that are chosen, and the likeliest for the rest."""
    picks, contents = picked(table, _ROLES, choices.columns), Contents(table)
    places = by_heading(table, _PLACE_ROLES) | guess_amounts(table)
    places = {role: None if c in picks.values() else c for role, c in places.items()}
    places |= {role: column for role, column in picks.items() if role in places}

    def guess(role: str, column: str | None) -> None:
        places[role] = picks.get(role, column)

    def is_name(cell: str) -> bool:
        name = stretch_of(finder.names, cell, "", "", "", "").name
        return not cell.isdigit() and bool(finder.names.exact(name).names)

    if not places["street"] or not share(table, places["street"], is_name):
        named = by_content(table, places | picks, is_name, 0.1)
        guess("street", named or places["street"] or _first_of_names(contents))
    places |= _name_parts(contents, places | picks, picks, finder)
    if places["id"] and places["street"] and not _ids_agree(table, places, finder):
        guess("id", None)
    for role in ("from", "to"):
        if (column := places[role]) and _holds_no_places(contents, column):
            guess(role, None)
    if (column := places["limits"]) and contents.share(column, _is_text) < 0.5:
        guess("limits", None)
    columns = with_service(contents, places, picks, choices)
    free = [c for c in contents.columns if c not in columns.values() and contents.cells(c)]
    by_cells = {
        "numbers": lambda: _numbers_column(contents, free),
        "limits": lambda: None if columns["from"] else _limits_column(contents, free, finder),
        "side": lambda: _side_column(contents, free, columns["street"]),
    }
    columns |= {r: find() for r, find in by_cells.items() if not columns[r] and r not in picks}
    label = label_column(table, choices.zones, None)
    return dict.fromkeys(_ROLES) | {"label": label} | columns


def street_names(table: Table, columns: Columns) -> list[str]:
    """Each row's street, put together from the columns that hold its parts."""
    parts = zip(*(table.cells(columns.get(role)) for role in NAME_ROLES), strict=True)
    return [" ".join(filter(None, cells)) for cells in parts]


def _name_parts(contents: Contents, taken: Columns, picks: Columns, finder: Finder) -> Columns:
    """The columns that complete the streets' names, as "N" and "ST" do for "PINE".

    Whatever its heading, a column is a part if more rows name one of the town's streets with it.
    """
    table = contents.table
    table = table.take(range(0, len(table), len(table) // _NAMES_TRIED + 1))
    parts = {role: taken.get(role) for role in NAME_ROLES}

    def known(trial: Columns) -> int:
        return sum(finder.names.exact(name).sure for name in street_names(table, trial))

    free = [
        column
        for column in contents.columns
        if column not in taken.values() and contents.share(column, _NAME_PART.fullmatch) > 0.9
    ]
    while parts["street"] and (best := known(parts)) < len(table):
        last = "suffix_2" if parts["suffix"] else "suffix"
        trials = [
            parts | {role: column}
            for role in ("prefix", last)
            for column in free
            if not parts[role] and role not in picks and column not in parts.values()
        ]
        if not trials or known(trial := max(trials, key=known)) <= best:
            break
        parts = trial
    return parts


def _first_of_names(contents: Contents) -> str | None:
    """In a table with no header, the first column of long and varied texts."""
    for column in () if contents.table.has_header else contents.columns:
        cells = contents.cells(column)
        if 2 * len(cells) > cells.total() and contents.share(column, lambda c: len(c) > 4) > 0.8:
            return None if contents.days(column) > 0.5 else column
    return None


def _ids_agree(table: Table, columns: Columns, finder: Finder) -> bool:
    """Whether a column holds the town's ids, and not the table's own serial numbers."""
    pairs = zip(table.cells(columns["id"]), table.cells(columns["street"]), strict=True)
    known = [(streets[0], name) for ids, name in pairs if (streets := finder.with_ids(ids))]
    wrong = sum(finder.is_other_street(street, name) for street, name in known)
    return len(known) > 2 * wrong


def _holds_no_places(contents: Contents, column: str) -> bool:
    """Whether "from" or "to" holds hours, dates or ticks, and not streets or house numbers."""
    if contents.flags(column) > 0.5:  # "Do" and "To" are Thursdays too.
        return True
    numbers = [int(cell) for cell in contents.cells(column) if re.fullmatch(r"\d{1,6}", cell)]
    if 2 * len(numbers) > len(contents.cells(column)):
        return min(numbers) > 2 and max(numbers) <= _HOURS_IN_A_DAY
    clock = re.compile(r"[\d\W]+([ap]m|h)?", re.IGNORECASE)
    return max(contents.share(column, clock.fullmatch), contents.hours(column)) > 0.5


def _is_text(cell: str) -> bool:
    return len(cell) > 3 and not cell.isdigit()


def _numbers_column(contents: Contents, free: list[str]) -> str | None:
    def is_range(cell: str) -> bool:
        found = house_numbers(cell) if len(cell) < 40 else None
        return found is not None and any(numbers.low < numbers.high for numbers in found[0])

    def is_long(cell: str) -> bool:
        """Too long a range for hours, weeks or days of the month."""
        return any(int(number) > _DAYS_IN_A_MONTH for number in re.findall(r"\d{1,6}", cell))

    fitting = (
        c for c in free if contents.share(c, is_range) > 0.6 and contents.share(c, is_long) > 0.3
    )
    return next((column for column in fitting if not contents.hours(column)), None)


def _limits_column(contents: Contents, free: list[str], finder: Finder) -> str | None:
    def names_two(cell: str) -> bool:
        ends = cross_streets(finder.names, cell) if 6 < len(cell) < 150 else None
        return ends is not None and all(
            finder.names.exact(end).names or is_dead_end(end) for end in ends
        )

    return next((column for column in free if contents.share(column, names_two) > 0.2), None)


def _side_column(contents: Contents, free: list[str], street: str | None) -> str | None:
    """A column of sides, told from one of districts by the streets that have two of them."""
    for column in free:
        if contents.sides(column) > 0.8 and contents.share(column, lambda c: len(c) > 2) > 0.5:
            sides = defaultdict(set)
            for name, cell in zip(
                contents.table.cells(street), contents.table.cells(column), strict=True
            ):
                sides[plain(name)].add(side_named(cell))
            if 3 * sum(len(own - {None}) > 1 for own in sides.values()) >= len(sides):
                return column
    return None
