"""The service that a table or a layer asks for, in all its streams."""

from collections.abc import Mapping
from typing import NamedTuple

from prpp.model.limits import MAX_WEEKS
from prpp.model.service.calendar import Calendar
from prpp.model.words import count
from prpp.sources.schedules import headings
from prpp.sources.schedules.asks import Asked, Caveats, one_spelling, read_asks
from prpp.sources.schedules.choices import Choices
from prpp.sources.schedules.clock import hours_note, with_own_hours
from prpp.sources.schedules.contents import Contents
from prpp.sources.schedules.grid import unfolded, with_parities
from prpp.sources.schedules.guess import SERVICE_ROLES, service_columns
from prpp.sources.schedules.labels import code_meanings, with_labels
from prpp.sources.schedules.preview import how_to_lengthen
from prpp.sources.schedules.streams import (
    columns_by_stream,
    guess_streams,
    in_streams,
    naming_column,
)
from prpp.sources.schedules.timetable import Timetable
from prpp.sources.schedules.unused import unused_notes
from prpp.sources.schedules.visits import PeriodTooShortError
from prpp.sources.tables.columns import (
    HOURS_ROLES,
    STREAM_ROLE,
    WEEK_FLAG_ROLES,
    Columns,
    by_heading,
)
from prpp.sources.tables.table import Table


class Service(NamedTuple):
    """What each row of a file asks for."""

    rows: list[Asked]
    streams: tuple[str, ...]  # the streams that the file names, as the project spells them
    notes: tuple[str, ...]
    weeks_wanted: int  # the period in which the flags of weeks would be read, if this is too short

    @property
    def by_parity(self) -> bool:
        """Whether some row names the year's odd or even weeks."""
        return any(ask.by_parity for row in self.rows if isinstance(row, tuple) for ask in row)


def with_service(contents: Contents, places: Columns, picks: Columns, choices: Choices) -> Columns:
    """Some columns, and those that say when, for which stream and in which round.

    `picks` are the planner's own choices, which the guesses go with.
    """
    table = contents.table
    taken = {role: column for role, column in places.items() if column not in picks.values()}
    taken |= {role: column for role, column in picks.items() if role not in ("round", "label")}
    if "stream" not in picks:
        taken["stream"] = None if choices.postman else naming_column(contents, taken)
    if not taken["stream"] and not any(role.startswith(STREAM_ROLE) for role in picks):
        taken |= guess_streams(contents, taken, choices)
    if own := [column for role, column in taken.items() if column and role.startswith(STREAM_ROLE)]:
        # A stream's neighbours are not for the other streams.
        spare = [c for c in contents.columns if c not in taken.values() and headings.subject(c)]
        subjects = {headings.subject(column) for column in own}
        others = [c for c in spare if headings.subject(c) in subjects or headings.stream_meant(c)]
        service = service_columns(contents, taken | {f"other {c}": c for c in others})
    else:
        service = service_columns(contents, taken, next(iter(choices.streams), ""))
    columns = dict.fromkeys(places) | service | taken
    if not choices.hours:
        picks = picks | dict.fromkeys(HOURS_ROLES)
    # A round may be named after its day, so its column may have another role too.
    round_column = by_heading(table, ["round"])["round"]
    is_place = round_column in (columns.get("street"), columns.get("id"))
    return columns | {"round": None if is_place else round_column} | picks


def gives_service(columns: Columns) -> bool:
    """Whether some column says how often or on which days."""
    return any(c and (r in SERVICE_ROLES or r.startswith(STREAM_ROLE)) for r, c in columns.items())


def read_service(
    table: Table, columns: Columns, calendar: Calendar, choices: Choices, option: str = "--column"
) -> Service:
    """Read the rows. `option` is the command's option that chooses this file's columns."""
    read, given = _in_use(columns), columns
    table, columns, notes = unfolded(table, columns)
    table, columns = with_parities(table, columns)
    if choices.hours:
        table, of_hours = with_own_hours(table, columns)
        read += of_hours
    if column := columns.get("round"):
        names, respelt = one_spelling(table.cells(column), choices.rounds)
        table, (column,) = table.widened({"round": names})
        columns, notes = columns | {"round": column}, [*notes, *respelt]
    contents, caveats = Contents(table), Caveats()
    of_streams = columns_by_stream(contents, columns, choices)
    rows = _read(table, of_streams, columns, calendar, choices, caveats)
    weeks_wanted = 0
    flags = [column for role in WEEK_FLAG_ROLES if (column := columns.get(role))]
    too_short = any(isinstance(row, PeriodTooShortError) for row in rows)
    if flags and too_short and not set(WEEK_FLAG_ROLES) & set(choices.columns):
        caveats, weeks_wanted = Caveats(), min(len(flags), MAX_WEEKS)
        of_streams = {
            name: own | dict.fromkeys(WEEK_FLAG_ROLES) for name, own in of_streams.items()
        }
        rows = _read(table, of_streams, columns, calendar, choices, caveats)
        notes.append(
            f"{', '.join(flags)} are not read, for the period is too short: every row counts for "
            "every week, which is more work than the file asks for. "
            + how_to_lengthen(weeks_wanted)
        )
    notes += choices.listed.notes
    rows = with_labels(table, rows, columns, calendar, choices, notes)
    rows = _with_hours_or_none(rows, given, choices, notes)
    streams = list(dict.fromkeys(filter(None, (*of_streams, *choices.listed.streams))))
    if naming := columns.get("stream"):
        rows, streams = in_streams(table, rows, naming, choices)
    elif choices.postman and (naming := naming_column(contents, columns)):
        added_up = f"Postman mode has one stream, so the streams in '{naming}' add up."
        notes += [added_up] * (len(contents.cells(naming)) > 1)
        read.append(naming)
    if choices.every_stream and not streams:
        notes.append(f"No column of '{table.name}' is known to be for a stream of its own.")
    for own in of_streams.values():
        read += _in_use(own)
    notes += [*caveats.notes(), *unused_notes(contents, columns, read, option)]
    return Service(rows, tuple(streams), tuple(notes), weeks_wanted)


def _with_hours_or_none(
    rows: list[Asked], columns: Columns, choices: Choices, notes: list[str]
) -> list[Asked]:
    """The rows with their hours if those are wanted, and in either case with a note."""
    timed = sum(isinstance(row, tuple) and any(ask.hours for ask in row) for row in rows)
    if choices.hours or not timed:
        notes += hours_note(timed, columns)
        return rows
    notes.append(f"The hours beside the days are not read, in {count(timed, 'row')}.")
    return [
        row if isinstance(row, ValueError) else tuple(ask._replace(hours=()) for ask in row)
        for row in rows
    ]


def _in_use(columns: Columns) -> list[str]:
    """The columns whose cells are read. A zone's name is only shown."""
    return [column for role, column in columns.items() if column and role != "label"]


def _read(
    table: Table,
    of_streams: Mapping[str, Columns],
    columns: Columns,
    calendar: Calendar,
    choices: Choices,
    caveats: Caveats,
) -> list[Asked]:
    timetables = {
        stream: Timetable(
            table,
            own,
            calendar,
            chosen=choices.columns,
            codes=code_meanings(stream, choices),
            season=choices.season,
        )
        for stream, own in of_streams.items()
    }
    return read_asks(table, timetables, columns, calendar, caveats)
