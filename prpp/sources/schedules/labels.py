"""Days and frequencies that the planner gives to zones by name, or to a stream's codes."""

import re
from collections.abc import Collection, Mapping

from prpp.model.errors import InputError, listing
from prpp.model.service.calendar import Calendar
from prpp.model.service.hours import Hours
from prpp.sources.schedules.asks import Ask, Asked, Caveats, day_rounds, read_asks
from prpp.sources.schedules.choices import ALL, Choices
from prpp.sources.schedules.clock import on_weekdays, read_hours
from prpp.sources.schedules.sides import side_named
from prpp.sources.schedules.timetable import Timetable
from prpp.sources.schedules.visits import PeriodTooShortError
from prpp.sources.tables.columns import (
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
        label: text for label in choices.labels if (text := str(choices.labels[label]).strip())
    }
    labels = [*texts, *choices.listed.asks]
    if not labels:
        return rows
    names = table.cells(columns.get("label"))
    known = {ALL, *map(fold, names)}
    coded = [column for role, column in columns.items() if role.startswith(STREAM_ROLE)]
    codes = {fold(cell) for column in coded for cell in set(table.cells(column))}
    spare = [
        label
        for label in labels
        if fold(label) not in known and re.sub(".*:", "", fold(label)) not in codes
    ]
    if len(spare) == len(labels):
        raise InputError(
            f"'{table.name}' has no zone '{spare[0]}'. Use '{ALL}', choose another column for the "
            f"zones' names, or use one of: {', '.join(sorted(set(names) - {''})[:40])}."
        )
    if spare:
        notes.append(f"No zone is called {', '.join(spare[:40])}.")
    # Beside a stream's codes, what is typed explains those, and has been read with them.
    meant = {label: text for label, text in texts.items() if fold(label) in known and not coded}
    given = {**choices.listed.asks, **_typed(meant, calendar, notes)}
    given = {fold(label): asks for label, asks in given.items()}
    caveats, labelled = Caveats(), []
    sides, rounds = (table.cells(columns.get(role)) for role in ("side", "round"))
    hours = read_hours(table, columns)
    for at, row in enumerate(rows):
        asks = given.get(fold(names[at]), None if row else given.get(ALL))
        if isinstance(asks, tuple):
            remarks: list[str] = []
            asks = tuple(
                _in_row(ask, sides[at], rounds[at], hours[at], calendar, remarks) for ask in asks
            )
            caveats.add(table.row_numbers[at], remarks)
        labelled.append(row if asks is None else asks)
    notes += caveats.notes()
    return labelled


def require_readable(asks: Mapping[str, Asked], where: str) -> None:
    """Refuse what some zones are given, if a longer period would not mend it."""
    faults = [
        f"{name}: {fault}."
        for name, fault in asks.items()
        if isinstance(fault, ValueError) and not isinstance(fault, PeriodTooShortError)
    ]
    if faults:
        raise InputError(f"Correct what {where} for these zones:\n{listing(sorted(faults))}")


def _typed(texts: Mapping[str, str], calendar: Calendar, notes: list[str]) -> dict[str, Asked]:
    """What each typed label asks for."""
    table = Table("", ("frequency",), [[text] for text in texts.values()], range(len(texts)))
    roles: Columns = {"frequency": "frequency"}
    caveats = Caveats()
    asked = read_asks(table, {"": Timetable(table, roles, calendar)}, roles, calendar, caveats)
    asks = dict(zip(texts, asked, strict=True))
    require_readable(asks, "is given")
    notes += [f"In what the zones are given, {note.partition(': ')[2]}" for note in caveats.notes()]
    return asks


def _in_row(
    ask: Ask,
    side: str,
    rounds: str,
    hours: Hours | ValueError,
    calendar: Calendar,
    remarks: list[str],
) -> Ask:
    """A zone's ask with the side, the round and the hours of one row, where it has none itself."""
    names, remark = day_rounds(rounds, ask.visits, calendar)
    remarks += filter(None, [remark])
    own_hours = () if isinstance(hours, ValueError) else hours
    return ask._replace(
        side=ask.side or (side and side_named(side)) or "",
        rounds=ask.rounds or names,
        hours=ask.hours or on_weekdays(own_hours, ask.visits.weekdays(calendar)),
    )
