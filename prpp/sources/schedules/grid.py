"""Tables that spread one thing over several columns: texts by weekday, or ticks by parity."""

import re

from prpp.model.service.rule import WEEKDAYS
from prpp.sources.schedules.asks import BETWEEN_ROUNDS
from prpp.sources.schedules.cells.flags import flag
from prpp.sources.schedules.cells.hours import HOURS, spans_in
from prpp.sources.schedules.cells.vocabulary import plain
from prpp.sources.schedules.headings import stream_meant
from prpp.sources.tables.columns import FLAG_ROLES, PARITY_ROLES, STREAM_ROLE, Columns
from prpp.sources.tables.table import Table

_TICKED: dict[tuple[bool | None, bool | None], str] = {
    (True, True): "both",
    (True, False): "odd",
    (False, True): "even",
    (False, False): "",
}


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
        if any(re.match(HOURS, plain(cell)) or spans_in(cell) for cell in filled):
            holds += ", and as its hours"
            added["hours"] = [
                "; ".join(f"{day} {cell}" for day, cell in days.items() if not flag(cell))
                for days in worked
            ]
        elif not columns.get("round"):
            holds += ", and as the name of its round"
            added["round"] = [BETWEEN_ROUNDS.join(days.values()) for days in worked]
    table, names = table.widened({role.removeprefix(STREAM_ROLE): c for role, c in added.items()})
    roles: Columns = dict(zip(added, names, strict=True))
    note = f"The text under each weekday is read as {holds}."
    return table, columns | dict.fromkeys(FLAG_ROLES) | roles, [note]


def with_parities(table: Table, columns: Columns) -> tuple[Table, Columns]:
    """The table with a column of weeks or of sides in place of ticks under "odd" and "even"."""
    for role, pair in (("week", PARITY_ROLES[:2]), ("side", PARITY_ROLES[2:])):
        if not any(map(columns.get, pair)):
            continue
        cells = [
            _TICKED.get((flag(odd), flag(even)), f"{odd} / {even}")
            for odd, even in zip(*(table.cells(columns.get(own)) for own in pair), strict=True)
        ]
        table, (name,) = table.widened({role: cells})
        columns = columns | {role: name}
    return table, columns


def _names(cell: str) -> list[str]:
    return [name for part in re.split(r"[,;/+&]| - ", cell) if (name := part.strip())]


def _days_with(stream: str, days: dict[str, str]) -> str:
    return ", ".join(day for day, cell in days.items() if stream in map(plain, _names(cell)))
