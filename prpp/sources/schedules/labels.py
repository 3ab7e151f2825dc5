"""Days and frequencies that the planner gives to zones by name, or to a stream's codes."""

import re
from collections.abc import Collection

from prpp.model.errors import InputError, listing
from prpp.model.service.calendar import Calendar
from prpp.sources.schedules.asks import Asked, Caveats, read_asks
from prpp.sources.schedules.cells.rates import whole_rate
from prpp.sources.schedules.cells.vocabulary import plain
from prpp.sources.schedules.cells.weeks import weeks_named
from prpp.sources.schedules.choices import ALL, Choices
from prpp.sources.schedules.timetable import Timetable, with_unit
from prpp.sources.schedules.visits import PeriodTooShortError
from prpp.sources.tables.columns import (
    DAYS_ROLES,
    OFTEN_ROLES,
    STREAM_ROLE,
    Columns,
)
from prpp.sources.tables.table import Table
from prpp.sources.tables.text import fold


def label_column(table: Table, labels: Collection[str], usual: str | None) -> str | None:
    """The column that has most of the labels that the planner has typed."""
    wanted = {fold(label) for label in labels} - {ALL}

    def found(column: str) -> tuple[int, bool]:
        return len(wanted.intersection(map(fold, set(table.cells(column))))), column == usual

    best = max(table.columns, key=found, default=None) if wanted else None
    return best if best and found(best)[0] else usual


def labels_in(table: Table, columns: Columns) -> tuple[dict[str, str], str]:
    """What a table gives each zone, as one would type it, and a note on the columns read."""
    used = {
        role: column for role in (*DAYS_ROLES, "week", *OFTEN_ROLES) if (column := columns[role])
    }
    if not (columns["label"] and used):
        raise InputError(
            f"'{table.name}' needs a column 'zone' and a column 'days' or 'frequency'. "
            f"{table.column_list()}"
        )
    parts = {
        role: with_unit(table, role, used, False) if role in OFTEN_ROLES else table.cells(column)
        for role, column in used.items()
    }
    labels: dict[str, str] = {}
    for label, *cells in zip(table.cells(columns["label"]), *parts.values(), strict=True):
        text = _as_typed(dict(zip(parts, cells, strict=True)))
        if text and labels.setdefault(label, text) != text:
            raise InputError(
                f"'{table.name}' gives '{label}' both '{labels[label]}' and '{text}'. Keep one."
            )
    read = (columns["label"], *used.values())
    note = f"Read from '{table.name}': {', '.join(map(str, read))}."
    if others := [column for column in table.columns if column not in read]:
        note += f" Not read: {', '.join(others[:20])}. To use one, keep only it beside the names."
    return labels, note


def _as_typed(cells: dict[str, str]) -> str:
    """A row's days, week and frequency as one phrase. Beside days, a mere count adds nothing."""
    days = ", ".join(filter(None, (cells.get(role) for role in DAYS_ROLES)))
    often = next(filter(None, (cells.get(role) for role in OFTEN_ROLES)), "")
    if not days:
        return often
    week, weeks = cells.get("week", ""), weeks_named(cells.get("week", ""))
    if weeks and weeks.counting == "parity":
        week = "odd weeks" if 1 in weeks.numbers else "even weeks"
    elif weeks and weeks.counting != "month":
        week = f"week {week}" if weeks.numbers else ""
    is_count = often.isdigit() or whole_rate(plain(often)) is not None
    return " ".join(filter(None, (days, week, "" if is_count else often)))


def code_meanings(stream: str, choices: Choices) -> dict[str, str]:
    """What the labels say of the codes in a stream's column: "A=…" of any, "paper:A=…" of one."""
    labels = {fold(label): str(text) for label, text in choices.labels.items() if text}
    prefix = f"{fold(stream)}:"
    return labels | {k.removeprefix(prefix): v for k, v in labels.items() if k.startswith(prefix)}


def with_labels(
    table: Table,
    rows: list[Asked],
    columns: Columns,
    calendar: Calendar,
    choices: Choices,
    notes: list[str],
) -> list[Asked]:
    """The rows with what the planner has given their zones, which wins over their own cells."""
    texts = {
        label: str(text).strip() for label, text in choices.labels.items() if str(text).strip()
    }
    if not texts:
        return rows
    names = table.cells(columns.get("label"))
    known = {ALL, *map(fold, names)}
    coded = [column for role, column in columns.items() if role.startswith(STREAM_ROLE)]
    codes = {fold(cell) for column in coded for cell in set(table.cells(column))}
    spare = [
        label
        for label in texts
        if fold(label) not in known and re.sub(".*:", "", fold(label)) not in codes
    ]
    if len(spare) == len(texts):
        raise InputError(
            f"'{table.name}' has no zone '{spare[0]}'. Use '{ALL}', choose another column for the "
            f"zones' names, or use one of: {', '.join(sorted(set(names) - {''})[:40])}."
        )
    notes += [f"No zone is called {', '.join(spare[:40])}."] * bool(spare)
    if coded:
        return rows
    given = {fold(label): text for label, text in texts.items()}
    cells = [
        given.get(fold(name), "" if row else given.get(ALL, ""))
        for name, row in zip(names, rows, strict=True)
    ]
    others = {role: table.cells(columns.get(role)) for role in ("side", "round")}
    labelled = Table(
        table.name,
        ("frequency", *others),
        list(zip(cells, *others.values(), strict=True)),
        table.row_numbers,
    )
    roles: Columns = {role: role for role in labelled.columns}
    caveats = Caveats()
    asked = read_asks(
        labelled, {"": Timetable(labelled, roles, calendar)}, roles, calendar, caveats
    )
    faults = {
        f"{name if fold(name) in given else ALL}: {fault}."
        for name, fault in zip(names, asked, strict=True)
        if isinstance(fault, ValueError) and not isinstance(fault, PeriodTooShortError)
    }
    if faults:
        raise InputError(f"Correct what is given for these zones:\n{listing(sorted(faults))}")
    notes += caveats.notes()
    return [own if cell else row for own, cell, row in zip(asked, cells, rows, strict=True)]
