"""The service that a table or a layer asks for, in all its streams."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from prpp.model.calendar import Calendar
from prpp.model.errors import InputError, listing
from prpp.model.limits import MAX_WEEKS
from prpp.model.wording import remedy
from prpp.sources.schedules import headings
from prpp.sources.schedules.asks import Asked, Caveats, read_asks
from prpp.sources.schedules.cells.reader import mentions_days
from prpp.sources.schedules.contents import Contents
from prpp.sources.schedules.grid import unfolded
from prpp.sources.schedules.guess import (
    SERVICE_ROLES,
    companions,
    service_columns,
    stream_columns,
    unused_notes,
)
from prpp.sources.schedules.preview import how_to_lengthen
from prpp.sources.schedules.timetable import OWN, Timetable
from prpp.sources.schedules.visits import PeriodTooShortError
from prpp.sources.tables.columns import (
    DAYS_ROLES,
    FLAG_ROLES,
    OFTEN_ROLES,
    STREAM_ROLE,
    WEEK_FLAG_ROLES,
    Columns,
    by_heading,
)
from prpp.sources.tables.table import Table
from prpp.sources.tables.text import fold

ALL = "all"  # the label of the rows that have nothing else
_MOST_STREAMS = 12


@dataclass(frozen=True, kw_only=True)
class Choices:
    """What the planner has said about how a schedule is to be read."""

    columns: Mapping[str, str | None] = field(default_factory=dict)  # corrections to the guess
    where: Mapping[str, str] = field(default_factory=dict)  # only rows with these values
    labels: Mapping[str, str] = field(default_factory=dict)  # days, by a zone's name or a code
    pin: bool = True  # without it, days give only their number
    streams: Sequence[str] = ()  # the names in the project's service, if it has one
    every_stream: bool = False  # each column that is for some stream is read


class Service(NamedTuple):
    """What each row of a file asks for."""

    rows: list[Asked]
    streams: tuple[str, ...]  # the streams that the file names, as the project spells them
    notes: tuple[str, ...]
    weeks_wanted: int  # the period in which the flags of weeks would be read, if this is too short


def with_service(contents: Contents, places: Columns, picks: Columns, choices: Choices) -> Columns:
    """Some columns, and those that say when, for which stream and in which round.

    `picks` are the planner's own choices, which the guesses go with.
    """
    table = contents.table
    taken = {role: column for role, column in places.items() if column not in picks.values()}
    taken |= {role: column for role, column in picks.items() if role not in ("round", "label")}
    if "stream" not in picks:
        taken["stream"] = _stream_column(contents, taken)
    if not taken["stream"] and not any(role.startswith(STREAM_ROLE) for role in picks):
        taken |= _columns_of_streams(contents, taken, choices)
    if own := [column for role, column in taken.items() if column and role.startswith(STREAM_ROLE)]:
        # A stream's neighbours are not for the other streams.
        spare = [c for c in contents.columns if c not in taken.values() and headings.subject(c)]
        subjects = {headings.subject(column) for column in own}
        others = [c for c in spare if headings.subject(c) in subjects or headings.stream_meant(c)]
        service = service_columns(contents, taken | {f"other {c}": c for c in others})
    else:
        service = service_columns(contents, taken, next(iter(choices.streams), ""))
    columns = dict.fromkeys(places) | service | taken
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
    read = [column for role, column in columns.items() if column and role != "label"]
    table, columns, notes = unfolded(table, columns)
    contents, caveats = Contents(table), Caveats()
    of_streams = _of_streams(contents, columns, choices)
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
            f"every week, which is more work than the file asks for. "
            + how_to_lengthen(weeks_wanted)
        )
    rows = _with_labels(table, rows, columns, calendar, choices, notes)
    streams = [name for name in of_streams if name]
    if naming := columns.get("stream"):
        rows, streams = _in_streams(table, rows, naming, choices)
    read += [
        column
        for own in of_streams.values()
        for r, column in own.items()
        if column and r != "label"
    ]
    notes += [*caveats.notes(), *unused_notes(contents, columns, read, option)]
    return Service(rows, tuple(streams), tuple(notes), weeks_wanted)


def label_column(table: Table, labels: Collection[str], usual: str | None) -> str | None:
    """The column that has most of the labels that the planner has typed."""
    wanted = {fold(label) for label in labels} - {ALL}

    def found(column: str) -> tuple[int, bool]:
        return len(wanted.intersection(map(fold, set(table.cells(column))))), column == usual

    best = max(table.columns, key=found, default=None) if wanted else None
    return best if best and found(best)[0] else usual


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
            table, own, calendar, chosen=choices.columns, codes=_codes(stream, choices)
        )
        for stream, own in of_streams.items()
    }
    return read_asks(table, timetables, columns, calendar, caveats)


def _of_streams(contents: Contents, columns: Columns, choices: Choices) -> dict[str, Columns]:
    """The columns that are read for each stream; for "" if the file has no column per stream."""
    own = {
        r.removeprefix(STREAM_ROLE): c
        for r, c in columns.items()
        if c and r.startswith(STREAM_ROLE)
    }
    if not own:
        return {"": columns}
    if columns.get("stream"):
        raise InputError(
            f"'{contents.table.name}' cannot have both a column that names each row's stream and a "
            "column for each stream. Choose one of the two."
        )
    free = [column for column in contents.columns if column not in columns.values()]
    of_streams = {}
    for name, column in own.items():
        partners = {r: c for r, c in companions(contents, free, column, alone=False).items() if c}
        unused = OFTEN_ROLES if set(partners) & set(OFTEN_ROLES) else ()
        of_streams[_project_name(name, choices) or name] = (
            columns | dict.fromkeys(unused) | partners | {OWN: column}
        )
    # Days that no stream leans on are for a stream of their own.
    general = next(filter(None, (columns.get(role) for role in (*DAYS_ROLES, *FLAG_ROLES))), None)
    if general and all(contents.days(column) > 0.5 for column in own.values()):
        unnamed = [name for name in choices.streams if name not in of_streams] or ["waste"]
        subject = headings.subject(general) and headings.spelt_subject(general)
        name = _project_name(subject, choices) or subject
        return {name if name and columns.get("days") else unnamed[0]: columns} | of_streams
    return of_streams


def _columns_of_streams(contents: Contents, taken: Columns, choices: Choices) -> Columns:
    """A column for each of the project's streams that has one, or for every stream in the file."""
    if not (choices.every_stream or len(choices.streams) > 1):
        return {}
    found: Columns = {}
    for column in stream_columns(contents, taken):
        subject = headings.subject(column)
        name = _project_name(subject, choices)
        if not name and choices.every_stream:
            weekday_of_all = not subject and contents.days(column) > 0.5
            name = "" if weekday_of_all else headings.spelt_subject(column)
        if name and not headings.adds_days(column):
            found.setdefault(STREAM_ROLE + name, column)
    return found


def _project_name(text: str, choices: Choices) -> str:
    """The project's stream that a heading or a cell means, in any language; empty if none."""
    same = [name for name in choices.streams if fold(name) == fold(text)]
    meant = headings.stream_meant(text)
    alike = [name for name in choices.streams if meant and headings.stream_meant(name) == meant]
    return same[0] if same else alike[0] if len(alike) == 1 else ""


def _stream_column(contents: Contents, taken: Columns) -> str | None:
    """The column that says for which stream each row is."""
    free = [c for c in contents.columns if c not in taken.values() and contents.cells(c)]
    if (headed := by_heading(contents.table, ["stream"])["stream"]) in free:
        return headed

    def names_streams(column: str) -> bool:
        cells = contents.cells(column)
        if mentions_days(column):  # It is one day of a grid.
            return False
        if not 1 < len(cells) <= _MOST_STREAMS or any(len(cell) > 30 for cell in cells):
            return False
        meant = [headings.stream_meant(cell) for cell in cells]
        return (
            len(set(meant) - {"", "garden", "glass"}) > 1
            and not contents.days(column)
            and 2 * meant.count("") < len(meant)
        )

    return next(filter(names_streams, free), None)


def _in_streams(
    table: Table, rows: list[Asked], column: str, choices: Choices
) -> tuple[list[Asked], list[str]]:
    """The rows for the streams that a column names, and those streams."""
    cells = table.cells(column)
    spelt = {fold(cell): cell for cell in reversed(cells) if cell}
    names = {cell: _project_name(cell, choices) or spelt[fold(cell)] for cell in cells if cell}
    streams = list(dict.fromkeys(names.values()))
    if len(streams) < 2 and len(choices.streams) < 2:
        return rows, []
    unknown = [name for name in streams if name not in choices.streams]
    if len(streams) > _MOST_STREAMS or (unknown and choices.streams and not choices.every_stream):
        how = remedy(
            app="Tick 'Read a column for each stream' to add streams, or choose no column under "
            "'Stream'.",
            command="Add streams with --every-stream, read some rows with --where, or ignore the "
            "column with --column stream=",
        )
        raise InputError(
            f"'{column}' in '{table.name}' names streams that the service does not have: "
            f"{', '.join(unknown[:_MOST_STREAMS])}. It has "
            f"{', '.join(choices.streams) or 'one'}. {how}"
        )

    def in_stream(row: Asked, cell: str) -> Asked:
        if isinstance(row, ValueError):
            return row
        if row and not cell:
            return ValueError(f"it names no stream under '{column}'")
        return tuple(ask._replace(stream=names[cell]) for ask in row)

    return [in_stream(row, cell) for row, cell in zip(rows, cells, strict=True)], streams


def _codes(stream: str, choices: Choices) -> dict[str, str]:
    """What the labels say of the codes in a stream's column: "A=…" of any, "paper:A=…" of one."""
    labels = {fold(label): str(text) for label, text in choices.labels.items() if text}
    prefix = f"{fold(stream)}:"
    return labels | {k.removeprefix(prefix): v for k, v in labels.items() if k.startswith(prefix)}


def _with_labels(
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
