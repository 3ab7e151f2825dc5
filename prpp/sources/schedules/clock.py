"""The hours that a table gives its rows, in one column or in two."""

import re
from collections.abc import Sequence
from functools import cache

from prpp.model.service.hours import DAY_MINUTES, EVERY_DAY, Hours, Span, hours_from, spans_on
from prpp.model.wording import remedy
from prpp.model.words import count
from prpp.sources.schedules import headings
from prpp.sources.schedules.cells.flags import flag
from prpp.sources.schedules.cells.hours import SPAN, span_between
from prpp.sources.schedules.cells.reader import CellReader, mentions_days
from prpp.sources.schedules.cells.timing import hours_of
from prpp.sources.schedules.cells.tokens import in_language, scan
from prpp.sources.schedules.cells.vocabulary import plain
from prpp.sources.schedules.contents import MOSTLY, Contents
from prpp.sources.tables.columns import DAYS_ROLES, HOURS_ROLES, STREAM_ROLE, Columns
from prpp.sources.tables.table import Table

_LONGEST_CELL = 300  # letters


def hours_columns(contents: Contents, free: Sequence[str]) -> Columns:
    """The likeliest columns for a row's hours: one for the span, or one for each of its ends."""

    def holds_times(column: str) -> bool:
        headed = headings.is_about_hours(column) or headings.end_named(column, alone=True)
        return contents.times(column) >= MOSTLY and bool(headed or contents.hours(column) >= MOSTLY)

    def holds_spans(column: str) -> bool:
        bare = headings.is_about_hours(column) and contents.share(column, _as_spans) >= MOSTLY
        return not contents.dates(column) and (bare or contents.spans(column) >= MOSTLY)

    found: Columns = dict.fromkeys(HOURS_ROLES)
    free = [column for column in free if not any(_scope(column))]
    times = [column for column in free if holds_times(column)]
    ends = {headings.end_named(column): column for column in reversed(times)}
    whole = max(filter(holds_spans, free), key=headings.is_about_hours, default=None)
    # Where a file has both, the one cell has the sign's own words and the two are made from it.
    if "start" in ends and "end" in ends and not (whole and headings.is_about_hours(whole)):
        return found | {"start_time": ends["start"], "end_time": ends["end"]}
    if whole:
        return found | {"hours": whole}
    places = [contents.columns.index(c) for c in times if contents.hours(c) >= MOSTLY]
    if len(places) == 2 and places[1] == places[0] + 1:
        start, end = (contents.columns[place] for place in places)
        return found | {"start_time": start, "end_time": end}
    return found


def with_own_hours(table: Table, columns: Columns) -> tuple[Table, list[str]]:
    """The table with hours such as those under "left_hours" written beside their own days.

    The columns of hours that have been used so are returned too.
    """
    contents, used = Contents(table), []
    cells: dict[tuple[int, str], str] = {}
    free = [c for c in contents.columns if c not in columns.values() and any(_scope(c))]
    for role, days in columns.items():
        if not (days and (role in DAYS_ROLES or role.startswith(STREAM_ROLE))):
            continue
        own = (c for c in free if _scope(c) == _scope(days) and contents.spans(c) >= MOSTLY)
        if (hours := next(own, None)) and contents.days(days) >= MOSTLY:
            used.append(hours)
            rows = zip(table.row_numbers, table.cells(days), table.cells(hours), strict=True)
            cells |= {(n, days): f"{a} {b}" for n, a, b in rows if mentions_days(a) and b}
    return table.with_cells(cells) if cells else table, used


def _scope(heading: str) -> tuple[str, str]:
    """The side and the stream that a column is for, as its heading names them."""
    return headings.side_in(heading), headings.stream_meant(heading)


def read_hours(table: Table, columns: Columns) -> list[Hours | ValueError]:
    """Each row's hours, or a caveat on why they are not read. An empty cell is any time."""
    cells, starts, ends = (table.cells(columns.get(role)) for role in HOURS_ROLES)
    language = CellReader(cells).languages[0] if any(cells) else None

    @cache
    def read(cell: str, start: str, end: str) -> Hours | ValueError:
        hours: Hours
        if flag(start) is not False or flag(end) is not False:
            span = span_between(start, end)
            hours, cell = ((EVERY_DAY, span),) if span else (), f"{start} - {end}"
        elif flag(cell) is False or language is None:
            return ()
        else:
            try:
                hours = hours_of(in_language(scan(_as_spans(cell)), language))
            except ValueError:
                hours = ()
        if not hours:
            return ValueError(f"these hours are not understood, so any time will do: {cell[:40]}")
        return tuple((days, span) for days, span in hours if span.minutes < DAY_MINUTES)

    return [read(*row) for row in zip(cells, starts, ends, strict=True)]


def on_weekdays(hours: Hours, weekdays: Sequence[int]) -> Hours:
    """Hours for some weekdays alone; for all days if those have the same, or if none is given."""
    spans = {weekday: spans_on(hours, weekday) for weekday in weekdays}
    if len(set(spans.values())) == 1:
        return hours_from((EVERY_DAY, span) for span in spans[weekdays[0]])
    return hours_from((1 << day, span) for day, own in spans.items() for span in own) or hours


def hours_note(rows: int, columns: Columns) -> list[str]:
    """The word that a file's hours are used, and how to do without them."""
    if not rows:
        return []
    named = " and ".join(f"'{columns[role]}'" for role in HOURS_ROLES if columns.get(role))
    how = remedy(app="untick 'Keep to the file's hours'", command="give --no-hours")
    return [
        f"The file's hours are used, from {named or 'beside its days'} in {count(rows, 'row')}. "
        f"To plan without them, {how}."
    ]


def _as_spans(cell: str) -> str:
    """A cell of hours with each span in one spelling, "8-12" too; empty if it has none."""

    def respelt(found: re.Match[str]) -> str:
        span: Span | None = span_between(found[1], found[2])
        return f" {span} " if span else found.group()

    text = SPAN.sub(respelt, plain(cell[:_LONGEST_CELL]))
    return text if re.search(r"\d\d:\d\d-\d\d:\d\d", text) else ""
