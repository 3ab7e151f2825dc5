"""Tables with a column for each weekday, whose cells name a stream or a round and are no ticks."""

import re
from dataclasses import replace

from prpp.model.service.rule import WEEKDAYS
from prpp.sources.schedules.asks import BETWEEN_ROUNDS
from prpp.sources.schedules.cells.flags import flag
from prpp.sources.schedules.cells.tokens import HOURS
from prpp.sources.schedules.cells.vocabulary import plain
from prpp.sources.schedules.headings import stream_meant
from prpp.sources.tables.columns import FLAG_ROLES, STREAM_ROLE, Columns
from prpp.sources.tables.table import Table, distinct


def unfolded(table: Table, columns: Columns) -> tuple[Table, Columns, list[str]]:
    """The table with further columns that say the same in the usual way, its roles, and a note."""
    rows = list(zip(*(table.cells(columns.get(role)) for role in FLAG_ROLES), strict=True))
    filled = [cell for row in rows for cell in row if flag(cell) is not False]
    if 2 * sum(flag(cell) is None for cell in filled) <= len(filled):
        return table, columns, []
    worked = [{WEEKDAYS[d]: c for d, c in enumerate(row) if flag(c) is not False} for row in rows]
    streams = {plain(name): name for cell in reversed(filled) for name in _names(cell)}
    if 2 * sum(map(bool, map(stream_meant, streams))) > len(streams):
        holds = "the streams of that day"
        added = {
            STREAM_ROLE + name.lower(): [_days_with(key, days) for days in worked]
            for key, name in reversed(streams.items())
        }
    else:
        holds = "a visit on that day"
        added = {"days": [", ".join(days) for days in worked]}
        if not columns.get("round") and not any(re.match(HOURS, plain(cell)) for cell in filled):
            holds += ", and as the name of its round"
            added["round"] = [BETWEEN_ROUNDS.join(days.values()) for days in worked]
    names = distinct([*table.columns, *(role.removeprefix(STREAM_ROLE) for role in added)])
    wider = [[*row, *more] for row, *more in zip(table.rows, *added.values(), strict=True)]
    roles: Columns = dict(zip(added, names[len(table.columns) :], strict=True))
    note = f"The text under each weekday is read as {holds}."
    return (
        replace(table, columns=names, rows=wider),
        columns | dict.fromkeys(FLAG_ROLES) | roles,
        [note],
    )


def _names(cell: str) -> list[str]:
    return [name for part in re.split(r"[,;/+&]| - ", cell) if (name := part.strip())]


def _days_with(stream: str, days: dict[str, str]) -> str:
    return ", ".join(day for day, cell in days.items() if stream in map(plain, _names(cell)))
